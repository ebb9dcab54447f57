"""The spectrogram that Whisper was trained on."""

from functools import lru_cache

import numpy as np

RATE = 16000
HOP = 160
_WINDOW = 400
_DECADES = 8  # kept below the loudest cell
_KNEE = 0.8  # of the highest frequency; above it a warp eases off


def log_mel(samples: np.ndarray, bands: int = 80, warp: float = 1.0) -> np.ndarray:
    """[len(samples) // HOP, band], with frame t centred on sample t * HOP. Frequencies are multiplied by `warp`."""
    from scipy.fft import rfft  # slow to import, and unlike NumPy 1's it keeps to single precision

    frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, _WINDOW // 2, "reflect"), _WINDOW)
    spectrum = rfft(frames[::HOP][: len(samples) // HOP] * np.hanning(_WINDOW + 1)[:-1].astype(np.float32))
    levels = np.log10(np.maximum((spectrum.real**2 + spectrum.imag**2) @ _filters(bands, warp), 1e-10))
    return (np.maximum(levels, levels.max() - _DECADES) + 4) / 4


def warped(hertz: np.ndarray, warp: float) -> np.ndarray:
    """Rising frequencies times `warp`, but bent so that the last stays where it is."""
    top = hertz[-1]
    knee = _KNEE * top / max(warp, 1)
    return hertz if warp == 1 else np.interp(hertz, [0, knee, top], [0, knee * warp, top])


@lru_cache(maxsize=8)
def _filters(bands: int, warp: float) -> np.ndarray:
    """[bin, band]: triangles of equal area on Slaney's scale, which is linear up to 1 kHz and logarithmic above."""
    per_neper = 27 / np.log(6.4)
    mels = np.linspace(0, 15 + per_neper * np.log(RATE / 2000), bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) / per_neper))
    hertz = warped(np.fft.rfftfreq(_WINDOW, 1 / RATE), warp)[:, None]
    low, peak, high = edges[:-2], edges[1:-1], edges[2:]
    triangles = np.minimum((hertz - low) / (peak - low), (high - hertz) / (high - peak))
    return (np.maximum(triangles, 0) * 2 / (high - low)).astype(np.float32)
