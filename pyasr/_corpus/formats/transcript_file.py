"""The .txt or .lab file beside a recording."""

import re
from contextlib import suppress
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.text import read_lines, read_text
from pyasr._base.workbook import WORKBOOKS, read_sheets
from pyasr._corpus.formats.chat import read_chat
from pyasr._corpus.formats.pauses import part_pauses, spoken_lookalikes
from pyasr._corpus.formats.subtitles import read_subtitles
from pyasr._corpus.formats.textgrid import read_textgrid
from pyasr._corpus.formats.timed_rows import read_timed_rows
from pyasr._corpus.formats.turns import running_text
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, excerpt, untimed

_IN_TICKS = re.compile(r"(\d{1,15})\s+(\d{4,15})\s+(.+)")
_TICKS = 1e7  # in a second of HTK's
# Other formats get the extension .txt from an editor or a mail program.
_SAVED_AS_TEXT = (
    (r'^(File type = )?"(ooTextFile|Praat chronological)', read_textgrid),
    (r"^WEBVTT|^\d+\n[\d:,.]+ *--> *\d", read_subtitles),
    (r"^@(UTF8|Begin)\n", read_chat),
)
_TABLES = (".csv", ".tsv", ".txt")
_LISTS_AUDIO = re.compile(r"(?im)^(?!.*file:).*\.(wav|flac|mp3|ogg|m4a)\b")
_STAMP = re.compile(
    r"(?<![\d:])\d\d?:\d\d:\d\d|[\[(]\d\d?:\d\d[\d.,]*[\])]|^\d\d:\d\d\b|^\d+[.,]\d+\t|^\d+[.,]\d\d+ |\t\d+[.,]\d{3}\t"
)


def read_transcript(path: Path, encoding: str | None) -> Annotation:
    """Running text, or rows of times and text."""
    lines = list(read_lines(path, encoding))
    head = "\n".join(line[:200] for _, line in lines[:20])
    for sign, read in _SAVED_AS_TEXT:
        if re.search(sign, head):
            return read(path, encoding)
    if re.search(r"(?m)^\\(_sh|ref|tx) ", head):
        raise InputError("this is a Toolbox file. Import it into ELAN, and save it as .eaf.", path)
    if (labels := _labels_in_ticks([line for _, line in lines], path)) is not None:
        speech, pauses = part_pauses(labels, spoken_lookalikes(span.text for span in labels))
        text = " ".join(span.text for span in speech)
        return Annotation(path, [Tier("", untimed(text), is_speech=True, pauses=pauses)])
    if (timed := read_timed_rows(read_text(path, encoding), path)) is not None:
        return timed
    stamped = [(number, found[0]) for number, line in lines if (found := _STAMP.search(line))]
    if len(stamped) > 1 and 3 * len(stamped) >= len(lines):
        raise InputError(
            f"times such as {excerpt(stamped[0][1].strip())} would be read as words. Remove them, or write each line "
            "as start, end and text, with tabs between.",
            *(path, stamped[0][0]),
        )
    return Annotation(path, [running_text(line for _, line in lines)])


def _labels_in_ticks(lines: list[str], path: Path) -> list[Span] | None:
    """HTK and TIMIT count in units of their own. ELAN's milliseconds come between tabs."""
    found = list(filter(None, map(_IN_TICKS.fullmatch, lines)))
    if not found or len(found) < len(lines):
        return None
    if path.suffix.lower() != ".lab" and "\t" in lines[0] and max(int(each[2]) - int(each[1]) for each in found) < 3e5:
        return None
    return [Span(int(each[1]) / _TICKS, int(each[2]) / _TICKS, each[3]) for each in found]


def read_timed_table(path: Path, encoding: str | None) -> Annotation:
    """With no tiers if the table is about something else, such as pitch, or lists recordings."""
    text = read_text(path, encoding) if path.suffix.lower() in _TABLES else ""
    if path.suffix.lower() in WORKBOOKS and not path.name.startswith("~$"):
        with suppress(InputError):  # a damaged one has been named already
            text = "\n".join(line for sheet in read_sheets(path)[:1] for _, line in sheet.lines())
    found = None if _LISTS_AUDIO.search(text[:5000]) else read_timed_rows(text, path, is_table=True)
    texts = [text for tier in found.tiers for text in tier.texts] if found else []
    return found if found and (not texts or re.search(r"[^\W\d]", "".join(texts))) else Annotation(path, [])


def has_timed_rows(path: Path, encoding: str | None, *, with_recordings: bool) -> bool:
    """`with_recordings`: and a column of the ELAN files that they come from."""
    with suppress(InputError):
        if path.suffix.lower() in _TABLES and (not with_recordings or ".eaf" in read_text(path, encoding).lower()):
            table = read_timed_table(path, encoding)
            return any(not with_recordings or table.media or tier.recording for tier in table.tiers)
    return False
