"""What `search` prints."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from pyasr._base.naming import clock
from pyasr._cli.results import print_json
from pyasr._cli.tables import on_one_line, print_table

_JSON_KEYS = ("query", "id", "recording", "start", "end", "score")
_HEADER = ["recording", "time", "speaker", "score", "draft"]


def print_hits_as_json(hits: Sequence[Mapping[str, Any]]) -> None:
    print_json([{key: hit[key] for key in _JSON_KEYS} for hit in hits])


def print_concordance(hits: Sequence[Mapping[str, Any]]) -> None:
    for number, (query, own) in enumerate(groupby(hits, itemgetter("query"))):
        print_table([_HEADER, *map(_row, own)], "\n" * (number > 0) + on_one_line(query), left=len(_HEADER))
    if not hits:
        print("Nothing was found.")


def _row(hit: Mapping[str, Any]) -> list[str]:
    draft = f"{hit['before']} [{hit['heard']}] {hit['after']}".strip()
    return [hit["recording"], clock(hit["start"]), hit["speaker"], f"{hit['score']:.2f}", draft]
