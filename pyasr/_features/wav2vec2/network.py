"""The network: transformers' layers, called so that a batch needs no padding."""

import hashlib
import json
import math
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
import transformers

from pyasr._base.errors import InputError
from pyasr._features.attention import attend
from pyasr._features.differences import Differences
from pyasr._features.wav2vec2.files import CONFIG, Files

_MODELS = {"wav2vec2": "Wav2Vec2Model", "hubert": "HubertModel"}
_MOST_LAYERS = 256
# All that bears on the arithmetic, with its usual value. No other setting is passed on, as some name code to fetch.
_LAYOUT = {
    "adapter_attn_dim": None,
    "conv_bias": False,
    "conv_dim": [512] * 7,
    "conv_kernel": [10, 3, 3, 3, 3, 2, 2],
    "conv_pos_batch_norm": False,
    "conv_stride": [5, 2, 2, 2, 2, 2, 2],
    "do_stable_layer_norm": False,
    "feat_extract_activation": "gelu",
    "feat_extract_norm": "group",
    "feat_proj_layer_norm": True,
    "hidden_act": "gelu",
    "hidden_size": 768,
    "intermediate_size": 3072,
    "layer_norm_eps": 1e-5,
    "num_attention_heads": 12,
    "num_conv_pos_embedding_groups": 16,
    "num_conv_pos_embeddings": 128,
}


def count_blocks(files: Files) -> int:
    config = files.config()
    if (kind := config.get("model_type")) == "whisper":
        raise InputError(
            "this is a Whisper. Pass its size, as in --front-end whisper-small --weights FOLDER.", files.place
        )
    if kind not in list(_MODELS):
        raise InputError(f'this is a "{kind}" model. Give a wav2vec2, HuBERT, XLS-R or MMS model.', files.place)
    blocks = config.get("num_hidden_layers", 12)
    if type(blocks) is not int or not 1 <= blocks <= _MOST_LAYERS:
        raise InputError(f"num_hidden_layers in {CONFIG} cannot be {blocks!r}. Copy it again.", files.place)
    return blocks


class Network(torch.nn.Module):
    """The first blocks, with the published weights. It always runs without dropout."""

    def __init__(self, files: Files, blocks: int) -> None:
        super().__init__()
        if blocks > count_blocks(files):
            raise InputError(f"this encoder has no block {blocks}. Give --weights the model's own.", files.place)
        config = files.config()
        layout: dict[str, Any] = {key: config.get(key, usual) for key, usual in _LAYOUT.items()}
        try:
            model = _empty_model(config["model_type"], layout, blocks)
            self.step: int = math.prod(layout["conv_stride"])  # samples from frame to frame
            if min(*layout["conv_stride"], layout["num_attention_heads"]) < 1:
                raise ValueError("a stride or the number of heads is below 1")
        except Exception as error:  # transformers and PyTorch each have their own
            cause = " ".join(str(error).split())
            raise InputError(f"{CONFIG} describes no network ({cause}). Copy it again.", files.place) from None
        self.feature_extractor, self.feature_projection = model.feature_extractor, model.feature_projection
        self.encoder = model.encoder
        self.dim: int = layout["hidden_size"]
        self._heads, self._norms_first = layout["num_attention_heads"], layout["do_stable_layer_norm"]
        if self._norms_first:
            del self.encoder.layer_norm  # it follows the last block
        kernels, strides = layout["conv_kernel"], layout["conv_stride"]
        self._span = 1 + sum((kernel - 1) * math.prod(strides[:place]) for place, kernel in enumerate(kernels))
        self.sha256 = _hash(layout, self._load(files))
        self.requires_grad_(False).eval()

    def _load(self, files: Files) -> dict[str, torch.Tensor]:
        empty = self.state_dict()
        tensors = files.tensors(empty)
        for name, tensor in empty.items():
            if name not in tensors or tensors[name].shape != tensor.shape:
                raise InputError(
                    f'the weights lack the "{name}" that {CONFIG} describes. Copy both from one model.', files.place
                )
        self.load_state_dict(tensors, assign=True)
        return tensors

    def train(self, mode: bool = True) -> "Network":
        return super().train(False)

    def add(self, differences: Differences) -> None:
        tensors = self.state_dict()
        try:
            differences.check_fit({name: tuple(tensor.shape) for name, tensor in tensors.items()})
        except ValueError as error:
            raise InputError(f"the model is damaged: {error}. Copy it again.") from None
        for name, change in differences.changes.items():
            tensors[name].copy_(torch.from_numpy(change.added_to(tensors[name].numpy())))

    def heard(self, samples: np.ndarray, first: int, end: int) -> np.ndarray:
        """What these frames see of an utterance, standardized. Each sees as far before its own time as after it."""
        start = first * self.step - (self._span - self.step) // 2
        padded = np.zeros((end - first - 1) * self.step + self._span, np.float32)
        if len(own := samples[max(start, 0) : start + len(padded)]):
            padded[max(-start, 0) :][: len(own)] = (own - own.mean()) / max(own.std(), 1e-6)
        return padded

    def forward(self, waves: Sequence[torch.Tensor], masked: torch.Tensor | None = None) -> Sequence[torch.Tensor]:
        """The states of each wave that `heard` gave. `masked` marks frames, of all laid end to end, to blank out."""
        with torch.no_grad():
            convolved = [self.feature_extractor(wave[None])[0].T for wave in waves]
        lengths = [len(each) for each in convolved]
        states = self.feature_projection(torch.cat(convolved))
        states = states[0] if isinstance(states, tuple) else states  # wav2vec2's gives its input too
        if masked is not None:
            states = states.masked_fill(masked[:, None], 0)
        states = states + torch.cat([self.encoder.pos_conv_embed(each[None])[0] for each in states.split(lengths)])
        if not self._norms_first:
            states = self.encoder.layer_norm(states)
        for block in self.encoder.layers:
            states = self._after(block, states, lengths)
        return states.split(lengths)

    def _after(self, block: Any, states: torch.Tensor, lengths: Sequence[int]) -> torch.Tensor:
        if not self._norms_first:
            states = block.layer_norm(states + attend(block.attention, states, lengths, self._heads))
            return block.final_layer_norm(states + block.feed_forward(states))
        states = states + attend(block.attention, block.layer_norm(states), lengths, self._heads)
        states = states + block.feed_forward(block.final_layer_norm(states))
        adapter = getattr(block, "adapter_layer", None)  # MMS has one
        return states if adapter is None else states + adapter(states)

    def frames(self, samples: np.ndarray, first: int, end: int) -> np.ndarray:
        """Safe in several threads."""
        with _THREADS.only_one(), torch.no_grad():
            (states,) = self([torch.from_numpy(self.heard(samples, first, end))])
            return torch.nn.functional.layer_norm(states, (self.dim,)).numpy()


def _empty_model(kind: str, layout: Mapping[str, Any], blocks: int) -> Any:
    model = getattr(transformers, _MODELS[kind])
    config = model.config_class(**layout, num_hidden_layers=blocks, mask_time_prob=0.0, attn_implementation="eager")
    with torch.device("meta"):
        return model(config)


def _hash(layout: Mapping[str, Any], tensors: Mapping[str, torch.Tensor]) -> str:
    digest = hashlib.sha256(json.dumps(layout, sort_keys=True).encode())
    for name in sorted(tensors):
        digest.update(name.encode() + tensors[name].numpy().astype("<f4", copy=False).tobytes())
    return digest.hexdigest()


class _Threads:
    """PyTorch's sums round differently with the number of its threads, and pyasr's own threads fill the cores."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._usual = 1

    @contextmanager
    def only_one(self) -> Iterator[None]:
        with self._lock:
            present = torch.get_num_threads()  # a new thread takes over the last number that any has set
            self._usual = self._usual if self._users else present
            self._users += 1
            torch.set_num_threads(1)
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                torch.set_num_threads(self._usual)


_THREADS = _Threads()
