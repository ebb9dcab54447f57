"""The report's page: each part that can be made, and the reason for each that cannot."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._library.inputs import Resources
from pyasr._pipelines.reporting import parts
from pyasr._pipelines.reporting.finished_run import FinishedRun
from pyasr._report.curves import describe_curves
from pyasr._report.errors import by_speaker, side_by_side
from pyasr._report.page import render

_log = logging.getLogger(__name__)


def report_page(run: FinishedRun, worst: int, minutes: float, resources: Resources) -> bytes:
    comparisons = cache(lambda: parts.comparisons(run))
    makers: dict[str, Callable[[], Any]] = {
        "speakers": lambda: by_speaker(comparisons()),
        "voices": lambda: parts.voices(run, has_sound=worst > 0),
        "worst": lambda: parts.worst(run, worst, minutes, resources),
        "hypotheses": lambda: side_by_side(comparisons()),
        "confusions": lambda: parts.confusions(run),
        "mapping": lambda: parts.mapping(run),
        "coverage": lambda: parts.coverage(run),
        "training": lambda: describe_curves(run.curves),
        "trees": lambda: parts.trees(run),
    }
    made, left_out = {}, {}
    for name, make in makers.items():
        try:
            if (part := make()) is not None:
                made[name] = part
        except InputError as error:
            left_out[name] = str(error)
    for reason in dict.fromkeys(left_out.values()):
        _log.warning("left out %s: %s", ", ".join(name for name in left_out if left_out[name] == reason), reason)
    return render(run.folder.resolve().name, _facts(run), made, left_out)


def _facts(run: FinishedRun) -> dict[str, str]:
    given = run.record.facts
    facts = {"command": given["command"]}
    for name in ("corpus", "model", "lexicon", "language"):
        if isinstance(place := given.get(name), str | os.PathLike):
            facts[name] = str(Path(*Path(place).parts[-2:])) if name == "corpus" else Path(place).name
    with suppress(InputError):
        utterances = run.corpus.utterances
        facts["utterances"] = f"{len(utterances):,}"
        facts["minutes"] = f"{sum(each.duration for each in utterances) / 60:,.1f}"
    return facts
