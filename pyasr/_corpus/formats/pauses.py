"""Labels that mark a pause, and words that are spelt like them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import median

from pyasr._corpus.tiers.tier import Span

_SIGNS = frozenset(("", "<sil>", "<eps>", "<p>", "<p:>", "#", "_"))
_SPELT = frozenset(("sil", "sp", "pau"))
_SHORTEST_UTTERANCE = 0.7  # seconds, of the median; below it a tier holds the words of running speech


def spoken_lookalikes(labels: Iterable[str]) -> set[str]:
    """The names of pauses that these labels use as words of a phrase, other than at both its ends."""
    found: set[str] = set()
    for label in labels:
        words = re.findall(r"[^\s.,;?!]+", label.lower())
        if len(words) > 1 and not {words[0], words[-1]} <= _SPELT:
            found.update(_SPELT.intersection(words))
    return found


def part_pauses(spans: Sequence[Span], words: set[str]) -> tuple[list[Span], tuple[Span, ...]]:
    """The speech of a tier whose intervals leave no gap, and the pauses that might be words. `words` are words."""
    labels = [span.text.lower() for span in spans]
    counts = Counter(labels)
    lengths = [span.end - span.start for span, label in zip(spans, labels, strict=True) if label not in _SIGNS]
    has_blanks = any(label in _SIGNS for label in labels[1:-1])

    def is_word(index: int) -> bool:
        label, around = labels[index], labels[max(index - 1, 0) : index] + labels[index + 1 : index + 2]
        if label in words or (label == "pau" and (has_blanks or counts["sil"])):  # pauses are marked in another way
            return True
        if len(around) == 2 and _SIGNS.issuperset(around):  # set off by pauses, as in a list of words
            return True
        return counts[label] == 1 and len(around) == 2 and (label == "pau" or is_list)

    spoken = [label for label in labels if label not in _SIGNS]
    is_list = bool(lengths) and median(lengths) >= _SHORTEST_UTTERANCE and not any(" " in label for label in spoken)
    doubtful = {index for index, label in enumerate(labels) if label in _SPELT and not is_word(index)}
    speech = [span for index, span in enumerate(spans) if labels[index] not in _SIGNS and index not in doubtful]
    return speech, tuple(spans[index] for index in sorted(doubtful))
