"""What `decode` writes into its folder."""

from collections.abc import Sequence

from pyasr._corpus import Utterance
from pyasr._guard import Draft
from pyasr._library.recognition import DecodeOptions, Decoding, MappedModel
from pyasr._output import SPEAKERS, write_ctm, write_rows, write_rttm, write_transcripts
from pyasr._phones import NOISE, SILENCE
from pyasr._pipelines.outputs.alternatives import write_alternatives, write_index
from pyasr._pipelines.outputs.documents import (
    PHONE_CONFIDENCE,
    RUNNERS_UP,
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

DECODING_FILES = ("text", "words.ctm", "phones.ctm")
NO_WORDS = "∅"  # as a runner-up


def write_decoding(draft: Draft, documents: Documents, decoding: Decoding, options: DecodeOptions) -> dict[str, str]:
    """Returns the text of each id."""
    mapped, found = decoding.mapped, decoding.words
    texts = dict(sorted((utterance.id, [word.label for word in said]) for utterance, said in found.items()))
    if decoding.is_phones:
        phones = ((name, each) for name, said in by_recording(found).items() for each in said)
        write_ctm(draft.path("phones.ctm"), phones)
    else:
        write_ctm(draft.path("words.ctm"), with_confidences(found, decoding.confidences))
    documents.write(draft.folder, {utterance: _tiers(utterance, decoding) for utterance in found})
    write_transcripts(draft.path("text"), texts.items())
    write_rttm(draft.path(SPEAKERS), by_recording({each: own.spoken for each, own in decoding.speakers.items()}))
    write_index(draft, decoding, documents.corpus)
    write_alternatives(draft, decoding, options)
    languages, choices, mappings = map(draft.path, ("utt2lang", "chosen-variants.tsv", "mapped-phones.tsv"))
    if decoding.has_languages:
        write_transcripts(languages, sorted((each.id, [name]) for each in found if (name := decoding.language(each))))
    if mapped.dictionary is not None:
        write_rows(choices, _choices(mapped, mapped.dictionary, decoding.variants))
        write_rows(mappings, _mappings(mapped))
    return {name: " ".join(text) for name, text in texts.items()}


def _tiers(utterance: Utterance, decoding: Decoding) -> Tiers:
    words, speakers = decoding.words[utterance], decoding.speakers[utterance]
    sure = confidence_tier(words, decoding.confidences[utterance])
    said = text_by_voice(utterance, words, decoding.speakers_of_words(utterance))
    if decoding.is_phones:
        tiers = {"phones": words, PHONE_CONFIDENCE: sure}
    else:
        text = [phrase for _, phrase in said] if is_long(utterance) else text_tier(utterance, words)
        tiers = {"text": text, "words": words, "confidence": sure}
    others = zip(words, decoding.runners_up(utterance), strict=True)
    tiers[RUNNERS_UP] = [
        word._replace(label=" | ".join(each or NO_WORDS for each in own)) for word, own in others if own
    ]
    for voice in dict.fromkeys(turn.label for turn in speakers.turns if speakers.were_found):
        tiers[voice_tier_name(voice)] = [phrase for own, phrase in said if own == voice]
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
