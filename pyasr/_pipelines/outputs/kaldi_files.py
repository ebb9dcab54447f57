"""What `export` writes: one folder that Kaldi's scripts take as a model's, a dictionary's and a data folder."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._corpus.kaldi.tables import write_speakers, write_table
from pyasr._guard import Draft
from pyasr._lexicon import Lexicon
from pyasr._lm import LanguageModel
from pyasr._lm.arpa import write_arpa
from pyasr._lm.backoff import respelt
from pyasr._model.acoustic import AcousticModel
from pyasr._model.kaldi import KaldiModel, text_matrix
from pyasr._model.questions import NOISE_ID
from pyasr._output.archives import archive
from pyasr._phones import NOISE, SILENCE
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.speech import Item

_SUMMARY = "export.json"
_UNKNOWN_WORD = "<unk>"
_RESERVED_WORDS = ("<eps>", "<s>", "</s>", "#0")
_ARCHIVES = ("feats", "cmvn", "trans", "ali", "loglikes")
NAMES = (
    *("final.mdl", "tree", "topo", "final.mat", "splice_opts", "cmvn_opts", "frame_shift", "phones.txt", "lm.arpa"),
    *("lexiconp.txt", "lexicon.txt", "silence_phones.txt", "nonsilence_phones.txt", "optional_silence.txt"),
    *("extra_questions.txt", "text", "utt2spk", "spk2utt", "utt2segment"),
    *(name + suffix for name in _ARCHIVES for suffix in (".ark", ".scp")),
)


def check_unused(folder: Path) -> None:
    """A folder of Kaldi's own is no export, and would not work with a part of its files moved aside."""
    if not (folder / _SUMMARY).exists() and (taken := [name for name in NAMES if (folder / name).exists()]):
        raise InputError(f'this folder has its own "{taken[0]}", which would be lost: choose another.', folder)


@dataclass(frozen=True)
class KaldiFolder:
    folder: Path
    model: AcousticModel
    kaldi: KaldiModel
    lm: LanguageModel | None
    likelihoods: bool

    def write(
        self,
        draft: Draft,
        lexicon: Lexicon | None,
        speech: "Iterator[tuple[Item, Frames]] | None" = None,
        archives: Sequence[str] = (),
    ) -> dict[str, int]:
        """`archives` names those to write beside the features. Returns the sizes of what was written."""
        written: list[Item] = []
        aligned: list[Item] = []
        draft.claimed.update(NAMES)  # what is left of an earlier export would not fit
        _write_model(draft.folder, self.model, self.kaldi)
        if lexicon is not None:
            _write_words(draft.folder, lexicon, self.lm)
        if speech is not None:
            archives = ["feats", "cmvn", *["loglikes"] * self.likelihoods, *archives]
            written, aligned = _write_speech(draft.folder, self.folder, speech, self.model, self.kaldi, archives)
        sizes = {
            "phones": len(self.kaldi.phone_names) - 1,
            "context_width": 2 * self.kaldi.context + 1,
            "pdfs": len(self.kaldi.distributions),
            "gaussians": self.kaldi.gaussians,
            "utterances": len(written),
            "aligned": len(aligned),
        }
        write_text(draft.path(_SUMMARY), json.dumps(sizes, indent=2))
        return sizes


def _write_model(draft: Path, model: AcousticModel, kaldi: KaldiModel) -> None:
    splice = model.projection.context
    _write_lines(draft / "final.mdl", kaldi.transitions_and_gaussians())
    _write_lines(draft / "tree", kaldi.tree())
    _write_lines(draft / "topo", kaldi.topology())
    _write_lines(draft / "final.mat", [text_matrix(model.projection.matrix)])
    _write_lines(draft / "splice_opts", [f"--left-context={splice} --right-context={splice}"])
    _write_lines(draft / "cmvn_opts", ["--norm-vars=false"])
    _write_lines(draft / "frame_shift", [f"{model.front_end.frame_shift:g}"])
    symbols = [*kaldi.phone_names, "#0"]  # prepare_lang.sh numbers its own from there
    _write_lines(draft / "phones.txt", (f"{name} {number}" for number, name in enumerate(symbols)))
    _write_lines(draft / "silence_phones.txt", model.units[: NOISE_ID + 1])
    _write_lines(draft / "nonsilence_phones.txt", model.units[NOISE_ID + 1 :])
    _write_lines(draft / "optional_silence.txt", [SILENCE])
    _write_lines(draft / "extra_questions.txt", [])


def _write_words(draft: Path, lexicon: Lexicon, lm: LanguageModel | None) -> None:
    names = {key: _field(word.spelling) for key, word in lexicon.words.items() if word.spelling not in _RESERVED_WORDS}
    entries = [
        (name, each.probability, each.units) for key, name in names.items() for each in lexicon.words[key].variants
    ]
    if _UNKNOWN_WORD not in names.values():
        entries.append((_UNKNOWN_WORD, 1, (NOISE,)))
    _write_lines(draft / "lexicon.txt", (f"{name} {' '.join(units)}" for name, _, units in entries))
    _write_lines(draft / "lexiconp.txt", (f"{name} {share:g} {' '.join(units)}" for name, share, units in entries))
    if lm is not None:
        write_arpa(respelt(lm, names), draft / "lm.arpa")


class Frames(NamedTuple):
    """All that is known of one utterance."""

    features: np.ndarray  # the front end's
    projected: np.ndarray  # as the Gaussians see them
    shift: np.ndarray
    transform: np.ndarray | None
    tokens: np.ndarray | None
    distributions: np.ndarray | None  # of each token's states


def frames_of(shard: Shard, model: AcousticModel) -> list[Frames]:
    cuts, nothing = shard.block.starts[1:-1], [None] * len(shard.utterances)
    transforms = shard.transforms or [None] * len(shard.speakers)
    tokens: Sequence[np.ndarray | None] = nothing
    distributions: Sequence[np.ndarray | None] = nothing
    if (found := shard.alignment) is not None:
        tokens = np.split(found.tokens, found.starts[1:-1])
        distributions = np.split(shard.distributions(model.tree), found.durations.shape[1] * found.starts[1:-1])
    columns = (
        np.split(shard.block.frames, cuts),
        np.split(shard.features(model.projection), cuts),
        [shard.shifts[row] for row in shard.speaker_rows],
        [transforms[row] for row in shard.speaker_rows],
        tokens,
        distributions,
    )
    return [Frames(*row) for row in zip(*columns, strict=True)]


def _write_speech(
    draft: Path,
    folder: Path,
    speech: Iterator[tuple[Item, Frames]],
    model: AcousticModel,
    kaldi: KaldiModel,
    archives: Sequence[str],
) -> tuple[list[Item], list[Item]]:
    """Returns the items with features, and those of them with an alignment."""
    written, aligned, speakers = [], [], dict[str, str]()
    with ExitStack() as stack:
        add = {
            name: stack.enter_context(archive(draft / f"{name}.ark", folder.absolute() / f"{name}.ark"))
            for name in archives
        }
        for item, own in speech:
            if not len(own.features):
                continue
            key, speaker = _field(item.utterance.id), item.utterance.speaker
            if speaker not in speakers:
                name = _field(speaker)
                while name != speaker and name in speakers.values():
                    name += "_"
                speakers[speaker] = name
                add["cmvn"](name, np.array([[*own.shift, 1], [*(own.shift**2 + 1), 0]]))  # as if of one frame
                if "trans" in add:
                    dim = model.mixtures.dim
                    add["trans"](name, np.eye(dim, dim + 1) if own.transform is None else own.transform)
            written.append(item)
            add["feats"](key, own.features)
            if "loglikes" in add:
                add["loglikes"](key, model.scorer.scores(own.projected)[:, kaldi.distributions])
            if own.tokens is not None and own.distributions is not None and len(own.tokens):
                aligned.append(item)
                add["ali"](key, kaldi.transition_ids(own.tokens, own.distributions))

    said = {_field(item.utterance.id): item for item in written}
    spans = {key: item.utterance for key, item in said.items()}
    write_speakers(draft, {key: speakers[each.speaker] for key, each in spans.items()})
    write_table(
        draft / "utt2segment", {key: f"{_field(u.recording)} {u.start:.3f} {u.end:.3f}" for key, u in spans.items()}
    )
    if "ali" in archives:
        write_table(
            draft / "text", {key: " ".join(_field(w.spelling) for w in item.words) for key, item in said.items()}
        )
    return written, aligned


def _field(text: str) -> str:
    return "_".join(text.split())


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    write_text(path, "".join(f"{line}\n" for line in lines))
