"""Score the drafts of whole recordings against the transcriber's phrases.

usage: score_stories.py TRUTH DECODED MODEL [--json]
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any

from praatio import textgrid

import pyasr
from pyasr import Model, Speech

NEAR = 0.5  # seconds within which a cut matches
SHORTEST_QUERY, HITS = 5, 200
TITLES = {
    "wer": "WER %",
    "cer": "CER %",
    "told_wer": "WER % that port told, for heard voices",
    "told_new_wer": "and for new ones",
    "cuts": "cuts that match the transcriber's, F1",
    "voices": "% of the speech with the right voice",
    "named": "tales by a known teller that get her name",
    "misnamed": "tales that get another's name",
    "search": "search, mean average precision %",
    "confidence": "mean confidence %",
    "right": "% of the drafted words that are right",
}

Phrases = Mapping[str, Sequence[Any]]  # by recording and time


def rows(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text("utf-8").splitlines()]


def cuts(truth: Phrases, decoded: Path) -> float:
    matched = count = 0
    for name, own in truth.items():
        tier = textgrid.openTextgrid(str(decoded / f"{name}.TextGrid"), False).getTier("text").entries
        true, left = ([sorted((a.end, b.start)) for a, b in pairwise(each)] for each in (own, tier))
        count += len(true) + len(left)
        for start, end in true:
            if near := [gap for gap in left if gap[0] <= end + NEAR and gap[1] >= start - NEAR]:
                left.remove(near[0])
                matched += 2
    return 100 * matched / max(count, 1)


def names(truth: Phrases, decoded: Path, known: Sequence[str]) -> dict[str, str]:
    """Each tale has one teller. It gets the name of the voice that speaks most."""
    seconds = defaultdict[str, dict[str, float]](lambda: defaultdict(float))
    for row in rows(decoded / "speakers.rttm"):
        seconds[row[1]][row[7]] += float(row[4])
    tellers = {name: own[0].speaker for name, own in truth.items()}
    main = {name: max(own, key=own.__getitem__) for name, own in seconds.items()}
    named = [main.get(name) == who for name, who in tellers.items() if who in known]
    misnamed = [any(voice in known and voice != who for voice in seconds[name]) for name, who in tellers.items()]
    return {"named": f"{sum(named)} of {len(named)}", "misnamed": f"{sum(misnamed)} of {len(misnamed)}"}


def search(truth: Phrases, decoded: Path) -> float:
    """Each longer word is a query. A phrase is relevant if it has the whole word, and ranks by its best hit."""
    relevant, ranked = defaultdict(set), defaultdict(list)
    for phrase in (each for own in truth.values() for each in own):
        for word in re.findall(r"[^\W\d]+", re.sub(r"\[.*?\]", " ", phrase.text.lower())):
            if len(word) >= SHORTEST_QUERY:
                relevant[word].add(phrase.id)
    for hit in pyasr.search(decoded, list(relevant), top=HITS):
        middle = (hit["start"] + hit["end"]) / 2
        phrases = (each.id for each in truth.get(hit["recording"], ()) if each.start <= middle < each.end)
        ranked[hit["query"]].append(next(phrases, f"{hit['recording']} {middle}"))

    def average_precision(word: str) -> float:
        ranks = [rank for rank, name in enumerate(dict.fromkeys(ranked[word]), 1) if name in relevant[word]]
        return sum(found / rank for found, rank in enumerate(ranks, 1)) / len(relevant[word])

    return 100 * mean(map(average_precision, relevant))


def figures(folder: Path, decoded: Path, model: Path) -> dict[str, Any]:
    truth = defaultdict(list)
    for each in sorted(Speech.read(folder, need_text=True, tier="utterance"), key=lambda each: each.start):
        truth[each.recording].append(each)
    score, facts = pyasr.score(folder, decoded, tier="utterance"), pyasr.info(model)
    told, counts = Model.load(model).expected_error, score.words.as_dict()
    right = counts["reference"] - counts["substitutions"] - counts["deletions"]
    heard = facts.get("error_of_heard_voices")
    return {
        "wer": score.wer,
        "cer": score.cer,
        "told_wer": heard["wer"] if heard else told and told.wer,
        "told_new_wer": heard and told and told.wer,
        "cuts": cuts(truth, decoded),
        "voices": None if score.speaker_error is None else 100 - score.speaker_error,
        **names(truth, decoded, facts.get("voices", ())),
        "search": search(truth, decoded),
        "confidence": 100 * mean(float(row[5]) for row in rows(decoded / "words.ctm")),
        "right": 100 * right / max(right + counts["substitutions"] + counts["insertions"], 1),
    }


if __name__ == "__main__":
    if len(paths := [Path(each) for each in sys.argv[1:] if each != "--json"]) != 3:
        sys.exit(__doc__)
    try:
        found = figures(*paths)
    except pyasr.InputError as error:
        sys.exit(str(error))
    lines = (
        f"| {TITLES[key]} | {round(own, 1) if isinstance(own, float) else own} |"
        for key, own in found.items()
        if own is not None
    )
    print(json.dumps(found) if "--json" in sys.argv else "\n".join(["| figure | value |", "|---|--:|", *lines]))
