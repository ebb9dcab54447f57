"""What `decode` writes into its folder."""

from collections.abc import Sequence

from pyasr._base.files import atomic_folder
from pyasr._corpus import Utterance
from pyasr._output import Interval, write_ctm, write_rows, write_transcripts
from pyasr._phones import NOISE, SILENCE
from pyasr._pipelines.outputs.documents import Documents, Tiers, confidence_tier, text_tier
from pyasr._pipelines.outputs.times import by_recording, with_confidences
from pyasr._pipelines.recognition import Decoding, MappedModel
from pyasr._steps.decode.dictionaries import AdaptedDictionary

_LANGUAGES, _CHOICES, _MAPPINGS = _OPTIONAL = ("utt2lang", "chosen-variants.tsv", "mapped-phones.tsv")


def write_decoding(documents: Documents, decoding: Decoding) -> dict[str, str]:
    """Returns the text of each id."""
    folder, mapped, found, sure = documents.folder, decoding.mapped, decoding.words, decoding.confidences
    texts = dict(sorted((utterance.id, [word.label for word in said]) for utterance, said in found.items()))
    with atomic_folder(folder) as draft:
        if decoding.is_phones:
            write_ctm(
                draft / "phones.ctm", ((name, each) for name, said in by_recording(found).items() for each in said)
            )
            documents.write(draft, {utterance: {"phones": said} for utterance, said in found.items()})
        else:
            write_ctm(draft / "words.ctm", with_confidences(found, sure))
            documents.write(draft, {each: _tiers(each, said, sure[each]) for each, said in found.items()})
        write_transcripts(draft / "text", texts.items())
        if decoding.languages is not None:
            write_transcripts(draft / _LANGUAGES, sorted((name, [own]) for name, own in decoding.languages.items()))
        if mapped.dictionary is not None:
            write_rows(draft / _CHOICES, _choices(mapped, mapped.dictionary, decoding.variants))
            write_rows(draft / _MAPPINGS, _mappings(mapped))
        stale = [name for name in _OPTIONAL if not (draft / name).exists()]
    for name in stale:
        (folder / name).unlink(missing_ok=True)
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
