"""Lay out open corpora as a Common Voice release: a folder for each language, with validated.tsv and clips/."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from commonvoice_tables import find_locales
from prepare import locate
from prepare_an4 import read_set
from prepare_fillets import find_game, read_levels
from pyasr import InputError
from pyasr.recipes import Clip, read_lines, run, write_dropped
from transcripts import read_prompts

COMMON_VOICE = "rsample-100-cv-corpus-6.1-2020-12-11"
HEADER = ("client_id", "path", "sentence", "accent", "locale")
NATIVE = "native"  # as an accent

Reader = Callable[[Path, Path, str], Sequence[Clip]]  # of the downloads, the language's new folder, and its name


def asterisk(downloads: Path, folder: Path, language: str) -> list[Clip]:
    """The WAV prompts have 8 kHz, so they serve only to check the texts. The G.722 ones have 16 kHz."""
    prompts, dropped = read_prompts(language, *locate(downloads / "debian", language))
    write_dropped(folder / "asterisk", dropped)
    clips = []
    for prompt in prompts:
        name = f"asterisk-{language}-{prompt.name.replace('/', '-')}"
        soundfile.write(audio := folder / "asterisk" / f"{name}.flac", _g722(prompt.audio.with_suffix(".g722")), 16000)
        clips.append(Clip(name, f"asterisk-{language}", audio, prompt.text))
    return clips


def _g722(path: Path) -> np.ndarray:
    import av

    if not path.is_file():
        raise InputError("this prompt is missing. Remove the folder of Debian's packages, and run again.", path)
    with av.open(str(path), format="g722") as sound:
        return np.concatenate([frame.to_ndarray()[0] for frame in sound.decode(audio=0)])


def fillets(downloads: Path, folder: Path, language: str) -> list[Clip]:
    levels = read_levels(find_game(downloads / "debian"), folder / "fillets", language)
    return [replace(clip, speaker=f"fish-{clip.speaker}") for level in levels.values() for clip in level]


def rhasspy(voice: str) -> Reader:
    def read(downloads: Path, _folder: Path, _language: str) -> list[Clip]:
        clone = downloads / f"dataset-voice-{voice}"
        rows = (line.partition("|") for _, line in read_lines(clone / "metadata.csv"))
        return [Clip(name, voice, clone / "verified" / f"{name}.flac", text) for name, _, text in rows]

    return read


def an4(downloads: Path, _folder: Path, _language: str) -> list[Clip]:
    sounds = {path.stem: path for path in sorted((downloads / "an4/wav").rglob("*.*"))}
    sets = (read_set(downloads / f"an4/etc/an4_{name}.transcription", sounds, {}) for name in ("train", "test"))
    return [replace(clip, speaker=f"an4-{clip.speaker}") for clips in sets for clip in clips]


def pansori(downloads: Path, _folder: Path, _language: str) -> list[Clip]:
    return [
        Clip(name, texts.parents[1].name, texts.with_name(f"{name}.flac"), text)
        for texts in sorted((downloads / "pansori-tedxkr-corpus/data").glob("*/*/*.trans.txt"))
        for name, _, text in (line.partition(" ") for _, line in read_lines(texts))
    ]


CORPORA: dict[str, tuple[Reader, ...]] = {
    "cs": (fillets,),
    "de": (rhasspy("kerstin"),),
    "en": (asterisk, an4),
    "es": (asterisk,),
    "fr": (asterisk,),
    "it": (asterisk,),
    "ko": (pansori,),
    "nl": (fillets, rhasspy("nathalie")),
    "ru": (asterisk,),
}


def common_voice(folder: Path) -> Iterator[tuple[Clip, str]]:
    """Each clip with its speaker's accent."""
    header, *rows = (line.split("\t") for _, line in read_lines(folder / "validated.tsv"))
    for row in (dict(zip(header, fields, strict=False)) for fields in rows):
        audio = folder / "clips" / row["path"]
        yield Clip(audio.stem, row["client_id"], audio, row["sentence"]), row.get("accent", "")


def write_release(folder: Path, clips: Sequence[tuple[Clip, str]]) -> None:
    """The clips are links. The table comes last, so it vouches for them."""
    (folder / "clips").mkdir(parents=True, exist_ok=True)
    rows = [HEADER]
    for clip, accent in clips:
        link = folder / "clips" / (clip.name.replace(".", "_") + Path(clip.audio).suffix)
        link.unlink(missing_ok=True)
        link.symlink_to(Path(clip.audio).resolve())
        rows.append((clip.speaker, link.name, " ".join(clip.text.split()), accent, folder.name))
    (draft := folder / "validated.part").write_text("".join("\t".join(row) + "\n" for row in rows), "utf-8")
    draft.replace(folder / "validated.tsv")


def gather(corpus: Path, data: Path, languages: Sequence[str]) -> None:
    """A language that `data` has already is left as it is."""
    sample = find_locales(corpus / COMMON_VOICE)
    for language in languages:
        if language not in CORPORA and language not in sample:
            known = " ".join(sorted({*CORPORA, *sample}))
            raise InputError(f'the open corpora have no "{language}". Give --corpus, or choose from {known}.')
        if not (data / language / "validated.tsv").exists():
            readers = CORPORA.get(language, ())
            own = [(clip, NATIVE) for read in readers for clip in read(corpus, data / language, language)]
            write_release(data / language, [*own, *(common_voice(sample[language]) if language in sample else ())])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("languages", nargs="+")
    run(gather, parser)


if __name__ == "__main__":
    main()
