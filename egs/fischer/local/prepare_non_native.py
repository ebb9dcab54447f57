"""Make test sets of English digits and sentences from speechocean762 and the Free Spoken Digit Dataset."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from prepare_fsdd import DIGITS, read_by_accent
from prepare_languages import taken, without_sentences
from pyasr import InputError
from pyasr.recipes import Clip, read_lines, run, write_dropped, write_folder, write_sentences

ADULT_AGE = 18


def read_table(path: Path) -> dict[str, str]:
    rows = (line.split(maxsplit=1) for _, line in read_lines(path))
    return {row[0]: row[-1] for row in rows}


def read_speechocean(corpus: Path, half: str) -> Iterator[tuple[Clip, str]]:
    """Each clip, and whether "adults" or "children" say it."""
    texts, speakers, files, ages = (
        read_table(corpus / half / name) for name in ("text", "utt2spk", "wav.scp", "spk2age")
    )
    for name, text in texts.items():
        try:
            clip = Clip(name, speakers[name], corpus / files[name], text)
            yield clip, "adults" if int(ages[clip.speaker]) >= ADULT_AGE else "children"
        except (KeyError, ValueError):
            raise InputError(f'"{name}" has no speaker, audio or age. Get the corpus again.', corpus / half) from None


def prepare(corpus: Path, data: Path, test_minutes: float) -> None:
    """No non-native speech trains anything, so digits come from both halves. Sentences of one make the LM."""
    dropped: dict[str, str] = {}
    isolated = read_by_accent(corpus / "free-spoken-digit-dataset", dropped)
    sets = defaultdict(list, digits_isolated=isolated["non-native"], digits_native=isolated["native"])
    for_lm: list[Clip] = []
    for half in ("train", "test"):
        for clip, age in read_speechocean(corpus / "speechocean762", half):
            if age == "children" and set(clip.words) <= set(DIGITS):  # the adults have one such string in all
                sets["digits_children"].append(clip)
            else:
                (sets[f"sentences_{age}"] if half == "test" else for_lm).append(clip)
    for name, clips in sets.items():
        write_folder(data / f"test_{name}", taken(clips, test_minutes, dropped))
        for_lm = without_sentences(for_lm, clips)
    write_dropped(data / "non_native", dropped)
    write_sentences(data / "lm_sentences.txt", for_lm)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--test-minutes", type=float, required=True)
    run(prepare, parser)


if __name__ == "__main__":
    main()
