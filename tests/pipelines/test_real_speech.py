"""The bundled models on a few minutes of Asterisk's Russian telephone prompts, with default flags.

Debian has the prompts in five languages, and the models were trained on all five, though with other voices and texts.
Russian is the one whose script must also be romanized.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from synthetic import read_ctm, write_table

import pyasr
from prepare import write_prompts
from split import hold_out, sample

ROOT = Path(__file__).parents[2]
MARGIN = 1.1  # each bound is this times the figure that was measured
MFCC, WHISPER = "seed-mfcc", pytest.param("seed-whisper", marks=pytest.mark.weights)
RATE = 8000
WORDS_JOINED = 6

PORTED_ERRORS = {"seed-mfcc": (71.8, 23.1), "seed-whisper": (69.0, 17.2)}  # WER and CER, in percent
UNPORTED_ERRORS = {"seed-mfcc": (20.7, 3.47), "seed-whisper": (13.6, 1.71)}
# Of a word's start and of its end, on average, in milliseconds. They are held apart because ends come early, where
# the sound dies away, and a delay of all times would gain there what it loses at the starts.
MISSES = {"default": (19.8, 21.7), "seed-mfcc": (18.2, 27.9), "seed-whisper": (20.9, 25.6)}


@pytest.fixture(scope="module")
def prompts(asterisk):
    return asterisk("ru")


@pytest.fixture(scope="module")
def data(prompts, tmp_path_factory):
    """The corpora `test` and `train`, which share no sentence, and `rest`, which is all that `train` is drawn from."""
    folder = tmp_path_factory.mktemp("prompts")
    test, rest = hold_out(prompts, 2.5)
    for name, part in {"all": prompts, "test": test, "rest": rest, "train": sample(rest, 2, "train")}.items():
        write_prompts(folder / name, "ru", part)
    return folder


@pytest.fixture(scope="module")
def lexicon_and_lm(data):
    lexicon, lm = data / "lexicon.txt", data / "lm.arpa"
    flags = ["--language", "ru", "--corrections", ROOT / "utils/corrections/ru.txt", "-o", lexicon]
    subprocess.run([sys.executable, ROOT / "utils/make_lexicon.py", data / "all", *flags], check=True)
    pyasr.lm(data / "rest", lm, lexicon=lexicon)
    return {"lexicon": lexicon, "lm": lm}


@pytest.fixture(scope="module", params=[MFCC, WHISPER])
def seed(request):
    return request.param


@pytest.fixture(scope="module")
def ported(seed, data):
    return pyasr.port(data / "train", data / f"{seed}.model", model=seed)


@pytest.fixture(scope="module")
def joined(prompts, tmp_path_factory):
    """Words that were recorded alone, cut to their sound and joined, so that their edges are known.

    Every other word is followed by a pause. Returns the corpus, and the start and end of each word.
    """
    folder, rng = tmp_path_factory.mktemp("joined"), np.random.default_rng(0)
    words = sample((each for each in prompts if each.text.isalpha() and len(each.text) > 2), 1.5, "joined")
    texts, edges = {}, {}
    for first in range(0, len(words), WORDS_JOINED):
        name, said, pieces = f"joined{first:03}", words[first : first + WORDS_JOINED], []
        for place, word in enumerate(said):
            pieces += [rng.normal(0, 1e-4, 0 if place % 2 else RATE // 4), sounding(word.audio)]
        soundfile.write(folder / f"{name}.wav", np.concatenate([*pieces, pieces[0]]), RATE)
        texts[name] = " ".join(word.text for word in said)
        edges[name] = np.cumsum([len(piece) for piece in pieces]).reshape(-1, 2) / RATE
    write_table(folder / "wav.scp", {name: folder / f"{name}.wav" for name in texts})
    write_table(folder / "utt2spk", dict.fromkeys(texts, "ru"))
    write_table(folder / "text", texts)
    return folder, edges


def sounding(path):
    """From the first to the last 10 ms that are within 35 dB of the loudest."""
    samples, _ = soundfile.read(path)
    frames = samples[: len(samples) // 80 * 80].reshape(-1, 80)
    loud = np.flatnonzero(frames.var(axis=1) > frames.var(axis=1).max() * 10**-3.5)
    return frames[loud[0] : loud[-1] + 1].ravel()


def assert_errors(data, output, measured, **flags):
    pyasr.decode(data / "test", output, **flags)
    score = pyasr.score(data / "test", output)
    assert score.words.reference == 323  # or these are other prompts than were measured
    assert score.wer <= MARGIN * measured[0] and score.cer <= MARGIN * measured[1], score


def assert_edges(joined, output, measured, **flags):
    corpus, truth = joined
    pyasr.align(corpus, output, **flags)
    found = read_ctm(output / "words.ctm")
    assert {name: len(words) for name, words in found.items()} == {name: len(words) for name, words in truth.items()}
    misses = np.concatenate([[word[:2] for word in found[name]] - truth[name] for name in truth])
    starts, ends = 1000 * np.abs(misses).mean(axis=0)
    assert starts <= MARGIN * measured[0] and ends <= MARGIN * measured[1], (starts, ends)


def test_a_model_ported_with_no_lexicon_recognizes(seed, ported, data, tmp_path):
    assert_errors(data, tmp_path, PORTED_ERRORS[seed], model=ported)


def test_a_bundled_model_recognizes_with_a_lexicon_and_no_speech(seed, data, lexicon_and_lm, tmp_path):
    assert_errors(data, tmp_path, UNPORTED_ERRORS[seed], model=seed, **lexicon_and_lm)


def test_a_ported_model_finds_the_edges_of_words(seed, ported, joined, tmp_path):
    assert_edges(joined, tmp_path, MISSES[seed], model=ported)


def test_with_no_flag_align_finds_the_edges_of_words(joined, tmp_path):
    assert_edges(joined, tmp_path, MISSES["default"])
