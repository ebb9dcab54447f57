"""CHAT, the format of CLAN and TalkBank (MacWhinney, The CHILDES project: tools for analyzing talk)."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.marked_text import joined, noise, turn_of
from pyasr._base.text import read_text
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, excerpt, media_named, one_line, untimed

_LINE = re.compile(r"([*%][^\s:]+|@[^:]*)(?::|(?<=@)|$)(.*)")
_FILE = r'%(?:snd|mov):\s?"[^"]*"[_ ]'
_TIMES = r"(\d{1,12})[_ ](\d{1,12})"
# Between bullets; as CLAN once wrote them; or with the bullets lost to an editor, after all the words.
_BULLET = re.compile(rf"[\x15•·](?:{_FILE})?{_TIMES}-?[\x15•·]|{_FILE}{_TIMES}|(?<!\S)(\d{{1,12}})_(\d{{1,12}})-?$")
_PAUSE = r"\([\d:.]+\)"
_TOKEN = re.compile(rf"\[[^\[\]]*\]|\x15[^\x15]*\x15|{_PAUSE}|[<>]|\+<|(?:(?!{_PAUSE})[^\s<>\[\x15])+|\[")
_TIMES_SAID = re.compile(r"\[x ?(\d{1,2})\]")
_PROSODY = re.compile(r"[⌈⌉⌊⌋][2-9]?|[‹›〔〕↑↓↻⇗↗→↘⇘∞≈≋≡∙∾⤆⤇⁑∆∇°◉▁▔☺♋∬∮§⁎⁇≠‡„^\x00-\x08]")
_IN_GREEK_LETTERS = re.compile("Ϋ|Ἡ")  # a yawn and a laugh, except among Greek letters
_GREEK = re.compile("[α-ω]")
_UNCLEAR = ("xxx", "yyy", "www")
# Codes and names that go to whoever has the role.
_ROLE = re.compile(
    r"(?i)(chi|mot|fat|par|inv|exp|int|sis|bro|gr[amf]|adu|obs|tea|stu|unk|spk|sub|pat|cli|doc|sp|s|"
    r"(target_)?(child|adult)|mother|father|participant|investigator|subject|speaker|interviewer|unknown)_?\d*"
)


class _Said(NamedTuple):
    line: int
    code: str
    text: str
    times: tuple[float, float] | None


def read_chat(path: Path, encoding: str | None) -> Annotation:
    """A tier for each speaker, with the words as they were said: repetitions stay, and corrections do not apply.

    pylangacq keeps only an utterance's first times, drops a colon inside a word, and gives no line for an error.
    """
    lines = _lines(read_text(path, encoding), path)
    headers = [(key.lower(), content) for _, key, content in lines if key.startswith("@")]
    first = dict(reversed(headers))
    is_ca = "CA" in re.split(r"[\s,-]+", first.get("@options", ""))
    said = [
        _Said(number, key[1:], *piece)
        for number, key, content in lines
        if key[0] == "*"
        for piece in _pieces(content, is_ca)
    ]
    people = (each.split() for each in first.get("@participants", "").split(","))
    names = {each[0]: each[1] for each in people if len(each) == 3 and not _ROLE.fullmatch(each[1])}  # code, name, role
    codes, tiers = list(dict.fromkeys(each.code for each in said)), []

    def tier(name: str, code: str, spans: list[Span], lost: tuple[str, ...] = ()) -> Tier:
        person = _person(code, headers) if code not in names and _ROLE.fullmatch(code) else None
        return Tier(name, spans, names.get(code, code), is_speech=True, lost=lost, person=person)

    if any(each.times for each in said):
        for code in codes:
            own = [each for each in said if each.code == code]
            lost = tuple(f"line {each.line}, {excerpt(each.text)}, has no times" for each in own if not each.times)
            tiers.append(tier(code, code, sorted(Span(*each.times, each.text) for each in own if each.times), lost))
    elif len(codes) == 1:
        tiers.append(tier("", codes[0], untimed(*(each.text for each in said))))
    elif said:
        turns = (joined([turn_of(names.get(each.code, each.code)), each.text]) for each in said)
        tiers.append(Tier("", untimed(*turns), is_speech=True))
    tiers += [Tier(name, [], is_speech=False) for name in dict.fromkeys(key for _, key, _ in lines if key[0] == "%")]
    media = first.get("@media", "").partition(",")[0].strip('" ')
    return Annotation(path, tiers, [media_named(media)] if media else [])


def _person(code: str, headers: list[tuple[str, str]]) -> str:
    """The day of birth, or else all of @ID if that gives an age."""
    born = (content for key, content in headers if key == f"@birth of {code.lower()}")
    ids = (content.split("|") for key, content in headers if key == "@id")
    return next(born, "") or next(("|".join(each) for each in ids if each[2:3] == [code] and any(each[3:4])), "")


def _lines(text: str, path: Path) -> list[tuple[int, str, str]]:
    """Each with its number and key, and joined with the lines that continue it."""
    found: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        is_main = bool(found) and found[-1][1][0] == "*"
        if is_main and re.match(_FILE, line.strip()):  # the times of the line before
            found[-1][2].append(line)
        elif (start := _LINE.fullmatch(line.strip())) and not (line[0] == "\t" and found and start[1][0] == "@"):
            found.append((number, start[1], [start[2]]))
        elif found and line[:1].isspace() and not (is_main and line.lstrip().startswith("*")):
            found[-1][2].append(line)
        elif line.strip():
            cause = f"{excerpt(line.strip())} should begin like *ANA: or %com: or @Date:, or with a tab if it goes on."
            raise InputError(cause, path, number)
    return [(number, key, one_line(" ".join(parts))) for number, key, parts in found]


def _pieces(content: str, is_ca: bool) -> Iterator[tuple[str, tuple[float, float] | None]]:
    """Times follow the words that they belong to. A whole line with times and no words awaits them."""
    start = 0
    for bullet in (*_BULLET.finditer(content), None):
        written = content[start : bullet.start() if bullet else None]
        times = [int(each) / 1000 for each in bullet.groups() if each] if bullet else []
        text = joined(_words(written, is_ca))
        if text or (times and not start and not written.strip(" .?!")):
            yield text, (times[0], times[1]) if times else None
        start = bullet.end() if bullet else start


def _words(written: str, is_ca: bool) -> list[str]:
    words, opened, last = list[str](), list[int](), 0  # where the open groups begin, and the last word or group
    for token in _TOKEN.findall(written):
        if token == "<":
            opened.append(len(words))
        elif token == ">":
            last = opened.pop() if opened else last
        elif repeated := _TIMES_SAID.fullmatch(token):
            words += words[last : last + 100] * (int(repeated[1]) - 1)
        elif token[0] not in "[\x15" and not re.fullmatch(_PAUSE, token) and (word := _as_said(token, is_ca)):
            last = len(words)
            words.append(word)
    return words


def _as_said(token: str, is_ca: bool) -> str:
    word = _PROSODY.sub("", token if _GREEK.search(token) else _IN_GREEK_LETTERS.sub("", token))
    if word.startswith(("+", "&{", "&}")) or re.match(r"0(?!\d)", word):  # linkers, ends of events, omitted words
        return ""
    if word.startswith(("&=", "&*")):  # a noise, or a word that another puts in
        return noise(word[2:].rstrip(".?!,"))
    if word.rstrip(".?!,") in _UNCLEAR:
        return noise(word[:3])
    if is_ca and (word[:1] == "(" or word[-1:] == ")") and not re.search(r".\(|\).", word):  # doubtful, but said
        word = word.strip("()")
    word = re.sub(r"↫([^↫]*)↫", lambda stutter: f" {stutter[1].replace('-', ' ')} ", word).replace("↫", "")
    word = re.sub(r"^&[-+~]?|\([^()]*\)|(?<=.)@[\w:$&+-]*|~", "", word).replace("+", " ")
    return word if word.strip(".?!,;: ") else ""
