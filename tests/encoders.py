"""Sound for encoders, and tiny ones with random weights in the published layouts."""

import hashlib
from unittest import mock

import numpy as np
import safetensors.numpy

from pyasr._features.w2v_bert import blocks as bert_blocks
from pyasr._features.whisper import weights

_LARGE = {"do_stable_layer_norm": True, "feat_extract_norm": "layer", "conv_bias": True}
LAYOUTS = {  # transformers' class, and what sets the layout apart
    "wav2vec2": ("Wav2Vec2ForCTC", {}),
    "xls-r": ("Wav2Vec2ForPreTraining", _LARGE),
    "mms": ("Wav2Vec2ForCTC", {**_LARGE, "adapter_attn_dim": 4}),
    "hubert": ("HubertModel", {"feat_proj_layer_norm": False}),
    "hubert-large": ("HubertForCTC", _LARGE),
    "mhubert": ("HubertModel", {"conv_pos_batch_norm": True}),
}


def babble(seconds, seed=0):
    """Noise and a gliding buzz, coming and going four times a second."""
    times = np.arange(int(16000 * seconds)) / 16000
    buzz = (120 * times + 8 * np.sin(5 * times)) % 1 - 0.5
    noise = np.random.default_rng(seed).normal(0, 0.05, len(times))
    return (0.3 * buzz * np.sin(13 * times) ** 2 + noise * np.cos(11 * times) ** 8).astype(np.float32)


def random_whisper(width, blocks, seed=0):
    """Tensors that half precision holds exactly."""
    with mock.patch.dict(weights.SIZES, random=weights.Size(width, blocks, blocks, 0)):
        shapes = weights.tensor_shapes("random", blocks)
    rng = np.random.default_rng(seed)
    return {
        name: (rng.normal(0, 0.1, shape) + name.endswith("norm.weight")).astype("f2").astype("f4")
        for name, shape in shapes.items()
    }


def random_w2v_bert(folder, monkeypatch, width=128, blocks=4):
    """It takes the published one's place, and lies in the folder as that would. Returns its tensors."""
    monkeypatch.setattr(bert_blocks, "WIDTH", width)
    shapes = {"projection.weight": (width, 160), "projection.bias": (width,)}
    shapes |= {"layer_norm.weight": (160,), "layer_norm.bias": (160,)}
    shapes = {f"feature_projection.{name}": shape for name, shape in shapes.items()}
    shapes |= {name: shape for number in range(blocks) for name, shape in bert_blocks.shapes(number + 1).items()}
    rng = np.random.default_rng(0)
    tensors = {
        name: (rng.normal(0, 0.1, shape) + name.endswith("norm.weight")).astype("f4") for name, shape in shapes.items()
    }
    (folder / bert_blocks.NAME).mkdir(parents=True)
    safetensors.numpy.save_file(tensors, path := folder / bert_blocks.NAME / "model.safetensors")
    contents = (bert_blocks.Blocks(path).content(number + 1) for number in range(blocks))
    monkeypatch.setattr(bert_blocks, "PINS", [hashlib.sha256(each).hexdigest() for each in contents])
    return tensors


def shaken(model):
    """No gain stays 1 and no bias 0, so that leaving one out shows."""
    import torch

    with torch.no_grad():
        for parameter in model.parameters():
            parameter += 0.1 * torch.randn_like(parameter)
    return model.eval()


def tiny_model(transformers, layout, seed=0, width=32):
    import torch

    torch.manual_seed(seed)
    name, settings = LAYOUTS[layout]
    kind = getattr(transformers, name)
    sizes = {"hidden_size": width, "intermediate_size": 48, "num_attention_heads": 2, "conv_dim": [8] * 7}
    return shaken(kind(kind.config_class(num_hidden_layers=5, **sizes, **settings)))
