"""Encoders of wav2vec 2.0's layout, against transformers' own."""

import json
import pickle
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from encoders import LAYOUTS, babble, tiny_model

from pyasr import InputError
from pyasr._core.features import standardize_rows
from pyasr._features import choose_front_end, front_end_from, with_weights


@pytest.fixture
def folder(transformers, tmp_path):
    tiny_model(transformers, "xls-r").save_pretrained(tmp_path / "xls-r")
    return tmp_path / "xls-r"


def chosen(name, weights=None):
    return choose_front_end(str(name), [], weights)


def expected(model, block, samples):
    """Of whole frames. Each sees 400 samples, so 40 more at both ends centre them."""
    import torch

    wave = np.pad((samples - samples.mean()) / samples.std(), 40)
    with torch.no_grad():
        states = model.base_model(torch.from_numpy(wave)[None], output_hidden_states=True).hidden_states[block]
    return standardize_rows(states[0].contiguous().numpy())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_states_are_those_of_transformers(layout, transformers, tmp_path):
    model = tiny_model(transformers, layout)
    model.save_pretrained(tmp_path)
    for name, block in ((tmp_path, 3), (f"{tmp_path}:1", 1)):
        np.testing.assert_allclose(chosen(name).compute(babble(1)), expected(model, block, babble(1)), atol=1e-3)


@pytest.mark.weights
def test_a_model_of_the_hub_gives_the_states_of_transformers(transformers):
    name = "facebook/wav2vec2-base-960h"
    front_end = chosen(name)
    assert (front_end.source, front_end.block, front_end.dim, front_end.frame_shift) == (name, 7, 768, 0.02)
    reference = expected(transformers.Wav2Vec2Model.from_pretrained(name), 7, babble(1))
    np.testing.assert_allclose(front_end.compute(babble(1)), reference, atol=2e-3)


def test_any_length_gives_a_frame_for_every_step_begun(folder):
    front_end = chosen(folder)
    for count in (0, 1, 320, 321, 16000 * 31 + 5):
        frames = front_end.compute(babble(32)[:count])
        assert frames.shape == (-(-count // 320), 32) and frames.dtype == np.float32 and np.isfinite(frames).all()
    assert np.isfinite(front_end.compute(np.zeros(999, np.float32))).all()


def test_a_later_window_is_centred_as_the_first_is(folder):
    heard = chosen(folder).own_network().heard(np.eye(1, 9000, 12 * 320 + 160, dtype=np.float32)[0], 10, 20)
    assert heard.argmax() == 2 * 320 + 200 and len(heard) == 9 * 320 + 400


def test_threads_change_no_byte_and_pytorch_keeps_its_own(folder):
    import torch

    front_end, batch, threads = chosen(folder), [babble(2, seed) for seed in range(6)], torch.get_num_threads()
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(pickle.loads(pickle.dumps(front_end)).compute, batch))
    assert [each.tobytes() for each in together] == [front_end.compute(each).tobytes() for each in batch]
    assert torch.get_num_threads() == threads


def test_a_moved_folder_is_found_by_weights_and_other_weights_are_refused(folder, transformers, monkeypatch):
    monkeypatch.chdir(folder.parent)
    first = chosen("xls-r:2")
    frames, again = first.compute(babble(1)), front_end_from(first.name, json.loads(json.dumps(first.settings())))
    assert again == first and first.source == str(folder.resolve())
    shutil.move(folder, "moved")
    with pytest.raises(InputError, match=r"no such folder.*--weights"):
        again.compute(babble(1))
    shutil.copytree("moved", "several/xls-r")
    for place in ("moved", "moved/model.safetensors", "several"):
        np.testing.assert_array_equal(with_weights(again, place).compute(babble(1)), frames)
    tiny_model(transformers, "xls-r", seed=1).save_pretrained("other")
    with pytest.raises(InputError, match="not the weights that the model was trained with"):
        with_weights(again, "other").compute(babble(1))
    assert chosen("someone/xls-r:2", "moved").settings() == first.settings() | {"source": "someone/xls-r"}


def test_shards_and_old_files_are_the_same_weights(folder, transformers, tmp_path):
    import torch

    model = tiny_model(transformers, "xls-r")
    model.save_pretrained(tmp_path / "shards", max_shard_size="50KB")
    model.config.save_pretrained(tmp_path / "old:1")
    old = {
        name.replace("parametrizations.weight.original0", "weight_g").replace(
            "parametrizations.weight.original1", "weight_v"
        ): tensor
        for name, tensor in model.state_dict().items()
    }
    torch.save(old, tmp_path / "old:1/pytorch_model.bin")
    assert (tmp_path / "shards/model.safetensors.index.json").exists()
    assert chosen(tmp_path / "shards").sha256 == chosen(tmp_path / "old:1").sha256 == chosen(folder).sha256


def test_a_file_that_holds_more_than_weights_is_refused(folder):
    import torch

    (folder / "model.safetensors").unlink()
    torch.save({"half": Fraction(1, 2)}, folder / "pytorch_model.bin")
    with pytest.raises(InputError, match="holds more than weights"):
        chosen(folder)


def configure(folder, **changes):
    (folder / "config.json").write_text(json.dumps(json.loads((folder / "config.json").read_text()) | changes))


def test_code_that_the_settings_name_is_left_alone_and_their_rate_is_followed(folder):
    configure(folder, auto_map={"AutoModel": "own.Model"}, _attn_implementation="own", attn_implementation="own")
    (folder / "own.py").write_text("raise SystemExit\n")
    (folder / "preprocessor_config.json").write_text('{"sampling_rate": 8000}')
    assert (chosen(folder).rate, chosen(folder).frame_shift) == (8000, 0.04)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model_type": "bert"}, 'a "bert" model'),
        ({"model_type": "whisper"}, "whisper-small --weights"),
        ({"num_hidden_layers": "5"}, "num_hidden_layers"),
        ({"num_hidden_layers": 20}, "the weights lack"),
        ({"intermediate_size": 64}, "the weights lack"),
        ({"conv_stride": [5]}, "describes no network"),
        ({"conv_stride": [0] * 7}, "describes no network"),
    ],
)
def test_settings_that_do_not_fit_are_refused(folder, changes, message):
    configure(folder, **changes)
    with pytest.raises(InputError, match=message):
        chosen(folder)


@pytest.mark.parametrize("name", ["config.json", "model.safetensors"])
def test_a_damaged_or_missing_file_is_named(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes()[:200])
    with pytest.raises(InputError, match=f"{name}.*cannot read"):
        chosen(folder)
    (folder / name).unlink()
    with pytest.raises(InputError, match=f"there is no {name}"):
        chosen(folder)


@pytest.mark.parametrize("block", ["0", "6", "-1", "x"])
def test_a_block_that_is_not_there_is_refused(folder, block):
    with pytest.raises(InputError, match="blocks 1 to 5"):
        chosen(f"{folder}:{block}")


def test_the_hub_is_asked_for_each_kind_of_file_and_no_network_has_a_remedy(folder, monkeypatch, caplog):
    import safetensors.torch
    import torch
    from huggingface_hub.utils import EntryNotFoundError, LocalEntryNotFoundError

    def download(repository, name):
        if repository != "someone/old":
            raise LocalEntryNotFoundError("")
        if name == "model.safetensors" or not (folder / name).exists():
            raise EntryNotFoundError("")
        return str(folder / name)

    torch.save(safetensors.torch.load_file(folder / "model.safetensors"), folder / "pytorch_model.bin")
    monkeypatch.setattr("huggingface_hub.try_to_load_from_cache", lambda *_: None)
    monkeypatch.setattr("huggingface_hub.hf_hub_download", download)
    assert chosen("someone/old").sha256 == chosen(folder).sha256 and "downloading someone/old" in caplog.text
    with pytest.raises(InputError, match="--weights FOLDER"):
        chosen("someone/else")


def test_without_the_extra_the_command_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match=r'pip install "\.\[tune\]"'):
        chosen("facebook/mms-300m")
