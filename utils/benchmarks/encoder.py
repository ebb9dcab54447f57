"""w2v-BERT in the core against PyTorch and ONNX Runtime. It needs transformers, onnx and onnxruntime."""

import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.experiments import Row, Table
from pyasr._core import encoders
from pyasr._corpus import AudioSource, read_span
from pyasr._features.w2v_bert import USUAL_BLOCK, W2vBert, blocks
from pyasr._library.inputs import Reader

UTTERANCES, ROUNDS = 24, 2
ENCODER = Table(
    {"seconds": "s", "ratio": "times as fast as PyTorch", "error": "error %"},
    "Two utterances at a time, with a thread each. The error is the root mean square distance from PyTorch's frames, "
    "against their spread.",
)

Engine = Callable[[np.ndarray], np.ndarray]


def measure(corpus: Path) -> list[Row]:
    front_end = W2vBert.named(USUAL_BLOCK, None)
    spans = Reader().corpus(corpus, need_text=False).utterances[:UTTERANCES]
    speech = [
        read_span(each.source, each.start, min(each.end, each.start + 15), front_end.rate)[0]
        for each in spans
        if isinstance(each.source, AudioSource)
    ]
    engines = _other_engines(front_end) | {"pyasr": front_end.compute}
    rounds = [{name: _timed(engine, speech) for name, engine in engines.items()} for _ in range(ROUNDS)]
    seconds = {name: min(each[name][0] for each in rounds) for name in engines}
    exact = rounds[0]["pytorch"][1]
    return [
        {
            "experiment": f"speed/encoder/{name}",
            "seconds": seconds[name],
            "ratio": seconds["pytorch"] / seconds[name],
            "error": float(100 * (rounds[0][name][1] - exact).std() / (exact - exact.mean(axis=0)).std()),
        }
        for name in engines
    ]


def _timed(engine: Engine, speech: Sequence[np.ndarray]) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        frames = np.vstack(list(pool.map(engine, speech)))
    return time.perf_counter() - start, frames


def _other_engines(front_end: W2vBert) -> dict[str, Engine]:
    import onnxruntime
    import torch
    from onnxruntime.quantization import QuantType, quantize_dynamic
    from transformers import Wav2Vec2BertModel

    class Frames(torch.nn.Module):
        def __init__(self) -> None:
            super().__init__()
            settings: dict[str, Any] = {"revision": blocks.REVISION, "num_hidden_layers": front_end.block}
            self.model = Wav2Vec2BertModel.from_pretrained(blocks.REPOSITORY, **settings)

        def forward(self, spectra: torch.Tensor) -> Any:
            states = zip(
                front_end.shares, self.model(spectra, output_hidden_states=True).hidden_states[1:], strict=True
            )
            return sum(share * torch.layer_norm(own[0], [front_end.dim]) for share, own in states if share)

    def heard(samples: np.ndarray) -> np.ndarray:
        return encoders.W2vBert.heard(samples, 0, -(-len(samples) // encoders.Encoder.STEP))[None]

    def in_pytorch(samples: np.ndarray) -> np.ndarray:
        torch.set_num_threads(1)
        with torch.inference_mode():
            return module(torch.from_numpy(heard(samples))).numpy()

    module, options = Frames().eval(), onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    with tempfile.TemporaryDirectory() as folder:
        floats, whole = f"{folder}/floats.onnx", f"{folder}/int8.onnx"
        names: dict[str, Any] = {"input_names": ["spectra"], "dynamic_axes": {"spectra": {1: "frames"}}}
        torch.onnx.export(module, (torch.zeros(1, 100, 160),), floats, dynamo=False, **names)
        quantize_dynamic(floats, whole, ["MatMul"], per_channel=True, weight_type=QuantType.QInt8)
        session = onnxruntime.InferenceSession(whole, options)
    return {
        "pytorch": in_pytorch,
        "onnxruntime-int8": lambda samples: session.run(None, {"spectra": heard(samples)})[0],
    }
