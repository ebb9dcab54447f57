"""From the script that Asterisk's speakers were given to the words that they said.

Where the script leaves doubt about that, the prompt is dropped: there is speech to spare.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

import soundfile

from pyasr.recipes import read_conf, read_lines, split_words

CONF = Path(__file__).parents[1] / "conf"
WORD = re.compile(r"\w+(?:['’-]\w+)*")
SYMBOL_GLOSS = re.compile(r"\[\W?\]")  # as in "dollar [$]"
DOUBTS = {
    "a remark in brackets, which may or may not be said": re.compile(r"[][<>()]"),
    "a number, which can be read in several ways": re.compile(r"\d"),
    "a symbol, which can be read in several ways": re.compile(r"[^\w\s.,:;!?¿¡'’\"“”«»…–-]|_"),
    "an abbreviation or an address": re.compile(r"\b[A-ZА-Я]{2,}\b|\b\w\.\w\b|\w\.(com|org|net)\b"),
    "Latin letters among Cyrillic": re.compile(r"(?i)[a-z].*[а-я]|[а-я].*[a-z]"),
}
FEWEST_LETTERS_A_SECOND, MOST_LETTERS_A_SECOND = 5, 19
SECONDS_OF_SILENCE = 0.8  # at most, at the two ends of a prompt together


class Unusable(Exception):
    """Says why a prompt cannot be used."""


@dataclass(frozen=True)
class Prompt:
    name: str
    audio: Path
    seconds: float
    sentences: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


def read_prompts(language: str, script: Path, sounds: Path) -> tuple[list[Prompt], dict[str, str]]:
    """The prompts that can be trusted, and the reason against each of the others."""
    lines = [line.partition(":") for _, line in read_lines(script) if not line.startswith(";")]
    counts = Counter(name for name, _, _ in lines)
    texts = {name: text.strip() for name, _, text in reversed(lines)}
    digits = {digit: texts[f"digits/{digit}"] for digit in "0123456789" if f"digits/{digit}" in texts}
    spellings = digits | read_conf(CONF / "spellings.txt", language)
    excluded = read_conf(CONF / "excluded.txt", language)
    prompts, dropped = [], {}
    for name, text in sorted(texts.items()):
        try:
            for pattern, reason in excluded.items():
                if fnmatchcase(name, pattern):
                    raise Unusable(reason)
            if counts[name] > 1:
                raise Unusable("two texts")
            prompts.append(_with_audio(name, clean(text, spellings), sounds / f"{name}.wav"))
        except Unusable as reason:
            dropped[name] = str(reason)
    return _restore_yo(prompts), dropped


def clean(text: str, spellings: Mapping[str, str]) -> tuple[str, ...]:
    """The sentences of a text, in lower case and without punctuation."""
    text = SYMBOL_GLOSS.sub("", text)
    text = WORD.sub(lambda word: spellings.get(word[0], spellings.get(word[0].lower(), word[0])), text)
    for reason, pattern in DOUBTS.items():
        if pattern.search(text):
            raise Unusable(reason)
    sentences = tuple(
        " ".join(words) for part in re.split(r"[.!?]", text.replace(":", " ")) if (words := split_words(part))
    )
    if not sentences:
        raise Unusable("no text")
    return sentences


def _with_audio(name: str, sentences: tuple[str, ...], audio: Path) -> Prompt:
    try:
        prompt = Prompt(name, audio, soundfile.info(audio).duration, sentences)
    except soundfile.LibsndfileError:
        raise Unusable("no audio") from None
    letters = sum(map(str.isalpha, prompt.text))
    if letters > MOST_LETTERS_A_SECOND * prompt.seconds:
        raise Unusable("too much text for the audio")
    if letters < FEWEST_LETTERS_A_SECOND * (prompt.seconds - SECONDS_OF_SILENCE):
        raise Unusable("too little text for the audio")
    return prompt


def _restore_yo(prompts: list[Prompt]) -> list[Prompt]:
    """Russian may write ё as е, and the script does both. One word needs one spelling, or it counts as an error."""
    dotted = {word.replace("ё", "е"): word for prompt in prompts for word in prompt.text.split() if "ё" in word}
    dotted.pop("все", None)  # another word than всё

    def respell(sentences: Iterable[str]) -> tuple[str, ...]:
        return tuple(" ".join(dotted.get(word, word) for word in sentence.split()) for sentence in sentences)

    return [replace(prompt, sentences=respell(prompt.sentences)) for prompt in prompts]
