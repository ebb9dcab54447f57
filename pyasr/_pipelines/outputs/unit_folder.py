"""The folder of lexicons in new units, which `phones --units` writes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._corpus import Language
from pyasr._corpus.languages_writer import write_languages
from pyasr._guard import Guard
from pyasr._lexicon import Lexicon
from pyasr._lexicon.writer import rewritten, write_lexicon
from pyasr._library.learning import Mappings
from pyasr._output import distinct_file_names, write_rows


@dataclass(frozen=True)
class UnitFolder:
    """A lexicon for each language, mapping.tsv, and a languages.toml of the sources."""

    guard: Guard
    sources: Sequence[Language]
    files: Mapping[str, str]  # each language's lexicon

    @staticmethod
    def checked(
        folder: PathLike, sources: Sequence[Language], names: Iterable[str], inputs: Iterable[object]
    ) -> "UnitFolder":
        files = {name: f"{stem}.lexicon.txt" for name, stem in distinct_file_names(names).items()}
        guard = Guard.of_folder(folder, ["languages.toml", "mapping.tsv", *files.values()], inputs)
        return UnitFolder(guard, sources, files)

    def write(self, lexicons: Mapping[str, Lexicon], mappings: Mappings) -> None:
        rows = ((name, phone, " ".join(new)) for name, own in mappings.items() for phone, new in own.items())
        with self.guard.writing() as draft:
            for name, mapping in mappings.items():
                write_lexicon(draft.path(self.files[name]), rewritten(lexicons[name], mapping))
            write_rows(draft.path("mapping.tsv"), [("language", "phone", "units"), *rows])
            write_languages(draft.path("languages.toml"), map(self._moved, self.sources))

    def _moved(self, source: Language) -> Language:
        """The language as the new folder names it: its lexicon is there, and all else stays where it is."""
        lm = source.lm and source.lm.absolute()
        return replace(source, corpus=source.corpus.absolute(), lexicon=Path(self.files[source.name]), lm=lm)
