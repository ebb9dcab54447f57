"""Make train, dev and test folders and a language model's text for languages of a Common Voice release."""

import argparse
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import filterfalse
from pathlib import Path

from commonvoice_tables import find_locales, pool_of, read_clips
from prepare_commonvoice import TURN, pronouncers, refuse_target_among
from pyasr import InputError
from pyasr.recipes import (
    Clip,
    audible,
    first_minutes,
    in_turns,
    read_lines,
    run,
    shuffled,
    write_dropped,
    write_folder,
    write_languages,
    write_sentences,
)

MAIN_VOICE = 0.1  # of a language's clips: one who says more cannot be spared from training
TEST_SHARE, DEV_SHARE = 0.2, 0.1
MOST_OF_OTHERS = 0.5  # of the speech of those who are no main voice
TEST_PARTS = {"test_heard": True, "test_new": False}  # whether training has the speaker
NATIVE_ENGLISH = re.compile(
    r"native|us|england|scotland|wales|ireland|canada|australia|newzealand"
    r"|(united states|england|scottish|welsh|irish|canadian|australian|new zealand) english",
    re.IGNORECASE,
)


def hold_out(clips: Sequence[Clip], share: float, seed: str) -> tuple[list[Clip], list[Clip]]:
    """About `share` of the clips, and the rest. Speakers are held out whole; of a main voice, sentences are."""
    counts = Counter(clip.speaker for clip in clips)
    main = {speaker for speaker, count in counts.items() if count > MAIN_VOICE * len(clips)}
    others = shuffled(counts.keys() - main, seed)
    wanted, held = min(share * len(clips), MOST_OF_OTHERS * sum(counts[each] for each in others)), set()
    for speaker in others:
        if wanted > 0:
            held.add(speaker)
            wanted -= counts[speaker]
    sentences = shuffled({clip.words for clip in clips if clip.speaker in main}, seed, " ".join)
    chosen = set(sentences[: round(share * len(sentences))])

    def is_held(clip: Clip) -> bool:
        return clip.words in chosen if clip.speaker in main else clip.speaker in held

    return list(filter(is_held, clips)), list(filterfalse(is_held, clips))


def read_release(folder: Path, dropped: dict[str, str]) -> tuple[list[Clip], list[Clip]]:
    """The test clips, which are the release's own if it has any, and all others but those of its test speakers."""
    pool = read_clips(pool_of(folder), dropped)
    if not (test := read_clips(folder / "test.tsv", dropped)):
        return hold_out(pool, TEST_SHARE, "test")
    held = {clip.speaker for clip in test}
    return test, [clip for clip in pool if clip.speaker not in held]


def native_clips(folder: Path) -> set[str]:
    """The names of the clips whose speakers gave an accent of an English-speaking country."""
    lines = (line.split("\t") for _, line in read_lines(pool_of(folder)))
    header = next(lines)
    rows = (dict(zip(header, fields, strict=False)) for fields in lines)
    return {
        row["path"].partition(".")[0]
        for row in rows
        if NATIVE_ENGLISH.fullmatch(row.get("accent") or row.get("accents") or "")
    }


def taken(clips: Sequence[Clip], minutes: float, dropped: dict[str, str]) -> list[Clip]:
    heard = audible(in_turns(clips, TURN), dropped)
    return list(heard) if math.isinf(minutes) else first_minutes(heard, minutes)


def without_sentences(clips: Iterable[Clip], held: Iterable[Clip]) -> list[Clip]:
    sentences = {clip.words for clip in held}
    return [clip for clip in clips if clip.words not in sentences]


def adaptation_set(train: Sequence[Clip], size: str) -> list[Clip]:
    """For "M", so many minutes by all speakers; for "M:S", by the S who say most. A longer set holds a shorter one."""
    minutes, _, speakers = size.partition(":")
    seconds = Counter[str]()
    for clip in train:
        seconds[clip.speaker] += round(1000 * clip.seconds)
    chosen = sorted(seconds, key=lambda speaker: (-seconds[speaker], speaker))[: int(speakers) if speakers else None]
    return first_minutes(in_turns(clip for clip in train if clip.speaker in chosen), float(minutes))


def prepare_language(
    folder: Path, data: Path, *, minutes: float, test_minutes: float, has_dev: bool, natives: bool, sizes: Sequence[str]
) -> None:
    dropped: dict[str, str] = {}
    test, rest = read_release(folder, dropped)
    if natives:
        native = native_clips(folder)
        dropped |= {clip.name: "not known to be a native speaker" for clip in test + rest if clip.name not in native}
        test, rest = ([clip for clip in clips if clip.name in native] for clips in (test, rest))
    sets = {"test": taken(test, test_minutes, dropped)}
    rest = without_sentences(rest, sets["test"])
    if has_dev:
        dev, rest = hold_out(rest, DEV_SHARE, "dev")
        sets["dev"] = taken(dev, test_minutes, dropped)
        rest = without_sentences(rest, sets["dev"])
    sets["train"] = taken(rest, minutes, dropped)
    heard = {clip.speaker for clip in sets["train"]}
    parts = {name: [clip for clip in sets["test"] if (clip.speaker in heard) == it] for name, it in TEST_PARTS.items()}
    sets |= {name: clips for name, clips in parts.items() if clips}
    sets |= {f"train_{size.replace(':', '_')}": adaptation_set(sets["train"], size) for size in sizes}
    for name, clips in sets.items():
        write_folder(data / name, clips)
    write_sentences(data / "lm.txt", rest)
    write_dropped(data, dropped)


def prepare(
    corpus: Path,
    data: Path,
    *,
    sources: Sequence[str],
    targets: Sequence[str],
    minutes: float,
    target_minutes: float,
    test_minutes: float,
    dev: bool,
    native_english: bool,
    sizes: Sequence[str],
) -> None:
    for target in targets:
        refuse_target_among(sources, target)
    released, languages = find_locales(corpus), list(dict.fromkeys([*sources, *targets]))
    voices = pronouncers(languages, None)
    for language in languages:
        if language not in released:
            raise InputError(f'it has no locale "{language}". It has {" ".join(released)}.', corpus)
    for language in languages:
        is_target = language in targets
        prepare_language(
            released[language],
            data / language,
            minutes=target_minutes if is_target else minutes,
            test_minutes=test_minutes,
            has_dev=dev and is_target,
            natives=native_english and language == "en",
            sizes=[size.partition("=")[2] for size in sizes if size.partition("=")[0] == language],
        )
    write_languages(data, sources, "train")
    (data / "voices.txt").write_text("".join(f"{each} {voices.get(each, '')}\n" for each in languages), "utf-8")


def _size(text: str) -> str:
    if not re.fullmatch(r"[\w-]+=\d+(\.\d+)?(:[1-9]\d*)?", text):
        raise argparse.ArgumentTypeError(f'"{text.partition("=")[2]}" is neither minutes nor minutes:speakers')
    return text


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--sources", nargs="+", required=True)
    parser.add_argument("--targets", nargs="*", default=[])
    for option in ("--minutes", "--target-minutes", "--test-minutes"):
        parser.add_argument(option, type=float, default=math.inf)
    parser.add_argument("--dev", action="store_true", help="give each target a dev set")
    parser.add_argument("--native-english", action="store_true", help="of English, take only native speakers")
    parser.add_argument(
        "--sizes", nargs="*", type=_size, default=[], help="parts of train, as LANGUAGE=MINUTES:SPEAKERS"
    )
    run(prepare, parser)


if __name__ == "__main__":
    main()
