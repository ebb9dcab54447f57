"""What a transcript holds besides the words that were said: remarks, pauses and speakers' names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pyasr._base.marked_text import REMARK, SPEAKER, Remark, marks_of
from pyasr._base.speaker_labels import is_role
from pyasr._writing.scripts import LATIN_KIN, UNSPACED

BRACKETS = ("auto", "speech", "remarks")  # what words in brackets are
SPEECH, PAUSE = "speech in brackets", "pause"  # kinds of remark, beside those that a file can mark

USUAL_REMARKS = ("xxx", "xxxx", "xxxxx", "yyy", "???", "***")
USUAL_REMARK_WORDS = tuple(
    """applause background bark barking barks beep breath breathes breathing chuckle chuckles clears click cough
    coughing coughs cries crosstalk crying door eps exhales filler foreign giggles hesitation illegible inaudible
    incomprehensible indistinct inhales laugh laughing laughs laughter lipsmack music noise noises nsn oov overlap
    overlapping pause ringing rings sic sigh sighs sil silence singing slams smack sneeze sneezes sniff sniffs spn
    static tone unclear unintelligible unk unknown whisper whispering whispers x xx xxx yawns
    bruit rire rires toux ininteligible pausa risa risas ruido inaudível risos ruído hustet lachen lacht unverständlich
    нрзб смех пауза 笑 笑声 笑聲 音乐 音樂 掌声 掌聲 咳嗽 噪音 笑い 音楽 拍手 웃음 음악 박수 ضحك موسيقى تصفيق""".split()  # noqa: SIM905
)

_PAIRS = {"(": r"\(\([^()]*\)\)|\([^()]*\)", "[": r"\[[^\[\]]*\]", "<": r"<[^<>]*>", "{": r"\{[^{}]*\}"}
_TAGS = {"+": r"\+\+[^+\s]+\+\+", "%": r"(?<!\w)%[^\W\d][\w-]*%(?!\w)", "!": r"(?<!\w)!(?i:sil)\b"}
_SIGN = re.compile(r"[(\[<{+%!:]")
_LABEL = r"(?<!\S)\*?[^\W\d_][\w-]{0,30}(?: ?\d{1,2})?:(?!\S)"
_PAUSE = re.compile(r"\.+|…|-+|(\d+:)?\d*[.,]\d*\s?s?|\d+\s?(m?s|sec)")
_LONGEST_OPTIONAL = 3  # letters in brackets at a word's edge that belong to it, as in "word(s)"
_WORDS = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True)
class Conventions:
    remarks: tuple[str, ...] = USUAL_REMARKS  # they need no brackets
    remark_words: tuple[str, ...] = USUAL_REMARK_WORDS  # brackets that hold one of them are never speech
    brackets: str = "auto"
    # Found anew for each corpus:
    spoken: frozenset[str] = frozenset()  # what brackets hold that is speech
    speakers: frozenset[str] = frozenset()  # names that are not in capitals


@dataclass(frozen=True)
class RemarkFinder:
    conventions: Conventions
    own_letters: frozenset[str]  # signs and capitals that spell words, and so mark nothing

    def find(self, text: str) -> list[Remark]:
        """What the text's file has marked, and what the rest seems to hold."""
        if not (marks := marks_of(text)):
            return list(self._guessed(text))
        rest = list(text)
        for each in marks:
            rest[each.start : each.end] = "\n" * (each.end - each.start)
        guessed = self._guessed("".join(rest))
        free = (
            own
            for own in guessed
            if not any(own.start <= each.start < own.end for each in marks if each.end > each.start)
        )
        return sorted([*marks, *free], key=lambda each: (each.start, each.end))

    def _guessed(self, written: str) -> Iterator[Remark]:
        text = written if written.isascii() else written.translate(self._latin_kin)
        for match in self._pattern.finditer(text) if self._may_have_one(text) else ():
            if match.lastgroup == "label":
                name = match[0].strip("*: ")
                if self._is_speaker(name, match, text):
                    yield Remark(SPEAKER, *match.span(), name)
            elif match.lastgroup != "pair":
                yield Remark(REMARK, *match.span(), match[0].strip("%"))
            elif kind := self._kind(content := match[0].strip("()[]<>{}").strip(), match, text):
                first = text.index(content, match.start())
                yield Remark(kind, *match.span(), written[first : first + len(content)])

    def _may_have_one(self, text: str) -> bool:
        """Far quicker than the pattern."""
        small = text.lower()
        return _SIGN.search(text) is not None or any(each.lower() in small for each in self.conventions.remarks)

    def names_a_noise(self, content: str) -> bool:
        words = _WORDS.findall(content.lower())
        return not words or content.lower() in self._remark_words or not self._remark_words.isdisjoint(words)

    def _kind(self, content: str, match: re.Match[str], text: str) -> str | None:
        """None for letters of a word that may not have been said."""
        if match[0][0] == "(" and _PAUSE.fullmatch(content):
            return PAUSE
        if self.names_a_noise(content):
            return REMARK
        beside = text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        touching = sum(each.isalpha() and not UNSPACED.match(each) for each in beside)
        if " " not in content and (touching == 2 or (touching and len(content) <= _LONGEST_OPTIONAL)):
            return None
        how = self.conventions.brackets
        return SPEECH if how == "speech" or (how == "auto" and content in self.conventions.spoken) else REMARK

    def _is_speaker(self, name: str, match: re.Match[str], text: str) -> bool:
        if name in self.conventions.speakers or is_role(name):
            return True
        if not name.isupper() or text.isupper() or not self.own_letters.isdisjoint(name):
            return False
        return len(name) > 1 or (":" not in self.own_letters and not text[: match.start()].rsplit("\n", 1)[-1].strip())

    @cached_property
    def _latin_kin(self) -> dict[int, str]:
        return {ord(sign): kin for sign, kin in LATIN_KIN.items() if sign not in self.own_letters}

    @cached_property
    def _remark_words(self) -> frozenset[str]:
        return frozenset(word.lower() for word in self.conventions.remark_words)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        pairs, tags = (
            [form for sign, form in each.items() if sign not in self.own_letters] for each in (_PAIRS, _TAGS)
        )
        listed = sorted(self.conventions.remarks, key=len, reverse=True)
        tags += [rf"(?<![\w?*])(?i:{re.escape(remark)})(?![\w?*])" for remark in listed]
        names = sorted(self.conventions.speakers, key=lambda name: (-len(name), name))
        labels = "|".join([*(rf"(?<!\S){re.escape(name)} ?:" for name in names), _LABEL])
        return re.compile(
            f"(?P<pair>{'|'.join(pairs) or '(?!)'})|(?P<tag>{'|'.join(tags) or '(?!)'})|(?P<label>{labels})"
        )
