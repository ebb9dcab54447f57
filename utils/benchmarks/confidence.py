"""How well the confidences in a folder of `decode` tell right words from wrong."""

from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu

from pyasr._base.text import read_lines, word_key
from pyasr._corpus import read_corpus
from pyasr._library.learning.calibration import are_right
from pyasr._scoring.errors import scored_words

_ROUNDING = 0.005  # a CTM has two decimals


def separation(confidences: np.ndarray, right: np.ndarray) -> dict[str, float]:
    """The area under the ROC curve, and NIST's normalized cross entropy."""
    share, given = right.mean(), np.clip(np.where(right, confidences, 1 - confidences), _ROUNDING, None)
    figures = {
        "right": share,
        "mean_confidence": confidences.mean(),
        "auc": mannwhitneyu(confidences[right], confidences[~right]).statistic / right.sum() / (~right).sum(),
        "nce": 1 - np.log(given).mean() / np.log(np.where(right, share, 1 - share)).mean(),
    }
    near = np.abs(confidences - 0.9) < 0.05 + _ROUNDING
    figures |= {"right_near_90": 100 * right[near].mean()} if near.any() else {}
    return {"words": len(right), "near_90": int(near.sum())} | {
        name: round(float(figure), 2) for name, figure in figures.items()
    }


def score_confidences(corpus: Path, decoded: Path) -> dict[str, float]:
    """The corpus has a recording for each utterance."""
    words, confidences = defaultdict(list), defaultdict(list)
    for _, line in read_lines(decoded / "words.ctm"):
        name, *_, word, confidence = line.split()
        words[name].append(word_key(word))
        confidences[name].append(float(confidence))
    utterances = read_corpus(corpus, need_text=True).utterances
    right = np.concatenate([are_right(words[each.recording], scored_words(each.text or "")) for each in utterances])
    return separation(np.concatenate([confidences[each.recording] for each in utterances]), right)
