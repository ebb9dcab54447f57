import json
from types import SimpleNamespace

import pytest

from pyasr import register_front_end
from pyasr._base.errors import InputError
from pyasr._corpus import AudioSource, FeatureSource, Location, Utterance
from pyasr._features import Mfcc, Precomputed, check_front_end, choose_front_end, front_end_from


def audio(rate, seconds=1):
    return Utterance("u", "s", "r", AudioSource(Location("a.wav")), 0, seconds, rate, None)


def features(dim):
    return Utterance("u", "s", "r", FeatureSource(Location("a.ark"), 0, (), dim, 0.02), 0, 1, 0, None)


def test_most_of_the_duration_decides_the_rate():
    assert choose_front_end("mfcc", [audio(11025, 3), audio(16000), audio(44100)]) == Mfcc.robust(8000)
    assert choose_front_end("mfcc", [audio(8000), audio(8000), audio(44100, 3)]) == Mfcc.robust(16000)


def test_given_features_are_used_if_all_are_alike():
    assert choose_front_end("mfcc", [features(40)]) == Precomputed(40, 0.02)
    for other in (features(13), audio(16000)):
        with pytest.raises(InputError, match="one kind"):
            choose_front_end("mfcc", [features(40), other])


@pytest.mark.parametrize("front_end", [Mfcc(rate=8000, cepstra=10), Precomputed(7, 0.02)])
def test_name_and_settings_make_a_front_end_again(front_end):
    assert front_end_from(front_end.name, json.loads(json.dumps(front_end.settings()))) == front_end


@pytest.mark.parametrize(("name", "settings"), [("plp", {}), ("mfcc", {"dither": 1}), ("mfcc", {"rate": -1})])
def test_unknown_front_ends_and_settings_are_refused(name, settings):
    with pytest.raises(InputError, match=name):
        front_end_from(name, settings)


@pytest.mark.parametrize(
    ("front_end", "utterance"),
    [(Mfcc(), features(15)), (Precomputed(15), audio(16000)), (Precomputed(15, 0.02), features(13))],
)
def test_a_model_refuses_another_kind_of_input(front_end, utterance):
    with pytest.raises(InputError, match="the model needs"):
        check_front_end(front_end, [utterance])


def test_narrow_band_audio_for_a_wide_band_model_is_warned_of(caplog):
    check_front_end(Mfcc(rate=8000), [audio(8000), audio(48000)])
    assert not caplog.text
    check_front_end(Mfcc(), [audio(8000)])
    assert "16000 Hz" in caplog.text


@pytest.mark.parametrize("name", ["wav2vec2", "whisper-medium"])
def test_a_plug_in_keeps_a_name_that_was_free_in_the_release(name, monkeypatch):
    monkeypatch.setattr("pyasr._features.choice._REGISTERED", {})
    own = SimpleNamespace(name=name, rate=16000)
    register_front_end(name, lambda **_: own)
    assert choose_front_end(name, []) is own is front_end_from(name, {"differences": 2})
