"""The same speech at another speed, in a room, in noise, and through another channel. All of it is synthesized."""

import io

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from pyasr._corpus import Perturbation

DECAY = 6.91  # of the amplitude's logarithm in one reverberation time: 60 dB
OCTAVES = 62.5 * 2.0 ** np.arange(8)  # hertz, at which a spectrum's gains are drawn
NOISE_SLOPES = (-6, 1)  # decibels an octave
NOISE_RIPPLE, CHANNEL_RIPPLE = 5, 4  # decibels
LOW_EDGES, HIGH_EDGES = (40, 450), (2800, 9000)  # hertz
OVERDRIVEN, CODED = 0.4, 0.3  # shares of the channels
CODECS = (("GSM610", 8000), ("IMA_ADPCM", 8000), ("ULAW", 8000), ("IMA_ADPCM", 16000))


def perturbed(samples: NDArray[np.float32], rate: int, how: Perturbation) -> NDArray[np.float32]:
    """Utterances with one seed share their room, their channel and their kind of noise."""
    room, kind, channel = (np.random.default_rng([how.seed, part]) for part in range(3))
    if how.speed != 1:
        samples = soxr.resample(samples, rate * how.speed, rate)
    if not samples.any():
        return samples
    if how.reverberation:
        samples = _convolved(samples, _room(rate, how.reverberation, room))
    if how.noise:
        noise = _noise(len(samples), rate, kind, np.random.default_rng([how.seed, len(samples), 3]))
        samples = samples + how.noise * samples.std() / max(noise.std(), 1e-9) * noise
    if how.channel:
        samples = _through_channel(samples, rate, channel)
    return np.asarray(samples, np.float32)


def _room(rate: int, reverberation: float, random: np.random.Generator) -> np.ndarray:
    """The direct sound, then noise that dies away (Polack's model of a room)."""
    seconds = np.arange(int(rate * reverberation)) / rate
    response = random.standard_normal(len(seconds)) * np.exp(-DECAY * seconds / reverberation)
    response[: rate // 200] = 0
    response *= random.uniform(0.3, 1.0) / np.linalg.norm(response)
    response[0] = 1
    return response / np.linalg.norm(response)


def _noise(length: int, rate: int, kind: np.random.Generator, random: np.random.Generator) -> np.ndarray:
    """Steady noise of some colour. It may swell as wind does, and have drops as of rain, or calls as of birds."""

    def slow(changes_a_second: float) -> np.ndarray:
        knots = random.standard_normal(2 + int(changes_a_second * length / rate))
        return np.interp(np.linspace(0, len(knots) - 1, length), np.arange(len(knots)), knots)

    noise = random.standard_normal(length)
    has_gusts, has_drops, has_calls = kind.random(3) < 0.25
    if has_gusts:
        noise *= np.exp(0.7 * slow(kind.uniform(0.5, 4)))
    if has_drops:
        noise += 30 * random.standard_normal(length) * (random.random(length) < kind.uniform(5, 50) / rate)
    noise = _equalized(noise, rate, kind.uniform(*NOISE_SLOPES) * np.arange(len(OCTAVES)) + _ripple(NOISE_RIPPLE, kind))
    if has_calls:
        phases = 2 * np.pi * np.cumsum(kind.uniform(300, 1200) * np.exp(0.15 * slow(8))) / rate
        noise += 2 * noise.std() * np.clip(slow(4) - 0.6, 0, 1) * sum(np.sin(n * phases) / n for n in (1, 2, 3))
    return noise


def _through_channel(samples: np.ndarray, rate: int, random: np.random.Generator) -> np.ndarray:
    low, high = (np.exp(random.uniform(*np.log(edges))) for edges in (LOW_EDGES, HIGH_EDGES))
    if random.random() < OVERDRIVEN:
        limit = random.uniform(1, 4) * samples.std()
        samples = samples / np.hypot(1, samples / max(limit, 1e-9))
    samples = _equalized(samples, rate, _ripple(CHANNEL_RIPPLE, random), low, high, int(random.integers(2, 12)))
    if random.random() < CODED:
        samples = _coded(samples, rate, *CODECS[random.integers(len(CODECS))])
    return samples


def _coded(samples: np.ndarray, rate: int, codec: str, own_rate: int) -> np.ndarray:
    peak, file = 1.1 * np.abs(samples).max() + 1e-9, io.BytesIO()
    soundfile.write(file, soxr.resample(samples / peak, rate, own_rate).clip(-1, 1), own_rate, codec, format="WAV")
    file.seek(0)
    decoded = soxr.resample(soundfile.read(file)[0], own_rate, rate)[: len(samples)]
    return peak * np.pad(decoded, (0, len(samples) - len(decoded)))


def _ripple(decibels: float, random: np.random.Generator) -> np.ndarray:
    return random.normal(0, decibels, len(OCTAVES))


def _equalized(
    samples: np.ndarray, rate: int, decibels: np.ndarray, low: float = 0, high: float = np.inf, order: int = 1
) -> np.ndarray:
    """With these gains at the OCTAVES, and with edges like those of Butterworth's filters."""
    taps = rate // 32
    hertz = np.fft.rfftfreq(2 * taps, 1 / rate).clip(1)
    gains = 10 ** (np.interp(np.log(hertz), np.log(OCTAVES), decibels) / 20)
    gains /= np.sqrt((1 + (low / hertz) ** (2 * order)) * (1 + (hertz / high) ** (2 * order)))
    response = np.roll(np.fft.irfft(gains), taps) * np.hanning(2 * taps + 1)[:-1]
    return _convolved(samples, response, taps)


def _convolved(samples: np.ndarray, response: np.ndarray, delay: int = 0) -> NDArray[np.float32]:
    from scipy.fft import irfft, next_fast_len, rfft  # slow to import, and only augmentation needs it

    size = next_fast_len(len(samples) + len(response), real=True)
    one, other = (rfft(each.astype(np.float32), size) for each in (samples, response))
    return irfft(one * other, size)[delay : delay + len(samples)]
