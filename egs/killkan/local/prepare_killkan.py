"""Make data folders from Killkan, which has a video file and an ELAN file for each sentence of a radio drama."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from pyasr import InputError
from pyasr.recipes import Clip, audible, doubt_about, run, write_dropped, write_folder

CHAPTERS = {"train": range(1, 11), "dev": (15,), "test": (17, 19)}


def read_chapter(folder: Path, speaker: str, dropped: dict[str, str]) -> Iterator[Clip]:
    sentences = sorted(each for each in folder.glob("*") if each.name.isdecimal() and each.is_dir())
    if not sentences:
        raise InputError("this chapter has no sentences, such as 1/1.eaf. Is the clone complete?", folder)
    for sentence in sentences:
        name, elan = f"{speaker}-{int(sentence.name):03d}", sentence / f"{sentence.name}.eaf"
        if not elan.is_file():
            dropped[name] = "no ELAN file"
            continue
        try:
            texts = [each.text or "" for each in ElementTree.parse(elan).iter("ANNOTATION_VALUE")]
        except ElementTree.ParseError as error:
            raise InputError(
                "this ELAN file is damaged or cut short: copy it again.", elan, error.position[0]
            ) from None
        if doubt := "several annotations" if len(texts) > 1 else doubt_about("".join(texts)):
            dropped[name] = doubt
        else:
            yield Clip(name, speaker, elan.with_suffix(".mp4"), texts[0])


def prepare(corpus: Path, data: Path) -> None:
    root = next((each for each in (corpus / "data", corpus) if (each / "Chapter1").is_dir()), None)
    if root is None:
        raise InputError("there is no data/Chapter1 in it. Name a clone of github.com/ctaguchi/killkan.", corpus)
    if find_spec("av") is None:
        raise InputError("the recordings are MP4 files. Install PyAV: pip install av")
    sets: dict[str, list[Clip]] = {name: [] for name in CHAPTERS}
    dropped: dict[str, str] = {}
    for name, chapters in CHAPTERS.items():
        for number in chapters:  # the actors are not labelled, so a chapter stands for a speaker
            sets[name] += audible(read_chapter(root / f"Chapter{number}", f"chapter{number:02d}", dropped), dropped)
    write_dropped(data, dropped)
    for name, clips in sets.items():
        write_folder(data / name, clips, subsets=(15, 5) if name == "train" else ())


if __name__ == "__main__":
    run(prepare)
