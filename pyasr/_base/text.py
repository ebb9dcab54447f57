"""Reading users' text files, and the one spelling under which words are compared."""

import codecs
import gzip
import re
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path

from pyasr._base import limits
from pyasr._base.errors import EncodingError, InputError
from pyasr._base.files import IS_WINDOWS

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")  # in text copied from a terminal
_NO_BREAK_SPACES = "\u00a0\u2007\u202f"

APOSTROPHES = "'’‘ʼ`´＇"
SAME_LETTER: dict[str, str | None] = dict.fromkeys("\u2010\u2011", "-") | dict.fromkeys("\u200b\ufeff")
# Python lowers the Turkish İ to i and a combining dot, which no lexicon has.
_SAME_LETTER = str.maketrans({"İ": "i"} | dict.fromkeys(APOSTROPHES, "'") | SAME_LETTER)
_SPELLING = "'%&@׳"  # punctuation to Unicode, yet part of a word wherever it stands
JOINERS = "-_·:״־་\u200c\u200d"  # part of a word only inside it
_NOISE = r"<[^<>]+>|\[[^\[\]]+\]|\{[^{}]+\}|\+\+[^+]+\+\+|!sil\b"
_WHOLE_NOISE = re.compile(_NOISE)
_NOISE_IN_TEXT = re.compile(rf"(?<![^\W_])({_NOISE})(?![^\W_])", re.IGNORECASE)
WORD_BREAKS = "\u200b–—―…，。、；：！？،؛؟।॥፡።;"
_WORD_BREAK = re.compile(rf"[\s{WORD_BREAKS}]+|--+|\.\.+|(?<!\d),|,(?!\d)")


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a plain or gzipped file, with Unix line ends and no byte-order mark.

    `encoding` applies only where the file is not plainly Unicode, so that one flag can serve transcripts in a code
    page beside a lexicon in UTF-8.
    """
    content = _read_bytes(path)
    codec = _unicode_codec(content)
    if codec is None and encoding is None and _CONTROL.search(content):
        raise InputError("this is not plain text. Save it as UTF-8 text, or name its encoding with --encoding.", path)
    codec = codec or encoding or "utf-8"
    try:
        text = content.decode(codec)
    except LookupError:
        raise _no_code_page(codec) from None
    except UnicodeDecodeError as error:
        try:
            line = _unix_line_ends(content[: error.start].decode(codec, "replace")).count("\n") + 1
        except UnicodeError:
            raise _no_code_page(codec) from None
        raise EncodingError(
            f"byte 0x{content[error.start]:02X} is not {codec.upper()}. Save the file as UTF-8, or name its code page "
            "with --encoding (such as cp1252, cp1251, gb18030, euc-kr).",
            path,
            line,
        ) from None
    except UnicodeError:
        raise _no_code_page(codec) from None
    if codec == encoding and re.search("[\ud800-\udfff]", text):  # UTF-7 and the escape codecs let half a pair through
        raise EncodingError(f"this is not {codec.upper()}. Save the file as UTF-8.", path)
    if "\x1b" in text:
        text = _COLOUR_CODE.sub("", text)
    # Files joined with `cat` have marks in the middle, and DOS programs end a file with Ctrl-Z.
    return _unix_line_ends(text).replace("\ufeff", "").rstrip("\x1a\0")


def _no_code_page(codec: str) -> InputError:
    """Python also has codecs for other things than files, such as idna."""
    return InputError(f'--encoding "{codec}" is not known. Examples: cp1252, cp1251, gb18030, euc-kr.')


def read_lines(path: Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, stripped, with its number. No-break spaces become spaces."""
    text = read_text(path, encoding)
    for space in _NO_BREAK_SPACES:
        text = text.replace(space, " ")
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > limits.LINE_CHARACTERS:
            raise InputError(
                f"this line has {len(line):,} characters, and the limit is {limits.LINE_CHARACTERS:,}: break it up.",
                path,
                number,
            )
        if stripped := line.strip():
            yield number, stripped


def word_key(word: str) -> str:
    """The form under which transcript, lexicon and LM words are matched. Empty for bare punctuation."""
    if word.isascii() and word.isalnum():
        return word.lower()
    word = unicodedata.normalize("NFC", unicodedata.normalize("NFC", word).translate(_SAME_LETTER).lower())
    if word.isalnum():
        return word
    if is_noise(word):
        return "_".join(word.split())
    kept = "".join(letter for index, letter in enumerate(word) if spells(word, index)).strip(JOINERS)
    if not kept.strip("'" + JOINERS):
        return ""
    # What was dropped may have hidden a noise token, or stood between a letter and its accent.
    return kept if kept == word else word_key(kept)


def split_words(text: str) -> list[str]:
    """The keys of a transcript's words. A bracketed remark such as `[door slams]` is one noise token."""
    words = []
    for index, part in enumerate(_NOISE_IN_TEXT.split(text)):
        words += [part] if index % 2 else _WORD_BREAK.split(part)
    return [key for word in words if (key := word_key(word))]


def word_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where the pieces that `split_words` makes keys of start and end."""
    start = 0
    for index, part in enumerate(_NOISE_IN_TEXT.split(text)):
        gaps = [] if index % 2 else [edge for gap in _WORD_BREAK.finditer(part) for edge in gap.span()]
        edges = [start + edge for edge in (0, *gaps, len(part))]
        yield from zip(edges[::2], edges[1::2], strict=True)
        start += len(part)


def is_noise(key: str) -> bool:
    """True for tokens that mark something other than a word: `<unk>`, `[noise]`, `{laugh}`, `++um++`, `!sil`."""
    return _WHOLE_NOISE.fullmatch(key) is not None


def spells(word: str, index: int) -> bool:
    """Whether a character belongs to its word in any language."""
    letter = word[index]
    if letter in _SPELLING or letter in JOINERS:
        return True
    if letter in ".,/":  # 3.5 is not 35
        return word[index - 1 : index].isdigit() and word[index + 1 : index + 2].isdigit()
    category = unicodedata.category(letter)
    return category[0] != "P" and category not in ("Cc", "Cf")


def _read_bytes(path: Path) -> bytes:
    try:
        content = path.read_bytes()
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except FileNotFoundError:
        raise InputError("no such file.", path) from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("this gzip file is damaged or cut short: copy it again.", path) from None
    except OSError as error:
        if isinstance(error, IsADirectoryError) or (IS_WINDOWS and path.is_dir()):  # which just denies permission
            raise InputError("this is a folder, and a text file is needed.", path) from None
        raise InputError(f"cannot read this file: {error.strerror}.", path) from None


def _unicode_codec(content: bytes) -> str | None:
    """The codec that the bytes themselves show, if any."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return codec
    if b"\0" in content:
        return _unmarked_utf16(content)
    if b"\x1b" in content:  # the escapes of ISO 2022 are valid UTF-8 as well
        return None
    return "utf-8" if _decodes(content, "utf-8") else None


def _unmarked_utf16(content: bytes) -> str | None:
    """In the right byte order there are spaces or line ends, and no control characters."""
    found = []
    for codec in ("utf-16-le", "utf-16-be"):
        if _decodes(content, codec):
            text = content.decode(codec)
            if (gaps := sum(map(text.count, " \t\r\n"))) and not re.search(r"[\x00-\x08\x0e-\x19]", text):
                found.append((gaps, codec))
    return max(found)[1] if found else None


def _decodes(content: bytes, codec: str) -> bool:
    try:
        content.decode(codec)
    except UnicodeDecodeError:
        return False
    return True


def _unix_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
