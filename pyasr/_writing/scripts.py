"""What other scripts have in place of Latin punctuation, and the letters that keyboards type in several ways."""

import re
import unicodedata
from collections.abc import Sequence

# Thai, Lao, Tibetan, Myanmar, Khmer, kana, Han and Yi.
UNSPACED = re.compile(
    "[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u31f0-\u31ff\u3400-\u9fff\ua000-\ua48f"
    "\uf900-\ufaff\uff66-\uff9f\U00020000-\U000323af]"
)
# They part words, as commas and full stops do. Armenian's marks of a question stand inside a word, and so are not here.
# csrc/pyasr/model/word_keys.cc has them too.
STOPS = (
    "\u037e։՝׃؞۔܀܁܂܃܄܅߸߹๚๛།༎༏༐༑༔၊။፣፤፥፦፧፨᙮᛫᛬᛭᜵᜶។៕៖᠂᠃᠄᠅᠈᠉᥄᥅᪨᪩᪪᪫᭞᭟᰻᰼᱾᱿‼‽⁇⁈⁉⳹⳺⳻⳾⵰꓾꓿꘍꘎꘏꛳꛴꛵꛶꛷꣎꣏꤯꧇꧈꧉꩝꩞꩟꯫"
    "﹐﹑﹒﹔﹕﹖﹗．｡､𑅁𑅂𑅃𞥞𞥟"
)
LATIN_KIN = dict(zip("（）﴾﴿༼༽［］【】〔〕〖〗｛｝＜＞：", "()()()[][][][]{}<>:", strict=True))

TATWEEL = "\u0640"  # it only stretches a word
_SHAPES = map(chr, (*range(0xFB00, 0xFDF0), *range(0xFE70, 0xFEFD)))  # ligatures, and a letter's shape in each place
PRESENTATION_FORMS = {
    shape: letters.replace(TATWEEL, "").strip()
    for shape in _SHAPES
    if (letters := unicodedata.normalize("NFKC", shape)) != shape and unicodedata.category(shape)[0] == "L"
}
KEYBOARD_VARIANTS = ("\u06a9\u0643", "\u06cc\u064a\u0649")  # kaf and yeh; some orthographies tell them apart
_AS_FIRST = {ord(each): variants[0] for variants in KEYBOARD_VARIANTS for each in variants}
_VOWEL_POINTS = re.compile("[\u05b0-\u05bd\u05bf\u05c1\u05c2\u064b-\u0652\u0670]")  # most writers leave them out

_SYLLABIC = re.compile("[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff]")  # a character is less than a syllable
_NO_LINE_START = re.compile("[ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮー々ゝゞヽヾๆໆฯ]")
_SYLLABLE_END = re.compile("[ะำະຳ་]$")
_SYLLABLE_START = re.compile("[เ-ไເ-ໄ]|[\u1000-\u102a](?![\u1037]?[\u1039\u103a])|[\u1780-\u17b3][\u17b6-\u17c8\u17d2]")
_SYLLABLE_GOES_ON = re.compile("[เ-ไເ-ໄ\u1039\u17d2]$")


def may_break_between(word: str, following: Sequence[str]) -> bool:
    """Whether a line may end after this word of a text without spaces. Words may be single letters."""
    after = "".join(following)
    if not (word and after) or _NO_LINE_START.match(after) or unicodedata.category(after[0])[0] == "M":
        return False
    if not (word[-1].isalnum() or unicodedata.category(word[-1])[0] == "M"):
        return True
    if not (_SYLLABIC.match(word[-1]) and _SYLLABIC.match(after)):
        return bool(UNSPACED.match(word[-1]) or UNSPACED.match(after))
    if _SYLLABLE_GOES_ON.search(word):
        return False
    are_words = all(sum(map(str.isalpha, each)) > 1 for each in (word, following[0]))
    return are_words or bool(_SYLLABLE_END.search(word) or _SYLLABLE_START.match(after))


def usual_spaces(words: Sequence[str]) -> list[bool]:
    """Whether one follows each word of a draft. Some languages write their words apart in Thai or Burmese letters."""
    are_apart = any(_SYLLABIC.match(word) for word in words) and any(sum(map(str.isalpha, word)) > 1 for word in words)
    pairs = zip(words, [*words[1:], ""], strict=False)
    return [are_apart or not (UNSPACED.match(word[-1:]) and UNSPACED.match(after)) for word, after in pairs]


def as_any_keyboard(letters: str) -> str:
    return _VOWEL_POINTS.sub("", letters.translate(_AS_FIRST))
