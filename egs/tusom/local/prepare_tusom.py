"""Make data folders from Tusom2021. It repeats its words, so the sets are cut by the text without its tones."""

import hashlib
from pathlib import Path

import yaml

from pyasr import InputError
from pyasr.recipes import Clip, doubt_about, run, write_dropped, write_folder

SPEAKER = "tusom"
HELD_OUT = {0: "dev", 1: "test", 2: "test"}  # by the last decimal digit of the hash


def read_mapping(path: Path) -> dict[str, tuple[str, str]]:
    """The text of each recording, with tones as accents and without them."""
    try:
        entries = yaml.load(path.read_bytes(), yaml.BaseLoader)  # it reads all as text, "no" too
        texts = {file: (entry["tone_dias"], entry["no_tones"]) for file, entry in entries.items()}
    except (yaml.YAMLError, AttributeError, KeyError, TypeError):
        texts = {}
    if not texts or not all(isinstance(text, str) for pair in texts.values() for text in pair):
        raise InputError("each WAV file needs an entry with tone_dias and no_tones. Use the file as released.", path)
    return texts


def _hash(text: str) -> int:
    return int(hashlib.sha1(text.encode()).hexdigest(), 16)


def prepare(corpus: Path, data: Path) -> None:
    root = next((each for each in (corpus / "data", corpus) if (each / "mapping.yml").is_file()), None)
    if root is None:
        raise InputError("there is no data/mapping.yml in it. Name a clone of github.com/dmort27/tusom2021.", corpus)
    sets: dict[str, list[Clip]] = {"train": [], "dev": [], "test": []}
    dropped: dict[str, str] = {}
    for file, (text, toneless) in read_mapping(root / "mapping.yml").items():
        clip = Clip(f"{SPEAKER}-{_hash(file) % 10**8:08d}", SPEAKER, root / "wav" / file, text)
        if doubt := doubt_about(text) or (None if clip.seconds else "no audio"):
            dropped[file] = doubt
        else:
            sets[HELD_OUT.get(_hash(toneless) % 10, "train")].append(clip)
    write_dropped(data, dropped)
    for name, clips in sets.items():
        write_folder(data / name, clips, subsets=(15, 5) if name == "train" else ())


if __name__ == "__main__":
    run(prepare)
