"""What `pyasr check` prints."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from pyasr._cli.tables import on_one_line, print_table

_EXIT_CODES = {"error": 2, "skipped": 1, "warning": 0}


def print_check(found: Mapping[str, Any]) -> None:
    """The summary comes last, where a long list of problems leaves it in sight."""
    for problem in found["problems"]:
        print(on_one_line(": ".join(filter(None, (problem["level"], problem["id"], problem["message"])))))
    if found["problems"]:
        print()
    levels = Counter(problem["level"] for problem in found["problems"])
    rows = {
        "form": ", ".join(found["forms"]),
        "recordings": f"{found['recordings']:,}",
        "utterances": f"{found['utterances']:,} usable, {found['transcribed']:,} with a transcript",
        "unchecked": f"{found['unchecked']:,} phrases of drafts, {found['unchecked_minutes']:,.1f} minutes"
        * bool(found["unchecked"]),
        "speakers": f"{found['speakers']:,}",
        "minutes": f"{found['minutes']:,.1f}; the longest utterance lasts {found['longest_seconds']:,.1f} s",
        "rates (Hz)": ", ".join(map(str, found["rates"])),
        "tiers read": ", ".join(found["tiers"]),
        "other tiers": ", ".join(found["other_tiers"]),
        "words": f"{found['words']:,}, {found['distinct_words']:,} distinct" if found["words"] else "",
        "alphabet": _counts(found["alphabet"]),
        "tones, stress": _counts(found["tones"]),
        "dropped": _examples(found["dropped"]),
        "merged": _examples(found["merged"]),
        "set apart": _examples(found["remarks"]),
        "lexicon": _vocabulary(found.get("lexicon")),
        "language model": _vocabulary(found.get("lm")),
        "problems": ", ".join(f"{level}: {count}" for level, count in levels.items()) or "none",
    }
    print_table([row for row in rows.items() if row[1]], left=2)


def exit_code(found: Mapping[str, Any]) -> int:
    return max((_EXIT_CODES[problem["level"]] for problem in found["problems"]), default=0)


def _vocabulary(facts: Mapping[str, Any] | None) -> str:
    if facts is None:
        return ""
    sizes = ", ".join(f"{facts[name]:,} {name}" for name in ("words", "phones") if name in facts)
    return sizes if facts["coverage"] is None else f"{sizes}; covers {facts['coverage']:.1f}% of the transcripts"


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())


def _examples(uses: Mapping[str, Mapping[str, Any]]) -> str:
    return ", ".join(f"{name} {own['count']:,} ({' | '.join(own['examples'])})" for name, own in uses.items())
