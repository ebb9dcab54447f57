"""Thai in IPA with tone letters, a syllable at a time. With no dictionary, it misreads many loans from Sanskrit."""

import re

from commonvoice_sounds import Phones, Reading, rules, with_tone


def _by_letter(text: str) -> dict[str, Phones]:
    return {letter: phones for letters, phones in rules(text).items() for letter in letters}


_ONSETS = _by_letter(
    """ก=k ขฃคฅฆ=kʰ ง=ŋ จ=tɕ ฉชฌ=tɕʰ ซศษส=s ญย=j ฎด=d ฏต=t ฐฑฒถทธ=tʰ ณน=n บ=b ป=p ผพภ=pʰ ฝฟ=f
    ม=m ร=r ลฬ=l ว=w หฮ=h อ=ʔ"""
)
_CODAS = _by_letter("กขคฆ=k ง=ŋ จชซฎฏฐฑฒดตถทธศษส=t ญณนรลฬ=n บปพฟภ=p ม=m ย=j ว=w")
# The signs around the onset, which is "-".
_OPEN = rules("""-ะ=a -ำ=a,m ไ-=a,j ใ-=a,j ไ-ย=a,j เ-า=a,w เ-าะ=ɔ เ-ะ=e แ-ะ=ɛ โ-ะ=o เ-อะ=ɤ เ-ย=ɤː,j -็=ɔː -รร=a,n""")
_CLOSABLE = rules(
    """-ั=a -า=aː -ิ=i -ี=iː -ึ=ɯ -ื=ɯː -ือ=ɯː -ุ=u -ู=uː เ-=eː เ-็=e แ-=ɛː แ-็=ɛ โ-=oː -อ=ɔː -็อ=ɔ เ-อ=ɤː เ-ิ=ɤː
    เ-ีย=i,a เ-ือ=ɯ,a -ัว=u,a"""
)
_CLOSED = rules("-ว=u,a -รร=a -=o")
_BARE = rules("-=a")
_HIGH, _MIDDLE = "ขฃฉฐถผฝศษสห", "กจฎฏดตบปอ"
_MID, _LOW, _FALLING, _TOP, _RISING = "˧", "˨˩", "˥˩", "˦˥", "˩˦"
_MARKS = "\u0e48\u0e49\u0e4a\u0e4b"
_SIGN = "[\u0e30-\u0e3a\u0e47-\u0e4b]"  # it belongs to the consonant before it
_ONSET = "ห[งญนมยรลว]|อย(?=[\u0e48]?[าู])|[กขค][รลว]|[ปพ][รล]|ตร|ผล|[ก-ฮ]"
_SILENT = "(?:[ก-ฮ][\u0e34\u0e38]?\u0e4c)?"


def _pattern(form: str, coda: str) -> re.Pattern[str]:
    before, _, after = form.partition("-")
    above = after[:1] if re.match("[\u0e31\u0e34-\u0e39\u0e47]", after) else ""
    onset = "ห[งญนมยรลว]|[กขคปพ][รล]|[ก-ฮ]" if form == "-ว" else _ONSET
    return re.compile(
        f"{before}({onset}){above}([{_MARKS}]?){after[len(above) :]}{_SILENT}({coda}){_SILENT}(?!{_SIGN})"
    )


_CODA = f"[{''.join(_CODAS)}]"
_FORMS = [
    (_pattern(form, coda), vowel, cost)
    for forms, coda, cost in ((_OPEN, "", 1), (_CLOSABLE, f"{_CODA}?", 1), (_CLOSED, _CODA, 1.2), (_BARE, "", 1.5))
    for form, vowel in forms.items()
]


def thai(text: str) -> Reading:
    words: Reading = []
    for number, phrase in enumerate(text.replace("ๆ", " ๆ ").split()):
        words += words[-1:] if phrase == "ๆ" and number else _syllables(phrase)  # the sign repeats a word
    return words


def _syllables(phrase: str) -> Reading:
    """The cut with the fewest syllables and unwritten vowels."""
    best: dict[int, tuple[float, Reading]] = {0: (0, [])}
    for start in range(len(phrase)):
        for pattern, vowel, cost in _FORMS if start in best else ():
            # A last consonant may as well begin the next syllable.
            longest = pattern.match(phrase, start)
            shorter = pattern.fullmatch(phrase, start, longest.start(3)) if longest and longest[3] else None
            for match in filter(None, (longest, shorter)):
                total = best[start][0] + cost + 0.3 * (match[1] == "อ")  # which is more often a vowel
                if match.end() not in best or total < best[match.end()][0]:
                    best[match.end()] = total, [*best[start][1], (match[0], _phones(vowel, *match.groups()))]
    return best[len(phrase)][1] if len(phrase) in best else [(phrase, ())]


def _phones(vowel: Phones, onset: str, mark: str, coda: str) -> Phones:
    sounded = onset[1:] if len(onset) > 1 and onset[0] in "หอ" else onset
    rhyme = vowel + _CODAS.get(coda, ())
    is_long = "ː" in vowel[0] or vowel[1:] == ("a",)
    is_dead = rhyme[-1] in ("p", "t", "k") or (len(rhyme) == 1 and not is_long)
    is_low_class = onset[0] not in _HIGH + _MIDDLE
    if mark:
        tone = ((_FALLING, _TOP) if is_low_class else (_LOW, _FALLING)) + (_TOP, _RISING)
        chosen = tone[_MARKS.index(mark)]
    elif is_dead:
        chosen = (_FALLING if is_long else _TOP) if is_low_class else _LOW
    else:
        chosen = _RISING if onset[0] in _HIGH else _MID
    return with_tone((*(phone for each in sounded for phone in _ONSETS.get(each, ("r",))), *rhyme), chosen)
