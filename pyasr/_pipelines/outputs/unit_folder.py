"""The folder of lexicons in new units, which `phones --units` writes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import atomic_folder, check_output, write_text
from pyasr._corpus import Language
from pyasr._corpus.languages_writer import write_languages
from pyasr._lexicon import Lexicon
from pyasr._lexicon.writer import rewritten, write_lexicon
from pyasr._output import safe_file_name
from pyasr._pipelines.learning import Mappings


@dataclass(frozen=True)
class UnitFolder:
    """A lexicon for each language, mapping.tsv, and a languages.toml of the sources."""

    folder: Path
    sources: Sequence[Language]

    def check(self, names: Sequence[str], inputs: Sequence[Path]) -> None:
        check_output(self.folder, folder=True)
        for path in (self.folder / file for file in ("languages.toml", "mapping.tsv", *map(_lexicon_file, names))):
            if path.exists() and any(map(path.samefile, inputs)):
                raise InputError("this input would be overwritten: choose another --output.", path)

    def write(self, lexicons: Mapping[str, Lexicon], mappings: Mappings) -> None:
        rows = [f"{name}\t{phone}\t{' '.join(new)}\n" for name, own in mappings.items() for phone, new in own.items()]
        with atomic_folder(self.folder) as draft:
            for name, mapping in mappings.items():
                write_lexicon(draft / _lexicon_file(name), rewritten(lexicons[name], mapping))
            write_text(draft / "mapping.tsv", "language\tphone\tunits\n" + "".join(rows))
            write_languages(draft / "languages.toml", map(_moved, self.sources))


def _lexicon_file(language: str) -> str:
    return f"{safe_file_name(language)}.lexicon.txt"


def _moved(source: Language) -> Language:
    """The language as the new folder names it: its lexicon is there, and all else stays where it is."""
    lm = source.lm and source.lm.absolute()
    return replace(source, corpus=source.corpus.absolute(), lexicon=Path(_lexicon_file(source.name)), lm=lm)
