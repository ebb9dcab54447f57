"""Praat's TextGrids: long, short, chronological and binary."""

import re
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.text import read_text
from pyasr._corpus.formats.pauses import part_pauses, spoken_lookalikes
from pyasr._corpus.formats.textgrid_binary import LARGEST_TIME, MAGIC, RawTier, binary_tiers
from pyasr._corpus.formats.trigraphs import without_trigraphs
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, one_line

# As in Praat, only strings and free-standing numbers count, so both forms read alike. praatio's patterns are misled
# by labels that look like the file's own keywords, and give no line for an error.
_TOKEN = re.compile(r'"((?:[^"]|"")*)"|!.*|(?<![^\s=])([-+]?\.?\d[\d.,]*(?:[eE][-+]?\d+)?)(?!\S)')
_CHRONOLOGICAL = '"Praat chronological TextGrid text file"'


def read_textgrid(path: Path, encoding: str | None) -> Annotation:
    """Intervals come without their pauses. A tier of points has only its name."""
    warnings: list[str] = []
    if (content := _binary_content(path)) is not None:
        found = binary_tiers(content, path)
    elif _CHRONOLOGICAL in (text := read_text(path, encoding))[:1000]:
        found = _chronological_tiers(_Tokens(text, path))
    elif re.search(r'"ooTextFile[^"]*"[^"]*"TextGrid"', text[:1000]):
        found = _listed_tiers(_Tokens(text, path), warnings)
    else:
        raise InputError('this is not a TextGrid. In Praat, choose "Save as text file".', path, 1)
    intervals = [sorted(span._replace(text=_shown(span.text)) for span in spans or ()) for _, spans in found]
    words = spoken_lookalikes(span.text for spans in intervals for span in spans)
    tiers = []
    for (name, raw), spans in zip(found, intervals, strict=True):
        speech, pauses = part_pauses(spans, words)
        tiers.append(Tier(_shown(name), speech, is_speech=False if raw is None else None, pauses=pauses))
    return Annotation(path, tiers, warnings=tuple(warnings))


def _shown(label: str) -> str:
    return one_line(without_trigraphs(label))


def _binary_content(path: Path) -> bytes | None:
    try:
        with path.open("rb") as file:
            return MAGIC + file.read() if file.read(len(MAGIC)) == MAGIC else None
    except OSError:
        return None  # the reader of text will say why


class _Tokens:
    def __init__(self, text: str, path: Path) -> None:
        self.text = text
        self._path = path
        self._matches = (match for match in _TOKEN.finditer(text) if match.lastindex)
        self._next = next(self._matches, None)

    def at_end(self) -> bool:
        return self._next is None

    def at_number(self) -> bool:
        return self._next is not None and self._next[1] is None

    def at_class(self) -> bool:
        return self._next is not None and self._next[1] in ("IntervalTier", "TextTier", "PointTier")

    def string(self) -> str:
        if self._next is None or self._next[1] is None:
            raise self.damage("a text in quotes")
        found, self._next = self._next[1], next(self._matches, None)
        return found.replace('""', '"')

    def number(self) -> float:
        try:
            found = float(((self._next and self._next[2]) or "").replace(",", "."))
        except ValueError:
            raise self.damage("a number") from None
        if abs(found) > LARGEST_TIME:
            raise self.damage("a smaller number")
        self._next = next(self._matches, None)
        return found

    def damage(self, expected: str) -> InputError:
        if self._next is None:
            return InputError("the TextGrid is cut short: copy it again.", self._path, self.text.count("\n") + 1)
        return InputError(
            f'expected {expected}, and found {self._next[0][:40]!r}. Check that a " in a label is written "".',
            self._path,
            self.text.count("\n", 0, self._next.start()) + 1,
        )


def _listed_tiers(tokens: _Tokens, warnings: list[str]) -> list[RawTier]:
    """Scripts and editors leave counts wrong, so the entries themselves say where a tier ends."""
    while tokens.string() != "TextGrid":
        pass
    tokens.number(), tokens.number()
    declared = 0 if tokens.at_end() else tokens.number()
    tiers: list[RawTier] = []
    while not tokens.at_end():
        has_intervals, name, end = _heading(tokens)
        count, entries = tokens.number(), []
        while tokens.at_number():
            entries.append(_entry(tokens, has_intervals))
        if len(entries) < count and tokens.at_end() and (not entries or entries[-1].end < end - 1e-6):
            raise tokens.damage("an interval")
        if len(entries) != count:
            warnings.append(f'the tier "{name}" should have {count:g} entries, and has {len(entries)}; all are read')
        tiers.append((name, entries if has_intervals else None))
    if len(tiers) != declared:
        warnings.append(f"it should have {declared:g} tiers, and has {len(tiers)}")
    return tiers


def _chronological_tiers(tokens: _Tokens) -> list[RawTier]:
    tokens.string(), tokens.number(), tokens.number(), tokens.number()
    tiers: dict[float, RawTier] = {}
    while not tokens.at_end() and not tokens.at_number():
        has_intervals, name, _ = _heading(tokens)
        tiers[len(tiers) + 1] = name, [] if has_intervals else None
    while not tokens.at_end():
        if (number := tokens.number()) not in tiers:
            raise tokens.damage(f"an entry of one of the {len(tiers)} tiers")
        spans = tiers[number][1]
        entry = _entry(tokens, spans is not None)
        if spans is not None:
            spans.append(entry)
    return list(tiers.values())


def _heading(tokens: _Tokens) -> tuple[bool, str, float]:
    """Whether a tier has intervals, its name and its end."""
    if not tokens.at_class():
        raise tokens.damage('"IntervalTier" or "TextTier"')
    kind, name, _, end = tokens.string(), tokens.string(), tokens.number(), tokens.number()
    return kind == "IntervalTier", name, end


def _entry(tokens: _Tokens, is_interval: bool) -> Span:
    start = tokens.number()
    return Span(start, tokens.number() if is_interval else start, tokens.string())
