import jiwer
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._scoring import ErrorCounts, Score, score_utterance

WORDS = st.sampled_from(["a", "b", "ab", "ba", "été", "한국"])


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.lists(WORDS, min_size=1), st.lists(WORDS)), min_size=1, max_size=5))
def test_counts_are_jiwers(pairs):
    said, heard = ([" ".join(words) for words in side] for side in zip(*pairs, strict=True))
    score = Score(tuple(score_utterance("u", None, *pair) for pair in zip(said, heard, strict=True)))
    oracle = jiwer.process_words(said, heard)
    length = oracle.hits + oracle.substitutions + oracle.deletions
    assert score.words == ErrorCounts(length, oracle.substitutions, oracle.deletions, oracle.insertions)
    assert score.wer == pytest.approx(100 * oracle.wer)
    joined = ([text.replace(" ", "") for text in side] for side in (said, heard))
    assert score.cer == pytest.approx(100 * jiwer.cer(*joined))


def test_spelling_and_noise_make_no_error():
    result = score_utterance("u", None, "L’E\u0301te\u0301, [door slams] OK!", "<unk> l'été ok")
    assert (result.words, result.characters) == (ErrorCounts(2), ErrorCounts(7))


def test_spaces_count_for_words_only():
    result = score_utterance("u", None, "ice cream", "icecream")
    assert (result.words, result.characters) == (ErrorCounts(2, 1, 1, 0), ErrorCounts(8))


def test_scripts_without_spaces_are_scored_by_character():
    assert score_utterance("u", None, "我们喜欢 r&b", "我们 喜爱 r&b").words == ErrorCounts(5, 1)
