"""Whisper's encoder, against transformers' own and against NumPy."""

import numpy as np
import oracles
import pytest
import safetensors.numpy
import scipy.special
from encoders import babble, random_whisper
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr import InputError
from pyasr._base.progress import Cancelled, Listener, listening
from pyasr._core import encoders
from pyasr._core.features import softmax_rows, standardize_rows
from pyasr._features import choose_front_end
from pyasr._features.whisper import Whisper, front_end, weights
from pyasr._features.windows import windows

BASE = "whisper-base"
HERTZ = np.linspace(0, 8000, 201)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(1, 70), st.sampled_from([0.1, 3, 200]))
def test_activations_are_scipys(columns, size):
    rng = np.random.default_rng(columns)
    rows = rng.normal(0, size, (3, columns)).astype(np.float32)
    exact, softened = rows.astype(float), rows.copy()
    softmax_rows(softened)
    np.testing.assert_allclose(softened, scipy.special.softmax(exact, axis=1), atol=1e-5)
    np.testing.assert_allclose(standardize_rows(rows), oracles.standardized(exact), atol=1e-4)


def test_work_in_place_is_never_done_on_a_copy():
    with pytest.raises(TypeError):
        softmax_rows(np.zeros((4, 4), np.float32).T[:, :2])


def test_the_spectrogram_is_whispers(transformers):
    samples = babble(1.5)
    expected = transformers.WhisperFeatureExtractor()(samples, sampling_rate=16000, padding=False, return_tensors="np")
    np.testing.assert_allclose(encoders.log_mel(samples, 80, HERTZ), expected.input_features[0].T, atol=2e-4)


@pytest.mark.weights
@pytest.mark.parametrize(("name", "blocks"), [(BASE, 4), ("whisper-tiny", 3)])
def test_states_are_those_of_transformers_blocks_called_one_by_one(name, blocks, transformers):
    import torch

    mel, reference = (
        encoders.log_mel(babble(2.02), 80, HERTZ),
        transformers.WhisperModel.from_pretrained(f"openai/{name}").encoder,
    )
    with torch.no_grad():
        states = torch.nn.functional.gelu(reference.conv1(torch.from_numpy(mel.T[None])))
        states = torch.nn.functional.gelu(reference.conv2(states)).transpose(1, 2)
        states = states + reference.embed_positions.weight[: states.shape[1]]
        for block in reference.layers[:blocks]:
            states = block(states, None)
            states = states[0] if isinstance(states, tuple) else states
    exact = encoders.Whisper(weights.read_published(name, blocks, None).tensors, blocks, "in floats").states(mel)
    np.testing.assert_allclose(exact, states[0].numpy(), rtol=1e-3, atol=1e-3)
    usual = weights.load_weights(name, blocks, None).encoder.states(mel)
    assert np.linalg.norm(standardize_rows(usual) - standardize_rows(exact)) < 0.08 * np.sqrt(exact.size)


def test_a_warped_spectrogram_is_numpys():
    hertz = 8000 * (HERTZ / 8000) ** 1.1
    np.testing.assert_allclose(
        encoders.log_mel(babble(1), 128, hertz), oracles.log_mel(babble(1), 128, hertz), atol=2e-4
    )


@pytest.mark.parametrize("seconds", [0.005, 0.013, 1.21, 15.03, 28.5])
def test_frames_are_numpys_over_one_window_or_several(seconds):
    tensors, samples = random_whisper(128, 2), babble(seconds) + np.float32(0.1)
    exact, rounded = (encoders.Whisper(tensors, 2, size).compute(samples, lambda: None) for size in ("in floats", BASE))
    np.testing.assert_allclose(exact, oracles.whisper_frames(tensors, 2, samples), atol=1e-3)
    assert (rounded - exact).std() < 0.08


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 5000))
def test_windows_are_short_and_leave_no_seam(count):
    shares = np.zeros((count, 1))
    for first, end, fade in windows(count):
        assert 0 < end - first <= 750
        shares[first:end] += fade
    np.testing.assert_allclose(shares, 1, rtol=1e-6)


def test_a_long_run_stops_when_it_is_cancelled(monkeypatch):
    encoder, listener, checks = encoders.Whisper(random_whisper(64, 1), 1, BASE), Listener(), []
    monkeypatch.setattr(front_end, "load_weights", lambda *_: weights.Weights(encoder, "", None))

    def cancel_in_the_second_window(check=front_end.check_cancelled):
        checks.append(len(checks) == 1 and listener.cancel())
        check()

    monkeypatch.setattr(front_end, "check_cancelled", cancel_in_the_second_window)
    with pytest.raises(Cancelled), listening(listener):
        Whisper(BASE, 1, "").compute(babble(45))
    assert len(checks) == 2


@pytest.mark.parametrize("name", ["conv2.weight", "layers.0.fc1.bias", "layers.0.final_layer_norm.weight"])
def test_a_tensor_of_another_shape_is_refused(name):
    tensors = random_whisper(64, 1)
    with pytest.raises(ValueError, match=f'"{name}" has another shape'):
        encoders.Whisper(tensors | {name: tensors[name][1:]}, 1, BASE)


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
