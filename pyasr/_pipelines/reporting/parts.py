"""The parts of a report. One that cannot be made raises InputError, whose message then stands in its place."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.text import is_noise
from pyasr._corpus import Utterance
from pyasr._features import check_front_end
from pyasr._library.inputs import Resources, inventory, map_phones
from pyasr._library.model import Words, model_of
from pyasr._library.speech import speech_of
from pyasr._output import one_field
from pyasr._phones import SILENCE, read_phone_map
from pyasr._pipelines.reporting.finished_run import FinishedRun
from pyasr._report import errors
from pyasr._report.coverage import describe_coverage, describe_mapping
from pyasr._report.trees import describe_trees
from pyasr._report.voices import describe_voices
from pyasr._report.worst import describe_worst
from pyasr._scoring import PhoneScore, PhoneScorer, score_utterance
from pyasr._scoring.errors import count_edits, scored_words
from pyasr._steps.align.misfit import measure_misfit


def comparisons(run: FinishedRun) -> list[errors.Comparison]:
    """As `score` counts them: an utterance with no hypothesis is all deletions."""
    heard = run.heard
    if run.record.facts.get("phones"):
        return list(_phone_comparisons(run))
    found = []
    for each in run.transcribed:
        texts = each.text or "", heard.get(each.id, "")
        score = score_utterance(each.id, None, *texts, run.writing)
        said, recognized = (scored_words(text, run.writing) for text in texts)
        found.append(errors.Comparison(each.id, each.speaker, said, recognized, score.words, score.characters))
    return found


def _phone_comparisons(run: FinishedRun) -> Iterator[errors.Comparison]:
    scorer = PhoneScorer(run.lexicon, run.record.reader.alphabet)
    for each in _spelt(run, scorer):
        said, heard = scorer.symbols(each.text or "", run.heard.get(each.id, ""))
        yield errors.Comparison(each.id, each.speaker, said, heard, count_edits(said, heard), None)


def _spelt(run: FinishedRun, scorer: PhoneScorer) -> list[Utterance]:
    if not (spelt := [each for each in run.transcribed if not scorer.unknown_words(each.text or "")]):
        raise InputError("every utterance has a word that the lexicon lacks, so its phones are not known.")
    return spelt


def confusions(run: FinishedRun) -> dict[str, Any]:
    heard, scorer = run.heard, PhoneScorer(run.lexicon, run.record.reader.alphabet)
    if run.record.facts.get("phones"):
        pairs = [(each.text or "", heard.get(each.id, "")) for each in _spelt(run, scorer)]
    else:
        pairs = list(_phones_of_words(run))
    score = PhoneScore(tuple(scorer.score("", None, *pair) for pair in pairs))
    if not score.phones.reference:
        raise InputError("the lexicon has no phones for the words of these transcripts.")
    return {
        **errors.confusions(score),
        "has_unknown_words": any(key not in run.lexicon.words for keys in run.text.sentences for key in keys),
        "through_words": not run.record.facts.get("phones"),
    }


def _phones_of_words(run: FinishedRun) -> Iterator[tuple[str, str]]:
    """Stretches of the references, each with the phones of the words that were heard there."""
    words = run.lexicon.words
    for each, said in zip(run.transcribed, run.text.sentences, strict=True):
        heard = [key for key in run.lexicon.tokenize(run.heard.get(each.id, "")) if not is_noise(key)]
        for reference, keys in errors.known_stretches(said, heard, words):
            yield " ".join(reference), " ".join(symbol for key in keys for symbol in words[key].variants[0].symbols)


def voices(run: FinishedRun, *, has_sound: bool) -> dict[str, Any] | None:
    """None if no recording has several voices."""
    if not (turns := {name: own for name, own in run.turns.items() if len({turn.label for turn in own}) > 1}):
        return None
    sources = {}
    with suppress(InputError):
        sources = {one_field(each.recording): each.source for each in run.corpus.utterances if has_sound}
    return describe_voices(turns, sources)


def mapping(run: FinishedRun) -> dict[str, Any]:
    """That of porting if there was one, unless this run itself had to borrow."""
    stand_ins, text, symbols = _own_map(run), None, {}
    ported = {unit: stand_in for unit, stand_in in _porting_map(run).items() if stand_ins.get(unit, unit) == unit}
    if not (stand_ins or ported):
        raise InputError("the folder has no phone-map.txt.")
    with suppress(InputError):
        text, symbols = run.text, run.lexicon.spellings()
    return {**describe_mapping(stand_ins | ported, symbols, text), "is_ported": bool(ported)}


def _own_map(run: FinishedRun) -> dict[str, str]:
    path = run.folder / "phone-map.txt"
    return read_phone_map(path) if path.exists() else {}


def _porting_map(run: FinishedRun) -> dict[str, str]:
    with suppress(InputError):
        return read_phone_map(run.beside_model("phone-map.txt"))
    return {}


def coverage(run: FinishedRun) -> dict[str, Any]:
    text = run.text
    try:
        return {**describe_coverage(text, run.training_text), "no_training": None}
    except InputError as error:
        return {**describe_coverage(text, None), "no_training": str(error)}


def trees(run: FinishedRun) -> dict[str, Any]:
    source, model = run.source, run.model
    symbols = model.lexicon(model.languages[0]).spellings() if len(model.languages) == 1 else {}
    return describe_trees(model.acoustic, source.acoustic, _porting_map(run), symbols)


def worst(run: FinishedRun, count: int, minutes: float, resources: Resources) -> dict[str, Any]:
    """The transcripts are aligned anew."""
    if not count:
        raise InputError("--worst is 0.")
    utterances, known, source = _spread(run.transcribed, 60 * minutes), run.lexicon, run.chosen.acoustic
    check_front_end(source.front_end, utterances)
    phone_map = run.folder / "phone-map.txt"
    fits = phone_map.exists() and set(source.units).issuperset(_own_map(run).values())
    stand_ins = map_phones(source, inventory([known]), phone_map if fits else None, None)
    model = model_of(run.model)._for_words(Words(known, run.language), stand_ins)
    aligned = model.align(speech_of(replace(run.corpus, utterances=utterances), resources), network=False)
    measured = list(aligned._measured(measure_misfit, "misfit"))
    if not any(len(misfit.units) for _, misfit in measured):
        raise InputError("no transcript could be aligned with its audio.")
    heard: dict[str, str] = {}
    with suppress(InputError):
        heard = run.heard
    symbols = known.spellings() | {SILENCE: ""}
    described = describe_worst(measured, count, [symbols.get(unit, unit) for unit in stand_ins], heard)
    return {**described, "passed_over": len(run.transcribed) - len(utterances)}


def _spread(utterances: Sequence[Utterance], seconds: float) -> list[Utterance]:
    """About so much speech, taken evenly from the corpus."""
    share = min(seconds / sum(each.duration for each in utterances), 1)
    places = np.linspace(0, len(utterances) - 1, max(round(share * len(utterances)), 1))
    return [utterances[place] for place in places.round().astype(int)]
