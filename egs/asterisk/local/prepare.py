"""Make data folders from Asterisk's prompts. The last language is the target, and the others are the sources."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from pyasr import InputError
from pyasr.recipes import Clip, run, write_dropped, write_folder, write_languages
from split import hold_out, minutes_of, sample
from transcripts import Prompt, read_prompts

TEST_MINUTES = 5
LANDMARK = "vm-goodbye.wav"  # every language has this prompt


def locate(folder: Path, language: str) -> tuple[Path, Path]:
    """The script and the folder of sounds, as Debian lays them out or as Asterisk's own archives do."""
    script = min(folder.rglob(f"core-sounds-{language}.txt*"), default=None)
    if script is None:
        raise InputError(f"there is no core-sounds-{language}.txt or core-sounds-{language}.txt.gz in it.", folder)
    for sounds in sorted(path.parent for path in folder.rglob(LANDMARK)):
        if sounds == script.parent or sounds.name.split("_")[0] == language:
            return script, sounds.resolve()
    raise InputError(f'it has no WAV prompts, such as {LANDMARK}, in a folder "{language}" or beside {script}.', folder)


def write_prompts(folder: Path, language: str, prompts: Sequence[Prompt]) -> None:
    clips = [Clip(f"{language}-{each.name.replace('/', '-')}", language, each.audio, each.text) for each in prompts]
    write_folder(folder, clips)


def prepare_language(folder: Path, data: Path, language: str) -> list[Prompt]:
    script, sounds = locate(folder, language)
    prompts, dropped = read_prompts(language, script, sounds)
    write_dropped(data / language, dropped)
    write_prompts(data / language / "all", language, prompts)
    return prompts


def prepare(corpus: Path, data: Path, languages: Sequence[str], port_minutes: float) -> None:
    *sources, target = languages
    for language in sources:
        prepare_language(corpus, data, language)
    test, rest = hold_out(prepare_language(corpus, data, target), TEST_MINUTES)
    if not 0 < port_minutes <= minutes_of(rest):
        raise InputError(f"--port-minutes cannot be {port_minutes:g}: there are {minutes_of(rest):.1f} to choose from.")
    write_prompts(data / target / "test", target, test)
    write_prompts(data / target / "not_test", target, rest)
    write_prompts(data / target / "train", target, sample(rest, port_minutes, "train"))
    write_languages(data, sources, "all")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("languages", nargs="+")
    parser.add_argument("--port-minutes", type=float, required=True, help="the size of the target's training set")
    run(prepare, parser)


if __name__ == "__main__":
    main()
