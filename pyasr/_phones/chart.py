"""The IPA chart. Binary features cannot tell a tap from a trill or ə from ʌ; the chart can."""

_LETTERS_BY_MANNER_AND_PLACE = {
    "plosive": "bilabial pb, alveolar td, retroflex ʈɖ, palatal cɟ, velar kɡ, uvular qɢ, glottal ʔ",
    "implosive": "bilabial ɓ, alveolar ɗ, palatal ʄ, velar ɠ, uvular ʛ",
    "click": "bilabial ʘ, dental ǀ, alveolar ǁ, postalveolar ǃ, palatal ǂ",
    "nasal": "bilabial m, labiodental ɱ, alveolar n, retroflex ɳ, palatal ɲ, velar ŋ, uvular ɴ",
    "trill": "bilabial ʙ, alveolar r, uvular ʀ",
    "tap": "alveolar ɾɺ, retroflex ɽ",
    "fricative": "bilabial ɸβ, labiodental fv, dental θð, alveolar szɬɮ, postalveolar ʃʒ, retroflex ʂʐ, "
    "alveolopalatal ɕʑ, palatal çʝ, velar xɣɧ, uvular χʁ, pharyngeal ħʕ, glottal hɦ",
    "approximant": "labiodental ʋ, alveolar ɹlɫ, retroflex ɻɭ, palatal jɥʎ, velar ɰwʍʟ",
}

# letter: (manner, place)
CONSONANTS = {
    letter: (manner, place)
    for manner, row in _LETTERS_BY_MANNER_AND_PLACE.items()
    for place, letters in (cell.split() for cell in row.split(","))
    for letter in letters
}

# letter: (steps from close, 0, to open, 6; steps from front, 0, to back, 4). Most lexicons mean a central vowel by a.
VOWELS: dict[str, tuple[float, float]] = {
    letter: position
    for letters, position in {
        "iy": (0, 0), "ɨʉ": (0, 2), "ɯu": (0, 4),
        "ɪʏ": (1, 1), "ʊ": (1, 3),
        "eø": (2, 0), "ɘɵ": (2, 2), "ɤo": (2, 4),
        "ə": (3, 2),
        "ɛœ": (4, 0), "ɜɞ": (4, 2), "ʌ": (4, 3), "ɔ": (4, 4),
        "æ": (5, 0), "ɐ": (5, 2),
        "ɶ": (6, 0), "a": (6, 1.6), "ɑɒ": (6, 4),
    }.items()
    for letter in letters
}  # fmt: skip

GLIDE_VOWELS = {"j": "i", "ɥ": "y", "w": "u", "ʍ": "u", "ɰ": "ɯ"}

# The marks that a unit keeps, in the order in which it spells them.
MARKS = {
    "\u0334": "dark",
    "\u032a": "dental",
    "\u033a": "apical",
    "\u033b": "laminal",
    "\u033c": "linguolabial",
    "\u031f": "advanced",
    "\u0320": "retracted",
    "\u031d": "raised",
    "\u031e": "lowered",
    "\u0318": "advanced-root",
    "\u0319": "retracted-root",
    "\u0339": "more-rounded",
    "\u031c": "less-rounded",
    "\u0348": "fortis",
    "\u0325": "voiceless",
    "\u032c": "voiced",
    "\u0324": "breathy",
    "\u0330": "creaky",
    "\u0329": "syllabic",
    "\u032f": "non-syllabic",
    "\u0308": "centralized",
    "\u033d": "mid-centralized",
    "\u0303": "nasalized",
    "\u0306": "extra-short",
    "\u031a": "unreleased",
    "˞": "rhotacized",
    "ʲ": "palatalized",
    "ʷ": "labialized",
    "ᶣ": "labiopalatalized",
    "ˠ": "velarized",
    "ˤ": "pharyngealized",
    "ⁿ": "nasal-release",
    "ˡ": "lateral-release",
    "ʼ": "ejective",
    "ˀ": "glottalized",
    "ʰ": "aspirated",
    "ː": "long",
}
