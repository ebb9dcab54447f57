"""Whisper's encoder, against transformers' own."""

from types import SimpleNamespace

import numpy as np
import pytest
import safetensors.numpy
import scipy.special
from encoders import babble
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr import InputError
from pyasr._core.features import ByteLayer, add_and_gelu, softmax_rows, standardize_rows
from pyasr._features import choose_front_end
from pyasr._features.whisper import Whisper, front_end, weights
from pyasr._features.whisper.encoder import Encoder
from pyasr._features.whisper.log_mel import log_mel
from pyasr._features.windows import WINDOW

BASE = "whisper-base"


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(1, 70), st.sampled_from([0.1, 3, 200]))
def test_activations_are_scipys(columns, size):
    rng = np.random.default_rng(columns)
    rows, bias = rng.normal(0, size, (3, columns)).astype(np.float32), rng.normal(size=columns).astype(np.float32)
    exact, activated, softened = rows.astype(float), rows.copy(), rows.copy()
    add_and_gelu(activated, bias)
    np.testing.assert_allclose(activated, (exact + bias) * scipy.special.ndtr(exact + bias), rtol=1e-6, atol=2e-6)
    softmax_rows(softened)
    np.testing.assert_allclose(softened, scipy.special.softmax(exact, axis=1), atol=1e-5)
    standard = (exact - exact.mean(axis=1, keepdims=True)) / np.sqrt(exact.var(axis=1, keepdims=True) + 1e-5)
    np.testing.assert_allclose(standardize_rows(rows), standard, atol=1e-4)


def test_work_in_place_is_never_done_on_a_copy():
    with pytest.raises(TypeError):
        softmax_rows(np.zeros((4, 4), np.float32).T[:, :2])


def test_the_spectrogram_is_whispers(transformers):
    samples = babble(1.5)
    expected = transformers.WhisperFeatureExtractor()(samples, sampling_rate=16000, padding=False, return_tensors="np")
    np.testing.assert_allclose(log_mel(samples), expected.input_features[0].T, atol=2e-4)


@pytest.mark.weights
@pytest.mark.parametrize(("name", "blocks"), [(BASE, 4), ("whisper-tiny", 3)])
def test_states_are_those_of_transformers_blocks_called_one_by_one(name, blocks, transformers):
    import torch

    mel, reference = log_mel(babble(2.02)), transformers.WhisperModel.from_pretrained(f"openai/{name}").encoder
    with torch.no_grad():
        states = torch.nn.functional.gelu(reference.conv1(torch.from_numpy(mel.T[None])))
        states = torch.nn.functional.gelu(reference.conv2(states)).transpose(1, 2)
        states = states + reference.embed_positions.weight[: states.shape[1]]
        for block in reference.layers[:blocks]:
            states = block(states, None)
            states = states[0] if isinstance(states, tuple) else states
    exact = Encoder(weights.read_published(name, blocks, None).tensors, blocks).states(mel)
    np.testing.assert_allclose(exact, states[0].numpy(), rtol=1e-3, atol=1e-3)
    usual = weights.load_weights(name, blocks, None).encoder.states(mel)
    assert np.linalg.norm(standardize_rows(usual) - standardize_rows(exact)) < 0.08 * np.sqrt(exact.size)


@pytest.mark.skipif(not ByteLayer.is_available(), reason="this processor has no products of bytes")
@pytest.mark.parametrize(("count", "inputs", "outputs"), [(0, 64, 16), (1, 64, 16), (13, 512, 48), (700, 2048, 32)])
def test_a_layer_of_bytes_is_near_the_exact_product_even_beside_an_outlier(count, inputs, outputs):
    rng = np.random.default_rng(0)
    rows, matrix, bias = (
        rng.standard_normal(shape, np.float32) for shape in ((count, inputs), (outputs, inputs), outputs)
    )
    rows[:, 0] *= 30
    exact = rows.astype(float) @ matrix.T + bias
    assert np.linalg.norm(ByteLayer(matrix, bias).apply(rows) - exact) <= 0.025 * np.linalg.norm(exact)
    with pytest.raises(ValueError, match="multiple of 64"):
        ByteLayer(matrix[:, 1:], bias)
    with pytest.raises(ValueError, match="do not fit"):
        ByteLayer(matrix, bias).apply(rows[:, 1:])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(1, 16000 * 70))
def test_windows_leave_no_seam_in_the_times(count):
    """An encoder that tells the time of each frame's first sample must give one straight line."""

    class Clock(Whisper):
        def _window(self, samples, frames):
            assert frames <= WINDOW
            return np.tile(
                (samples[0] if len(samples) else 160) + 320 * np.arange(frames, dtype=np.float32)[:, None], self.dim
            )

    frames = Clock("whisper-tiny", 1, "").compute(np.arange(count, dtype=np.float32))
    np.testing.assert_allclose(frames[:, 0] / 16000, (np.arange(-(-count // 320)) + 0.5) * 0.02, rtol=1e-6)


def test_the_encoder_hears_silence_at_both_ends_and_none_of_it_comes_back(monkeypatch):
    heard = []

    def states(mel, wanted):
        heard.append(mel.max(axis=1) > mel.min())
        return np.eye(len(mel) // 2, 384, dtype=np.float32)[wanted]

    encoder = SimpleNamespace(states=states)
    monkeypatch.setattr(front_end, "load_weights", lambda *_: weights.Weights(encoder, "", None))
    frames = Whisper("whisper-tiny", 1, "").compute(babble(1))
    assert not heard[0][:28].any() and heard[0][30:128].all() and not heard[0][-28:].any()
    assert frames.argmax(axis=1).tolist() == list(range(15, 65))


@pytest.mark.weights
def test_volume_changes_nothing_and_silence_is_no_error():
    whisper = Whisper.named(BASE, 4, None)
    exact = Whisper.named("whisper-tiny", 3, None)  # whose products are not rounded
    np.testing.assert_allclose(exact.compute(babble(1) / 50), exact.compute(babble(1)), atol=0.01)
    assert np.isfinite(whisper.compute(np.zeros(100, np.float32))).all()


@pytest.mark.weights
def test_a_folder_serves_in_place_of_the_hub_if_its_weights_are_the_same(tmp_path):
    from_hub = Whisper.named(BASE, 1, None)
    with safetensors.safe_open(weights.load_weights(BASE, 1, None).path, "numpy") as file:
        names = [name for name in file.keys() if ".encoder." in name and (".layers.0." in name or "layers" not in name)]  # noqa: SIM118
        tensors = {name: file.get_tensor(name).astype(np.float16) for name in names}
    for folder in ("same", "other"):
        (tmp_path / folder).mkdir()
        safetensors.numpy.save_file(tensors, tmp_path / folder / "model.safetensors")
        tensors["model.encoder.conv1.bias"] += 1
    same, other = (Whisper(BASE, 1, from_hub.sha256, tmp_path / folder) for folder in ("same", "other"))
    np.testing.assert_array_equal(same.compute(babble(1)), from_hub.compute(babble(1)))
    with pytest.raises(InputError, match="not the weights that the model was trained with"):
        other.compute(babble(1))
    with pytest.raises(InputError, match="another network"):
        Whisper.named("whisper-tiny", 1, tmp_path / "same")


def test_a_folder_without_sound_weights_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        Whisper.named(BASE, 4, tmp_path)
    (tmp_path / "model.safetensors").write_text("version https://git-lfs.github.com/spec/v1\n")
    with pytest.raises(InputError, match="cannot read the weights"):
        Whisper.named(BASE, 4, tmp_path)


def test_a_block_that_is_not_there_is_refused():
    with pytest.raises(InputError, match="blocks 1 to 6"):
        choose_front_end("whisper-base:7", [])
