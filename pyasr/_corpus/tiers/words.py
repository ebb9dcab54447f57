"""Tiers of single words, and the utterances that they make."""

from itertools import pairwise
from math import isinf
from statistics import median

from pyasr._base import marked_text
from pyasr._corpus.tiers.names import Role, named_role
from pyasr._corpus.tiers.tier import Span, Tier, untimed

_PAUSE = 0.5  # seconds that part two utterances of a word tier
_LONG_ENOUGH, _TOO_LONG = 15, 30  # seconds after which any pause, or any word's end, parts them


def holds_words(tier: Tier) -> bool:
    """Whether a span is a word of running speech, and so too short to stand as an utterance."""
    texts = tier.texts
    if tier.is_speech or not texts or sum(" " in text for text in texts) > len(texts) / 10:
        return False
    close = sum(after.start - before.end < 0.2 for before, after in pairwise(tier.spans))
    brief = median(span.end - span.start for span in tier.spans) < 0.7
    return named_role(tier) == Role.WORDS or (brief and close >= len(texts) / 2)


def utterance_spans(tier: Tier) -> list[Span]:
    """A tier's own spans, or its words joined from pause to pause, with some of the silence around them."""
    if tier.spans and isinf(tier.spans[0].end):
        return untimed(marked_text.joined(tier.texts))
    if not holds_words(tier):
        return tier.spans
    joined: list[Span] = []
    for word in (span for span in tier.spans if span.text):
        if joined and not _parts(joined[-1], word):
            joined[-1] = Span(joined[-1].start, max(word.end, joined[-1].end), f"{joined[-1].text} {word.text}")
        else:
            joined.append(word)
    gaps = [2 * joined[0].start, *(after.start - before.end for before, after in pairwise(joined)), _PAUSE]
    margins = [min(max(gap, 0), _PAUSE) / 2 for gap in gaps]
    return [
        Span(span.start - before, span.end + after, span.text)
        for span, (before, after) in zip(joined, pairwise(margins), strict=True)
    ]


def _parts(so_far: Span, word: Span) -> bool:
    gap, length = word.start - so_far.end, so_far.end - so_far.start
    return gap >= _PAUSE or (gap > 0.05 and length > _LONG_ENOUGH) or length > _TOO_LONG
