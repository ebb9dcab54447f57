"""`Speech`, from files and from arrays."""

import tempfile

import numpy as np
import pytest
from synthetic import RATE

import pyasr


def test_it_is_a_sequence_whose_parts_are_speech(speech, target_train):
    assert {each.id: each.text for each in speech} == {name: it.text for name, it in target_train.utterances.items()}
    assert speech.seconds == pytest.approx(sum(each.seconds for each in target_train.utterances.values()), abs=0.01)
    assert list(speech[2:4]) == list(speech.only([speech[3].id, speech[2].id])) == [speech[2], speech[3]]
    assert repr(speech).startswith("<Speech: 30 utterances, 30 with text, 3 speakers,")
    with pytest.raises(pyasr.InputError, match="no utterance 'nobody'"):
        speech.only(["nobody"])


def test_arrays_give_what_their_files_give_and_write_nothing(mapped, aligned, target_train, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(tempfile, "TemporaryFile", None)
    monkeypatch.setattr("pyasr._execution.spill.LEAST_BYTES", 0)
    said = list(target_train.utterances.values())
    order = np.random.default_rng(0).permutation(len(said))  # the speakers need not come in runs
    speech = pyasr.Speech.from_arrays((said[each].samples, RATE, said[each].text, said[each].speaker) for each in order)
    for place, own in zip(order, mapped.align(speech), strict=True):
        assert np.mean(own.states == aligned[place].states) > 0.95
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("utterances", "complaint"),
    [
        ([], "no utterances"),
        ([np.zeros(900)], r"utterance 0: give \(samples"),
        ([([0.0, 1.0], RATE), ([], RATE)], "utterance 1: it has no samples"),
        ([([0.0, 1.0], 16)], "utterance 0: the rate"),
        ([([0.0, 1.0], RATE, ["a", "list"])], "must be strings"),
    ],
)
def test_bad_arrays_are_named(utterances, complaint):
    with pytest.raises(pyasr.InputError, match=complaint):
        pyasr.Speech.from_arrays(utterances)


def test_what_cannot_be_aligned_keeps_its_place_and_is_told(mapped, target_train, caplog):
    said = next(iter(target_train.utterances.values()))
    rows = [(said.samples, RATE), (said.samples[:800], RATE, said.text), (said.samples, RATE, f"{said.text} zzz")]
    untold, short, whole = aligned = mapped.align(pyasr.Speech.from_arrays(rows))
    assert aligned.skipped == {"0": "has no transcript", "1": "the audio is too short for its transcript"}
    assert untold.words == short.phones == [] and short.states.shape == (0,) and len(mapped.posteriors(short)) == 0
    assert whole.words[-1].label == "zzz" and aligned.missing_words == {"zzz": 1} and "left out 2" in caplog.text
