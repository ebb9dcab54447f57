"""What `align` writes into its folder."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pyasr._base.marked_text import SPEAKER, marks_of
from pyasr._base.timeline import Timeline
from pyasr._corpus import Phrase, Utterance
from pyasr._corpus.drafts.marks import CHECKED
from pyasr._corpus.tiers.tier import Span
from pyasr._guard import Draft
from pyasr._library.alignment import Mismatch, Timing
from pyasr._output import Interval, phrases, unspaced, write_ctm, write_transcripts
from pyasr._phones import SILENCE
from pyasr._pipelines.outputs.documents import (
    PHONE_CONFIDENCE,
    SUBTITLES,
    Documents,
    Tiers,
    confidence_tier,
    marks_tier,
    phrases_by_voice,
    text_tier,
)
from pyasr._pipelines.outputs.times import by_recording, with_confidences
from pyasr._steps.segment.pauses import is_long
from pyasr._writing.scripts import UNSPACED

ALIGNMENT_FILES = ("text", "words.ctm", "phones.ctm")
_LEAST_MARK = 0.05  # seconds: text without speech takes no time, but its interval must


def write_alignment(
    draft: Draft,
    documents: Documents,
    aligned: Mapping[Utterance, Timing],
    mismatches: Sequence[Mismatch],
    subtitles_as_written: bool,
) -> None:
    words = {utterance: own.words for utterance, own in aligned.items()}
    sure = {utterance: own.confidences for utterance, own in aligned.items()}
    write_ctm(draft.path("words.ctm"), with_confidences(words, sure))
    write_ctm(draft.path("phones.ctm"), ((name, each) for name, own in phones_of(aligned).items() for each in own))
    write_transcripts(draft.path("text"), sorted((each.id, [w.label for w in said]) for each, said in words.items()))
    tiers: dict[Utterance, Tiers] = {}
    for utterance, own in aligned.items():
        timed = _tiers(utterance, own, mismatches, subtitles_as_written)
        if utterance.recording in documents.corpus.drafts:  # or what is unchecked would come back as checked
            words_in = Timeline(Span(*word) for word in own.words if word.end - word.start > 0.001).inside
            said = [Phrase(*each, "", utterance.checked, False, words_in(each)) for each in timed["text"]]
            timed = {**timed, CHECKED: marks_tier(said)}
        tiers |= _by_turns(utterance, own, timed)
    documents.write(draft.folder, {each: {**own, SUBTITLES: phrases(own[SUBTITLES])} for each, own in tiers.items()})


def phones_of(aligned: Mapping[Utterance, Timing]) -> dict[str, list[Interval]]:
    """By recording, and to the millisecond, as a later run reads them from the CTM."""

    def rounded(phone: Interval) -> Interval:
        return Interval(round(phone.start * 1000) / 1000, round(phone.end * 1000) / 1000, phone.label)

    return by_recording({utterance: list(map(rounded, own.phones)) for utterance, own in aligned.items() if own.phones})


def _tiers(utterance: Utterance, own: Timing, mismatches: Sequence[Mismatch], subtitles_as_written: bool) -> Tiers:
    """The tier `text` is what training would read, so it lacks the words that are in doubt."""
    tiers = {
        "words": own.words,
        "phones": [phone for phone in own.phones if phone.label != SILENCE],
        "confidence": confidence_tier(own.words, own.confidences),
        "text": text_tier(utterance, own.trusted_words, utterance.text),
    }
    if is_long(utterance):
        tiers["mismatches"] = [_mark(each) for each in mismatches if each.utterance == utterance]
    written = [word._replace(label=form.text) for word, form in zip(own.words, own.written, strict=True)]
    shown = written if subtitles_as_written else own.words
    # Punctuation that is left out leaves a space, and words in spaced scripts keep theirs.
    is_spaced = [
        form.is_spaced
        or not (subtitles_as_written or (UNSPACED.match(word.label[-1:]) and form.text.endswith(word.label[-1:])))
        for word, form in zip(own.words, own.written, strict=True)
    ]
    phone_confidences = confidence_tier(tiers["phones"], own.phone_confidences)
    return tiers | {PHONE_CONFIDENCE: phone_confidences, "written": written, SUBTITLES: unspaced(shown, is_spaced)}


def _by_turns(utterance: Utterance, own: Timing, tiers: Tiers) -> dict[Utterance, Tiers]:
    """A transcript with no times may still name its speakers. Each then gets what lies in their turns."""
    if len({each.content for each in marks_of(utterance.text) if each.kind == SPEAKER}) < 2 or not own.words:
        return {utterance: tiers}
    starts, speakers = [word.start for word in own.words], [form.speaker or utterance.speaker for form in own.written]

    def speaker_of(interval: Interval) -> str:
        return speakers[max(bisect_right(starts, (interval.start + interval.end) / 2) - 1, 0)]

    said = phrases_by_voice(utterance, own.trusted_words, list(map(speaker_of, own.trusted_words)))
    return {
        replace(utterance, speaker=name): {
            kind: [each for each in tier if speaker_of(each) == name] for kind, tier in tiers.items()
        }
        | {"text": [phrase for voice, phrase in said if voice == name]}
        for name in dict.fromkeys(speakers)
    }


def _mark(mismatch: Mismatch) -> Interval:
    start = min(mismatch.start, mismatch.utterance.end - _LEAST_MARK)
    label = f"{mismatch.problem}: {mismatch.text}" if mismatch.text else mismatch.problem
    return Interval(start, max(mismatch.end, start + _LEAST_MARK), label)
