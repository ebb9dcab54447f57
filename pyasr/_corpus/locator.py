"""Finding the files that tables and annotation files name."""

import os
import unicodedata
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._corpus.kaldi.tables import Row
from pyasr._corpus.sources import Location, UnusableError


class Locator:
    """Tries a relative path against the working folder, then the table's folder and its parents."""

    def __init__(
        self,
        table: Path,
        *,
        allow_commands: bool,
        working_folder_first: bool = True,
        listings: dict[Path, dict[str, str]] | None = None,
    ) -> None:
        """Locators that share `listings` list each folder once."""
        self._table = table
        self._allow_commands = allow_commands
        around = (*table.absolute().parents, *table.resolve().parents)
        places = (Path.cwd(), *around) if working_folder_first else (*around, Path.cwd())
        self._bases = list(dict.fromkeys(map(str, places)))
        self._listings = {} if listings is None else listings

    def check_commands(self, rows: dict[str, Row]) -> None:
        command = next((row for row in rows.values() if row.value.endswith("|")), None)
        if command and not self._allow_commands:
            raise InputError(
                f"this entry is a shell command, `{command.value}`. If you trust the corpus, pass --allow-commands.",
                self._table,
                command.line,
            )

    def locate(self, entry: str) -> Location:
        if self._allow_commands and entry.endswith("|"):
            return Location(entry[:-1].strip(), self._bases[0])
        if (found := self.find(entry)) is None:
            raise UnusableError(f"no such file: {entry}")
        return Location(found)

    def find(self, entry: str) -> str | None:
        # Strings, not Paths, until a file is missing: this runs for every recording.
        for base in self._bases:
            if os.path.isfile(name := os.path.join(base, entry)):  # noqa: PTH113, PTH118
                return name
        respelt = os.path.expanduser(entry.strip("\"'").replace("\\", "/"))  # noqa: PTH111
        for path in dict.fromkeys(Path(base, respelt) for base in self._bases):
            if (found := self._in_any_normal_form(path)) and os.path.isfile(found):  # noqa: PTH113
                return str(found)
        return None

    def _in_any_normal_form(self, path: Path) -> Path | None:
        found = Path(path.anchor)
        for part in path.parts[1:]:
            name = part if os.path.exists(found / part) else self._listing(found).get(plain_name(part))  # noqa: PTH110
            if name is None:
                return None
            found /= name
        return found

    def _listing(self, folder: Path) -> dict[str, str]:
        if folder not in self._listings:
            try:
                names = sorted(entry.name for entry in folder.iterdir())
            except OSError:
                names = []
            self._listings[folder] = {plain_name(name): name for name in names}
        return self._listings[folder]


def plain_name(name: str) -> str:
    """One spelling for composed and decomposed letters, and for all kinds of space. UTF-8 whatever the locale says."""
    try:
        text = os.fsencode(name).decode()
    except UnicodeError:
        text = name.encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFC", text).split())
