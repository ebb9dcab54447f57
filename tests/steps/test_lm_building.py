"""The language models that `port` builds."""

import math

import pytest

from pyasr._lexicon import grapheme_lexicon
from pyasr._lm import estimate, read_arpa, uniform, write_arpa
from pyasr._model.own_lm import OwnLm
from pyasr._model.questions import WORD_END, WORD_START
from pyasr._steps.port import lm_building
from pyasr._steps.port.lm_building import build_lm

SENTENCES = [["mila", "sino"]] * 30 + [["sino", "luma", "mila"], ["nusi"]]
LEXICON = grapheme_lexicon(["mila sino luma nusi fora"])


def test_the_words_model_is_a_trigram_without_noise_or_unknown_words(tmp_path):
    built = build_lm([*SENTENCES[:-1], ["[cough]", "nusi", "unknown"], ["[laugh]"]], LEXICON, None)
    write_arpa(estimate(SENTENCES, 3, ["fora"]), tmp_path / "lm.arpa")
    text = [["mila", "sino", "luma"], ["fora", "nusi"]]
    assert built.words.perplexity(text).value == pytest.approx(
        read_arpa(tmp_path / "lm.arpa").perplexity(text).value, 1e-4
    )
    assert built.usual == "open"


def test_frequent_words_become_one_piece_and_single_letters_remain():
    pieces = build_lm(10 * SENTENCES, LEXICON, None).pieces
    found = {(letters, joint) for (letters, _), joint in zip(pieces.entries, pieces.joints.tolist(), strict=True)}
    assert found >= {("mila", 0), ("sino", 0), ("m", WORD_END), ("i", WORD_START + WORD_END), ("a", WORD_START)}
    assert "f" in "".join(letters for letters, _ in found)  # of a word that only the lexicon has


def test_the_pieces_probabilities_sum_to_one_after_saving():
    lm = OwnLm.restored(*build_lm(SENTENCES, LEXICON, None).stored()).pieces.lm
    for state in range(lm.ngram.states):
        scores = [lm.ngram.finish(state), *(lm.ngram.step(state, piece)[0] for piece in set(lm.ids.tolist()))]
        assert 0.97 < sum(map(math.exp, scores)) < 1.0001  # the rest is for <unk>


def test_a_given_model_is_kept_and_closes_the_vocabulary():
    given = uniform(["mila", "sino"])
    built = build_lm(SENTENCES, LEXICON, given)
    assert (built.words, built.usual) == (given, "closed") and built.pieces is not None


def test_no_words_give_no_model():
    assert build_lm([["[cough]"], []], LEXICON, None) is None


def test_pieces_learn_from_the_beginning_of_a_long_text(monkeypatch):
    monkeypatch.setattr(lm_building, "MOST_PIECES_WORDS", 5)
    assert build_lm(SENTENCES, LEXICON, None).pieces.sentences == ("mila sino",) * 3


def test_drafts_teach_the_pieces_and_are_not_kept_as_text():
    def chance_of_nusi(drafts):
        pieces = build_lm(SENTENCES, LEXICON, None, drafts=drafts).pieces
        assert len(pieces.sentences) == len(SENTENCES)
        kinds = zip(pieces.entries, pieces.joints.tolist(), strict=True)
        rows = {(letters, joint): row for row, ((letters, _), joint) in enumerate(kinds)}
        said = [rows[each] for each in zip("nusi", [WORD_END, *[WORD_START + WORD_END] * 2, WORD_START], strict=True)]
        return pieces.lm.ngram.scores(pieces.lm.ids[said]).sum()

    draft = [("nusi", LEXICON.words["nusi"].variants[0].units)]
    assert chance_of_nusi(10 * [draft]) > chance_of_nusi([]) + 1
