"""Make data folders from the dialogues of Fish Fillets: all of one language, and two sets of the other."""

import argparse
from collections import defaultdict
from pathlib import Path

from fillets_dialogues import read_dialogue
from pyasr import InputError
from pyasr.recipes import (
    Clip,
    audible,
    doubt_about,
    first_minutes,
    in_turns,
    read_conf,
    run,
    shuffled,
    write_dropped,
    write_folder,
    write_languages,
    write_sentences,
)

SPEAKERS = Path(__file__).parents[1] / "conf" / "speakers.txt"


def find_game(corpus: Path) -> Path:
    for scripts in sorted(corpus.resolve().rglob("script")):
        if scripts.with_name("sound").is_dir():
            return scripts.parent
    raise InputError("there are no folders script and sound in it. Name the folder of the game's data.", corpus)


def read_levels(game: Path, data: Path, language: str) -> dict[str, list[Clip]]:
    speakers = read_conf(SPEAKERS, language)
    levels: dict[str, list[Clip]] = defaultdict(list)
    dropped: dict[str, str] = {}
    for folder in sorted((game / "script").iterdir()):
        # Lines that all levels share have their sounds one folder deeper.
        sounds = {path.stem: path for path in sorted((game / "sound" / folder.name).rglob(f"{language}/*.ogg"))}
        scripts = sorted(folder.glob(f"*dialogs_{language}.lua"))
        for line in {line.name: line for script in scripts for line in read_dialogue(script)}.values():
            name = f"{language}-{folder.name}-{line.name}"
            if line.name not in sounds:
                dropped[name] = "no audio"
            elif line.font not in speakers:
                dropped[name] = "not one of the two fish"
            elif doubt := doubt_about(line.text):
                dropped[name] = doubt
            else:
                clip = Clip(name, f"{language}-{speakers[line.font]}", sounds[line.name], line.text)
                levels[folder.name] += audible([clip], dropped)
    write_dropped(data / language, dropped)
    if not levels:
        raise InputError(f'it has no speech in "{language}", which Debian packs as fillets-ng-data-{language}.', game)
    return levels


def prepare(corpus: Path, data: Path, source: str, target: str, port_minutes: float, test_minutes: float) -> None:
    game = find_game(corpus)
    write_folder(data / source / "all", [clip for level in read_levels(game, data, source).values() for clip in level])
    write_languages(data, [source], "all")
    # Two actors say everything, so it is levels that are held out: each has its own subject and words.
    levels = read_levels(game, data, target)
    test = first_minutes((clip for level in shuffled(levels, "test") for clip in levels[level]), test_minutes)
    held, tested = set(test), {clip.words for clip in test}
    rest = [clip for level in levels.values() if held.isdisjoint(level) for clip in level if clip.words not in tested]
    if not rest:
        raise InputError(f"--test-minutes {test_minutes:g} leaves no level to train on: ask for fewer.")
    write_folder(data / target / "train", first_minutes(in_turns(rest), port_minutes))
    write_folder(data / target / "test", test)
    write_sentences(data / target / "lm.txt", rest)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("source")
    parser.add_argument("target")
    parser.add_argument("--port-minutes", type=float, required=True)
    parser.add_argument("--test-minutes", type=float, required=True)
    run(prepare, parser)


if __name__ == "__main__":
    main()
