"""Three corpora of one voice each, in languages of Africa, which were recorded and laid out alike."""

import unicodedata
from pathlib import Path

from pyasr import InputError
from pyasr.recipes import Clip, doubt_about, read_lines

CLONES = {"yo": "yoruba_speech_project", "am": "Amharic-ASR-Dataset", "sw": "Swahili-Speech"}
MOST_MINUTES = 10  # of each, lest one voice outweigh the others
TEXTS = ("data/raw_text_file.txt", "raw_text_file.txt")
LEAST_TONED = 0.5  # of a Yoruba sentence's vowels; with fewer accents, its writer has left tones out


def find_clones(folder: Path) -> dict[str, Path]:
    found = {language: folder / name for language, name in CLONES.items() if (folder / name).is_dir()}
    if not found:
        raise InputError(f"it has none of the clones {', '.join(CLONES.values())}. Name their parent folder.", folder)
    return found


def read_clone(clone: Path, language: str, dropped: dict[str, str]) -> list[Clip]:
    texts = next((clone / name for name in TEXTS if (clone / name).is_file()), None)
    if texts is None:
        raise InputError(f"there is no {TEXTS[-1]} in it. Is the clone complete?", clone)
    audio, clips = {path.stem: path for path in sorted(clone.glob("data/records/*/*.wav"))}, {}
    for number, line in read_lines(texts):
        name, colon, text = line.replace("##", " ").partition(":")
        if not colon:
            dropped[f"{texts.name}:{number}"] = "not NAME:SENTENCE"
        elif doubt := doubt_about(text) or (None if name in audio else "no audio"):
            dropped[name] = doubt
        elif language == "yo" and _toned_share(text) < LEAST_TONED:
            dropped[name] = "its tones are not all written"
        else:
            clips[name] = Clip(name, language, audio[name], text)
    return list(clips.values())


def _toned_share(text: str) -> float:
    letters = unicodedata.normalize("NFD", text.lower())
    return sum(map(letters.count, "\u0300\u0301")) / max(sum(map(letters.count, "aeiou")), 1)
