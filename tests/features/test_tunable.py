"""Encoders that are trained in PyTorch, against the front ends that they come from and become."""

import json
import sys

import numpy as np
import pytest
from encoders import babble, shaken, tiny_model

from pyasr import InputError
from pyasr._base.arrays import nearest_rows
from pyasr._core.encoders import log_mel
from pyasr._features import Mfcc, choose_front_end, front_end_arrays, front_end_from, with_weights
from pyasr._features.tunable import perturbations, tunable
from pyasr._features.whisper import SIZES, Whisper, weights

BATCH = [babble(0.7), babble(0.013, 1), babble(0), babble(1.21, 2)]
LARGE = "whisper-large-v3"


@pytest.fixture
def small_large(transformers, tmp_path, monkeypatch):
    """Whisper large-v3's layout, but narrow and shallow."""
    import torch

    torch.manual_seed(0)
    monkeypatch.setitem(SIZES, LARGE, SIZES[LARGE]._replace(width=128, blocks=3, usual_block=2))
    encoder = {"encoder_layers": 3, "encoder_attention_heads": 2, "encoder_ffn_dim": 512, "num_mel_bins": 128}
    decoder = {"decoder_layers": 1, "decoder_attention_heads": 2, "decoder_ffn_dim": 4, "vocab_size": 4}
    tokens = dict.fromkeys(("pad_token_id", "bos_token_id", "eos_token_id", "decoder_start_token_id"), 0)
    model = shaken(transformers.WhisperModel(transformers.WhisperConfig(d_model=128, **encoder, **decoder, **tokens)))
    model.half().save_pretrained(tmp_path / LARGE)
    return model.float()


@pytest.fixture(params=[LARGE, "wav2vec2", "mms", "mhubert", pytest.param("whisper-tiny:1", marks=pytest.mark.weights)])
def front_end(request, transformers, tmp_path):
    if request.param == LARGE:
        request.getfixturevalue("small_large")
        return choose_front_end(f"openai/{LARGE}", [], tmp_path)
    if request.param.startswith("whisper"):
        return choose_front_end(request.param, [])
    tiny_model(transformers, request.param).save_pretrained(tmp_path)
    return choose_front_end(str(tmp_path), [])


def distance(module, front_end, batch=BATCH):
    states = [each.detach().numpy() for each in module(batch)]
    frames = [front_end.compute(samples) for samples in batch]
    assert [each.shape for each in states] == [each.shape for each in frames]
    return np.abs(np.vstack(states) - np.vstack(frames)).max()


def test_128_bands_give_the_states_of_transformers(small_large, transformers, tmp_path):
    import torch

    heard = transformers.WhisperFeatureExtractor(128)(babble(30), sampling_rate=16000, return_tensors="pt")
    with torch.no_grad():
        expected = small_large.encoder(heard.input_features, output_hidden_states=True).hidden_states[2][0]
    found = weights.load_weights(LARGE, 2, tmp_path).encoder.states(log_mel(babble(30), 128, np.linspace(0, 8000, 201)))
    np.testing.assert_allclose(found, expected.numpy(), atol=5e-3)


def test_it_starts_as_the_front_end_even_in_training_mode(front_end):
    module = tunable(front_end).train()
    assert distance(module, front_end, [*BATCH, babble(15.1)]) < 2e-3
    assert module.tuned() == front_end and module([]) == []


def test_what_it_learns_survives_a_model_file(front_end):
    import torch

    module, random, before = tunable(front_end), np.random.default_rng(0), front_end.compute(BATCH[0])
    optimizer = torch.optim.Adam(module.parameters(), 1e-3)
    for _ in range(3):
        optimizer.zero_grad()
        torch.cat(module(BATCH, random))[:, 0].mean().backward()
        optimizer.step()
    tuned = module.tuned()
    again = front_end_from(tuned.name, json.loads(json.dumps(tuned.settings())), front_end_arrays(tuned))
    again = with_weights(again, front_end.folder)
    assert again == tuned and distance(module, again) < distance(module, front_end) / 50
    assert again.compute(BATCH[0])[:, 0].mean() < before[:, 0].mean()
    assert distance(tunable(again), again) < 2e-3
    assert not [name for name in tuned.differences.changes if "embed" in name or "extractor" in name]
    np.testing.assert_array_equal(front_end.compute(BATCH[0]), before)


def test_perturbing_follows_the_seed(front_end):
    module = tunable(front_end)
    first, same, other = (module(BATCH, np.random.default_rng(seed))[-1] for seed in (0, 0, 1))
    assert first.equal(same) and not first.equal(other) and first.shape == module(BATCH)[-1].shape


def test_masks_of_time_are_short_and_cover_about_8_percent():
    masked = perturbations.masked_frames(100000, 0.01, np.random.default_rng(0))
    edges = np.flatnonzero(np.diff(masked, prepend=False, append=False))
    assert 0.065 < masked.mean() < 0.09 and (edges[1::2] - edges[::2]).max() == 6


def test_a_warp_moves_a_tone_by_its_share():
    low, high = (np.sin(2 * np.pi * hertz / 16000 * np.arange(3200, dtype=np.float32)) for hertz in (2000, 2200))

    def band(samples, warp):
        return log_mel(samples, 80, perturbations.warped(np.linspace(0, 8000, 201), warp))[10].argmax()

    assert band(low, 1.1) == band(high, 1) > band(low, 1)


def test_recolouring_moves_a_formant_and_nothing_in_time(monkeypatch):
    from scipy import signal

    monkeypatch.setattr(perturbations, "random_warp", lambda _: 1.1)
    monkeypatch.setattr(perturbations, "masked_bands", lambda bands, _: np.zeros(bands, bool))
    noise = np.random.default_rng(0).normal(size=32000)
    wave = np.pad(signal.lfilter(*signal.iirpeak(2000, 4, 16000), noise), 8000).astype(np.float32)
    changed = perturbations.recoloured(wave, 16000, np.random.default_rng(0))
    hertz, power = signal.welch(changed, 16000)
    assert abs(hertz[power.argmax()] - 2200) < 100
    assert signal.correlate(changed, wave).argmax() == len(wave) - 1


def test_what_cannot_be_tuned_is_refused(monkeypatch):
    with pytest.raises(InputError, match='"mfcc" cannot be tuned'):
        tunable(Mfcc())
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match=r'pip install "\.\[tune\]"'):
        tunable(Whisper("whisper-tiny", 1, ""))


@pytest.mark.parametrize(("frames", "heard"), [(1, 1), (40, 46), (40, 34), (7, 8)])
def test_frames_of_another_tempo_come_back_to_their_times(frames, heard):
    times = np.arange(frames, dtype=np.float32)[:, None]
    moved = perturbations.stretched(times, heard)
    assert len(moved) == heard
    assert np.abs(moved[nearest_rows(heard, frames, heard / frames)] - times).max() <= 0.5 * frames / heard + 1e-4
