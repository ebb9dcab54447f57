"""Run it to write csrc/pyasr/text/unicode_tables.h from this Python's Unicode database."""

import sys
import textwrap
import unicodedata
from itertools import groupby
from pathlib import Path

HEADER = Path(__file__).parents[2] / "csrc/pyasr/text/unicode_tables.h"
LETTER, MARK, OTHER = range(3)


def category(character):
    name = unicodedata.category(character)
    return LETTER if name in ("Ll", "Lu", "Lo") else MARK if name[0] == "M" else OTHER


def _table(kind, name, rows):
    cells = " ".join("{" + ",".join(f"{each:#x}" if each > 255 else str(each) for each in row) + "}," for row in rows)
    return "\n".join([f"inline constexpr {kind} {name}[] = {{", *textwrap.wrap(cells, 120), "};"])


def text():
    assigned = [each for each in map(chr, range(sys.maxunicode + 1)) if unicodedata.category(each) != "Cn"]
    runs = groupby(assigned, lambda each: (category(each), unicodedata.combining(each)))
    decompositions = []
    for each in assigned:
        if (parts := unicodedata.decomposition(each)) and not parts.startswith("<"):
            first, second, *_ = *(int(part, 16) for part in parts.split()), 0
            decompositions.append((ord(each), first, second, int(unicodedata.normalize("NFC", each) == each)))
    return f"""\
// The properties of characters in Unicode {unicodedata.unidata_version}. tests/core/unicode_tables.py writes this file.
#pragma once

#include <cstdint>

namespace pyasr::unicode {{

// It lasts until the next begins.
struct Run {{
  char32_t first;
  uint8_t category, combining_class;
}};

struct Decomposition {{
  char32_t whole, first, second;  // with no second, it is 0
  uint8_t composes;
}};

// clang-format off
{_table("Run", "kRuns", [(ord(next(run)), *properties) for properties, run in runs])}

{_table("Decomposition", "kDecompositions", decompositions)}
// clang-format on

}}  // namespace pyasr::unicode
"""


if __name__ == "__main__":
    HEADER.write_text(text(), "utf-8")
