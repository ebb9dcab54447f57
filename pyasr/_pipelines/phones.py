"""`pyasr phones`: how languages share phones and polyphones, and new inventories for them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Language, read_languages
from pyasr._corpus.kaldi.tables import read_table
from pyasr._execution.workers import ClusterLike
from pyasr._guard import guard_plot
from pyasr._lexicon import check_coverage
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader, Resources, check_choice, check_range
from pyasr._library.learning import Mappings, phones_of, selected, tagged_monophones
from pyasr._output.phone_figures import draw_phones
from pyasr._phones import NOISE, SILENCE
from pyasr._phones.reduction import broad, reduced
from pyasr._pipelines.outputs import UnitFolder
from pyasr._unit_analysis.common_set import common_set
from pyasr._unit_analysis.coverage import coverage_matrix, target_coverage
from pyasr._unit_analysis.polyphones import Text, count_polyphones
from pyasr._unit_analysis.sharing import global_set, over_tuples
from pyasr._unit_analysis.vocabulary import oov_rates

UNITS = ("reduced", "selected")


@with_common_arguments
def phones(
    languages: PathLike,
    *,
    target: PathLike | None = None,
    lexicon: PathLike | None = None,
    units: str | None = None,
    size: int | None = None,
    output: PathLike | None = None,
    plot: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
    listener: Listening = None,
) -> dict[str, Any]:
    """Analyse how languages share phones and cover a new one, as plain JSON values, and make new units.

    Args:
        languages: A languages.toml with the source languages. Only selected units need their audio.
        target: The corpus of a new language, for the sources to cover.
        lexicon: The target's pronunciations.
        units: A new inventory: "reduced" by rule, or "selected" from the audio.
        size: How many units to select; by default a few more than there are symbols.
        output: The folder for lexicons in the new units.
        plot: A .png, .svg or .pdf file for the figures.
    """
    _check_flags(target, lexicon, units, size, output)
    reader = Reader(encoding, alphabet, channel, allow_commands)
    sources = _sources(Path(languages), encoding)
    everyone = sources if target is None or lexicon is None else [*sources, _target(target, lexicon, sources)]
    inputs = [languages, everyone]
    figure = None if plot is None else guard_plot(plot, inputs)
    folder = None if output is None else UnitFolder.checked(output, sources, (each.name for each in everyone), inputs)
    texts = {language.name: _text(language, reader) for language in everyone}
    lexicons = {name: text.lexicon for name, text in texts.items()}
    for language in everyone:
        if units != "selected" or language not in sources:  # training makes this check itself
            check_coverage(lexicons[language.name], texts[language.name].sentences, language.lexicon)

    result = _analyses(texts, [source.name for source in sources]) | {"selection": None}
    mappings: Mappings = {name: {phone: reduced(phone) for phone in phones_of(each)} for name, each in lexicons.items()}
    if units == "selected":
        mappings, result["selection"] = selected(
            tagged_monophones(sources, lexicons, reader, Resources(None, jobs, cluster)), size
        )
    if folder:
        folder.write(lexicons, mappings)
    if figure:
        with figure.writing() as draft:
            draw_phones(draft.file, result)
    return result


def _analyses(texts: Mapping[str, Text], sources: Sequence[str]) -> dict[str, Any]:
    """A text after those of the sources is the target's."""
    names = list(texts)
    target = names[-1] if len(names) > len(sources) else None
    inventories = {name: set(phones_of(text.lexicon)) for name, text in texts.items()}
    fine = {name: inventories[name] for name in sources}
    coarse = {name: set(map(broad, own)) for name, own in fine.items()}
    counts = count_polyphones(list(texts.values()))
    return {
        "languages": {
            name: {
                "phones": sorted(inventories[name]),
                "polyphones": [of_width[row].nnz for of_width in counts],
                "oov": oov_rates(text),
            }
            for row, (name, text) in enumerate(texts.items())
        },
        "sharing": {
            classes: global_set(each) | {"tuples": over_tuples(each)}
            for classes, each in (("fine", fine), ("broad", coarse))
        },
        "common_set": common_set(fine),
        "triphone_coverage": coverage_matrix(counts[1], names),
        "target": None
        if target is None
        else {
            "name": target,
            "new_phones": sorted(inventories[target].difference(*fine.values())),
            "coverage": [target_coverage(of_width, sources) for of_width in counts],
        },
    }


def _check_flags(
    target: PathLike | None, lexicon: PathLike | None, units: str | None, size: int | None, output: PathLike | None
) -> None:
    if units is not None:
        check_choice("--units", units, UNITS)
    check_range("--size", size, 1, 1e5)
    if (target is None) != (lexicon is None):
        raise InputError(
            "--target and --lexicon are the corpus and the lexicon of a new language: give both or neither."
        )
    if size is not None and units != "selected":
        raise InputError("--size is the number of selected units: add --units selected, or leave it out.")
    if output is not None and units is None:
        raise InputError("--output is for lexicons in new units: add --units reduced or --units selected.")
    if output is None and units == "reduced":
        raise InputError("--units reduced writes lexicons: give --output. Its tables are shown in any case.")


def _sources(path: Path, encoding: str | None) -> list[Language]:
    if path.is_dir():
        raise InputError(
            'this is a folder. Name a languages.toml: a line [ko], then corpus = "…", lexicon = "…".', path
        )
    return read_languages(path, encoding)


def _target(corpus: PathLike, lexicon: PathLike, sources: Sequence[Language]) -> Language:
    name = "target"
    while any(source.name.lower() == name for source in sources):
        name = f"new-{name}"
    return Language(name, Path(corpus), Path(lexicon))


def _text(language: Language, reader: Reader) -> Text:
    if language.lexicon is None:
        raise InputError(f'[{language.name}] has no lexicon, and so no phones. Add lexicon = "…" in languages.toml.')
    texts = _transcripts(language.corpus, reader)
    lexicon = reader.lexicon(language.lexicon, texts)
    sentences = list(map(lexicon.tokenize, texts))
    known = (lexicon.words[key] for sentence in sentences for key in sentence if key in lexicon.words)
    if not any({*word.variants[0].units} - {SILENCE, NOISE} for word in known):
        check_coverage(lexicon, sentences, language.lexicon)  # it can often name the cause
        raise InputError("the transcripts have no word with phones in the lexicon: check both.", language.corpus)
    return Text(lexicon, sentences)


def _transcripts(corpus: Path, reader: Reader) -> list[str]:
    """A data folder's text is enough: its audio need not be at hand."""
    if (corpus / "text").is_file():
        return [row.value for row in read_table(corpus / "text", reader.encoding, []).values()]
    return [utterance.text or "" for utterance in reader.corpus(corpus, need_text=True).utterances]
