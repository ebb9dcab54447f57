"""How to plug in an encoder, shown with wav2vec 2.0. It needs the extra `tune`.

This encoder itself needs no plug-in: `--front-end facebook/wav2vec2-base-960h` takes it.

python wav2vec2.py TRAIN TEST LEXICON LM OUT
"""

import sys
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

import numpy as np
import torch
from transformers import Wav2Vec2Model

import pyasr


@cache
def network(layer: int) -> Wav2Vec2Model:
    torch.set_num_threads(1)  # pyasr's own threads call it side by side
    model = Wav2Vec2Model.from_pretrained("facebook/wav2vec2-base-960h").eval()
    del model.encoder.layers[layer:]
    return model


@dataclass(frozen=True)
class Wav2Vec2:
    layer: int = 6

    name = "wav2vec2"
    dim = 768
    frame_shift = 0.02
    rate = 16000
    energy_column = None

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    def compute(self, samples: np.ndarray) -> np.ndarray:
        # Its frames are 400 samples long and 320 apart: 40 more at the start centre them as pyasr expects.
        padded = np.pad((samples - samples.mean()) / samples.std(), (40, 360))
        with torch.no_grad():
            return network(self.layer)(torch.from_numpy(padded)[None]).last_hidden_state[0].numpy()


pyasr.register_front_end("wav2vec2", Wav2Vec2)

if __name__ == "__main__":
    train, test, lexicon, lm, out = sys.argv[1:]
    network(Wav2Vec2.layer)  # once, before the threads start
    model = pyasr.train(train, f"{out}/wav2vec2.model", lexicon=lexicon, front_end="wav2vec2")
    pyasr.decode(test, f"{out}/decoded", model=model, lm=lm)
    print(pyasr.score(test, f"{out}/decoded"))
