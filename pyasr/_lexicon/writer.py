"""Writing a lexicon in other units."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pyasr._base.files import write_text
from pyasr._lexicon.lexicon import Lexicon, Variant
from pyasr._phones import tone_of, toned, toneless
from pyasr._writing.marks import TONE_ACCENTS


def rewritten(lexicon: Lexicon, mapping: Mapping[str, Sequence[str]]) -> Lexicon:
    """Each unit that `mapping` has is replaced by one or more. Variants that become alike merge."""

    def rewrite(variant: Variant) -> Variant:
        units = tuple(new for unit in variant.units for new in mapping.get(unit, (unit,)))
        return Variant(units, units, variant.probability)

    return Lexicon.from_entries(
        ((word.spelling, rewrite(variant)) for word in lexicon.words.values() for variant in word.variants),
        lexicon.writing,
    )


def write_lexicon(path: Path, lexicon: Lexicon) -> None:
    """In IPA, with a column of probabilities if any is below 1."""
    entries = [(word.spelling, variant) for word in lexicon.words.values() for variant in word.variants]
    weighted = any(variant.probability < 1 for _, variant in entries)
    lines = (
        "\t".join(
            [
                spelling,
                *([repr(variant.probability)] if weighted else []),
                " ".join(map(_with_accent_alone, variant.units)),
            ]
        )
        + "\n"
        for spelling, variant in entries
    )
    write_text(path, "".join(lines))


def _with_accent_alone(unit: str) -> str:
    """Other marks of tone would pass for sounds, and the word's spelling has them."""
    return toned(toneless(unit), "".join(mark for mark in tone_of(unit) if mark in TONE_ACCENTS))
