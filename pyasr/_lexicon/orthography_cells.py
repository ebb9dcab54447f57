"""What people write into the cells of an orthography table."""

import re

SILENT = ("∅", "-", "NULL")

_BETWEEN_LETTERS = re.compile(r"(?<=[^\s,]), ?(?=[^\s,])| [,~/] | or ")
_BRACKETED = re.compile(r"<.+>|⟨.+⟩|‹.+›|〈.+〉")
_REMARK = re.compile(r"(^|\s)#(\s.*|$)")
_EXAMPLE = re.compile(r" (\([^()]{3,}\)$|(as in|as|like|e\.g\.,?) \S.*)")
_BETWEEN_SOUNDS = re.compile(r" [~/] | or |(?<=\S)[,;] ?(?=\S)|(?<=[/\]]) ?~? ?(?=\[)|(?<=/) ?~ ?(?=/)")
_BARE_TILDE = re.compile(r"(?<=\w)~(?=\w)")  # in SAMPA it is a nasal vowel's mark
_SOURCE = re.compile(r"[^/]*/(?=[^/]+$)")  # CLDF's "as the source has it/as it is meant"
_BOUNDARIES = ("+", "_")  # of morphemes and words, in CLDF


def is_chart_pair(capital: str, small: str) -> bool:
    return capital != small and capital.casefold() == small.casefold() and small == small.lower()


def letters_in(cell: str, strips_brackets: bool) -> list[str]:
    """A cell may list several: `A a`, `A/a`, `c, k`. A sign at its edge, or alone, is a letter."""
    found: list[str] = []
    for part in _BETWEEN_LETTERS.split(" ".join(cell.split())):
        forms = part.split(" ")
        if len(pair := part.split("/")) == 2 and pair[0] != pair[1] and pair[0].lower() == pair[1].lower():
            forms = pair
        if strips_brackets:
            forms = [each[1:-1] if _BRACKETED.fullmatch(each) else each for each in forms]
        capitals = {each.strip("()").replace("İ", "i").upper() for each in forms}
        if len(capitals) > 1 or (len(set(forms)) < len(forms) and len(forms[0]) > 1):
            raise ValueError(f'"{cell}" is not a letter or a run of letters. Give each its own line.')
        found += [each.strip("()") for each in forms] if len(forms) > 1 else forms
    return list(dict.fromkeys(found))


def phones_in(cell: str, letters: str, *, is_profile: bool) -> tuple[tuple[str, ...], str]:
    """The symbols, and what the user must be told of how they were read."""
    text, remark = _REMARK.sub("", " ".join(cell.split())).strip(" ,;"), ""
    if text.startswith("~ "):
        raise ValueError(
            f'"{letters} {text}" may be two letters or two sounds. Write the letters, a tab, and their usual sound.'
        )
    if example := _EXAMPLE.search(text):
        text, remark = text[: example.start()].strip(" ,;"), "what follows the phones is taken for a remark"
    first, *others = _BETWEEN_SOUNDS.split(text)
    if not first.isascii() or (first.startswith(f"{letters}~") and len(letters) == 1):
        first, *more = _BARE_TILDE.split(first)
        others += more
    if others:
        remark = "of several sounds only the first is used (give words with another in a --lexicon)"
    if len(first) > 2 and first[0] + first[-1] in ("//", "[]"):
        first = first[1:-1]
    symbols = [each[source.end() :] if (source := _SOURCE.match(each)) else each for each in first.split()]
    if symbols != first.split() and not is_profile:
        remark = "of two sounds with a slash between, the second is used, as in CLDF"
    return tuple(each for each in symbols if each not in (*SILENT, *_BOUNDARIES)), remark
