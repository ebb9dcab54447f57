"""Make data folders from the Free Spoken Digit Dataset: two halves of its native and of its non-native speakers."""

import ast
import re
from pathlib import Path

from pyasr import InputError
from pyasr.recipes import Clip, audible, run, split_by_speaker, write_dropped, write_folder

DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
RECORDING = re.compile(r"([0-9])_(.+)_[0-9]+")  # digit, speaker, take
NATIVE_COUNTRIES = ("AUS", "CAN", "GBR", "IRL", "NZL", "USA")


def read_accents(path: Path) -> dict[str, str]:
    """Such as "DEU/German", by speaker. The file is Python, and is parsed but never run."""
    try:
        table = next(node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Dict))
        return {speaker: str(facts["accent"]) for speaker, facts in ast.literal_eval(table).items()}
    except (SyntaxError, StopIteration, ValueError, KeyError, TypeError):
        raise InputError("this must read metadata = {'theo': {'accent': 'USA/neutral'}, ...}.", path) from None


def is_native(accent: str) -> bool:
    country, _, language = accent.partition("/")
    return country.upper() in NATIVE_COUNTRIES and language.lower() in ("", "neutral", "english")


def one_digit_grammar() -> str:
    """An ARPA bigram under which an utterance is one digit."""
    unigrams = ["-99 <s> -99", "-1 </s>", *(f"-1 {digit} -99" for digit in DIGITS)]
    bigrams = [line for digit in DIGITS for line in (f"-1 <s> {digit}", f"0 {digit} </s>")]
    header = ["\\data\\", f"ngram 1={len(unigrams)}", f"ngram 2={len(bigrams)}"]
    return "\n".join([*header, "", "\\1-grams:", *unigrams, "", "\\2-grams:", *bigrams, "", "\\end\\", ""])


def read_by_accent(corpus: Path, dropped: dict[str, str]) -> dict[str, list[Clip]]:
    recordings = min(corpus.resolve().rglob("recordings"), default=None)
    if recordings is None:
        raise InputError("there is no folder recordings in it. Name the folder that also has metadata.py.", corpus)
    accents = read_accents(recordings.with_name("metadata.py"))
    kinds: dict[str, list[Clip]] = {"native": [], "non-native": []}
    for path in sorted(recordings.glob("*.wav")):
        if not (match := RECORDING.fullmatch(path.stem)):
            dropped[path.stem] = "not named DIGIT_SPEAKER_TAKE"
        elif match[2] not in accents:
            dropped[path.stem] = "its speaker is not in metadata.py"
        else:
            clip = Clip(path.stem, match[2], path, DIGITS[int(match[1])])
            kinds["native" if is_native(accents[clip.speaker]) else "non-native"] += audible([clip], dropped)
    return kinds


def prepare(corpus: Path, data: Path) -> None:
    dropped: dict[str, str] = {}
    kinds = read_by_accent(corpus, dropped)
    write_dropped(data, dropped)
    halves = zip(*(split_by_speaker(clips, [0.5]) for clips in kinds.values()), strict=True)
    for half, (native, non_native) in enumerate(halves, 1):
        for kind, clips in {"native": native, "non-native": non_native, "both": native + non_native}.items():
            write_folder(data / str(half) / kind, clips)
    (data / "lm.arpa").write_text(one_digit_grammar(), "utf-8")


if __name__ == "__main__":
    run(prepare)
