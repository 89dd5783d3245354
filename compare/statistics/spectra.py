"""Two uses of the Fourier transform. `scipy.signal` has both, but importing it takes as long as a comparison's runs."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft


def welch_spectra(runs: np.ndarray, segment: int) -> tuple[np.ndarray, np.ndarray]:
    """The frequencies, positive and then negative, and the power of each run at them, by Welch's method.

    Each run is cut into segments of this even length, which overlap by half. Their periodograms are averaged.
    """
    segments = sliding_window_view(runs, segment, axis=1)[:, :: segment // 2]
    swings = segments - segments.mean(axis=2, keepdims=True)
    taper = np.hanning(segment + 1)[:-1]
    periodograms = np.abs(fft.fft(swings * taper)) ** 2 / (taper @ taper)
    return fft.fftfreq(segment), periodograms.mean(axis=1)


def analytic_signal(swings: np.ndarray) -> np.ndarray:
    """Complex numbers whose size is that of the swings, and whose angle is their phase. Time is the first axis."""
    length = len(swings)
    spectrum = fft.fft(swings, axis=0)
    spectrum[1 : (length + 1) // 2] *= 2  # the positive frequencies take over the share of the negative ones
    spectrum[length // 2 + 1 :] = 0
    return fft.ifft(spectrum, axis=0)
