"""Make the space in which pyasr tells voices apart.

usage: make_voices.py LANGUAGES_TOML OUT.npz
"""

import sys
from pathlib import Path

import numpy as np
import soxr

from pyasr._corpus import read_corpus, read_languages
from pyasr._steps.segment.sound import RATE, Sound
from pyasr._steps.voices.learning import learn_space

LEAST_FRAMES = 100
LOW_RATES = (8000, 8000, 11025)


def frames_by_speaker(languages: Path) -> list[np.ndarray]:
    """Each is also heard without its high frequencies, or all voices of a narrow-band recording would seem alike."""
    speakers: dict[tuple[str, str], list[np.ndarray]] = {}
    random = np.random.default_rng(0)

    def narrowed(samples: np.ndarray) -> np.ndarray:
        rate = int(random.choice(LOW_RATES))
        return soxr.resample(soxr.resample(samples, RATE, rate), rate, RATE)

    for language in read_languages(languages, None):
        assert language.corpus is not None
        for utterance in read_corpus(Path(language.corpus), need_text=False).utterances:
            sounds = Sound.of(utterance), Sound.of(utterance, narrowed)
            own = speakers.setdefault((language.name, utterance.speaker), [])
            own += [sound.cepstra[sound.is_speech()] for sound in sounds]
    return [own for own in map(np.concatenate, speakers.values()) if len(own) > LEAST_FRAMES]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    learn_space(frames_by_speaker(Path(sys.argv[1]))).save(Path(sys.argv[2]))
