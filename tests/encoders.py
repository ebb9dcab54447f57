"""Sound for encoders, and tiny ones with random weights in the published layouts."""

from unittest import mock

import numpy as np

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
