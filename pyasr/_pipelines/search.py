"""`pyasr search`: where something is said, in drafts and transcripts."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus.sheets.first_column import first_column
from pyasr._lattice.index import Index
from pyasr._lattice.queries import LONGEST, Query, unknown_letters
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader, check_range
from pyasr._pipelines.outputs import HitFiles
from pyasr._pipelines.searched import Searched
from pyasr._pipelines.texts import as_paths

_log = logging.getLogger(__name__)


@with_common_arguments
def search(
    folder: PathLike | Sequence[PathLike],
    query: str | Sequence[str] | None = None,
    *,
    queries: PathLike | None = None,
    top: int | None = None,
    output: PathLike | None = None,
    encoding: str | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
    listener: Listening = None,
) -> list[dict[str, Any]]:
    """Find words, phrases or parts of words, even where the draft has them wrong.

    Returns each query's hits, best first. A hit has its `query`, the `id` in `text`, the `recording`, `start` and `end`
    in seconds, a `score` up to 1, the `speaker`, and the draft's words: those `heard` there, `before` and `after`.

    Args:
        folder: An output folder of `decode`, a folder of transcripts or drafts, or several. Checked text is found
            only as it is spelt, and comes first.
        query: What to find, or several things. With `*` or `-` at an edge, a word may go on there.
        queries: A file with a query on each line, or a table with them in its first column.
        top: The most hits of a query; by default all that are sure, or else the best 30.
        output: A file for the hits, whose name ends in .csv, .tsv, .eaf, .TextGrid or .html.
    """
    check_range("--top", top, 1, 1e9)
    reader, folders = Reader.of(locals()), as_paths(folder)
    if not folders:
        raise InputError("there is no folder to search: name one.")
    searched = Searched.read(folders, reader)
    parts = searched.parts
    wanted = _queries([query] if isinstance(query, str) else query or (), queries, encoding, parts)
    files = None if output is None else HitFiles(Path(output), folders, parts, inputs=[queries])

    hits = [hit for text, each in wanted.items() for hit in searched.hits(text, each, top)]

    if files is not None:
        files.write(list(wanted), hits)
    return [hit.as_dict() for hit in hits]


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
    if not all(part.is_checked for part in parts) and (
        strange := {text: letters for text, letters in unknown.items() if letters}
    ):
        text, letters = next(iter(strange.items()))
        _log.warning(
            'the model never writes %s, as in "%s"%s. Such a letter counts as misheard.',
            *(" ".join(letters), text, f", nor some letter of {len(strange) - 1} more" * (len(strange) > 1)),
        )
    return found
