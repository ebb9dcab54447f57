"""`pyasr score`: compare recognized text with what was said."""

import logging
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus.tables import Row, id_key, read_table
from pyasr._scoring import Score, score_utterance

_log = logging.getLogger(__name__)


def score(reference: PathLike, hypothesis: PathLike, *, encoding: str | None = None) -> Score:
    """Word and character error rates, in all and by speaker.

    Each side is a file of `id words` lines, or a folder that holds one named `text`. An `utt2spk` beside the
    reference gives the speakers. Case, punctuation, Unicode form and noise tokens make no error.
    """
    reference_path, said = _read_transcripts(Path(reference), encoding)
    hypothesis_path, heard = _read_transcripts(Path(hypothesis), encoding)
    if said.keys().isdisjoint(heard):
        raise InputError(
            f'none of its ids (such as "{next(iter(heard))}") is in {reference_path} (such as "{next(iter(said))}"). '
            "Both must be of the same recordings, and each line must begin with an id and a space.",
            hypothesis_path,
        )
    speakers = _read_speakers(reference_path.with_name("utt2spk"), encoding)
    result = Score(
        tuple(
            score_utterance(row.id, speakers.get(key), row.value, heard[key].value if key in heard else "")
            for key, row in sorted(said.items())
        ),
        missing=_only_in(said, heard),
        extra=_only_in(heard, said),
    )
    if not result.words.reference:
        raise InputError('there are ids but no words to score. Each line must be "id words".', reference_path)
    for ids, problem in (
        (result.missing, "have no hypothesis and count as deletions"),
        (result.extra, "have no reference and are not scored"),
    ):
        if ids:
            _log.warning('%s: %d utterances, such as "%s", %s.', hypothesis_path, len(ids), ids[0], problem)
    return result


def _read_transcripts(path: Path, encoding: str | None) -> tuple[Path, dict[str, Row]]:
    file = path / "text" if path.is_dir() else path
    rows = read_table(file, encoding, [])
    if not rows:
        raise InputError('this file is empty. It needs a line "id words" for each utterance.', file)
    return file, rows


def _read_speakers(path: Path, encoding: str | None) -> dict[str, str]:
    rows = read_table(path, encoding, [], value_name="a speaker") if path.exists() else {}
    return {key: id_key(row.value) for key, row in rows.items()}


def _only_in(rows: dict[str, Row], others: dict[str, Row]) -> tuple[str, ...]:
    return tuple(rows[key].id for key in sorted(rows.keys() - others.keys()))
