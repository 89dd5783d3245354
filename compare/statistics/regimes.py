"""The regime of a series: the motion that would remain if its noise were taken away.

No test here depends on the size of the fluctuations, only on their form. Noise about a steady state
is linear, and its swings often die down to nothing. A cycle repeats, and its swings stay large.
Chaos can be forecast from nearby states far better than by any straight line.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal, spatial

TOO_SHORT, EXTINCT, IRREGULAR, STEADY = -2, -1, 0, 1  # any larger code is a period
LONGEST_PERIOD = 16
LONGEST_SERIES = 4000  # generations looked at; more would add time, and no certainty
SHORTEST_FORECAST = 40  # generations; fewer leave no neighbours to forecast from
CYCLES_A_BLOCK = 4
SEGMENTS = 8
MOST_FORECASTS = 300
CLEAR_STRETCHING = 0.02  # a smaller exponent cannot be told from zero
# The unevenness of normal noise is 3 for alternation and 2 for other swings; that of a pure cycle is 1.
SUSTAINED_ALTERNATION, SUSTAINED_SWING = 1.7, 1.3


def regime_name(code: int) -> str:
    names = {TOO_SHORT: "undecided", EXTINCT: "extinct", IRREGULAR: "irregular", STEADY: "steady"}
    return names.get(code, f"period {code}")


def regime(series: np.ndarray) -> int:
    """Extinct, steady, the period of a cycle (whose phase may flip), or else irregular."""
    if series[-1] == 0:
        return EXTINCT
    series = series[-LONGEST_SERIES:]
    rounding, quarter = (1e-6 * np.abs(series).max()) ** 2, max(2, series.size // 4)
    if series[-quarter:].var() <= rounding + series[:quarter].var() / 1000:  # still, or coming to rest
        return STEADY
    series = series - series.mean()
    periods = _likely_periods(series)
    if cycle := _flipping_cycle(series, periods, rounding) or _locked_cycle(series, periods, rounding):
        period, unexplained = cycle
        return IRREGULAR if _is_banded_chaos(series, period, unexplained - 100 * rounding) else period
    if series.size < SHORTEST_FORECAST:
        return TOO_SHORT
    returns = np.count_nonzero(np.diff(series > 0)) > 2
    linear = np.mean(_linear_errors(series) ** 2)
    sustained = linear < series.var() / 4 and _unevenness(np.abs(signal.hilbert(series)) ** 2) < SUSTAINED_SWING
    nonlinear = min(np.mean(errors**2) for errors in _neighbour_errors(series)) + rounding < linear / 2.5
    return STEADY if returns and not (sustained or nonlinear) else IRREGULAR


def _flipping_cycle(series: np.ndarray, periods: list[int], rounding: float) -> tuple[int, float] | None:
    """A cycle that is plain in every few repeats, and the variance that it leaves. Its phase may flip."""
    fits = {}
    for period in periods:
        profiles, residuals = _by_phase(series, period, CYCLES_A_BLOCK)
        fits[period] = profiles.var(axis=1), float(np.median(residuals)) + rounding
    least = min((left for _, left in fits.values()), default=0)
    for period, (swings, left) in fits.items():
        if left <= 2 * least:
            sustained = _unevenness(swings) < (SUSTAINED_ALTERNATION if period == 2 else SUSTAINED_SWING)
            return (period, left) if sustained and len(swings) >= SEGMENTS and swings.mean() > 1.5 * left else None
    return None


def _locked_cycle(series: np.ndarray, periods: list[int], rounding: float) -> tuple[int, float] | None:
    """A cycle that may be faint or short, but has the same phase and size all along the series."""
    left = {period: _by_phase(series, period, series.size // period)[1][0] + rounding for period in periods}
    least = min(left.values(), default=np.inf)
    if least > 0.75 * series.var():
        return None
    period = next(period for period in left if left[period] <= min(2 * least, least + series.var() / 10))
    profiles = _by_phase(series, period, max(1, series.size // period // SEGMENTS))[0]
    agreement = (profiles - profiles.mean(axis=1, keepdims=True)) @ profiles.mean(axis=0)
    return (period, left[period]) if agreement.std() < agreement.mean() / 4 else None


def _likely_periods(series: np.ndarray) -> list[int]:
    """The lags at which the series resembles itself at all, and that fit into it eight times."""
    lags = range(2, min(LONGEST_PERIOD, series.size // SEGMENTS) + 1)
    return [lag for lag in lags if series[lag:] @ series[:-lag] > 0.15 * (series @ series)]


def _by_phase(series: np.ndarray, period: int, cycles: int) -> tuple[np.ndarray, np.ndarray]:
    """For each block of so many cycles: the mean at each phase, and the variance left about those means."""
    blocks = series[series.size % (period * cycles) :].reshape(-1, cycles, period)
    profiles = blocks.sum(axis=1) / cycles
    residuals = blocks - profiles[:, None]
    return profiles, np.einsum("bcp,bcp->b", residuals, residuals) / (period * max(cycles - 1, 1))


def _unevenness(squared_swings: np.ndarray) -> float:
    return float(np.mean(squared_swings**2) / (np.mean(squared_swings) ** 2 + 1e-300))


def _is_banded_chaos(series: np.ndarray, period: int, unexplained: float) -> bool:
    """Chaos that visits bands in turn passes for a cycle, but what the cycle leaves over is no noise."""
    if unexplained <= 0 or series.size < SHORTEST_FORECAST:
        return False
    error = min(map(_typical_square, _neighbour_errors(series)))
    return unexplained > 1000 * error or (unexplained > 5 * error and _stretching(series, period) > CLEAR_STRETCHING)


def _neighbour_errors(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Errors of forecasting by the generation whose last value, or last two, were most like this one's."""
    states = series[:-1] + 1e-9 * series.std() * np.sin(np.arange(series.size - 1.0) ** 2)  # counts have ties
    pasts = sliding_window_view(states, 2)
    pairs = spatial.KDTree(pasts, balanced_tree=False).query(pasts[-MOST_FORECASTS:], 2)[1]
    return np.diff(series[1:][np.argsort(states)]) / np.sqrt(2), np.diff(series[2:][pairs]) / np.sqrt(2)


def _linear_errors(series: np.ndarray) -> np.ndarray:
    """Errors of the best straight-line forecast from the last two values."""
    pasts = sliding_window_view(series[:-1], 2)
    return series[2:] - pasts @ np.linalg.lstsq(pasts, series[2:])[0]


def _typical_square(errors: np.ndarray) -> float:
    """A variance that ignores the largest fifth of the errors, such as jumps between bands."""
    squares = np.sort(errors.ravel() ** 2)
    return float(squares[: squares.size * 4 // 5].mean()) / 0.438  # that mean, for standard normal errors


def _stretching(series: np.ndarray, period: int) -> float:
    """The Lyapunov exponent of the map from one value to the next, from a cubic fitted in each band."""
    slopes = []
    for band in np.array_split(np.argsort(series[:-1]), period):
        now = series[band] - series[band].mean()
        scale = now.std() + 1e-300
        cubic = np.linalg.lstsq(np.vander(now / scale, 4), series[band + 1])[0]
        slopes.append(np.polyval(np.polyder(cubic), now / scale) / scale)
    return float(np.log(np.abs(np.concatenate(slopes)) + 1e-300).mean())
