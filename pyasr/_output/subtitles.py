"""Words grouped into phrases, and SubRip subtitles."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyasr._base.files import write_text
from pyasr._output.interval import Interval
from pyasr._writing.scripts import may_break_between

LINE_LETTERS = 42
LONGEST_SECONDS = 7.0
PARTING_PAUSE = 0.6  # seconds
NO_SPACE = "\u200b"  # ends a label that the next one follows with no space, as in Chinese or Thai
_MARKUP = re.compile(r"(?<=[<{])|(?<=--)(?=>)")  # the format has no escapes, but an invisible joiner breaks a tag


def unspaced(words: Sequence[Interval], is_spaced: Sequence[bool]) -> list[Interval]:
    """`is_spaced` from the next word. Words that no line may part become one."""
    joined: list[Interval] = []
    goes_on = False
    for place, (word, spaced) in enumerate(zip(words, is_spaced, strict=True)):
        word = Interval(joined[-1].start, word.end, joined.pop().label + word.label) if goes_on else word
        after = [each.label for each in words[place + 1 : place + 3]]
        is_open = bool(after) and not spaced
        goes_on = is_open and _width(word.label) < LINE_LETTERS / 2 and not may_break_between(words[place].label, after)
        joined.append(word._replace(label=word.label + NO_SPACE * (is_open and not goes_on)))
    return joined


def phrases(words: Sequence[Interval]) -> list[Interval]:
    """Runs of words that end at a pause, and are short enough for a subtitle of two lines."""
    found, waiting = [], [words] if words else []
    while waiting:
        run = waiting.pop()
        text = " ".join(word.label for word in run).replace(f"{NO_SPACE} ", NO_SPACE)
        phrase = Interval(run[0].start, run[-1].end, text)
        pause, *_, place = max(
            (
                (
                    round(run[i].start - run[i - 1].end, 2),
                    not run[i - 1].label.endswith(NO_SPACE),
                    min(i, len(run) - i),
                    i,
                )
                for i in range(1, len(run))
            ),
            default=(0, 0),
        )
        too_long = phrase.end - phrase.start > LONGEST_SECONDS or _width(text) > 2 * LINE_LETTERS
        if place and (too_long or pause >= PARTING_PAUSE):
            waiting += [run[place:], run[:place]]
        else:
            found.append(phrase)
    return found


def write_srt(path: Path, cues: Iterable[Interval]) -> None:
    blocks = (
        f"{number}\n{_clock(cue.start)} --> {_clock(cue.end)}\n{_lines(cue.label)}\n\n"
        for number, cue in enumerate(sorted(cues), 1)
    )
    write_text(path, "".join(blocks))


def _lines(text: str) -> str:
    lines = [""]
    for word in re.findall(f"[^ {NO_SPACE}]+[ {NO_SPACE}]?", " ".join(text.split())):
        if lines[-1] and _width(lines[-1] + word.rstrip()) > LINE_LETTERS:
            lines.append("")
        lines[-1] += word.rstrip(NO_SPACE)
    return _MARKUP.sub("\u2060", "\n".join(map(str.rstrip, lines)))


def _width(text: str) -> int:
    """A Chinese character takes the room of two letters, and an accent none."""
    if text.isascii():
        return len(text)
    shown = (each for each in text if unicodedata.category(each) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF" and not "가" <= each <= "힣") for each in shown)


def _clock(seconds: float) -> str:
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02},{milliseconds:03}"
