"""Language models from a little text, of whole words and of their pieces."""

import zlib
from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from pyasr._base.text import is_noise
from pyasr._lexicon import Lexicon
from pyasr._lexicon.pieces import Piece, graphones_of, merged
from pyasr._lexicon.spelling import Phones
from pyasr._lm import BoundLm, LanguageModel, compiled, estimate
from pyasr._model.own_lm import OpenVocabulary, OwnLm, PieceWeights
from pyasr._model.questions import WORD_END, WORD_START
from pyasr._phones import NOISE, SILENCE

WORD_ORDER = 3
PIECE_ORDER = 7
# Two pieces become one if they are seen together for this share of all pieces, but within these counts.
MERGED_SHARE, LEAST_MERGED, SURELY_MERGED = 0.01, 150, 1000
MOST_PIECES_WORDS = 200_000  # running words, and
MOST_PIECES_VOCABULARY = 15_000  # distinct ones, that the model of pieces learns from
MOST_LISTED = 15_000  # pronunciations that are in the lexicon alone
LISTED_A_SENTENCE = 10
USUAL_WEIGHTS = PieceWeights(1.0, 2.0, 0.0)

Sentences = Sequence[Sequence[str]]
Said = tuple[str, Phones]
Drafts = Sequence[Sequence[Said]]  # the model's own guesses, whose words need not be in the lexicon


def build_lm(sentences: Sentences, lexicon: Lexicon, given: LanguageModel | None, drafts: Drafts = ()) -> OwnLm | None:
    """The transcripts come first among the sentences. A model that is `given` serves for whole words."""
    spoken = {key for key, word in lexicon.words.items() if word.is_speech and not is_noise(key)}
    sentences = [known for sentence in sentences if (known := [key for key in sentence if key in spoken])]
    if not sentences:
        return None if given is None else OwnLm(given, None, "closed")
    pieces = open_vocabulary(sentences, lexicon, drafts=drafts)
    words = given or compiled(estimate(sentences, WORD_ORDER, spoken))
    return OwnLm(words, pieces, "open" if pieces and not given else "closed")


def open_vocabulary(
    sentences: Sentences, lexicon: Lexicon, weights: PieceWeights = USUAL_WEIGHTS, drafts: Drafts = ()
) -> OpenVocabulary | None:
    """Words that the lexicon lacks are passed over."""
    sentences = _beginning(sentences)
    rows = [*_pronounced(sentences, lexicon), *drafts]
    if not rows:
        return None
    counts = Counter(chain.from_iterable(rows))
    smallest = graphones_of(list(counts))
    total = sum(len(cut) * count for cut, count in zip(smallest, counts.values(), strict=True))
    often = min(max(round(MERGED_SHARE * total), LEAST_MERGED), SURELY_MERGED)
    cuts = dict(zip(counts, merged(smallest, list(counts.values()), often), strict=True))
    # Graphones that merging has used up are still needed for new words.
    entries = sorted({(piece, place > 0) for cut in (*cuts.values(), *smallest) for place, piece in enumerate(cut)})
    names: dict[Piece, str] = {piece: f"p{number}" for number, (piece, _) in enumerate(entries)}
    text = [[names[piece] for word in row for piece in cuts[word]] for row in rows]
    lm = compiled(estimate(text, PIECE_ORDER, names.values()))
    ids = {name: number for number, name in enumerate(lm.words)}
    return OpenVocabulary(
        tuple((piece.letters, piece.phones) for piece, _ in entries),
        np.array([WORD_START * goes_on + WORD_END * (not piece.ends_word) for piece, goes_on in entries], np.int32),
        BoundLm(lm.ngram, np.array([ids[names[piece]] for piece, _ in entries], np.int32), ()),
        tuple(map(" ".join, sentences)),
        weights,
        tuple(" ".join(key for key, _ in row) for row in drafts),
    )


def _beginning(sentences: Sentences) -> Sentences:
    seen: set[str] = set()
    running = 0
    for count, sentence in enumerate(sentences):
        if running > MOST_PIECES_WORDS or len(seen) > MOST_PIECES_VOCABULARY:
            return sentences[:count]
        seen.update(sentence)
        running += len(sentence)
    return sentences


def _pronounced(sentences: Sentences, lexicon: Lexicon) -> list[list[Said]]:
    """The sentences in their words' first pronunciations, then the lexicon's other ones in no order."""
    variants = {
        key: [(key, each.units) for each in word.variants if {SILENCE, NOISE}.isdisjoint(each.units)]
        for key, word in lexicon.words.items()
        if not is_noise(key)
    }
    rows = [[variants[key][0] for key in sentence if variants.get(key)] for sentence in sentences]
    seen = set(chain.from_iterable(rows))
    others = (said for said in chain.from_iterable(variants.values()) if said not in seen)
    listed = sorted(others, key=lambda said: zlib.crc32(ascii(said).encode()))[:MOST_LISTED]
    rows += [listed[first : first + LISTED_A_SENTENCE] for first in range(0, len(listed), LISTED_A_SENTENCE)]
    return [row for row in rows if row]
