"""Learning a user's cuts and punctuation, from made-up speech whose rules are known."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import pyasr
from pyasr._model.model import SavedModel
from pyasr._model.phrasing import Phrasing
from pyasr._steps.phrases import placing
from pyasr._steps.phrases.learning import Written, learn_phrasing
from pyasr._steps.phrases.placing import gap_odds, phrase_ends, punctuated
from pyasr._steps.phrases.prosody import Spoken, word_prosody
from pyasr._writing import WritingSystem

WRITING = WritingSystem()
WORDS = ["kay", "wasi", "runa", "mikuna", "shuk", "quito", "allpa", "yaku"]


def story(phrases, seed, sign="word"):
    """A phrase shows its end by one `sign` alone. One that ends in "-shpa" has a comma, and the others a stop."""
    rng, keys, forms, ends, opens = np.random.default_rng(seed), [], [], [], True
    for _ in range(phrases):
        own, goes_on = rng.choice(WORDS, rng.integers(3, 9)).tolist(), rng.random() < 0.4
        own[-1] += ("shpa" if goes_on else "rka") * (sign == "word")
        written = [key.title() if key == "quito" or (opens and not place) else key for place, key in enumerate(own)]
        keys, forms, opens = keys + own, [*forms, *written[:-1], written[-1] + ".,"[int(goes_on)]], not goes_on
        ends += [*[False] * (len(own) - 1), True]
    ends = np.array(ends)
    pauses = np.where(ends & (sign == "pause"), 0.3, 0.8 * (rng.random(len(ends)) < 0.1 * (sign != "pause")))
    starts = np.append(0, np.cumsum(0.4 + pauses))[:-1]
    prosody = rng.normal(0, 0.03, (len(ends), 4)) + np.outer(ends, [0, -0.3 * (sign == "pitch"), sign == "length", 0])
    return Written(
        Spoken(keys, np.column_stack([starts, starts + 0.4]), prosody), forms, ends, np.ones(len(ends), bool)
    )


@pytest.mark.parametrize("sign", ["word", "pause", "pitch", "length"])
def test_cuts_are_learnt_from_whatever_shows_them(sign):
    phrasing, new = learn_phrasing([story(150, 0, sign)], WRITING), story(40, 1, sign)
    assert phrase_ends(phrasing, new.said) == (1 + np.flatnonzero(new.ends)).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_the_cuts_are_the_best_of_all(seed):
    phrasing, said = learn_phrasing([story(60, 0, "none")], WRITING), story(2, seed, "none").said
    said = Spoken(*(each[:11] for each in said))
    gains, count = gap_odds(phrasing.cuts, said, np.zeros(len(said.keys))) + placing.CUT_BONUS, len(said.keys)

    def score(ends):
        seconds = np.array(
            [said.times[end - 1, 1] - said.times[first, 0] for first, end in itertools.pairwise([0, *ends])]
        )
        misfits = ((np.log(seconds) - phrasing.lengths[0]) / phrasing.lengths[1]) ** 2
        return gains[np.array(ends) - 1].sum() - placing.LENGTH_WEIGHT * misfits.sum() / 2

    every = ([*own, count] for size in range(count) for own in itertools.combinations(range(1, count), size))
    assert phrase_ends(phrasing, said) == max(every, key=score)


def test_stops_commas_and_capitals_are_hers():
    phrasing, new = learn_phrasing([story(150, 0)], WRITING), story(30, 1)
    assert punctuated(phrasing, new.said, new.said.keys, new.ends, WRITING) == new.forms


def test_clips_and_plain_text_teach_nothing():
    told = story(150, 0)
    assert learn_phrasing([told._replace(forms=told.said.keys, is_heard=~told.ends)], WRITING) == Phrasing()


@pytest.mark.parametrize(
    ("writing", "word", "capitalized"),
    [(WRITING, "ñuka", "Ñuka"), (WritingSystem(dotless_i=True), "iyi", "İyi"), (WritingSystem(("N", "n")), "na", "na")],
)
def test_a_capital_never_makes_another_word(writing, word, capitalized):
    assert writing.capitalized(word) == capitalized


def test_prosody_is_that_of_the_words_edges():
    pitch = np.column_stack([np.repeat([1, 1, 0], 20), np.repeat([200, 100, 300], 20)])
    found = word_prosody([(0, 40), (40, 60)], np.array([(0, 10), (10, 40), (40, 60)]), pitch)
    np.testing.assert_allclose(np.exp(found), [[200, 100, 30, 20], [np.nan, np.nan, 20, 20]])


def test_a_model_keeps_it_and_decode_uses_it(ported_model, target_test, tmp_path):
    phrasing = learn_phrasing([story(150, 0)], WRITING)
    always = phrasing.marks["."]._replace(weights=[9, *[0] * 23])
    replace(SavedModel.load(ported_model), phrasing=(own := phrasing._replace(marks={".": always}))).save(
        tmp_path / "m"
    )
    assert SavedModel.load(tmp_path / "m").phrasing == own
    name, said = next(iter(target_test.utterances.items()))
    texts = pyasr.decode(target_test.folder / f"{name}.wav", tmp_path / "out", model=tmp_path / "m", punctuate=True)
    assert texts == {name: said.text}
    assert said.text.replace(" ", ". ") + "." in " ".join((tmp_path / f"out/{name}.srt").read_text("utf-8").split())
    assert pyasr.check(tmp_path / f"out/{name}.eaf")["unchecked"] == 1
