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
SUSTAINED_ALTERNATION = 1.7
SUSTAINED_SWING = 1.3


def regime_name(code: int) -> str:
    """The word for a code that `regime` returns."""
    names = {TOO_SHORT: "undecided", EXTINCT: "extinct", IRREGULAR: "irregular", STEADY: "steady"}
    return names.get(code, f"period {code}")


def regime(series: np.ndarray) -> int:
    """Extinct, steady, the period of a cycle (whose phase may flip), or else irregular."""
    if series[-1] == 0:
        return EXTINCT
    series = series[-LONGEST_SERIES:]
    rounding = (1e-6 * np.abs(series).max()) ** 2  # a variance that counts as none
    if _comes_to_rest(series, rounding):
        return STEADY
    series = series - series.mean()
    periods = _likely_periods(series)
    cycle = _flipping_cycle(series, periods, rounding)
    if cycle is None:
        cycle = _locked_cycle(series, periods, rounding)
    if cycle is not None:
        period, unexplained = cycle
        return IRREGULAR if _is_banded_chaos(series, period, unexplained - 100 * rounding) else period
    if series.size < SHORTEST_FORECAST:
        return TOO_SHORT
    return STEADY if _is_noise_about_a_level(series, rounding) else IRREGULAR


def _comes_to_rest(series: np.ndarray, rounding: float) -> bool:
    """Whether the last quarter is still, or a thousand times less variable than the first."""
    quarter = max(2, series.size // 4)
    return series[-quarter:].var() <= rounding + series[:quarter].var() / 1000


def _is_noise_about_a_level(series: np.ndarray, rounding: float) -> bool:
    """Whether a centred series keeps crossing zero, with no sustained swing and no sign of a nonlinear rule."""
    crossings = np.count_nonzero(np.diff(series > 0))
    if crossings <= 2:
        return False
    linear_error = np.mean(_linear_errors(series) ** 2)
    if linear_error < series.var() / 4:  # it swings smoothly
        squared_swings = np.abs(signal.hilbert(series)) ** 2
        if _unevenness(squared_swings) < SUSTAINED_SWING:
            return False
    neighbour_error = min(np.mean(errors**2) for errors in _neighbour_errors(series))
    nonlinear = neighbour_error + rounding < linear_error / 2.5
    return not nonlinear


def _flipping_cycle(series: np.ndarray, periods: list[int], rounding: float) -> tuple[int, float] | None:
    """A cycle that is plain in every few repeats, and the variance that it leaves. Its phase may flip."""
    if not periods:
        return None
    swings = {}  # for each period, the variance of the cycle in each block
    left = {}
    for candidate in periods:
        profiles, residuals = _by_phase(series, candidate, CYCLES_A_BLOCK)
        swings[candidate] = profiles.var(axis=1)
        left[candidate] = float(np.median(residuals)) + rounding
    period = _shortest_period(left, leaving=2 * min(left.values()))
    if period is None:
        return None
    most_uneven = SUSTAINED_ALTERNATION if period == 2 else SUSTAINED_SWING
    sustained = _unevenness(swings[period]) < most_uneven
    long_enough = len(swings[period]) >= SEGMENTS
    above_noise = swings[period].mean() > 1.5 * left[period]
    if sustained and long_enough and above_noise:
        return period, left[period]
    return None


def _locked_cycle(series: np.ndarray, periods: list[int], rounding: float) -> tuple[int, float] | None:
    """A cycle that may be faint or short, but has the same phase and size all along the series."""
    left = {}
    for candidate in periods:
        _, residuals = _by_phase(series, candidate, cycles=series.size // candidate)  # all in one block
        left[candidate] = residuals[0] + rounding
    least = min(left.values(), default=np.inf)
    if least > 0.75 * series.var():
        return None
    period = _shortest_period(left, leaving=min(2 * least, least + series.var() / 10))
    if period is None:
        return None
    cycles_a_segment = max(1, series.size // period // SEGMENTS)
    profiles, _ = _by_phase(series, period, cycles_a_segment)
    centred = profiles - profiles.mean(axis=1, keepdims=True)
    agreement = centred @ profiles.mean(axis=0)  # of each segment's cycle with the average cycle
    if agreement.std() < agreement.mean() / 4:
        return period, left[period]
    return None


def _shortest_period(left: dict[int, float], leaving: float) -> int | None:
    """The shortest period that leaves no more than so much variance. Its multiples always fit about as well."""
    return min((period for period, variance in left.items() if variance <= leaving), default=None)


def _likely_periods(series: np.ndarray) -> list[int]:
    """The lags at which the series resembles itself at all, and that fit into it eight times."""
    lags = range(2, min(LONGEST_PERIOD, series.size // SEGMENTS) + 1)
    return [lag for lag in lags if series[lag:] @ series[:-lag] > 0.15 * (series @ series)]


def _by_phase(series: np.ndarray, period: int, cycles: int) -> tuple[np.ndarray, np.ndarray]:
    """For each block of so many cycles: the mean at each phase, and the variance left about those means."""
    blocks = series[series.size % (period * cycles) :].reshape(-1, cycles, period)
    profiles = blocks.sum(axis=1) / cycles
    residuals = blocks - profiles[:, None]
    sums_of_squares = np.einsum("bcp,bcp->b", residuals, residuals)  # over the cycles and phases of each block
    return profiles, sums_of_squares / (period * max(cycles - 1, 1))


def _unevenness(squared_swings: np.ndarray) -> float:
    """1 if the swings are all of one size, and more the more they wax and wane."""
    return float(np.mean(squared_swings**2) / (np.mean(squared_swings) ** 2 + 1e-300))


def _is_banded_chaos(series: np.ndarray, period: int, unexplained: float) -> bool:
    """Chaos that visits bands in turn passes for a cycle, but what the cycle leaves over is no noise."""
    if unexplained <= 0 or series.size < SHORTEST_FORECAST:
        return False
    error = min(_typical_square(errors) for errors in _neighbour_errors(series))
    if unexplained > 1000 * error:
        return True
    return unexplained > 5 * error and _stretching(series, period) > CLEAR_STRETCHING


def _neighbour_errors(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Errors of forecasting by the generation whose last value, or last two, were most like this one's."""
    jitter = 1e-9 * series.std() * np.sin(np.arange(series.size - 1.0) ** 2)  # breaks the ties that counts have
    states = series[:-1] + jitter
    successors_in_order = series[1:][np.argsort(states)]
    by_last_value = np.diff(successors_in_order)
    pasts = sliding_window_view(states, 2)
    _, itself_and_nearest = spatial.KDTree(pasts, balanced_tree=False).query(pasts[-MOST_FORECASTS:], 2)
    by_last_two = np.diff(series[2:][itself_and_nearest])
    return by_last_value / np.sqrt(2), by_last_two / np.sqrt(2)  # each difference holds the noise of two generations


def _linear_errors(series: np.ndarray) -> np.ndarray:
    """Errors of the best straight-line forecast from the last two values."""
    pasts = sliding_window_view(series[:-1], 2)
    weights = np.linalg.lstsq(pasts, series[2:])[0]
    return series[2:] - pasts @ weights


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
