"""Fit the weights of confidences and spaces, and print them. See "Calibration" in docs/methods.md.

usage: fit_calibration.py MODEL CORPUS [MODEL CORPUS...] [--save]

Each corpus is transcribed speech that the model before it has not met. One set of weights is fitted to all.
With --save, each model is written again with them, as MODEL.calibrated.
"""

import random
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

import pyasr
from pyasr._library.learning.calibration import Examples, are_right, fitted, space_examples, word_examples
from pyasr._library.recognition import Wanted
from pyasr._model.calibration import USUAL_CALIBRATION
from pyasr._scoring.errors import scored_words

WRONG_WORDS, WRONG_LETTERS = 0.1, 0.05  # the shares that are replaced in the transcripts, for `align` to find


def examples(model: pyasr.Model, speech: pyasr.Speech) -> Iterator[tuple[str, Examples]]:
    """Each with the name of its weights."""
    recognizer, aligned, texts = pyasr.Recognizer(model), model.align(speech), [each.text or "" for each in speech]
    target, phones = recognizer._mapped.targets[0], [[phone.label for phone in each.phones] for each in aligned]
    writing, spaces = target.lexicon.writing, "spaces_with" + "out" * (model._acoustic.network is None) + "_network"
    said = [scored_words(text, writing) for text in texts]
    for result, text, words in zip(
        recognizer._results(speech, Wanted.CONFIDENCES | Wanted.SPACES), texts, said, strict=True
    ):
        yield "closed_words" if target.joints is None else "open_words", word_examples(result, words, writing)
        yield from ((spaces, each) for each in space_examples(result, text, writing))
    for result, own in zip(pyasr.Recognizer(model, phones=True).recognize_all(speech), phones, strict=True):
        yield "phones", word_examples(result, [*map(writing.word_key, own)], writing)

    def spoilt(rows: Sequence[Sequence[str]], share: float, joint: str) -> pyasr.Alignment:
        draw, others = random.Random(0), [item for row in rows for item in row if item != " "]
        wrong = (
            (draw.choice(others) if item != " " and draw.random() < share else item for item in row) for row in rows
        )
        return model.align(speech._with([replace(a, text=joint.join(b)) for a, b in zip(speech, wrong, strict=True)]))

    for item, words in zip(spoilt(said, WRONG_WORDS, " "), said, strict=True):
        if keys := [writing.word_key(word.label) for word in item.words]:
            yield "aligned_words", Examples(np.array(item._timing().word_features), are_right(keys, words))
    if model._saved.speller is not None:
        for item, own in zip(spoilt([*map(" ".join, said)], WRONG_LETTERS, ""), phones, strict=True):
            if keys := [phone.label for phone in item.phones]:
                yield "aligned_phones", Examples(np.array(item._timing().phone_features), are_right(keys, own))


if __name__ == "__main__":
    if not (paths := [each for each in sys.argv[1:] if each != "--save"]) or len(paths) % 2:
        sys.exit(__doc__)
    found, calibration = defaultdict(list), USUAL_CALIBRATION
    for path, corpus in zip(paths[::2], paths[1::2], strict=True):
        for name, each in examples(pyasr.Model.load(path), pyasr.Speech.read(corpus, need_text=True)):
            found[name].append(each)
    for name, own in found.items():
        usual = getattr(USUAL_CALIBRATION, name)
        calibration = calibration._replace(**{name: usual._make(fitted(own, usual))})
        print(name, *(f"{key}={value:.2f}" for key, value in calibration.stored()[name].items() if value))
    for path in paths[::2] * ("--save" in sys.argv):
        replace(pyasr.Model.load(path)._saved, calibration=calibration).save(f"{path}.calibrated")
