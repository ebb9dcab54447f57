"""Japanese in IPA. Janome cuts it into words and reads their kanji, which a romanization would take for Chinese."""

import re
import unicodedata
from collections.abc import Callable

from commonvoice_sounds import Phones, Reading, rules

_SOUNDS = rules(
    """a=a i=i u=ɯ e=e o=o si=ɕ,i zi=dʑ,i di=dʑ,i ti=tɕ,i tu=ts,ɯ du=z,ɯ hi=ç,i hu=ɸ,ɯ ni=ɲ,i wo=o r=ɾ y=j g=ɡ"""
)
_MORA = re.compile("(ッ*)([ァ-ヴ])([ャュョァィゥェォ]?)(ー*)")
_PALATALS = ("ɕ", "dʑ", "tɕ", "ç", "ɲ")
_AS_KATAKANA = {code: code + ord("ァ") - ord("ぁ") for code in range(ord("ぁ"), ord("ゔ") + 1)}


def japanese() -> Callable[[str], Reading]:
    from janome.tokenizer import Tokenizer

    tokenizer = Tokenizer()

    def read(text: str) -> Reading:
        words: list[tuple[str, str]] = []
        for token in (token for phrase in text.split() for token in tokenizer.tokenize(phrase)):
            assert not isinstance(token, str)
            kana = token.surface.translate(_AS_KATAKANA) if token.phonetic == "*" else token.phonetic
            before = words.pop() if words and words[-1][1].endswith("ッ") else ("", "")  # it doubles the next sound
            words.append((before[0] + token.surface, before[1] + kana))
        return [(word, _from_katakana(kana.rstrip("ッ"))) for word, kana in words]

    return read


def _from_katakana(kana: str) -> Phones:
    if _MORA.sub("", kana):
        return ()
    phones: list[str] = []
    for doubled, main, small, long in _MORA.findall(kana):
        mora = _sounds(main)
        if small:
            *glide, vowel = _sounds(small)
            onset = mora[:-1] or ["w" if mora == ["ɯ"] else "j"]
            mora = [*onset, *([] if onset[-1] in (*_PALATALS, "j") else glide), vowel]
        mora[0] += "ː" * (bool(doubled) and len(mora) > 1)
        mora[-1] += "ː" * bool(long)
        phones += mora
    return tuple(phones)


def _sounds(kana: str) -> list[str]:
    if kana == "ン":
        return ["ɴ"]
    name = unicodedata.name(kana).split()[-1].lower()  # such as "ka" or "si"
    return list(_SOUNDS.get(name) or (phone for each in name for phone in _SOUNDS.get(each, (each,))))
