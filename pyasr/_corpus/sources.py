"""Where an utterance's audio or features are."""

import os
import shlex
import stat
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen, TimeoutExpired

from pyasr._base.progress import check_cancelled


class UnusableError(Exception):
    """One recording or utterance cannot be used. The message is the reason to list; the rest of the corpus goes on."""


class NotFiniteError(UnusableError):
    """Some samples are NaN or infinite."""


class NoSoundError(UnusableError):
    """All samples are alike, as where a recording was muted."""


@dataclass(frozen=True, slots=True)
class Location:
    """A file, or the output of a shell command that the user has allowed."""

    name: str  # an absolute path, or the command
    working_folder: str | None = None  # set for a command only

    @property
    def is_command(self) -> bool:
        return self.working_folder is not None

    @property
    def is_file(self) -> bool:
        return not self.is_command and not isinstance(self, InMemory)

    def run(self) -> bytes:
        try:
            with Popen(self.name, shell=True, cwd=self.working_folder, stdin=DEVNULL, stdout=PIPE, stderr=PIPE) as done:
                output, errors = _outputs(done)
        except (OSError, ValueError) as error:
            raise UnusableError(f"cannot run `{self.name}`: {error}") from None
        if done.returncode != 0:
            complaint = errors.decode(errors="replace").strip().rpartition("\n")[2]
            raise UnusableError(f"`{self.name}` failed with status {done.returncode}: {complaint}".rstrip(": "))
        return output

    def stamp(self) -> list[tuple[int, int, int]]:
        """Size, time and mode of the file, or of each file that the command names: a change shows here."""
        if self.working_folder is None:
            return _stamp(self.name)
        try:
            words = shlex.split(self.name)
        except ValueError:
            words = self.name.split()
        paths = (Path(self.working_folder, word.removeprefix("ark:").removeprefix("scp:")) for word in words)
        return [stamp for path in paths for stamp in _stamp(path)]


@dataclass(frozen=True, kw_only=True)
class InMemory(Location):
    """One channel of samples that a program has passed. Its name is for messages only."""

    rate: int
    content: bytes = field(compare=False, repr=False)  # float32
    digest: str  # of the content, for which it stands in comparisons

    def stamp(self) -> list[tuple[int, int, int]]:
        return []


@dataclass(frozen=True, slots=True)
class AudioSource:
    location: Location
    channel: int | None = None  # from 1; None is the mean of all


@dataclass(frozen=True, slots=True)
class FeatureSource:
    """One matrix of a Kaldi archive."""

    location: Location
    offset: int  # bytes
    ranges: tuple[tuple[int, int | None], ...]  # of rows, then of columns, as slice bounds; empty for the whole matrix
    dim: int
    frame_shift: float


def _outputs(process: Popen[bytes]) -> tuple[bytes, bytes]:
    try:
        while True:
            check_cancelled()
            with suppress(TimeoutExpired):
                return process.communicate(timeout=0.5)
    finally:
        process.kill()  # nothing, if it has ended


def _stamp(path: str | Path) -> list[tuple[int, int, int]]:
    try:
        status = os.stat(path)  # noqa: PTH116 (a Path for each utterance is slow)
    except (OSError, ValueError):
        return []
    return [(status.st_size, status.st_mtime_ns, status.st_mode)] if stat.S_ISREG(status.st_mode) else []
