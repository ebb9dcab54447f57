"""The one error that users are meant to see."""

from pathlib import Path


class InputError(Exception):
    """Bad input. The message gives the file and line where there is one, the cause and the remedy."""

    def __init__(self, message: str, path: Path | str | None = None, line: int | None = None) -> None:
        place = "" if path is None else f"{path}: " if line is None else f"{path}:{line}: "
        super().__init__(place + message)
