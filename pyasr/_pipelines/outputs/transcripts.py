"""What `decode` writes into its folder."""

from collections.abc import Sequence

from pyasr._corpus import Utterance
from pyasr._output import Interval, write_ctm, write_rows, write_transcripts
from pyasr._phones import NOISE, SILENCE
from pyasr._pipelines.outputs.documents import Documents, Tiers, confidence_tier, text_tier
from pyasr._pipelines.outputs.guard import Draft
from pyasr._pipelines.outputs.times import by_recording, with_confidences
from pyasr._pipelines.recognition import Decoding, MappedModel
from pyasr._steps.decode.dictionaries import AdaptedDictionary

DECODING_FILES = ("text", "words.ctm", "phones.ctm")


def write_decoding(draft: Draft, documents: Documents, decoding: Decoding) -> dict[str, str]:
    """Returns the text of each id."""
    mapped, found, sure = decoding.mapped, decoding.words, decoding.confidences
    texts = dict(sorted((utterance.id, [word.label for word in said]) for utterance, said in found.items()))
    if decoding.is_phones:
        phones = ((name, each) for name, said in by_recording(found).items() for each in said)
        write_ctm(draft.path("phones.ctm"), phones)
        documents.write(draft.folder, {utterance: {"phones": said} for utterance, said in found.items()})
    else:
        write_ctm(draft.path("words.ctm"), with_confidences(found, sure))
        documents.write(draft.folder, {each: _tiers(each, said, sure[each]) for each, said in found.items()})
    write_transcripts(draft.path("text"), texts.items())
    languages, choices, mappings = map(draft.path, ("utt2lang", "chosen-variants.tsv", "mapped-phones.tsv"))
    if decoding.languages is not None:
        write_transcripts(languages, sorted((name, [own]) for name, own in decoding.languages.items()))
    if mapped.dictionary is not None:
        write_rows(choices, _choices(mapped, mapped.dictionary, decoding.variants))
        write_rows(mappings, _mappings(mapped))
    return {name: " ".join(text) for name, text in texts.items()}


def _tiers(utterance: Utterance, words: Sequence[Interval], sure: Sequence[float]) -> Tiers:
    return {"text": text_tier(utterance, words), "words": words, "confidence": confidence_tier(words, sure)}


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
