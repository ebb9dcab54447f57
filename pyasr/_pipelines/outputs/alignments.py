"""What `align` writes into its folder."""

from collections.abc import Mapping, Sequence

from pyasr._corpus import Utterance
from pyasr._guard import Draft
from pyasr._library.alignment import Mismatch, Timing
from pyasr._output import Interval, write_ctm, write_transcripts
from pyasr._phones import SILENCE
from pyasr._pipelines.outputs.documents import PHONE_CONFIDENCE, Documents, Tiers, confidence_tier, text_tier
from pyasr._pipelines.outputs.times import by_recording, with_confidences
from pyasr._steps.segment.pauses import is_long

ALIGNMENT_FILES = ("text", "words.ctm", "phones.ctm")
_LEAST_MARK = 0.05  # seconds: text without speech takes no time, but its interval must


def write_alignment(
    draft: Draft, documents: Documents, aligned: Mapping[Utterance, Timing], mismatches: Sequence[Mismatch]
) -> dict[str, list[Interval]]:
    """Returns the phones of each recording."""
    tiers = {utterance: _tiers(utterance, own, mismatches) for utterance, own in aligned.items()}
    words = {utterance: own.words for utterance, own in aligned.items()}
    phones = by_recording({utterance: own.phones for utterance, own in aligned.items() if own.phones})
    sure = {utterance: own.confidences for utterance, own in aligned.items()}
    write_ctm(draft.path("words.ctm"), with_confidences(words, sure))
    write_ctm(draft.path("phones.ctm"), ((name, phone) for name, tier in phones.items() for phone in tier))
    write_transcripts(draft.path("text"), sorted((each.id, [w.label for w in said]) for each, said in words.items()))
    documents.write(draft.folder, tiers)
    return phones


def _tiers(utterance: Utterance, own: Timing, mismatches: Sequence[Mismatch]) -> Tiers:
    """The tier `text` is what training would read, so it lacks the words that are in doubt."""
    tiers = {
        "words": own.words,
        "phones": [phone for phone in own.phones if phone.label != SILENCE],
        "confidence": confidence_tier(own.words, own.confidences),
        "text": text_tier(utterance, own.trusted_words, utterance.text),
    }
    if is_long(utterance):
        tiers["mismatches"] = [_mark(each) for each in mismatches if each.utterance == utterance]
    return tiers | {PHONE_CONFIDENCE: confidence_tier(tiers["phones"], own.phone_confidences), "written": own.written}


def _mark(mismatch: Mismatch) -> Interval:
    start = min(mismatch.start, mismatch.utterance.end - _LEAST_MARK)
    label = f"{mismatch.problem}: {mismatch.text}" if mismatch.text else mismatch.problem
    return Interval(start, max(mismatch.end, start + _LEAST_MARK), label)
