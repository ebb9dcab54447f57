"""Make data folders of AN4's own training and test sets, and copy its dictionary."""

import re
import shutil
from pathlib import Path

from pyasr import InputError
from pyasr.recipes import Clip, audible, read_lines, run, write_dropped, write_folder

TRANSCRIPT = re.compile(r"(.*)\((\w+-(\w+)-\w+)\)")  # <s> YES </s> (an251-fash-b), where fash is the speaker
NO_WORD = re.compile(r"</?s>|<sil>|\(\d+\)")  # the last numbers a pronunciation


def read_set(transcripts: Path, sounds: dict[str, Path], dropped: dict[str, str]) -> list[Clip]:
    clips = []
    for number, line in read_lines(transcripts):
        if not (match := TRANSCRIPT.fullmatch(line)):
            raise InputError("a line must end in its recording's name, as in YES (an251-fash-b).", transcripts, number)
        text, name, speaker = match.groups()
        if name in sounds:
            clips.append(Clip(name, speaker, sounds[name], NO_WORD.sub(" ", text)))
        else:
            dropped[name] = "no audio"
    return list(audible(clips, dropped))


def prepare(corpus: Path, data: Path) -> None:
    dictionary = min(corpus.resolve().rglob("etc/an4.dic"), default=None)
    if dictionary is None:
        raise InputError("there is no etc/an4.dic in it. Name the folder of AN4.", corpus)
    etc, wav = dictionary.parent, dictionary.parent.with_name("wav")
    sounds = {path.stem: path for suffix in ("sph", "flac", "wav") for path in sorted(wav.rglob(f"*.{suffix}"))}
    if not sounds:
        raise InputError("it has no WAV, FLAC or SPHERE files. Get a release of AN4 that is not raw audio.", wav)
    dropped: dict[str, str] = {}
    sets = {name: read_set(etc / f"an4_{name}.transcription", sounds, dropped) for name in ("train", "test")}
    write_dropped(data, dropped)
    for name, clips in sets.items():
        write_folder(data / name, clips)
    shutil.copyfile(dictionary, data / "lexicon.txt")


if __name__ == "__main__":
    run(prepare)
