"""What `decode` writes into its folder."""

from collections.abc import Sequence

from pyasr._base.timeline import Timeline
from pyasr._corpus import Corpus, Phrase
from pyasr._corpus.drafts.marks import CHECKED
from pyasr._guard import Draft
from pyasr._library.recognition import MappedModel, Result
from pyasr._library.recognition.phrases import as_one, drafted_phrases
from pyasr._library.recognizer import Recognizer
from pyasr._model.phrasing import Phrasing
from pyasr._output import SPEAKERS, Interval, phrases, unspaced, write_ctm, write_rows, write_rttm, write_transcripts
from pyasr._phones import NOISE, SILENCE
from pyasr._pipelines.outputs.alternatives import write_alternatives, write_index
from pyasr._pipelines.outputs.documents import (
    BY_SPEAKER,
    PHONE_CONFIDENCE,
    RUNNERS_UP,
    SUBTITLES,
    WITHOUT_WORDS,
    Documents,
    Tiers,
    confidence_tier,
    marks_tier,
    voice_tier_name,
)
from pyasr._pipelines.outputs.times import by_recording, with_confidences
from pyasr._steps.decode.dictionaries import AdaptedDictionary
from pyasr._steps.segment.pauses import is_long
from pyasr._steps.voices.embeddings import is_named
from pyasr._writing.scripts import usual_spaces

DECODING_FILES = ("text", "words.ctm", "phones.ctm")
NO_WORDS = "∅"  # as a runner-up


def write_decoding(
    draft: Draft, documents: Documents, results: Sequence[Result], recognizer: Recognizer, punctuate: bool
) -> None:
    options = recognizer._options
    words = {result._utterance: result.words for result in results}
    found = {result._utterance: result._intervals for result in results}
    if options.phones:
        phones = ((name, each) for name, said in by_recording(found).items() for each in said)
        write_ctm(draft.path("phones.ctm"), phones)
    else:
        sure = {each: [word.confidence for word in own] for each, own in words.items()}
        write_ctm(draft.path("words.ctm"), with_confidences(found, sure))
    corpus = documents.corpus
    phrasing = Phrasing() if options.phones else recognizer._saved.phrasing
    said = {
        each.id: drafted_phrases(
            each, phrasing, is_segment=each._utterance.recording in corpus.segmented, punctuate=punctuate
        )
        for each in results
    }
    documents.write(
        draft.folder, {each._utterance: _tiers(each, said[each.id], corpus, options.phones) for each in results}
    )
    write_transcripts(
        draft.path("text"), sorted((each.id, [word.label for word in own]) for each, own in words.items())
    )
    write_rttm(draft.path(SPEAKERS), by_recording({result._utterance: result.speakers for result in results}))
    by_id = sorted(results, key=lambda result: result.id)
    write_index(draft, by_id, recognizer, documents.corpus)
    write_alternatives(draft, by_id, recognizer)
    if options.languages is not None:
        write_transcripts(draft.path("utt2lang"), [(each.id, [name]) for each in by_id if (name := each._language)])


def write_choices(draft: Draft, mapped: MappedModel, variants: Sequence[int]) -> None:
    """Those of --map-to."""
    choices, mappings = map(draft.path, ("chosen-variants.tsv", "mapped-phones.tsv"))
    if mapped.dictionary is not None:
        write_rows(choices, _choices(mapped, mapped.dictionary, variants))
        write_rows(mappings, _mappings(mapped))


def _tiers(result: Result, said: Sequence[Phrase], corpus: Corpus, is_phones: bool) -> Tiers:
    """Under a phrase that is kept, the recognized words would be mistaken for its own."""
    utterance, earlier, kept = (
        result._utterance,
        corpus.drafts.get(result._utterance.recording),
        Timeline(each for each in said if each.is_kept),
    )
    heard = [word for word in result.words if not kept.around(word)]
    words = [Interval(*word[:3]) for word in heard]
    sure = confidence_tier(words, [word.confidence for word in heard])
    # A given segment stays whole, to line up with the user's own tiers.
    stays_whole = len(said) > 1 and utterance.recording in corpus.segmented and not is_long(utterance)
    whole = [as_one(said, utterance.start, utterance.end)] if stays_whole else said
    tiers: dict[str, list[Interval]]
    if is_phones:
        tiers = {"phones": words, PHONE_CONFIDENCE: sure, SUBTITLES: phrases(words)}
    else:
        words += (Interval(*word) for each in kept.items for word in each.words)
        tiers = {"text": [Interval(*each[:3]) for each in whole], "words": words, "confidence": sure}
        tiers |= {CHECKED: marks_tier(whole), SUBTITLES: [cue for each in said for cue in _cues(each)]}
        for each in whole:
            speaker = each.speaker if result._speakers.were_found or is_named(utterance) or earlier else ""
            tiers.setdefault(BY_SPEAKER + speaker, []).append(Interval(*each[:3]))
    tiers[RUNNERS_UP] = [
        Interval(word.start, word.end, " | ".join(each or NO_WORDS for each in word.alternatives))
        for word in heard
        if word.alternatives
    ]
    own_names = earlier.speaker_tiers if earlier and not earlier.has_own_layout else {}
    if earlier and earlier.speaker_tiers and not earlier.is_whole:
        voices = [each.speaker for each in said if each.speaker]
    else:
        voices = [turn.label for turn in result._speakers.turns if result._speakers.were_found]
    for voice in dict.fromkeys(voices):
        own = [Interval(each.start, each.end, each.rival or each.text) for each in said if each.speaker == voice]
        tiers[own_names.get(voice) or voice_tier_name(voice)] = own
    if without_words := [each._replace(label="speech?") for each in result._without_words if not kept.around(each)]:
        tiers[WITHOUT_WORDS] = without_words
    return tiers


def _cues(phrase: Phrase) -> list[Interval]:
    words = [Interval(*word) for word in phrase.timed_words()]
    is_spaced = [True] * len(words) if phrase.checked else usual_spaces([word.label for word in words])
    return phrases(unspaced(words, is_spaced))


def _choices(mapped: MappedModel, dictionary: AdaptedDictionary, variants: Sequence[int]) -> list[list[str]]:
    counts = {mapped.model.languages[language]: dictionary.count(variants, language) for language in mapped.mappings}
    lengths = sorted({length for own in counts.values() for length in own})
    rows = [["language", "words", *(f"length {length}" for length in lengths)]]
    for name, own in counts.items():
        figures = [sum(own.values()), *(own.get(length, 0) for length in lengths)]
        rows.append([name, *(f"{round(figure, 2):.10g}" for figure in figures)])
    return rows


def _mappings(mapped: MappedModel) -> list[list[str]]:
    symbols = mapped.targets[0].words.spellings()
    return [
        ["phone", *(mapped.model.languages[language] for language in mapped.mappings)],
        *(
            [symbols[unit], *(mapping[unit] for mapping in mapped.mappings.values())]
            for unit in sorted(symbols.keys() - {SILENCE, NOISE})
        ),
    ]
