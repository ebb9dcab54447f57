"""What an output may not replace."""

from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import AudioSource, Corpus


def check_outside(folder: Path, place: PathLike, corpus: Corpus) -> None:
    """The output has files with the names of the user's own: `text`, and a recording's TextGrid or ELAN file."""
    if not folder.exists():
        return
    audio = {each.source.location for each in corpus.utterances if isinstance(each.source, AudioSource)}
    files = [*corpus.annotations.values(), *(Path(each.name) for each in audio if not each.is_command)]
    if any(own.exists() and own.samefile(folder) for own in {Path(place), *(path.parent for path in files)}):
        raise InputError("this is the corpus, whose own files could be lost: choose another output folder.", folder)
