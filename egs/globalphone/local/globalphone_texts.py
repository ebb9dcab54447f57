"""GlobalPhone's transcripts and pronunciation dictionaries."""

import re
from collections.abc import Mapping
from pathlib import Path

from pyasr import InputError
from pyasr.recipes import read_conf, read_lines, split_words

CONF = Path(__file__).parents[1] / "conf"
UTTERANCE = re.compile(r";\s*(\d+)\s*:")
ENTRY = re.compile(r"(\{[^{}]*\}|\S+)\s*(.*)")
VARIANT = re.compile(r"\(\d+\)$")
PHONE = re.compile(r"\{\s*([^\s{}]+)[^{}]*\}|([^\s{}]+)")  # with tags, as in {M_a WB}, or bare
PHONE_MARKS = re.compile(r"^M_|/\d$")
QUOTED = re.compile(r"`([^`']*)'")


def respell(text: str, letters: Mapping[str, str]) -> str:
    """With accented letters for their ASCII forms, and without quotation marks or the $ of a spelt letter."""
    text = QUOTED.sub(r"\1", text).replace("$", "")
    for written, letter in letters.items():
        text = text.replace(written, letter).replace(written.upper(), letter.upper())
    return text


def read_transcripts(folder: Path, encoding: str, letters: Mapping[str, str]) -> dict[str, str]:
    """By utterance, from trl/ or rmn/. In a speaker's file, such as PO001.trl, a line "; 7:" begins PO001_7."""
    texts: dict[str, str] = {}
    for path in sorted(folder.rglob(f"*.{folder.name}")):
        name = None
        for text in _lines(path, encoding):
            if match := UTTERANCE.match(text):
                name, text = f"{path.stem}_{int(match[1])}", text[match.end() :]
            if name and not text.startswith(";"):
                texts[name] = f"{texts.get(name, '')} {respell(text, letters)}".strip()
    return texts


def _lines(path: Path, encoding: str) -> list[str]:
    try:
        return [line for _, line in read_lines(path, encoding)]
    except InputError:  # a stray byte should spoil a word, and not the run
        return [line.decode(encoding, "replace").strip() for line in path.read_bytes().splitlines()]


def read_dictionary(path: Path, code: str, encoding: str, letters: Mapping[str, str]) -> list[tuple[str, str]]:
    """Words with their phones in IPA, from lines such as {dos(2)} {{M_d WB} M_o+ {M_s WB}}, or such without braces."""
    ipa, entries = read_conf(CONF / "phones.txt", code), []
    unknown: dict[str, int] = {}
    for number, line in read_lines(path, encoding):
        if line.startswith(";") or not (match := ENTRY.fullmatch(line)):
            continue
        words = split_words(respell(VARIANT.sub("", match[1].strip("{}")), letters))
        pronunciation = match[2][1:-1] if match[2].startswith("{") and match[1].startswith("{") else match[2]
        symbols = [PHONE_MARKS.sub("", tagged or bare) for tagged, bare in PHONE.findall(pronunciation)]
        # Silence and noises (+hGH, +QK) are pyasr's own.
        symbols = [symbol for symbol in symbols if symbol not in ("SIL", "WB") and not symbol.startswith("+")]
        for symbol in symbols:
            if symbol not in ipa:
                unknown.setdefault(symbol, number)
        if len(words) == 1 and symbols and not unknown:
            entries.append((words[0], " ".join(ipa[symbol] for symbol in symbols)))
    if unknown:
        remedy = f'Give each a line "{code} PHONE IPA" in {CONF / "phones.txt"}.'
        raise InputError(f"these phones are unknown: {' '.join(unknown)}. {remedy}", path, min(unknown.values()))
    return list(dict.fromkeys(entries))
