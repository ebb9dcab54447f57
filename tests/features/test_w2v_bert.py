"""w2v-BERT in the core, against transformers' own."""

import json

import numpy as np
import oracles
import pytest
from encoders import babble, random_w2v_bert

from pyasr import InputError
from pyasr._core import encoders
from pyasr._features import choose_front_end, front_end_from, with_weights
from pyasr._features.tunable import tunable
from pyasr._features.w2v_bert import blocks


@pytest.fixture
def tensors(tmp_path, monkeypatch):
    return random_w2v_bert(tmp_path, monkeypatch)


def states_of_transformers(transformers, tensors, count, spectra):
    import torch

    width = len(tensors["feature_projection.projection.bias"])
    sizes = {"hidden_size": width, "intermediate_size": 4 * width, "num_attention_heads": width // 64}
    with torch.device("meta"):
        config = transformers.Wav2Vec2BertConfig(num_hidden_layers=count, mask_time_prob=0.0, **sizes)
        model = transformers.Wav2Vec2BertModel(config).eval()
    model.load_state_dict({name: torch.tensor(tensors[name]) for name in model.state_dict()}, assign=True)
    with torch.no_grad():
        return [
            each[0].numpy() for each in model(torch.tensor(spectra)[None], output_hidden_states=True).hidden_states[1:]
        ]


def exact_states(tensors, count, spectra):
    encoder = encoders.W2vBert(tensors)
    for _ in range(count):
        encoder.add_block(tensors, 0.0, exact=True)
    return encoder.states(spectra)


def test_the_spectra_are_those_of_transformers(transformers):
    samples = babble(1.5) + np.random.default_rng(1).normal(0.2, 0.02, 24000).astype(np.float32)
    centred = np.pad(samples, 120, "symmetric")  # its frames begin where ours are centred
    expected = transformers.SeamlessM4TFeatureExtractor()(centred, sampling_rate=16000, return_tensors="np")
    assert (encoders.W2vBert.heard(samples, 0, 75) - expected.input_features[0]).std() < 1e-3


def test_digital_silence_does_not_flatten_the_speech_beside_it(transformers):
    speech = babble(1) + np.random.default_rng(1).normal(0, 0.003, 16000).astype(np.float32)
    samples = np.pad(speech, (0, 16000))
    unfloored = transformers.SeamlessM4TFeatureExtractor()(samples, sampling_rate=16000, return_tensors="np")
    assert encoders.W2vBert.heard(samples, 0, 100)[:45].std() > 1.5 * unfloored.input_features[0, :45].std()


@pytest.mark.parametrize("frames", [1, 7, 31, 74, 251])
def test_states_are_those_of_transformers(frames, tensors, transformers):
    spectra = np.random.default_rng(frames).standard_normal((frames, 160), np.float32)
    expected = states_of_transformers(transformers, tensors, 3, spectra)
    np.testing.assert_allclose(exact_states(tensors, 3, spectra), expected, atol=1e-3)


@pytest.mark.weights
def test_the_published_blocks_in_bytes_are_near_those_of_transformers(transformers):
    front_end, samples = choose_front_end("w2v-bert:2", []), babble(2)
    tensors = {name: tensor for own in front_end.by_block() for name, tensor in own.items()}
    spectra = encoders.W2vBert.heard(samples, 0, 100)
    expected = states_of_transformers(transformers, tensors, 2, spectra)
    np.testing.assert_allclose(exact_states(tensors, 2, spectra), expected, rtol=1e-3, atol=1e-3)
    assert (front_end.compute(samples) - oracles.standardized(expected[1])).std() < 0.05


def test_a_frame_is_the_mean_of_standardized_blocks(tensors, transformers, tmp_path):
    front_end, samples = choose_front_end("facebook/w2v-bert-2.0:4", [], tmp_path), babble(0.99)
    front_end = front_end_from(
        front_end.name, json.loads(json.dumps(front_end.settings())) | {"shares": [0, 0.5, 0, 0.5]}
    )
    expected = states_of_transformers(transformers, tensors, 4, encoders.W2vBert.heard(samples, 0, 50))
    mean = (oracles.standardized(expected[1]) + oracles.standardized(expected[3])) / 2
    assert (with_weights(front_end, tmp_path).compute(samples) - mean).std() < 0.08


@pytest.mark.parametrize("seconds", [0.001, 0.021, 16.5])
def test_any_length_and_silence_give_finite_frames(seconds, tensors, tmp_path):
    front_end = choose_front_end("w2v-bert:2", [], tmp_path)
    for samples in (babble(seconds), 0 * babble(seconds)):
        frames = front_end.compute(samples)
        assert frames.shape == (-(-len(samples) // 320), 128) and np.isfinite(frames).all()


def test_kept_weights_are_within_half_a_step_and_a_third_of_the_size(tensors):
    kept = blocks.tensors_of(content := blocks.rounded(tensors))
    assert kept.keys() == tensors.keys() and len(content) < sum(each.nbytes for each in tensors.values()) / 3
    assert all(np.abs(kept[name] - own).max() <= np.abs(own).max() / 253 for name, own in tensors.items())


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "cannot read it"), (b"version https://git-lfs", "cannot read the")]
)
def test_missing_or_unreadable_weights_are_refused(content, cause, tmp_path):
    if content:
        (tmp_path / "model.safetensors").write_bytes(content)
    with pytest.raises(InputError, match=f"{cause}.*pyasr download -o"):
        choose_front_end("w2v-bert", [], tmp_path)


def test_other_weights_are_refused(tensors, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "PINS", [blocks.PINS[0], "0123"])
    with pytest.raises(InputError, match="is not facebook/w2v-bert"):
        choose_front_end("w2v-bert:2", [], tmp_path)
    with pytest.raises(InputError, match='blocks 1 to 24, and no "25"'):
        choose_front_end("w2v-bert:25", [], tmp_path)


def test_tuning_starts_as_the_front_end_and_changes_the_last_block(tensors, transformers, tmp_path):
    import torch

    front_end, batch = choose_front_end("w2v-bert:3", [], tmp_path), [babble(0.01), babble(1.7)]
    module = tunable(front_end)

    def distance(other):
        return (torch.cat(module(batch)).detach().numpy() - np.vstack([*map(other.compute, batch)])).std()

    assert distance(front_end) < 0.03 and module.tuned() == front_end
    optimizer = torch.optim.Adam(module.parameters(), 1e-2)
    torch.cat(module(batch, np.random.default_rng(0)))[:, 0].mean().backward()
    optimizer.step()
    tuned = module.tuned()
    assert tuned.differences.changes.keys() == blocks.shapes(3).keys()
    assert distance(tuned) < 0.03 < distance(front_end) / 5
