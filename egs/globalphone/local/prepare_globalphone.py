"""Make data folders and IPA lexicons from GlobalPhone, and the sets of the target's speech to port with."""

import argparse
import sys
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from globalphone_audio import find_recordings, unpack
from globalphone_texts import CONF, read_dictionary, read_transcripts
from pyasr import InputError
from pyasr.recipes import (
    Clip,
    audible,
    first_minutes,
    in_turns,
    read_conf,
    run,
    shuffled,
    split_by_speaker,
    split_words,
    write_dropped,
    write_folder,
    write_languages,
    write_sentences,
)

DEV_SHARE = TEST_SHARE = 0.1  # of the speakers
LEAST_COVERAGE = 0.5  # of the running words, by the dictionary


class Language(NamedTuple):
    code: str
    folder: Path
    lexicon: list[tuple[str, str]]
    texts: dict[str, str]


class PortSet(NamedTuple):
    name: str
    minutes: float
    speakers: int


def port_set(text: str) -> PortSet:
    minutes, speakers = text.split(":")
    if int(speakers) < 1 or float(minutes) <= 0:
        raise ValueError(text)
    return PortSet(f"port_{minutes}_{speakers}", float(minutes), int(speakers))


def find(corpus: Path, what: str, *names: str) -> Path:
    for depth in ("", "*/", "*/*/"):
        for name in names:
            if found := min(corpus.glob(depth + name), default=None):
                return found
    raise InputError(f"it has no {what}, such as {names[0]}.", corpus)


def coverage(texts: Mapping[str, str], known: Collection[str]) -> float:
    words = [word for text in texts.values() for word in split_words(text)]
    return sum(word in known for word in words) / max(len(words), 1)


def read_language(corpus: Path, code: str) -> Language:
    facts, letters = (read_conf(CONF / name, code) for name in ("languages.txt", "letters.txt"))
    if not facts.keys() >= {"folder", "encoding"}:
        raise InputError(f'there is no folder and encoding for "{code}": add them.', CONF / "languages.txt")
    name, encoding = facts["folder"], facts["encoding"]
    folder = find(corpus, f"{name} speech", f"{name}/adc", f"{name}/wav").parent
    dictionary = find(corpus, f"{name} dictionary", f"{name}-GPDict.txt", f"{name}GP.dict")
    lexicon = read_dictionary(dictionary, code, encoding, letters)
    known = {word for word, _ in lexicon}
    # Some dictionaries are in the language's own script, as trl/ is, and others romanized, as rmn/ is.
    kinds = {kind: read_transcripts(folder / kind, encoding, letters) for kind in ("trl", "rmn")}
    share, kind = max((coverage(texts, known), kind) for kind, texts in kinds.items())
    if share < LEAST_COVERAGE:
        problem = f"it has at most {share:.0%} of the words in {folder / 'trl'} or {folder / 'rmn'}"
        raise InputError(f"{problem}. Are both there, and of the dictionary's release?", dictionary)
    print(f"{code}: the dictionary has {share:.1%} of the running words in {kind}/", file=sys.stderr)
    return Language(code, folder, lexicon, kinds[kind])


def prepare_language(language: Language, data: Path) -> list[Clip]:
    """Returns the training set, less any sentence of the other two."""
    recordings = find_recordings(language.folder)
    texts = {name: text for name, text in language.texts.items() if split_words(text)}
    dropped = dict.fromkeys(texts.keys() - recordings.keys(), "no audio")
    dropped |= dict.fromkeys(recordings.keys() - texts.keys(), "no text")
    sounds = unpack({name: path for name, path in recordings.items() if name in texts}, data / "wav", dropped)
    spoken = (Clip(name, name.partition("_")[0], sound, texts[name]) for name, sound in sounds.items())
    clips = list(audible(spoken, dropped))
    write_dropped(data, dropped)
    dev, test, train = split_by_speaker(clips, [DEV_SHARE, TEST_SHARE])
    for name, subset in {"train": train, "dev": dev, "test": test}.items():
        write_folder(data / name, subset)
    (data / "lexicon.txt").write_text("".join(f"{word}\t{phones}\n" for word, phones in language.lexicon), "utf-8")
    tested = {clip.words for clip in dev + test}
    unseen = [clip for clip in train if clip.words not in tested]
    write_sentences(data / "lm.txt", unseen)
    return unseen


def choose(train: Sequence[Clip], wanted: PortSet) -> list[Clip]:
    speakers = shuffled({clip.speaker for clip in train}, "speakers")[: wanted.speakers]
    chosen = first_minutes(in_turns(clip for clip in train if clip.speaker in speakers), wanted.minutes)
    minutes = sum(clip.seconds for clip in chosen) / 60
    if len(speakers) < wanted.speakers or minutes < wanted.minutes:
        size = f"{minutes:.1f} minutes by {len(speakers)} speakers"
        print(f"warning: {wanted.name} has only {size}.", file=sys.stderr)
    return chosen


def prepare(corpus: Path, data: Path, sources: Sequence[str], target: str, port_sets: Sequence[PortSet]) -> None:
    if len({*sources, target}) <= len(sources):
        raise InputError("a language is named twice among --sources and --target.")
    # All texts are read first: a fault in the last should not wait for hours of audio.
    for language in [read_language(corpus.resolve(), code) for code in (*sources, target)]:
        train = prepare_language(language, data / language.code)
    for wanted in port_sets:
        write_folder(data / target / wanted.name, choose(train, wanted))
    write_languages(data, sources, "train")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--sources", nargs="+", required=True)
    parser.add_argument("--target", required=True)
    parser.add_argument("--port-sets", nargs="+", type=port_set, required=True, metavar="MINUTES:SPEAKERS")
    run(prepare, parser)


if __name__ == "__main__":
    main()
