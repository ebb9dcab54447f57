import pickle
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from pyasr._corpus import AudioSource, Location, UnusableError, probe_audio, read_corpus, read_span
from pyasr._corpus.audio.samples import in_memory
from pyasr._features import Mfcc, cached_features

SAMPLES = np.random.default_rng(0).uniform(-0.5, 0.5, 22050).astype(np.float32)


def held(samples=SAMPLES, rate=22050, name="a"):
    return in_memory(samples, rate, name=name, speaker="s")


def outcome(read, *arguments):
    try:
        return read(*arguments)
    except UnusableError as error:
        return type(error), str(error)


@pytest.mark.parametrize("samples", [SAMPLES, np.tile(SAMPLES, 50), SAMPLES * 0, SAMPLES * np.nan, SAMPLES[:0]])
def test_samples_are_read_as_those_of_a_file(tmp_path, samples):
    soundfile.write(path := tmp_path / "a.wav", samples, 22050, "FLOAT")
    sources = held(samples, name=str(path)).source, AudioSource(Location(str(path)))
    for span in [(0, len(samples) / 22050), (0.123, 0.777), (0.9, 3), (60, 61), (0.5, 0.5)]:
        np.testing.assert_equal(*(outcome(probe_audio, each, *span) for each in sources))
        for rate in (8000, 22050):
            np.testing.assert_equal(*(outcome(read_span, each, *span, rate) for each in sources))


def test_an_utterance_in_memory_is_a_value():
    mine = SAMPLES.copy()
    utterance = held(mine)
    mine[:] = 0
    read_span(utterance.source, 0, 1, 22050)[0][:] = 0
    again = pickle.loads(pickle.dumps(utterance))
    np.testing.assert_array_equal(read_span(again.source, 0, 1, 22050)[0], SAMPLES)
    assert len({utterance, again, held()}) == 1
    assert len({each.source for each in (utterance, held(-SAMPLES), held(rate=8000))}) == 3
    assert (again.id, again.recording, again.duration, again.audio_file, again.is_in_memory) == (
        "a",
        "a",
        1,
        None,
        True,
    )
    assert len(repr(again)) < 400


@pytest.mark.parametrize("half", [False, True])
def test_their_frames_stay_in_memory(tmp_path, monkeypatch, half):
    soundfile.write(tmp_path / "a.wav", SAMPLES, 22050, "FLOAT")
    (filed,) = read_corpus(tmp_path / "a.wav", need_text=False).utterances
    expected = cached_features(Mfcc(), [filed, replace(filed, start=0.5)], tmp_path / "cache", half)
    assert not expected.is_in_memory and not filed.is_in_memory
    utterances = [whole := held(), held(SAMPLES * 0, name="mute"), replace(whole, start=0.5)]
    first = cached_features(Mfcc(), utterances, tmp_path / "unused", half)
    assert first.key != cached_features(Mfcc(), [held(-SAMPLES), *utterances[1:]], tmp_path / "unused", half).key
    monkeypatch.delattr(Mfcc, "compute")
    for block in (
        first,
        pickle.loads(pickle.dumps(first)),
        cached_features(Mfcc(), utterances, tmp_path / "unused", half),
    ):
        np.testing.assert_array_equal(block.frames, expected.frames, strict=True)
        assert block.is_in_memory and not block.frames.flags.writeable
        assert block.starts.tolist() == [0, 100, 100, 150]
        assert [each.id for each in block.skipped] == ["mute"]
    assert not (tmp_path / "unused").exists()
