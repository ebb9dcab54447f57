"""Random changes to what an encoder hears while it is trained."""

import numpy as np

from pyasr._base.arrays import interpolated

_WARP = 0.1  # of the frequency scale, either way
_KNEE = 0.8  # of the highest frequency; above it a warp eases off
_TEMPO = 0.15  # either way
_BAND_MASKS = 2
_WIDEST_BAND_MASK = 0.125  # of the bands
_MASKED_TIME = 0.08  # of the frames
_LONGEST_TIME_MASK = 0.06  # seconds
_SPECTRUM_SECONDS = 0.032
_ENVELOPE_SECONDS = 0.002  # of the cepstrum: below the period of a voice
_LARGEST_GAIN = 3  # nepers
_BANDS = 80
_MUTED = 0.1


def random_warp(random: np.random.Generator) -> float:
    return random.uniform(1 - _WARP, 1 + _WARP)


def warped(hertz: np.ndarray, warp: float) -> np.ndarray:
    """Rising frequencies times `warp`, but bent so that the last stays where it is."""
    top = hertz[-1]
    knee = _KNEE * top / max(warp, 1)
    return np.interp(hertz, [0, knee, top], [0, knee * warp, top])


def random_length(frames: int, random: np.random.Generator) -> int:
    return round(frames * random.uniform(1 - _TEMPO, 1 + _TEMPO))


def stretched(rows: np.ndarray, count: int) -> np.ndarray:
    return interpolated(rows, (np.arange(count) + 0.5) * len(rows) / count - 0.5)


def masked_bands(bands: int, random: np.random.Generator) -> np.ndarray:
    masked = np.zeros(bands, bool)
    for width in random.integers(0, round(bands * _WIDEST_BAND_MASK), _BAND_MASKS, endpoint=True):
        masked[random.integers(bands - width, endpoint=True) :][:width] = True
    return masked


def masked_frames(frames: int, shift: float, random: np.random.Generator) -> np.ndarray:
    """Masks never touch, or together they could hide a whole phone."""
    longest = max(round(_LONGEST_TIME_MASK / shift), 1)
    widths = random.integers(1, longest, random.poisson(frames * _MASKED_TIME / ((1 + longest) / 2)), endpoint=True)
    masked = np.zeros(frames, bool)
    for first, width in zip(random.integers(0, frames, len(widths)), widths, strict=True):
        if not masked[max(first - 1, 0) : first + width + 1].any():
            masked[first : first + width] = True
    return masked


def recoloured(wave: np.ndarray, rate: int, random: np.random.Generator) -> np.ndarray:
    """For an encoder that hears samples: formants warped and bands muted, by gains that leave the phases alone."""
    from scipy import fft, signal

    size = 4 * round(_SPECTRUM_SECONDS * rate / 4)
    framing = {"fs": rate, "nperseg": size, "noverlap": size * 3 // 4}
    hertz, _, spectra = signal.stft(np.pad(wave, (0, size)), **framing)
    cepstra = fft.dct(np.log(np.abs(spectra) + 1e-6), type=1, axis=0)
    cepstra[round(_ENVELOPE_SECONDS * rate) :] = 0
    envelopes = fft.idct(cepstra, type=1, axis=0)
    origins = np.interp(hertz, warped(hertz, random_warp(random)), np.arange(len(hertz)))
    below, share = origins.astype(int), (origins % 1)[:, None]
    moved = (1 - share) * envelopes[below] + share * envelopes[np.ceil(origins).astype(int)]
    gains = np.exp(np.clip(moved - envelopes, -_LARGEST_GAIN, _LARGEST_GAIN))
    mels = np.log1p(hertz / 700)
    gains[masked_bands(_BANDS, random)[np.rint(mels / mels[-1] * (_BANDS - 1)).astype(int)]] *= _MUTED
    changed = signal.istft(spectra * gains, **framing)[1][: len(wave)]
    return (changed * (wave.std() / max(changed.std(), 1e-6))).astype(np.float32)
