"""X-SAMPA and SAMPA, spelt out in IPA."""

import re

# Wells, Computer-coding the IPA: a proposed extension of SAMPA. Each symbol is followed by its IPA. A letter that is
# not listed stands for itself, and ◌ only carries a mark.
_SYMBOLS = r"""
t` ʈ  d` ɖ  J\ ɟ  g ɡ  G\ ɢ  ? ʔ  >\ ʡ  b_< ɓ  d_< ɗ  J\_< ʄ  g_< ɠ  G\_< ʛ  k_< ƙ  O\ ʘ  |\ ǀ  !\ ǃ  =\ ǂ  '=\ ǂ
|\|\ ǁ
F ɱ  n` ɳ  J ɲ  N ŋ  N\ ɴ  B\ ʙ  R\ ʀ  4 ɾ  r` ɽ  l\ ɺ
p\ ɸ  B β  T θ  D ð  K ɬ  K\ ɮ  S ʃ  Z ʒ  s` ʂ  z` ʐ  s\ ɕ  z\ ʑ  C ç  j\ ʝ  G ɣ  x\ ɧ
X χ  R ʁ  X\ ħ  ?\ ʕ  H\ ʜ  <\ ʢ  h\ ɦ
P ʋ  v\ ʋ  r\ ɹ  r\` ɻ  5 ɫ  l` ɭ  L ʎ  H ɥ  M\ ɰ  W ʍ  L\ ʟ
tS t͡ʃ  dZ d͡ʒ  ts\ t͡ɕ  dz\ d͡ʑ  ts` ʈ͡ʂ  tz` ɖ͡ʐ  tK t͡ɬ  kp k͡p  gb g͡b  Nm ŋ͡m
1 ɨ  } ʉ  M ɯ  I ɪ  Y ʏ  I\ ᵻ  U\ ᵿ  U ʊ  2 ø  @\ ɘ  8 ɵ  7 ɤ  @ ə  @` ɚ
E ɛ  9 œ  3 ɜ  3` ɝ  3\ ɞ  V ʌ  O ɔ  { æ  6 ɐ  & ɶ  A ɑ  Q ɒ
_0 ◌̥  _v ◌̬  _t ◌̤  _k ◌̰  _h ʰ  _> ʼ  _N ◌̼  _d ◌̪  _a ◌̺  _m ◌̻  _O ◌̹  _c ◌̜  _+ ◌̟  _- ◌̠  _r ◌̝  _o ◌̞  _A ◌̘  _q ◌̙
_" ◌̈  _x ◌̽  = ◌̩  _= ◌̩  _^ ◌̯  ~ ◌̃  _~ ◌̃  _e ◌̴  _} ◌̚  _w ʷ  ' ʲ  _j ʲ  _G ˠ  _?\ ˤ  _n ⁿ  _l ˡ  ` ˞
: ː  :\ ˑ  _X ◌̆  a_X ă  " ˈ  % ˌ  -\ ‿
_T ˥  _H ˦  _M ˧  _L ˨  _B ˩  _R ˩˥  _/ ˩˥  _F ˥˩  _\ ˥˩  _ ◌  ) ◌  - ◌  ^ ◌  ! ◌
"""
_IPA = {symbol: ipa.removeprefix("◌") for symbol, ipa in re.findall(r"(\S+) (\S+)", _SYMBOLS)}
_LONGEST_FIRST = re.compile("|".join(map(re.escape, sorted(_IPA, key=len, reverse=True))))
# In X-SAMPA: the French vowels that may be either of two, the Spanish palatal fricative, and the Arabic ʕ.
_SAMPA_ONLY = {"E/": "e", "A/": "a", "&/": "2", "O/": "o", "U~/": "e~", "jj": "j\\", "?`": "?\\"}
_EMPHATIC = re.compile("([tdszDl])`")  # Arabic's; only in X-SAMPA is this the mark of a retroflex


def from_xsampa(symbol: str) -> str:
    """Characters that X-SAMPA does not use are left as they are."""
    return _LONGEST_FIRST.sub(lambda match: _IPA[match[0]], re.sub(r"^'|_[1-6]$", "", symbol))


def from_sampa(symbol: str) -> str:
    """SAMPA is nearly a subset of X-SAMPA, but writes the syllabic mark first, and has a few symbols of its own."""
    symbol = _EMPHATIC.sub(r"\1_?\\", _SAMPA_ONLY.get(symbol, symbol))
    return from_xsampa(re.sub(r"^=(.+)", r"\1=", symbol))
