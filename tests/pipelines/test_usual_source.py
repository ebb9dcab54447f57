"""Which bundled model `port` starts from when none is named."""

import shutil

import pytest
from encoders import random_w2v_bert

import pyasr
from pyasr._features import hub
from pyasr._features.w2v_bert import blocks
from pyasr._library.inputs import usual_source
from pyasr._model.bundled import as_model

QUICKLY = {"augment": 0, "estimate": False}


@pytest.fixture
def only_whisper(tmp_path, monkeypatch):
    """An offline cache."""
    place = pyasr.download(model="seed-whisper")["whisper-base"]
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    own = hub.assets_folder
    monkeypatch.setattr(hub, "assets_folder", lambda name: tmp_path / "empty" if name == blocks.NAME else own(name))
    cached = hub.cached_whole
    monkeypatch.setattr(hub, "cached_whole", lambda name, at: None if name == blocks.REPOSITORY else cached(name, at))
    return place


@pytest.mark.parametrize(
    ("front_end", "source"),
    [
        ("whisper-small:6", "seed-whisper"),
        ("facebook/mms-300m", "seed-whisper"),
        ("w2v-bert:6", "seed-whisper"),
        ("w2v-bert", "seed-w2v-bert"),
        ("facebook/w2v-bert-2.0:10", "seed-w2v-bert"),
    ],
)
def test_the_slow_encoder_never_runs_beside_another(front_end, source):
    assert usual_source(None, front_end) == source


@pytest.mark.parametrize("seed", ["seed-whisper", "seed-w2v-bert"])
def test_labels_bring_their_own_encoder(seed):
    assert usual_source(None, None, as_model(seed).acoustic) == seed


def test_a_published_file_is_known_by_its_tensors(tmp_path, monkeypatch):
    random_w2v_bert(tmp_path, monkeypatch)
    folder = shutil.move(tmp_path / blocks.NAME, tmp_path / "any name")
    assert blocks.Blocks.are_here(2, folder) and not blocks.Blocks.are_here(20, folder)


@pytest.mark.weights
def test_a_folder_of_whispers_weights_gives_seed_whisper(target_train, tmp_path, caplog):
    folder = pyasr.download(model="seed-whisper", output=tmp_path / "weights")["whisper-base"]
    assert usual_source(folder.parent) == "seed-whisper"
    model = pyasr.port(target_train.folder, tmp_path / "model", weights=folder, network=False, **QUICKLY)
    assert model._acoustic.front_end.name == "whisper-base"
    assert "has no weights of w2v-BERT, so the source is seed-whisper" in caplog.text


@pytest.mark.weights
@pytest.mark.usefixtures("only_whisper")
def test_an_offline_cache_of_whisper_gives_seed_whisper(caplog):
    assert usual_source(None) == "seed-whisper" and "only Whisper's weights are here" in caplog.text
    assert list(pyasr.download()) == ["whisper-base"]


def test_with_no_weights_at_all_the_message_is_of_the_best_model(tmp_path, monkeypatch):
    for name, value in {
        "HF_HUB_OFFLINE": True,
        "HF_HUB_CACHE": str(tmp_path),
        "HF_ASSETS_CACHE": str(tmp_path),
    }.items():
        monkeypatch.setattr(f"huggingface_hub.constants.{name}", value)
    monkeypatch.setattr("pyasr._features.whisper.weights._load", pyasr._features.whisper.weights._load.__wrapped__)
    with pytest.raises(pyasr.InputError, match=r"w2v-bert-2\.0 is not on this machine.*--model seed-mfcc"):
        usual_source(None)


@pytest.mark.weights
def test_the_default_port_hears_w2v_bert(target_train, error_rate, tmp_path, monkeypatch):
    monkeypatch.setattr("pyasr._steps.network.training.USUAL_EPOCHS", 0.5)
    model = pyasr.port(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, **QUICKLY)
    assert model._acoustic.front_end.name == model._acoustic.network_encoder.name == blocks.NAME
    assert model._acoustic.network.mixing == (0.75, 7.0, 2.6)
    assert error_rate(model) < 10
