"""The corpora and lexicons of a languages.toml, as utterances with their words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pyasr._base.errors import InputError
from pyasr._corpus import Language, Skipped
from pyasr._lexicon import Lexicon, grapheme_lexicon
from pyasr._library.inputs import Reader, transcribed, warn_of_changes
from pyasr._steps.shards.speech import Item


@dataclass(frozen=True)
class TranscribedLanguages:
    lexicons: dict[str, Lexicon]  # by language
    items: list[Item]
    skipped: list[Skipped]
    missing: Counter[str]


def read_transcribed(languages: Sequence[Language], reader: Reader, spelling: str) -> TranscribedLanguages:
    read = TranscribedLanguages({}, [], [], Counter())
    for number, language in enumerate(languages):
        corpus, path = reader.training_corpus(language.corpus), language.lexicon if spelling == "phones" else None
        texts = [each.text or "" for each in corpus.utterances]
        if spelling != "phones":
            lexicon = grapheme_lexicon(texts, spelling == "romanized", reader.writing(texts))
        elif path is None:
            raise InputError(
                "there is no lexicon for this corpus: give --lexicon, name one in languages.toml, "
                "or pass --graphemes to go by the spelling.",
                language.corpus,
            )
        else:
            lexicon = reader.lexicon(path, texts)
        if len(languages) == 1:
            warn_of_changes(texts, lexicon.writing)
        items, missing = transcribed(corpus.utterances, lexicon, path, number)
        read.lexicons[language.name] = lexicon
        read.items.extend(items)
        read.skipped.extend(corpus.skipped)
        read.missing.update(missing)
    return read
