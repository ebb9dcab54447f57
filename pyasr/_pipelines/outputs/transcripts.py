"""What `decode` writes into its folder."""

from collections.abc import Sequence

from pyasr._guard import Draft
from pyasr._library.recognition import MappedModel, Result
from pyasr._library.recognizer import Recognizer
from pyasr._library.timed import Word
from pyasr._output import SPEAKERS, Interval, unspaced, write_ctm, write_rows, write_rttm, write_transcripts
from pyasr._phones import NOISE, SILENCE
from pyasr._pipelines.outputs.alternatives import write_alternatives, write_index
from pyasr._pipelines.outputs.documents import (
    PHONE_CONFIDENCE,
    RUNNERS_UP,
    SUBTITLES,
    WITHOUT_WORDS,
    Documents,
    Tiers,
    confidence_tier,
    text_by_voice,
    text_tier,
    voice_tier_name,
)
from pyasr._pipelines.outputs.times import by_recording, with_confidences
from pyasr._steps.decode.dictionaries import AdaptedDictionary
from pyasr._steps.segment.pauses import is_long
from pyasr._writing.scripts import usual_spaces

DECODING_FILES = ("text", "words.ctm", "phones.ctm")
NO_WORDS = "∅"  # as a runner-up


def write_decoding(draft: Draft, documents: Documents, results: Sequence[Result], recognizer: Recognizer) -> None:
    options = recognizer._options
    words = {result._utterance: result.words for result in results}
    found = {result._utterance: result._intervals for result in results}
    if options.phones:
        phones = ((name, each) for name, said in by_recording(found).items() for each in said)
        write_ctm(draft.path("phones.ctm"), phones)
    else:
        sure = {each: [word.confidence for word in own] for each, own in words.items()}
        write_ctm(draft.path("words.ctm"), with_confidences(found, sure))
    documents.write(
        draft.folder, {each._utterance: _tiers(each, words[each._utterance], options.phones) for each in results}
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


def _tiers(result: Result, heard: Sequence[Word], is_phones: bool) -> Tiers:
    utterance, words, speakers = result._utterance, result._intervals, result._speakers
    sure = confidence_tier(words, [word.confidence for word in heard])
    said = text_by_voice(utterance, words, [word.speaker for word in heard])
    if is_phones:
        tiers = {"phones": words, PHONE_CONFIDENCE: sure}
    else:
        text = [phrase for _, phrase in said] if is_long(utterance) else text_tier(utterance, words)
        tiers = {"text": text, "words": words, "confidence": sure}
    tiers[SUBTITLES] = words if is_phones else unspaced(words, usual_spaces([word.label for word in words]))
    tiers[RUNNERS_UP] = [
        Interval(word.start, word.end, " | ".join(each or NO_WORDS for each in word.alternatives))
        for word in heard
        if word.alternatives
    ]
    for voice in dict.fromkeys(turn.label for turn in speakers.turns if speakers.were_found):
        tiers[voice_tier_name(voice)] = [phrase for own, phrase in said if own == voice]
    if result._without_words:
        tiers[WITHOUT_WORDS] = [each._replace(label="speech?") for each in result._without_words]
    return tiers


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
