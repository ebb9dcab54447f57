"""Small speech-like corpora with known phone times, the same for the same seed.

A phone is a few tones at its formants, or a band of noise. Speakers differ in vocal tract length, level and pace.
"""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

RATE = 8000
FORMANTS = {
    "a": (780, 1250, 2600),
    "i": (280, 2350, 3100),
    "ɪ": (450, 1850, 2600),
    "u": (320, 750, 2300),
    "o": (520, 920, 2500),
    "m": (220, 1050),
    "n": (240, 1600),
    "l": (380, 1350, 2900),
    "e": (600, 2050, 2800),
    "r": (480, 1150, 1700),
}
NOISE_BANDS = {"s": (3100, 3900), "ʃ": (1900, 2900), "f": (600, 3800), "x": (900, 1500), "ɡ": (150, 700)}
NOISE_BANDS |= {"h": (1300, 2100), "z": (2600, 3300)}
VOWELS = "aeiɪuo"
BACKGROUND = 0.002


class Span(NamedTuple):
    start: float
    end: float
    label: str


@dataclass(frozen=True)
class Utterance:
    speaker: str
    samples: np.ndarray
    words: list[Span]
    phones: list[Span]  # in the lexicon's symbols, without pauses

    @property
    def text(self) -> str:
        return " ".join(word.label for word in self.words)

    @property
    def seconds(self) -> float:
        return len(self.samples) / RATE


@dataclass(frozen=True)
class Corpus:
    folder: Path
    lexicon: Path
    utterances: dict[str, Utterance]


Lexicon = Mapping[str, Sequence[str]]


def invent_words(consonants: str, vowels: str, count: int, seed: int) -> dict[str, tuple[str, ...]]:
    """Words of two open syllables, so that no phone follows itself and every boundary can be heard."""
    possible = list(product(consonants, vowels, repeat=2))
    chosen = np.random.default_rng(seed).choice(len(possible), count, replace=False)
    return {"".join(possible[i]): possible[i] for i in chosen}


SOURCES = {"north": invent_words("mnsxɡ", "aiu", 20, seed=1), "south": invent_words("mlsʃfɡ", "aio", 20, seed=2)}
# No source language has ɪ, and it alone tells these words apart. They also have capitals, and an ASCII g.
MINIMAL_PAIRS = [("Mila", "Myla"), ("Sino", "Syno"), ("Gani", "Gany"), ("Lusi", "Lusy")]
TARGET = {
    word: tuple(word.lower().replace("y", "ɪ"))
    for word in [*(word for pair in MINIMAL_PAIRS for word in pair), "Fomu", "Nugo", "Mafa", "Solu"]
}

# SOURCES have 36 states, too few for the LDA's 40 dimensions: rounding chooses the last ones, and with them how a sound
# that no source has is heard. These have 48.
RICH_SOURCES = {
    "north": invent_words("mnsxɡrz", "aeiu", 30, seed=3),
    "south": invent_words("mlsʃfɡh", "aeio", 30, seed=4),
}
# Its ɪ and i occur in words that other sounds tell apart, so that they can be learnt with no transcripts.
LEARNABLE = {
    word: tuple(word)
    for word in [
        "mela",
        "mɪla",
        "seno",
        "sɪno",
        "mɪfo",
        "sɪɡu",
        "lunɪ",
        "fɪlɪ",
        "nɪsɪ",
        "mesi",
        "seɡa",
        "fone",
        "lefe",
        "ɡeme",
    ]
}


def speak(lexicon: Lexicon, name: str, speakers: int, each: int) -> dict[str, Utterance]:
    """`each` utterances by each of `speakers`. The name begins every id, and is the seed."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    utterances = {}
    for speaker in range(speakers):
        voice = _Voice(rng.uniform(0.95, 1.05), rng.uniform(0.1, 0.25), rng.uniform(0.9, 1.15))
        for number in range(each):
            words = rng.choice(list(lexicon), rng.integers(3, 7)).tolist()
            utterances[f"{name}{speaker}-{number:02}"] = _utter(words, lexicon, f"{name}{speaker}", voice, rng)
    return utterances


def in_noise(utterances: Mapping[str, Utterance], level: float) -> dict[str, Utterance]:
    rng = np.random.default_rng(0)
    return {
        name: replace(each, samples=each.samples + rng.normal(0, level, len(each.samples)))
        for name, each in utterances.items()
    }


def write_corpus(folder: Path, lexicon: Lexicon, utterances: Mapping[str, Utterance]) -> Corpus:
    """A Kaldi data folder, which also holds the audio and lexicon.txt."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, utterance in utterances.items():
        soundfile.write(folder / f"{name}.wav", utterance.samples, RATE)
    write_table(folder / "wav.scp", {name: folder / f"{name}.wav" for name in utterances})
    write_table(folder / "text", {name: each.text for name, each in utterances.items()})
    write_table(folder / "utt2spk", {name: each.speaker for name, each in utterances.items()})
    write_table(folder / "lexicon.txt", {word: " ".join(phones) for word, phones in lexicon.items()})
    return Corpus(folder, folder / "lexicon.txt", dict(utterances))


def write_table(path: Path, rows: Mapping[str, object]) -> None:
    path.write_text("".join(f"{key} {value}\n" for key, value in rows.items()), encoding="utf-8")


def read_ctm(path: Path) -> dict[str, list[Span]]:
    recordings: dict[str, list[Span]] = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        name, _, start, duration, label = line.split()[:5]
        recordings.setdefault(name, []).append(Span(float(start), float(start) + float(duration), label))
    return recordings


class _Voice(NamedTuple):
    stretch: float  # of all frequencies
    level: float
    slowness: float


def _utter(words: Sequence[str], lexicon: Lexicon, speaker: str, voice: _Voice, rng: np.random.Generator) -> Utterance:
    pieces, word_spans, phone_spans = [], [], []

    def add(samples: np.ndarray, label: str = "") -> Span:
        start = sum(map(len, pieces))
        pieces.append(samples)
        return Span(start / RATE, (start + len(samples)) / RATE, label)

    for place, word in enumerate(words):
        if place == 0 or rng.random() < 0.3:
            add(np.zeros(int(RATE * rng.uniform(0.12, 0.3))))
        spans = [add(_sound(symbol.replace("g", "ɡ"), voice, rng), symbol) for symbol in lexicon[word]]
        word_spans.append(Span(spans[0].start, spans[-1].end, word))
        phone_spans += spans
    add(np.zeros(int(RATE * rng.uniform(0.12, 0.3))))
    samples = np.concatenate(pieces)
    return Utterance(speaker, samples + rng.normal(0, BACKGROUND, len(samples)), word_spans, phone_spans)


def _sound(phone: str, voice: _Voice, rng: np.random.Generator) -> np.ndarray:
    length = int(RATE * voice.slowness * (rng.uniform(0.08, 0.15) if phone in VOWELS else rng.uniform(0.06, 0.1)))
    stretch = voice.stretch * rng.uniform(0.98, 1.02)
    if phone in FORMANTS:
        angles = 2 * np.pi * stretch * np.arange(length) / RATE
        samples = sum(np.sin(hertz * angles + rng.uniform(0, 7)) / n for n, hertz in enumerate(FORMANTS[phone], 1))
        samples += rng.normal(0, 0.05, length)  # breath
    else:
        low, high = NOISE_BANDS[phone]
        hertz = np.fft.rfftfreq(length, 1 / RATE) / stretch
        samples = np.fft.irfft(np.fft.rfft(rng.normal(size=length)) * ((low < hertz) & (hertz < high)), length)
    fade = np.minimum(np.minimum(np.arange(length), np.arange(length)[::-1]) / (0.005 * RATE), 1)
    return samples / samples.std() * fade * voice.level * (1 if phone in VOWELS else 0.5) * rng.uniform(0.8, 1.2)
