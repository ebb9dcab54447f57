"""All that a model file holds: the acoustic model with its lexicons, to and from a file."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._features import front_end_from
from pyasr._lexicon import Lexicon
from pyasr._lexicon.speller import Speller
from pyasr._model.acoustic import SPELLINGS, AcousticModel, Projection
from pyasr._model.calibration import USUAL_CALIBRATION, Calibration
from pyasr._model.detail import Detail
from pyasr._model.file import read_container, write_container
from pyasr._model.mixtures import Mixtures
from pyasr._model.network import Network
from pyasr._model.own_lm import OwnLm
from pyasr._model.phrasing import Phrasing
from pyasr._model.questions import NOISE_ID, UNKNOWN, Question
from pyasr._model.schema import check_parts
from pyasr._model.tree import LEAF, Tree
from pyasr._phones import NOISE, SILENCE
from pyasr._writing import FIXED_RULES, WritingSystem
from pyasr._writing.file import from_json, to_json

ONLY_LANGUAGE = "default"
VOICE_DIMENSIONS, ENCODER_VOICE_DIMENSIONS = 64, 256
_BY_LANGUAGE = ("language_frames", "unit_language_frames", "gaussian_languages")  # format 1 lacks them


class ExpectedError(NamedTuple):
    wer: float  # in percent
    cer: float
    words: int  # that it was measured on
    utterances: int


class NewWords(NamedTuple):
    """Counts among the words that the error was measured on."""

    words: int  # that the model's text and lexicon lacked
    wrong: int  # of those
    wrong_known: int


class ErrorRange(NamedTuple):
    covers: str  # what was new to the model when it was measured: "speakers", "recordings" or "utterances"
    wer: tuple[float, float]
    cer: tuple[float, float]


@dataclass(frozen=True, eq=False)
class SavedModel:
    acoustic: AcousticModel
    lexicons: Mapping[str, Any]  # by language, as JSON: a source model has many, and they are seldom needed
    detail: Detail | None = None
    speller: Speller | None = None
    lm: OwnLm | None = None
    expected_error: ExpectedError | None = None
    writings: Mapping[str, WritingSystem] = field(default_factory=dict)  # by language; formats 1 to 3 have none
    error_range: ErrorRange | None = None
    voices: Mapping[str, np.ndarray] = field(default_factory=dict)  # the speaker embeddings from training, by name
    calibration: Calibration = USUAL_CALIBRATION
    new_words: NewWords | None = None
    heard_error: tuple[ExpectedError, ErrorRange] | None = None  # of known voices, where the other is of new ones
    voice_space: str = ""  # the name of the encoder's space that they are in; empty for the cepstral one
    phrasing: Phrasing = field(default_factory=Phrasing)
    rank_scores: np.ndarray | None = None  # for each rank among the distributions, as counted in training

    @property
    def phones(self) -> tuple[str, ...]:
        return self.acoustic.units[NOISE_ID + 1 :]

    @property
    def languages(self) -> tuple[str, ...]:
        return self.acoustic.languages

    def save(self, path: PathLike) -> None:
        """Write the model atomically. The same model always gives the same bytes."""
        model = self.acoustic
        settings = {
            "front_end": {"name": model.front_end.name, "settings": model.front_end.settings()},
            "splice": model.projection.context,
            "units": model.units,
            "languages": model.languages,
            "speaker_adaptive": model.speaker_adaptive,
            "spelling": model.spelling,
            "questions": _listed(model.tree),
            "lexicons": self.lexicons,
            "writings": {language: to_json(writing) for language, writing in self.writings.items()},
            "calibration": self.calibration.stored(),
        }
        arrays = {
            "projection": model.projection.matrix,
            "unit_frames": model.unit_frames,
            "roots": model.tree.roots,
            "nodes": model.tree.nodes,
            "gains": model.tree.gains,
            "transitions": model.transitions,
            **{each.name: getattr(model.mixtures, each.name) for each in fields(Mixtures)},
            **{name: getattr(model, name) for name in _BY_LANGUAGE},
        }
        if (detail := self.detail) is not None:
            settings["detail_questions"] = _listed(detail.tree)
            parts = {"roots": detail.tree.roots, "nodes": detail.tree.nodes, "frames": detail.frames}
            arrays |= {f"detail_{name}": array for name, array in (parts | {"means": detail.means}).items()}
        if self.speller is not None:
            settings["speller"] = self.speller.to_json()
        if self.lm is not None:
            settings["lm"], tables = self.lm.stored()
            arrays |= tables
        if self.expected_error is not None:
            settings["expected_error"] = self.expected_error
        if self.error_range is not None:
            settings["error_range"] = self.error_range
        if self.heard_error is not None:
            settings["heard_error"] = self.heard_error
        if self.new_words is not None:
            settings["new_words"] = self.new_words
        if self.phrasing.cuts or self.phrasing.punctuates:
            settings["phrasing"] = self.phrasing._asdict()
        if self.voices:
            settings["voices"], arrays["voice_prints"] = list(self.voices), np.stack(list(self.voices.values()))
            settings |= {"voice_space": self.voice_space} if self.voice_space else {}
        if self.rank_scores is not None:
            arrays["rank_scores"] = self.rank_scores
        if model.network is not None:
            settings["network"], tables = model.network.stored()
            arrays |= tables
        write_container(Path(path), settings, arrays)

    @staticmethod
    def load(path: PathLike) -> "SavedModel":
        try:
            settings, arrays = read_container(Path(path))
            check_parts(settings, arrays)
            acoustic = _acoustic_model(settings, arrays, Path(path))
            _check(acoustic, arrays)
            writings = {language: from_json(stored) for language, stored in settings.get("writings", {}).items()}
            first = next(iter(writings.values()), FIXED_RULES)
            return SavedModel(
                acoustic,
                settings["lexicons"],
                _detail(settings, arrays, acoustic),
                speller=Speller.from_json(settings["speller"], first) if "speller" in settings else None,
                lm=OwnLm.restored(settings["lm"], arrays) if "lm" in settings else None,
                expected_error=ExpectedError(*settings["expected_error"]) if "expected_error" in settings else None,
                writings=writings,
                error_range=_error_range(*settings["error_range"]) if "error_range" in settings else None,
                voices=_voices(settings, arrays["voice_prints"]) if "voices" in settings else {},
                voice_space=settings.get("voice_space", ""),
                calibration=Calibration.restored(settings.get("calibration", USUAL_CALIBRATION.stored())),
                new_words=NewWords(*settings["new_words"]) if "new_words" in settings else None,
                heard_error=_heard_error(*settings["heard_error"]) if "heard_error" in settings else None,
                phrasing=Phrasing.restored(settings["phrasing"]) if "phrasing" in settings else Phrasing(),
                rank_scores=arrays.get("rank_scores"),
            )
        except (KeyError, IndexError, TypeError, ValueError, OverflowError, RecursionError, zlib.error) as error:
            raise InputError(f"the model's parts do not fit together ({error}). Make it again.", Path(path)) from None

    def lexicon(self, language: str) -> Lexicon:
        return Lexicon.from_json(self.lexicons.get(language), self.writings.get(language, FIXED_RULES))


def _voices(settings: Mapping[str, Any], embeddings: np.ndarray) -> dict[str, np.ndarray]:
    names, size = settings["voices"], ENCODER_VOICE_DIMENSIONS if settings.get("voice_space") else VOICE_DIMENSIONS
    if embeddings.shape != (len(names), size):
        raise ValueError("the voices")
    return dict(zip(names, embeddings, strict=True))


def _error_range(covers: str, wer: list[float], cer: list[float]) -> ErrorRange:
    return ErrorRange(covers, (wer[0], wer[1]), (cer[0], cer[1]))


def _heard_error(expected: list[Any], span: list[Any]) -> tuple[ExpectedError, ErrorRange]:
    return ExpectedError(*expected), _error_range(*span)


def _listed(tree: Tree) -> list[list[Any]]:
    return [[each.key, each.name, sorted(each.values)] for each in tree.questions]


def _questions(listed: list[list[Any]], settings: Mapping[str, Any]) -> tuple[Question, ...]:
    largest = max(len(settings["units"]), len(settings["languages"]), 4)
    if not all(-1 <= value < largest for _, _, values in listed for value in values):
        raise ValueError("the questions")
    return tuple(Question(key, name, frozenset(values)) for key, name, values in listed)


def _detail(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray], model: AcousticModel) -> Detail | None:
    if "detail_questions" not in settings:
        return None
    tree = Tree(_questions(settings["detail_questions"], settings), arrays["detail_roots"], arrays["detail_nodes"])
    detail = Detail(tree.untied()[0], arrays["detail_frames"], arrays["detail_means"])
    shapes = (detail.tree.roots.shape, detail.frames.shape, detail.means.shape)
    if shapes != (model.tree.roots.shape, tree.leaves.shape, (len(tree.leaves), model.mixtures.dim)) or not _is_tree(
        tree
    ):
        raise ValueError("the detail")
    _ = detail.tree.core
    return detail


def _acoustic_model(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray], path: Path) -> AcousticModel:
    try:
        front_end = front_end_from(**settings["front_end"])
        network = Network.restored(settings["network"], arrays) if "network" in settings else None
    except InputError as error:
        raise InputError(str(error), path) from None
    json.dumps(settings["front_end"], allow_nan=False)
    questions = _questions(settings["questions"], settings)
    by_language: dict[str, Any] = {name: arrays[name] for name in _BY_LANGUAGE if name in arrays}
    return AcousticModel(
        front_end=front_end,
        projection=Projection(settings["splice"], arrays["projection"]),
        units=tuple(settings["units"]),
        unit_frames=arrays["unit_frames"],
        languages=tuple(settings["languages"]),
        tree=Tree(questions, arrays["roots"], arrays["nodes"], arrays.get("gains", np.zeros(0))),
        mixtures=Mixtures(**{each.name: arrays[each.name] for each in fields(Mixtures)}),
        transitions=arrays["transitions"],
        speaker_adaptive=settings["speaker_adaptive"],
        spelling=settings.get("spelling", "phones"),
        network=network,
        **by_language,
    )


def _is_tree(tree: Tree) -> bool:
    """With two parents to a node, a copy could be exponentially larger."""
    children = tree.nodes[tree.nodes[:, 0] != LEAF, 1:]
    return len(np.unique(children)) == children.size


def _check(model: AcousticModel, arrays: Mapping[str, np.ndarray]) -> None:
    spliced = (2 * model.projection.context + 1) * model.front_end.dim
    conditions = {
        "the projection": model.projection.matrix.shape == (model.mixtures.dim, spliced + 1),
        "the phones": model.units[:2] == (SILENCE, NOISE)
        and len(model.units) == len(set(model.units)) == len(model.tree.roots) == len(model.unit_frames),
        "the tree": _is_tree(model.tree),
        "the distributions": len(model.transitions) == len(model.mixtures.codebooks) == len(model.mixtures.frames),
        "the gains": model.tree.gains.shape == (len(model.tree.nodes),),
        "the network": model.network is None or model.network.fits(len(model.units), model.mixtures.dim),
        "the ranks": len(arrays.get("rank_scores", model.transitions)) == len(model.transitions),
        "the spelling": model.spelling in SPELLINGS,
        "the languages": all(
            arrays[name].shape == getattr(model, name).shape for name in _BY_LANGUAGE if name in arrays
        )
        and model.gaussian_languages.shape in ((0,), (len(model.mixtures.means),))
        and np.isin(model.gaussian_languages, range(UNKNOWN, len(model.languages))).all(),
    }
    for part, holds in conditions.items():
        if not holds:
            raise ValueError(part)
    _ = model.hmms, model.mixtures.core  # the core checks the rest
