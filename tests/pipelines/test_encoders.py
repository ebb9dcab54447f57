"""Training, porting and listening with a wide front end: a plug-in, and Whisper."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from encoders import tiny_model

import pyasr
from pyasr._features import choice
from pyasr._model.model import SavedModel

GOOD = 5


@dataclass(frozen=True)
class Spectrum:
    """Wide, of an odd size, and slower than MFCCs. Its members beyond those that the release asks for mean nothing."""

    floor: float = 1e-3
    name, dim, frame_shift, rate, energy_column = "spectrum", 129, 0.02, 8000, None
    encoder = pretrained = with_weights = is_reduced = "its own affair"
    calls = []  # noqa: RUF012

    def settings(self):
        return {"floor": self.floor}

    def compute(self, samples):
        self.calls.append(len(samples))
        frames = samples[: len(samples) // 160 * 160].reshape(-1, 160)
        return np.log(np.abs(np.fft.rfft(frames * np.hanning(160), 256)) + self.floor).astype(np.float32)


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setattr(choice, "_REGISTERED", {})
    pyasr.register_front_end("spectrum", Spectrum)


def test_a_plug_in_is_reduced_cached_and_followed(registered, languages_toml, target_train, error_rate, tmp_path):
    Spectrum.calls.clear()
    pyasr.train(languages_toml, tmp_path / "source", front_end="spectrum")
    assert len(Spectrum.calls) == 2 * 4 * 7  # once an utterance, though both the LDA and the training read them
    facts = pyasr.info(tmp_path / "source")
    assert facts["front_end_settings"]["reduced_to"] < Spectrum.dim
    assert facts["front_end"] == "spectrum" and facts["front_end_settings"]["floor"] == 1e-3

    pyasr.port(target_train.folder, tmp_path / "ported", lexicon=target_train.lexicon, model=tmp_path / "source")
    assert error_rate(tmp_path / "ported") < GOOD
    calls = len(Spectrum.calls)
    phones = pyasr.align(target_train.folder, tmp_path / "aligned", model=tmp_path / "ported", adapt=False)
    pyasr.align(target_train.folder, tmp_path / "aligned", model=tmp_path / "ported", adapt=False)
    assert len(Spectrum.calls) <= calls + len(phones)
    misses = [
        found.start - truth.start
        for name, said in target_train.utterances.items()
        for found, truth in zip([each for each in phones[name] if each.label != "sil"], said.phones, strict=True)
    ]
    assert np.median(np.abs(misses)) < 0.015

    choice._REGISTERED.clear()
    with pytest.raises(pyasr.InputError, match="register that front end"):
        pyasr.Model.load(tmp_path / "ported")


def test_silence_has_no_bonus_with_which_to_swallow_short_words(ported_model, error_rate):
    """The bonus is for alignment. This one would swallow every word, were it used in the search."""
    saved = SavedModel.load(ported_model)
    assert saved.acoustic.silence_bonus == 2
    greedy = SavedModel(replace(saved.acoustic, silence_bonus=1000), saved.lexicons)
    assert error_rate(greedy, adapt=False) < GOOD


def test_names_must_agree_and_not_be_taken(registered, target_train, tmp_path):
    with pytest.raises(pyasr.InputError, match="choose another name"):
        pyasr.register_front_end("mfcc", Spectrum)
    pyasr.register_front_end("other", Spectrum)
    with pytest.raises(pyasr.InputError, match='calls itself "spectrum"'):
        pyasr.train(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, front_end="other")


def test_a_folder_trains_the_same_model_whatever_the_jobs(transformers, target_train, tmp_path, monkeypatch):
    tiny_model(transformers, "xls-r", width=112).save_pretrained(tmp_path / "encoder")
    flags = {"lexicon": target_train.lexicon, "front_end": f"{tmp_path}/encoder:1"}
    for jobs in (1, 2):
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / f"cache{jobs}"))
        pyasr.train(target_train.folder, tmp_path / f"m{jobs}", jobs=jobs, **flags)
    assert (tmp_path / "m1").read_bytes() == (tmp_path / "m2").read_bytes()
    (tmp_path / "encoder").rename(tmp_path / "moved")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    with pytest.raises(pyasr.InputError, match="--weights FOLDER"):
        pyasr.align(target_train.folder, tmp_path / "out", model=tmp_path / "m1")
    aligned = pyasr.align(target_train.folder, tmp_path / "out", model=tmp_path / "m1", weights=tmp_path / "moved")
    assert len(aligned) == len(target_train.utterances)


@pytest.mark.weights
def test_whisper_trains_a_model_that_decode_follows(target_train, error_rate, tmp_path):
    model = pyasr.train(target_train.folder, tmp_path / "m", lexicon=target_train.lexicon, front_end="whisper-base:2")
    assert pyasr.info(model)["front_end_settings"]["block"] == 2
    assert error_rate(tmp_path / "m") < GOOD
    with pytest.raises(pyasr.InputError, match="no such file"):
        pyasr.decode(target_train.folder, tmp_path / "out", model=model, weights=tmp_path, channel=1)
