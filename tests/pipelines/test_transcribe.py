"""`Model.transcribe` hears what `decode` hears."""

import pickle
import shutil
import tempfile

import numpy as np
import pytest
import soundfile
import soxr
from synthetic import RATE

import pyasr
from pyasr._corpus.audio.samples import one_channel


@pytest.fixture(scope="module")
def model(ported_model):
    return pyasr.Model.load(ported_model)


@pytest.fixture(scope="module")
def said(target_test):
    return target_test.utterances["test0-01"]


def decoded(tmp_path, samples, rate, **flags):
    soundfile.write(tmp_path / "one.wav", samples, rate, "FLOAT")
    return pyasr.decode(tmp_path / "one.wav", tmp_path / "decoded", **flags)["one"]


@pytest.mark.parametrize(
    ("change", "rate"),
    [
        (lambda x: x, RATE),
        (lambda x: x.tolist(), float(RATE)),
        (lambda x: (x * 2**15).astype(np.int16), np.int32(RATE)),
        (lambda x: np.column_stack([x, x / 2]), RATE),
        (lambda x: np.stack([x, x / 2]).astype(np.float32), RATE),
        (lambda x: soxr.resample(x, RATE, 44100), 44100),
    ],
)
def test_any_form_of_samples(model, said, change, rate):
    assert model.transcribe(change(said.samples), rate) == said.text


@pytest.mark.parametrize(
    "samples",
    [
        np.int8([-128, 0, 64]),
        np.uint8([0, 128, 192]),
        np.int16([-(2**15), 0, 2**14]),
        np.int32([-(2**31), 0, 2**30]),
        [-(2**15), 0, 2**14],
        np.int16([[-(2**15), -(2**15)], [5, -5], [2**14, 2**14]]),
        np.float32([[-1, 0, 1], [-1, 0, 0]]),
    ],
)
def test_full_scale_is_one(samples):
    assert one_channel(samples).tolist() == [-1, 0, 0.5]


@pytest.mark.parametrize("adapt", [True, False])
def test_a_long_recording_agrees_with_decode(model, target_test, tmp_path, adapt):
    samples = np.concatenate([each.samples for each in target_test.utterances.values()] * 2)
    assert len(samples) > 40 * RATE
    text = model.transcribe(samples, RATE, adapt=adapt)
    assert text == decoded(tmp_path, samples, RATE, model=model, adapt=adapt)
    assert len(text.split()) == pytest.approx(2 * sum(len(each.words) for each in target_test.utterances.values()), 0.1)


def test_another_lexicon_and_lm(source_model, target_train, said, tmp_path):
    pyasr.lm(target_train.folder, tmp_path / "lm.arpa", lexicon=target_train.lexicon)
    flags = {"lexicon": target_train.lexicon, "lm": tmp_path / "lm.arpa"}
    text = pyasr.Model.load(source_model).transcribe(said.samples, RATE, **flags)
    assert text and text == decoded(tmp_path, said.samples, RATE, model=source_model, **flags)


def test_a_bundled_model_gives_phones_as_decode_does(said, tmp_path):
    text = pyasr.Model.load("seed-mfcc").transcribe(said.samples, RATE)
    assert text and text == decoded(tmp_path, said.samples, RATE, model="seed-mfcc")


def test_nothing_is_left_or_said(model, said, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    samples = said.samples.astype(np.float32)
    model.transcribe(samples, RATE)
    assert list(tmp_path.iterdir()) == [] and caplog.text == ""
    np.testing.assert_array_equal(samples, said.samples.astype(np.float32))


@pytest.mark.parametrize("samples", [[], np.zeros((0, 2)), np.zeros(RATE), [0.1, -0.1], np.sin(np.arange(250))])
def test_no_sound_has_no_words(model, samples):
    assert model.transcribe(samples, RATE) == ""


@pytest.mark.parametrize(
    ("samples", "rate", "complaint"),
    [
        ("one.wav", RATE, "soundfile.read"),
        (np.zeros((2, 2, 900)), RATE, "one or two dimensions"),
        (np.zeros((100, 900)), RATE, "channels"),
        ([0.0, np.nan], RATE, "NaN"),
        ([0.0, 1.0], 16, "such as 16000"),
        ([0.0, 1.0], "16000", "such as 16000"),
    ],
)
def test_bad_samples_are_refused(model, samples, rate, complaint):
    with pytest.raises(pyasr.InputError, match=complaint):
        model.transcribe(samples, rate)


def test_a_model_is_not_made_by_its_constructor():
    with pytest.raises(TypeError, match=r"Model\.load"):
        pyasr.Model("mine.model")


def test_the_search_is_kept_until_a_file_changes(ported_model, target_test, tmp_path):
    model, said = pyasr.Model.load(ported_model), next(iter(target_test.utterances.values()))
    lexicon = shutil.copy(target_test.lexicon, tmp_path / "lexicon.txt")
    first, kept = model.transcribe(said.samples, RATE, lexicon=lexicon), model._last_recognizer
    assert model.transcribe(said.samples, RATE, lexicon=lexicon) == first and model._last_recognizer is kept
    assert pickle.loads(pickle.dumps(model)).transcribe(said.samples, RATE, lexicon=lexicon) == first
    lexicon.write_text("Tolo s o l u\n", "utf-8")
    assert set(model.transcribe(said.samples, RATE, lexicon=lexicon).split()) == {"Tolo"}
