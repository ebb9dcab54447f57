"""The model file. An input is its JSON, a zero byte and its arrays: compression and checksum are made right."""

import copy
import hashlib
import json
import math
import tempfile
import zlib
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import soundfile

from pyasr import Model, align, decode, info, port, tree
from pyasr._features import Mfcc, Precomputed, Reduced
from pyasr._features.whisper import Whisper
from pyasr._lexicon import Lexicon, Variant
from pyasr._lexicon.speller import Speller
from pyasr._lm import uniform
from pyasr._model import file
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.detail import Detail
from pyasr._model.layers import random_weights
from pyasr._model.mixtures import Mixtures
from pyasr._model.model import ErrorRange, ExpectedError, SavedModel
from pyasr._model.network import Network
from pyasr._model.own_lm import OpenVocabulary, OwnLm, PieceWeights
from pyasr._model.questions import LANGUAGE, Question
from pyasr._model.tree import Tree

BYTE_MUTATIONS = 0.3
NUMBERS = (0, 1, 2, 3, 7, -1, -2, 100, 65536, 2**31 - 1, -(2**31))
FLOATS = (0.5, 1e-38, 1e-9, 1e9, 3e38, -3e38, math.nan, math.inf, -math.inf)
VALUES = (*NUMBERS, *FLOATS, 2**70, 10**400, None, True, "", " ", "a", "sil", "a b", "\ud800", "\0", [], [[]], {})


def small_model(front_end):
    """One with every part that a model can have."""
    questions = [Question(1, "is a", frozenset([2])), Question(LANGUAGE, "language x", frozenset([0]))]
    grown = Tree.monophones(4).split(np.array([[6, 0], [9, 1]]), questions).untied()[0]
    count, dim = len(grown.leaves), 2
    means, frames = np.linspace(-1, 1, count * dim).reshape(count, dim), np.full(count, 400.0)
    acoustic = AcousticModel(
        front_end,
        Projection(1, np.eye(dim, 3 * front_end.dim + 1)),
        ("sil", "spn", "a", "b"),
        np.full(4, 400.0),
        ("x", "y"),
        grown,
        Mixtures.single(means, np.ones_like(means), frames),
        np.tile([0.5, 0.5, 0], (count, 1)),
        gaussian_languages=np.arange(count) % 2,
    )
    lexicon = Lexicon.from_entries((word, Variant(tuple(word), tuple(word))) for word in ("ab", "ba")).to_json()
    bound = uniform("ab").for_words("ab")
    pieces = OpenVocabulary((("a", ("a",)), ("b", ("b",))), np.int32([2, 1]), bound, ("ab ba",), PieceWeights(1, 2, 0))
    layers = tuple(random_weights(14, 2, 2 * (9 + 2 + 2), np.random.default_rng(0)))
    classes = np.int32([0, 1, 2, 2]), np.int32([-1, -1, 0, 1]), np.float32([0.5, 0.5])
    network = Network(None, True, np.zeros(0), np.ones(14), layers, *classes)
    whole = SavedModel(
        replace(acoustic, network=network),
        {"x": lexicon, "y": lexicon[:1]},
        Detail(grown, frames, means),
        speller=Speller({"a": ("a",), "c": ("b",)}, {"a": "A"}),
        lm=OwnLm(uniform(["ab", "ba"]), pieces, "open"),
        expected_error=ExpectedError(50.0, 20.0, 10, 2),
        error_range=ErrorRange("speakers", (40.0, 60.0), (15.0, 25.0)),
    )
    return whole, SavedModel(replace(acoustic, speaker_adaptive=True), {"x": lexicon, "y": lexicon})


@cache
def seeds():
    mfcc = replace(Mfcc.robust(8000), cepstra=2)
    encoder = Reduced(Whisper("whisper-tiny", 1, "0"), replace(mfcc, rate=16000), np.ones((384, 1)))
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for model in (*small_model(mfcc), small_model(Precomputed(2))[1], small_model(encoder)[1]):
            model.save(path := Path(folder, "model"))
            found.append(joined(*file.read_container(path)))
    return found


def joined(settings, arrays):
    listing = [[name, array.dtype.kind, array.shape] for name, array in arrays.items()]
    text = json.dumps({"settings": settings, "arrays": listing}, separators=(",", ":"))
    return text.encode() + b"\0" + b"".join(array.tobytes() for array in arrays.values())


def wrapped(data):
    text, _, arrays = data.partition(b"\0")
    text = zlib.compress(text, 1)
    size = file._HEADER.size + len(text) + len(arrays) + file._CHECKSUM_BYTES
    content = file._HEADER.pack(file._MAGIC, file.FORMAT_VERSION, len(text), size) + text + arrays
    return content + hashlib.sha256(content).digest()


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def mutate(data, rng):
    """Most kept inputs are refused at once, and so would their offspring be: hence it often starts from a seed."""
    if rng.random() < 0.7:
        data = seeds()[rng.choice([0, 0, 0, 0, 1, 1, 2, 3])]
    return changed(changed(data, rng), rng) if rng.random() < 0.3 else changed(data, rng)


def changed(data, rng):
    """With one other value or array, and the rest in order."""
    with suppress(Exception):  # byte mutations may have left nothing to take apart
        text, _, body = data.partition(b"\0")
        described, arrays = json.loads(text), {}
        for name, kind, shape in described["arrays"]:
            arrays[name] = np.frombuffer(body, f"<{kind}4", math.prod(shape)).reshape(shape).copy()
            body = body[arrays[name].nbytes :]
        if rng.random() < 0.5:
            every = list(places(described["settings"]))
            (owner, key), (other, other_key) = rng.choices(every, k=2)
            if rng.random() < 0.15:
                del owner[key]
            else:
                owner[key] = copy.deepcopy(other[other_key] if rng.random() < 0.2 else rng.choice(VALUES))
        else:
            array = arrays[name := rng.choice(list(arrays))]
            if rng.random() < 0.7:
                where = rng.randrange(array.size) if rng.random() < 0.8 else slice(None)
                array.flat[where] = rng.choice(NUMBERS + FLOATS if array.dtype.kind == "f" else NUMBERS)
            else:
                with np.errstate(invalid="ignore"):
                    retyped = array.astype("<f4" if array.dtype.kind == "i" else "<i4")
                shapes = [array[:-1], array[:0], array[..., :1], array[..., None], array.ravel(), array.T]
                arrays[name] = rng.choice([*shapes, retyped, np.array(array.flat[0]), np.concatenate([array] * 2)])
        return joined(described["settings"], arrays)
    return data


def run(data, folder):
    (path := folder / "model").write_bytes(wrapped(data))
    model = Model.load(path)
    json.dumps(info(model), allow_nan=False, ensure_ascii=False).encode()
    model.save(folder / "copy")
    if not isinstance(model._saved.acoustic.front_end, Mfcc):
        return
    if not (corpus := folder / "corpus").exists():
        corpus.mkdir()
        soundfile.write(corpus / "a.wav", np.random.default_rng(0).uniform(-0.5, 0.5, 2400), 8000)
        (corpus / "a.txt").write_text("ab ba ca")
    # One use an input keeps the runs short.
    flags = {"model": model, "jobs": 1, "language": next(iter(model.languages), None)}
    use = zlib.crc32(data) % 10
    if use == 0:
        tree(model)
        port(corpus, folder / "ported", model=model, jobs=1)
    elif use < 4:
        align(corpus, folder / "aligned", **flags)
    else:
        decode(corpus, folder / "decoded", self_training=0, vocabulary=None if use < 8 else "closed", **flags)
