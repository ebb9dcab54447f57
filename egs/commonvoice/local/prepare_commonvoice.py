"""Make data folders from a Common Voice release: one for each source language, and two for a target."""

import argparse
import re
import sys
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path

import pyasr
from commonvoice_clones import MOST_MINUTES, find_clones, read_clone
from commonvoice_readers import Reader, by_letters, own_reader, readable, write_lexicon
from commonvoice_sounds import Reading
from commonvoice_tables import find_locales, pool_of, read_clips
from pyasr import InputError
from pyasr.recipes import (
    Clip,
    audible,
    espeak_voices,
    first_minutes,
    in_turns,
    read_conf,
    read_lines,
    run,
    split_by_speaker,
    write_dropped,
    write_folder,
    write_languages,
    write_sentences,
)

VOICES = Path(__file__).parents[1] / "conf" / "voices.txt"
HELD_OUT = VOICES.with_name("held_out.txt")
TABLE_HEADER = re.compile(r"""\[\s*["']?([^]"']+?)["']?\s*]""")  # in a languages.toml
TEST_SHARE = 0.5  # of the speakers, where a release has no test set
TURN = 20  # clips of one speaker: enough to adapt to, and few enough to leave room for many voices


def language_of(locale: str) -> str:
    return locale.lower().replace("_", "-").partition("-")[0]


def pronouncers(locales: Collection[str], lexicons: Path | None) -> dict[str, Path | str]:
    """The user's lexicon, or else the voice of espeak-ng, for each locale that has one."""
    known = espeak_voices()
    found: dict[str, Path | str] = {}
    for locale in locales:
        named = read_conf(VOICES, locale).values() or (locale.lower(), language_of(locale))
        if lexicons and (lexicon := lexicons / f"{locale}.txt").is_file():
            found[locale] = lexicon
        elif voice := next((name for name in named if name in known), None):
            found[locale] = voice
    return found


def source_readers(locales: Collection[str], pronounced: dict[str, Path | str]) -> dict[str, Callable[[], Reader]]:
    """For those with no lexicon that espeak-ng lacks or reads badly. A script without spaces needs its own reader."""
    found = {}
    for locale in locales:
        if isinstance(pronounced.get(locale), Path):
            continue
        if reader := own_reader(locale):
            found[locale] = reader
        elif locale not in pronounced and not read_conf(VOICES, locale):
            found[locale] = partial(by_letters, locale)
    return found


def without_held_out(locales: Collection[str], named: Collection[str]) -> list[str]:
    held = {code for _, line in read_lines(HELD_OUT) for code in line.partition("#")[0].split()}
    if wrong := [locale for locale in named if language_of(locale) in held]:
        raise InputError(f'pyasr is measured on "{wrong[0]}", so no bundled model may hear it: leave it out.')
    return [locale for locale in locales if language_of(locale) not in held]


def all_sources(locales: Collection[str], pronounced: Collection[str], target: str) -> list[str]:
    others = [locale for locale in locales if language_of(locale) != language_of(target)]
    if mute := [locale for locale in others if locale not in pronounced]:
        print(f"Left out, for want of a lexicon (--lexicons): {' '.join(mute)}", file=sys.stderr)
    if len(mute) == len(others):
        raise InputError("no source language is left. Add one to the corpus, or name others with --prepared.")
    return [locale for locale in others if locale in pronounced]


def refuse_target_among(sources: Sequence[str], target: str, remedy: str = "leave it out") -> None:
    for source in sources:
        if language_of(source) == language_of(target):
            raise InputError(f'the source "{source}" is the language of the target, "{target}": {remedy}.')


def languages_in(toml: Path) -> list[str]:
    return [match[1] for _, line in read_lines(toml) if (match := TABLE_HEADER.match(line))]


def read_locale(folder: Path, dropped: dict[str, str]) -> tuple[list[Clip], list[Clip]]:
    """The release's test set, and the validated clips of all who speak in neither that nor its dev set."""
    dev, test = (read_clips(folder / name, dropped) for name in ("dev.tsv", "test.tsv"))
    held = {clip.speaker for clip in dev + test}
    pool = read_clips(pool_of(folder), dropped)
    return test, [clip for clip in pool if clip.speaker not in held]


def choose(clips: Sequence[Clip], minutes: float, dropped: dict[str, str]) -> list[Clip]:
    return first_minutes(audible(in_turns(clips, TURN), dropped), minutes)


def prepare_target(folder: Path, data: Path, port_minutes: float, test_minutes: float) -> set[str]:
    """Returns the test speakers."""
    dropped: dict[str, str] = {}
    test, rest = read_locale(folder, dropped)
    if not test:
        test, rest = split_by_speaker(rest, [TEST_SHARE])
    test = choose(test, test_minutes, dropped)
    tested = {clip.words for clip in test}
    rest = [clip for clip in rest if clip.words not in tested]
    train = choose(rest, port_minutes, dropped)
    write_dropped(data, dropped)
    write_folder(data / "train", train)
    write_folder(data / "test", test)
    write_sentences(data / "lm.txt", rest)
    return {clip.speaker for clip in test}


def prepare_source(
    clips: Sequence[Clip], data: Path, minutes: float, read: Reader | None, dropped: dict[str, str]
) -> None:
    """With a reader, its lexicon too."""
    data.mkdir(parents=True, exist_ok=True)
    if read is None:
        train = choose(clips, minutes, dropped)
    else:
        lexicon: list[Reading] = []
        train = first_minutes(readable(audible(in_turns(clips, TURN), dropped), read, lexicon, dropped), minutes)
        write_lexicon(data / "lexicon.txt", lexicon)
    write_dropped(data, dropped)
    write_folder(data / "train", train)


def prepare(
    corpus: Path,
    data: Path,
    *,
    sources: Sequence[str],
    prepared: Path | None,
    model: str | None,
    target: str,
    lexicons: Path | None,
    minutes: float,
    port_minutes: float,
    test_minutes: float,
    clones: Path | None = None,
    for_seeds: bool = False,
) -> None:
    released = find_locales(corpus)
    folders = released | {
        name: path for name, path in (find_clones(clones) if clones else {}).items() if name not in released
    }
    pronounced = pronouncers(folders, lexicons)
    readers = source_readers(folders.keys() - {target}, pronounced)
    if model:
        refuse_target_among(pyasr.info(model)["languages"], target, "train on the others with --sources")
    elif prepared:
        refuse_target_among(languages_in(prepared), target)
    else:
        allowed = without_held_out(folders, sources) if for_seeds else folders
        sources = list(dict.fromkeys(sources)) or all_sources(allowed, {*pronounced, *readers}, target)
        refuse_target_among(sources, target)
    if target and target not in released:
        raise InputError(f'it has no locale "{target}". It has {" ".join(released)}.', corpus)
    locales = [*sources, target] if target else sources
    for locale in locales:
        if locale not in folders:
            raise InputError(f'it has no locale "{locale}". It has {" ".join(folders)}.', corpus)
        if locale not in pronounced and locale not in readers:
            raise InputError(f'espeak-ng cannot read "{locale}". Name a folder that has {locale}.txt with --lexicons.')

    (data / "target.txt").unlink(missing_ok=True)  # written last, it vouches for the rest
    test_speakers = prepare_target(folders[target], data / target, port_minutes, test_minutes) if target else set()
    for locale in sources:
        dropped: dict[str, str] = {}
        if locale in released:
            # A client_id is the same in all languages, and some people record several.
            clips = [clip for clip in read_locale(folders[locale], dropped)[1] if clip.speaker not in test_speakers]
        else:
            clips = read_clone(folders[locale], locale, dropped)
        limit = minutes if locale in released else min(minutes, MOST_MINUTES)
        prepare_source(clips, data / locale, limit, readers[locale]() if locale in readers else None, dropped)
    write_languages(data, sources, "train")
    voice_lines = []
    for locale in (each for each in locales if each not in readers):
        if isinstance(pronouncer := pronounced[locale], Path):
            (data / locale / "lexicon.txt").write_bytes(pronouncer.read_bytes())
        else:
            voice_lines.append(f"{locale} {pronouncer}\n")
    (data / "voices.txt").write_text("".join(voice_lines), "utf-8")
    (data / "target.txt").write_text(f"{target} from {model}\n" if model else f"{target}\n", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--sources", type=lambda text: text.replace(",", " ").split(), default=[])
    parser.add_argument("--prepared", type=Path, help="a languages.toml that stands in for the sources")
    parser.add_argument("--model", help="a model that stands in for the sources")
    parser.add_argument("--target", default="")
    parser.add_argument("--lexicons", type=Path)
    parser.add_argument("--clones", type=Path, help="a folder with clones of corpora of one voice")
    parser.add_argument("--for-seeds", action="store_true", help="take no language on which pyasr is measured")
    for option in ("--minutes", "--port-minutes", "--test-minutes"):
        parser.add_argument(option, type=float, required=True)
    run(prepare, parser)


if __name__ == "__main__":
    main()
