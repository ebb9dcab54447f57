"""Make data folders from Asterisk's prompts. The last language is the target, and the others are the sources."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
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


def write_folder(folder: Path, language: str, prompts: Sequence[Prompt]) -> None:
    named = sorted((f"{language}-{prompt.name.replace('/', '-')}", prompt) for prompt in prompts)
    write_text(folder / "wav.scp", "".join(f"{name} {prompt.audio}\n" for name, prompt in named))
    write_text(folder / "text", "".join(f"{name} {prompt.text}\n" for name, prompt in named))
    write_text(folder / "utt2spk", "".join(f"{name} {language}\n" for name, _ in named))
    words = sum(len(prompt.text.split()) for prompt in prompts)
    size = f"{len(prompts):4} prompts, {words:5} words, {minutes_of(prompts):4.1f} minutes"
    print(f"{language}/{folder.name:9}{size}", file=sys.stderr)


def prepare_language(folder: Path, data: Path, language: str) -> list[Prompt]:
    script, sounds = locate(folder, language)
    prompts, dropped = read_prompts(language, script, sounds)
    listing = data / language / "dropped.tsv"
    write_text(listing, "".join(f"{name}\t{reason}\n" for name, reason in dropped.items()))
    if not prompts:
        raise InputError(f"none of its prompts can be used: see {listing}.", script)
    write_folder(data / language / "all", language, prompts)
    print(f"{'':12}{len(dropped):4} dropped: {listing}", file=sys.stderr)
    return prompts


def prepare(prompts: Path, data: Path, languages: Sequence[str], port_minutes: float) -> None:
    *sources, target = languages
    for language in sources:
        prepare_language(prompts, data, language)
    test, rest = hold_out(prepare_language(prompts, data, target), TEST_MINUTES)
    if not 0 < port_minutes <= minutes_of(rest):
        raise InputError(f"--port-minutes cannot be {port_minutes:g}: there are {minutes_of(rest):.1f} to choose from.")
    write_folder(data / target / "test", target, test)
    write_folder(data / target / "not_test", target, rest)
    write_folder(data / target / "train", target, sample(rest, port_minutes, "train"))
    tables = (f'[{name}]\ncorpus = "{name}/all"\nlexicon = "{name}/lexicon.txt"\n' for name in sources)
    write_text(data / "languages.toml", "\n".join(tables))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prompts", type=Path, help="the unpacked prompts")
    parser.add_argument("data", type=Path, help="the folder to write")
    parser.add_argument("languages", nargs="+")
    parser.add_argument("--port-minutes", type=float, required=True, help="the size of the target's training set")
    try:
        prepare(**vars(parser.parse_args()))
    except InputError as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()
