"""CHAT, the format of CLAN and TalkBank."""

import re
from collections.abc import Iterator
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.text import read_text
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, excerpt, media_named, one_line, untimed

_LINE = re.compile(r"([*%][^\s:]+|@[^:]*)(?::|(?<=@)|$)(.*)")
_BULLET = re.compile(r'[\x15•·](?:%(?:snd|mov):\s?"[^"]*"_)?(\d{1,12})_(\d{1,12})-?[\x15•·]')
_NOT_SAID = re.compile(r"\[[^\[\]]*\]|\x15[^\x15]*\x15|\([\d:.]+\)")  # codes, links to pictures, and pauses
_PROSODY = re.compile(r"[<>‹›⌈⌉⌊⌋↑↓⇗↗→↘⇘∞≈≋≡∙∆∇°◉▁▔☺♋∬∮§⁎⁇↫≠‡„^\x00-\x08]")
_UNCLEAR = ("xxx", "yyy", "www")


def read_chat(path: Path, encoding: str | None) -> Annotation:
    """A tier for each speaker, with the words as they were said: repetitions stay, and corrections do not apply.

    pylangacq keeps only an utterance's first times, drops a colon inside a word, and gives no line for an error.
    """
    said: list[tuple[int, str, str, tuple[float, float] | None]] = []
    headers: dict[str, str] = {}
    dependent: dict[str, None] = {}
    for number, key, content in _lines(read_text(path, encoding), path):
        if key.startswith("*"):
            said += [(number, key[1:], text, times) for text, times in _pieces(content)]
        elif key.startswith("%"):
            dependent[key] = None
        else:
            headers.setdefault(key.lower(), content)
    people = (each.split() for each in headers.get("@participants", "").split(","))
    names = {each[0]: each[1] for each in people if len(each) == 3}  # code, name and role
    tiers = []
    if any(times for *_, times in said):
        spans: dict[str, list[Span]] = {code: [] for _, code, *_ in said}
        lost: dict[str, list[str]] = {code: [] for code in spans}
        for number, code, text, times in said:
            if times:
                spans[code].append(Span(*times, text))
            else:
                lost[code].append(f"line {number}, {excerpt(text)}, has no times")
        for code, own in spans.items():
            tiers.append(Tier(code, sorted(own), names.get(code, code), is_speech=True, lost=tuple(lost[code])))
    elif said:
        tiers.append(Tier("", untimed(*(text for _, _, text, _ in said)), is_speech=True))
    tiers += [Tier(name, [], is_speech=False) for name in dependent]
    media = headers.get("@media", "").partition(",")[0].strip('" ')
    return Annotation(path, tiers, [media_named(media)] if media else [])


def _lines(text: str, path: Path) -> list[tuple[int, str, str]]:
    """Each with its number and key, and joined with the lines that continue it."""
    found: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if start := _LINE.fullmatch(line.strip()):
            found.append((number, start[1], [start[2]]))
        elif found and line[:1].isspace() and not line.lstrip().startswith("*"):
            found[-1][2].append(line)
        elif line.strip():
            cause = f"{excerpt(line.strip())} should begin like *ANA: or %com: or @Date:, or with a tab if it goes on."
            raise InputError(cause, path, number)
    return [(number, key, one_line(" ".join(parts))) for number, key, parts in found]


def _pieces(content: str) -> Iterator[tuple[str, tuple[float, float] | None]]:
    """Times follow the words that they belong to."""
    parts = _BULLET.split(content)
    for index in range(0, len(parts), 3):
        if text := one_line(" ".join(map(_as_said, _NOT_SAID.sub(" ", parts[index]).split()))):
            times = [int(each) / 1000 for each in parts[index + 1 : index + 3]]
            yield text, (times[0], times[1]) if times else None


def _as_said(token: str) -> str:
    word = _PROSODY.sub("", token)
    if word.startswith(("+", "&{", "&}")) or re.match(r"0(?!\d)", word):  # linkers, ends of events, omitted words
        return ""
    if word.startswith(("&=", "&*")):  # a noise, or a word that another puts in
        return f"[{word[2:] or 'noise'}]"
    if word.rstrip(".?!,") in _UNCLEAR:
        return f"[{word[:3]}]"
    word = re.sub(r"^&[-+~]?|\([^()]*\)|(?<=.)@[\w:$&+-]*", "", word).replace("+", " ")
    return word if word.strip(".?!,; ") else ""
