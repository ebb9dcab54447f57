"""`pyasr search`: where something is said, in what `decode` wrote."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus.sheets.first_column import first_column
from pyasr._lattice.concordance import Line, concordance
from pyasr._lattice.index import Index
from pyasr._lattice.index_file import INDEX, load_index
from pyasr._lattice.queries import FEWEST_HITS, LONGEST, SURE_SCORE, Query, unknown_letters
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import check_range
from pyasr._pipelines.outputs import HitFiles

_log = logging.getLogger(__name__)


@with_common_arguments
def search(
    folder: PathLike,
    query: str | Sequence[str] | None = None,
    *,
    queries: PathLike | None = None,
    top: int | None = None,
    output: PathLike | None = None,
    encoding: str | None = None,
    listener: Listening = None,
) -> list[dict[str, Any]]:
    """Find words, phrases or parts of words, even where the draft has them wrong.

    Returns each query's hits, best first. A hit has its `query`, the `id` in `text`, the `recording`, `start` and `end`
    in seconds, a `score` up to 1, the `speaker`, and the draft's words: those `heard` there, `before` and `after`.

    Args:
        folder: The output folder of `decode`.
        query: What to find, or several things. With `*` or `-` at an edge, a word may go on there.
        queries: A file with a query on each line, or a table with them in its first column.
        top: The most hits of a query; by default all that are sure, or else the best 30.
        output: A file for the hits, whose name ends in .csv, .tsv, .eaf, .TextGrid or .html.
    """
    check_range("--top", top, 1, 1e9)
    parts = _index_in(Path(folder))
    wanted = _queries([query] if isinstance(query, str) else query or (), queries, encoding, parts)
    files = None if output is None else HitFiles(Path(output), Path(folder), parts, inputs=[queries])

    hits = [hit for text, each in wanted.items() for hit in _hits(parts, text, each, top)]

    if files is not None:
        files.write(list(wanted), hits)
    return [hit.as_dict() for hit in hits]


def _hits(parts: Sequence[Index], text: str, queries: Sequence[Query], top: int | None) -> list[Line]:
    own = zip(parts, queries, strict=True)
    hits = [hit for index, query in own if query.letters for hit in concordance(index, text, query, top)]
    if len(parts) == 1:
        return hits
    hits.sort(key=lambda hit: -hit.score)
    return hits[: top or max(FEWEST_HITS, sum(hit.score >= SURE_SCORE for hit in hits))]


def _index_in(folder: Path) -> list[Index]:
    if (folder / INDEX).is_file():
        return load_index(folder / INDEX)
    if (folder / "text").is_file():
        raise InputError(
            f"there is no {INDEX} here, which `align` and older releases do not write: run `decode`.", folder
        )
    raise InputError(f"there is no {INDEX} here: name the output folder of `decode`.", folder)


def _queries(
    given: Sequence[str], path: PathLike | None, encoding: str | None, parts: Sequence[Index]
) -> dict[str, list[Query]]:
    """Each in the writing system of each part."""
    lines: list[tuple[str, Path | None, int | None]] = [(text, None, None) for text in given]
    if path is not None:
        lines += [(text, Path(path), number) for number, text in first_column(Path(path), encoding)]
    if not lines:
        raise InputError(
            "there is nothing to search for: give a word, or a file of them as --queries.",
            None if path is None else Path(path),
        )
    found = {}
    for text, file, line in lines:
        found[text] = own = [Query.of(text, index.writing) for index in parts]
        if not any(query.letters for query in own):
            raise InputError(
                f'the query "{text}" has no letters: give a word, a phrase or a part of a word.', file, line
            )
        if any(len(query.letters) > LONGEST for query in own):
            raise InputError(f"a query has over {LONGEST} letters: search for a part of it.", file, line)
    unknown = {text: min(map(unknown_letters, parts, own), key=len) for text, own in found.items()}
    if strange := {text: letters for text, letters in unknown.items() if letters}:
        text, letters = next(iter(strange.items()))
        _log.warning(
            'the model never writes %s, as in "%s"%s. Such a letter counts as misheard.',
            *(" ".join(letters), text, f", nor some letter of {len(strange) - 1} more" * (len(strange) > 1)),
        )
    return found
