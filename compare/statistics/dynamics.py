"""What kind of motion a series shows."""

import numpy as np
from scipy import ndimage, signal

EXTINCT, IRREGULAR, STEADY = -1, 0, 1  # any larger code is a period
LONGEST_PERIOD = 16
STEADY_VARIATION = 0.15  # the largest standard deviation, over the mean, that counts as steady noise
AMPLITUDE_BLOCK = 50
MODE_SMOOTHING = 30  # bins of 2000


def regime_name(code: int) -> str:
    return {EXTINCT: "extinct", IRREGULAR: "irregular", STEADY: "steady"}.get(code, f"period {code}")


def regime(series: np.ndarray) -> int:
    """Extinct, a period that keeps its phase throughout, steady, or else irregular."""
    if series[-1] == 0:
        return EXTINCT
    variance, rounding = series.var(), (1e-6 * np.abs(series).max()) ** 2
    if variance <= rounding:
        return STEADY
    periods = range(2, min(LONGEST_PERIOD, series.size // 8) + 1)
    unexplained = {period: _variance_within_phases(series, period) + rounding for period in periods}
    if unexplained and (least := min(unexplained.values())) < variance / 4:
        period = next(period for period, left in unexplained.items() if left <= 2 * least)
        # Chaos that alternates between bands also keeps its phase, but what is left over is no noise.
        return period if unexplained[period] < 100 * (_forecast_error(series) + rounding) else IRREGULAR
    return STEADY if variance <= (STEADY_VARIATION * series.mean()) ** 2 else IRREGULAR


def two_cycle_amplitude(series: np.ndarray) -> float:
    """Half the gap between odd and even generations, taken in blocks so that a phase flip is harmless."""
    block = min(AMPLITUDE_BLOCK, series.size) // 2 * 2
    if block == 0:
        return np.nan
    pairs = series[series.size % block :].reshape(-1, block // 2, 2)
    return float(np.abs((pairs[..., 0] - pairs[..., 1]).mean(axis=1)).mean() / 2)


def _variance_within_phases(series: np.ndarray, period: int) -> float:
    cycles = series[series.size % period :].reshape(-1, period)
    residuals = (cycles - cycles.sum(axis=0) / len(cycles)).ravel()
    return float(residuals @ residuals) / (residuals.size - period)


def _forecast_error(series: np.ndarray) -> float:
    """The variance of the next value, among generations whose present values are nearest."""
    following = series[1:][np.argsort(series[:-1], kind="stable")]
    # The median ignores the few jumps between bands; 0.91 is twice the median of χ² on one degree.
    return float(np.median(np.diff(following) ** 2) / 0.91)


def modes(values: np.ndarray) -> np.ndarray:
    """The peaks of a smoothed distribution that stand out by four times its sampling noise."""
    counts, edges = np.histogram(values, 2000)
    smoothed = ndimage.gaussian_filter1d(counts.astype(float), MODE_SMOOTHING)
    noise = np.sqrt(smoothed.max() / (2 * np.sqrt(np.pi) * MODE_SMOOTHING))
    peaks = signal.find_peaks(smoothed, prominence=4 * noise)[0]
    return (edges[peaks] + edges[peaks + 1]) / 2
