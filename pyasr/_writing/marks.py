"""The marks that change a letter's sound or give its tone, and are no sound themselves."""

import re
import unicodedata

TONE_ACCENTS = "\u0300\u0301\u0302\u0304\u030b\u030c\u030f\u1dc4\u1dc5\u1dc6\u1dc7\u1dc8\u1dc9"
STRESS = "ˈˌꜛꜜ↑↓"  # these come before their syllable, and other tones after its vowel or its end
# Whatever the corpus, these spell no sound.
TONE_SIGNS = STRESS + "˥˦˧˨˩⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉↗↘ˊˋˆˇˉ˙ᴴᴹᴸ" + "".join(map(chr, range(0xA700, 0xA71B)))
LENGTH = "ːˑ:꞉·"
MODIFIERS = LENGTH + "ʰʱʲʷᶣˠˤˁˀˡ˞ʴʼ"
NASAL_ONSETS = "ᵐⁿᵑᶮᶯ"  # they go with the consonant that follows
TIES = "\u0361\u035c"
CONSONANTS_WITH_ACCENTS = "čćĉďǧǵĝĥǰĵǩḱľňřšśŝťžź"  # letters of their own even where vowels have these accents as tones
_HANGUL = re.compile("[가-힣]")


def is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def decomposed(text: str) -> str:
    """Accents apart from their letters. A Hangul syllable has none, and stays whole."""
    return text if _HANGUL.search(text) else unicodedata.normalize("NFD", text)


def shown(character: str) -> str:
    """A combining mark needs something to sit on."""
    return f"◌{character}" if is_mark(character[0]) else character
