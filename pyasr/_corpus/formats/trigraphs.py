r"""Praat's backslash trigraphs, as its manual lists them under "Special symbols": \sh is ʃ."""

import re
import unicodedata

# Each entry is the two signs after the backslash, then the letter.
_VOWELS = "abɒ aeæ asɑ atɐ ctɔ efɛ erɜ e-ɘ hsʊ icɪ idɿ irʅ i-ɨ kbɞ mtɯ oeœ o-ɵ o/ø rhɤ srɚ swə u-ʉ vtʌ ycʏ Oeɶ"
_CONSONANTS = (
    "9eʕ 9-ʢ ?gʔ ?-ʡ bcʙ bfβ b^ɓ ccɕ cfχ dhð d.ɖ d^ɗ ffɸ fhɾ f.ɽ gcɢ gfɣ gsɡ g^ɠ G^ʛ hcʜ hjɧ htɥ h-ħ h^ɦ jcʝ j-ɟ j^ʄ "
    "lcʟ lzɮ l-ɬ l.ɭ l~ɫ mjɱ mlɰ ncɴ ngŋ njɲ n.ɳ rcʀ riʁ rlɺ rtɹ r.ɻ shʃ s.ʂ tfθ tsʦ tSʧ t.ʈ vsʋ wtʍ ytʎ zcʑ zhʒ z.ʐ "
    "O.ʘ |1ǀ |2ǁ |-ǂ"
)
_MODIFIERS = "apʼ hr˞ '1ˈ '2ˌ :fː .fˑ ^9ˁ ^?ˀ ^fᶠ ^gˠ ^hʰ ^jʲ ^lˡ ^mᵐ ^nⁿ ^sˢ ^wʷ ^xˣ ^yʸ ^Gᶭ ^Hʱ ^Mᵚ ^Nᵑ ^Yᶣ _u‿"
_DIACRITICS = (
    "0v\u0325 0^\u030a 3v\u0339 cn\u031a cv\u031c li\u0361 nv\u032f v^\u030c Dv\u033b Nv\u032a N^\u0306 Tv\u031e "
    "T(\u0318 T)\u0319 T^\u031d Uv\u033a '^\u0301 `^\u0300 ^^\u0302 +v\u031f -v\u0320 -^\u0304 :v\u0324 :^\u0308 "
    "|v\u0329 ~v\u0330 ~<\u0334 ~^\u0303"
)
_EUROPEAN = "AeÆ O/Ø d-đ D-Đ l/ł L/Ł ssß thþ ThÞ !d¡ ?d¿ a_ª o_º FIﬁ FLﬂ"
_GREEK = (
    "alα beβ gaγ deδ epε zeζ etη teθ ioι kaκ laλ muμ nuν xiξ onο piπ roρ siσ taτ upυ fiφ ciχ psψ omω "
    "AlΑ BeΒ GaΓ DeΔ EpΕ ZeΖ EtΗ TeΘ IoΙ KaΚ LaΛ MuΜ NuΝ XiΞ OnΟ PiΠ RoΡ SiΣ TaΤ UpΥ FiΦ CiΧ PsΨ OmΩ s2ς t2ϑ f2ϕ o2ϖ"
)
_SIGNS = 'bs\\ un_ [f[ ]f] |f| "l“ "r” <<« >>» --– .c· dg° ^|↑ _|↓ ->→ <-← O|∅'
_ACCENTS = {
    '"': "\u0308",
    "'": "\u0301",
    "`": "\u0300",
    "^": "\u0302",
    "~": "\u0303",
    "<": "\u030c",
    ";": "\u0328",
    ",": "\u0327",
    ":": "\u030b",
    "!": "\u0307",
    "o": "\u030a",
}
_ACCENTED = """a" e" i" o" u" y" a' c' e' i' n' o' s' u' y' z' a` e` i` o` u` a^ e^ i^ o^ u^ a~ n~ o~
c< d< e< g< n< r< s< t< z< a; e; c, o: u: z! ao uo"""

TRIGRAPHS = {
    entry[:2]: entry[2]
    for group in (_VOWELS, _CONSONANTS, _MODIFIERS, _DIACRITICS, _EUROPEAN, _GREEK, _SIGNS)
    for entry in group.split()
} | {
    letter + sign: unicodedata.normalize("NFC", letter + _ACCENTS[sign])
    for small, sign in map(tuple, _ACCENTED.split())
    for letter in (small, small.upper())
}
_TRIGRAPH = re.compile(r"\\(" + "|".join(map(re.escape, TRIGRAPHS)) + ")")


def without_trigraphs(label: str) -> str:
    """As Praat shows it. Any other backslash stays."""
    return _TRIGRAPH.sub(lambda found: TRIGRAPHS[found[1]], label)
