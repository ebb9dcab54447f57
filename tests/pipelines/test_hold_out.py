from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyasr._corpus import Utterance
from pyasr._library.learning.estimate import expected_errors
from pyasr._library.learning.hold_out import Test as Held
from pyasr._library.learning.hold_out import hold_out
from pyasr._scoring import Score
from pyasr._scoring.errors import ErrorCounts, UtteranceScore
from pyasr._writing import FIXED_RULES, infer


def word(number):
    return "".join("kamiputo"[int(digit)] for digit in f"{number:o}")


def corpus(count, speaker, recording, text=word):
    return [Utterance(f"u{i}", speaker(i), recording(i), None, 0, 3, 16000, text(i)) for i in range(count)]


def parts(utterances, held):
    return [each for each in utterances if held.tests and each.id in held.tests[0].ids], [
        each for each in utterances if each.id not in held.withheld
    ]


@pytest.mark.parametrize(
    ("speaker", "recording", "covers"),
    [
        (lambda i: f"s{i % 9}", lambda i: f"r{i}", "speakers"),
        (lambda i: f"s{i % 2}", lambda i: f"r{i}", "speakers"),
        (lambda i: f"s{i}", lambda i: f"r{i}", "speakers"),
        (lambda i: "ana", lambda i: f"r{i % 6}", "recordings"),
        (lambda i: f"r{i % 6}", lambda i: f"r{i % 6}", "recordings"),
        (lambda i: "ana", lambda i: "story", "utterances"),
        (lambda i: "ana", lambda i: f"r{i}", "utterances"),
    ],
)
def test_the_hardest_test_that_the_corpus_allows_is_chosen(speaker, recording, covers):
    utterances = corpus(300, speaker, recording)
    held = hold_out(utterances, FIXED_RULES)
    tested, rest = parts(utterances, held)
    assert held.tests[0].covers == covers and len(held.tests) == 1 + (covers == "speakers")
    assert len(tested) == (23 if covers == "speakers" else 36) and len(rest) >= 125
    new = {"speakers": "speaker", "recordings": "recording", "utterances": "id"}[covers]
    assert {getattr(each, new) for each in tested}.isdisjoint(getattr(each, new) for each in rest)


@given(st.integers(1, 12), st.integers(1, 200), st.integers(1, 200))
def test_no_tested_text_is_learnt_from_and_much_is_left(speakers, texts, count):
    utterances = corpus(count, lambda i: f"s{i % speakers}", str, lambda i: word(i // speakers % texts))
    held = hold_out(utterances, FIXED_RULES)
    _, rest = parts(utterances, held)
    assert {each.text for each in utterances if each.id in held.tested}.isdisjoint(each.text for each in rest)
    assert held.tested <= held.withheld <= held.unread and len(rest) >= 0.26 * count


def test_heard_voices_are_tested_on_a_recording_whose_text_is_not_read():
    utterances = corpus(300, lambda i: "ana" if i % 6 else "ben", lambda i: f"r{i % 6}")
    held = hold_out(utterances, FIXED_RULES)
    (new, heard), by_id = held.tests, {each.id: each for each in utterances}
    assert ({by_id[name].speaker for name in new.ids}, heard.covers) == ({"ben"}, "recordings")
    (recording,) = {by_id[name].recording for name in heard.ids}
    assert held.unread == {each.id for each in utterances if each.recording in ("r0", recording)}
    assert held.withheld == {each.id for each in utterances if each.speaker == "ben"} | heard.ids


def test_texts_that_differ_in_tones_case_or_spaces_are_one():
    forms = ("{}á ma", "{}à Ma.", "{}amá")
    utterances = corpus(300, lambda i: "ana", str, lambda i: forms[i % 3].format(word(i // 3)))
    tested, rest = parts(
        utterances,
        hold_out(utterances, replace(infer([each.text for each in utterances], (), []), tones=("\u0300", "\u0301"))),
    )
    assert tested and {int(each.recording) // 3 for each in tested}.isdisjoint(
        int(each.recording) // 3 for each in rest
    )


def test_one_text_said_again_and_again_gives_no_estimate(caplog):
    assert not hold_out(corpus(100, lambda i: f"s{i % 5}", str, lambda i: "same"), FIXED_RULES).withheld
    assert "too alike" in caplog.text


def expected_error(score, covers):
    return expected_errors(score, [Held(covers, frozenset({""}))])[0]


def test_the_figure_of_one_new_voice_leans_on_that_of_the_heard_and_is_never_below_it():
    def told(errors):
        rows = (
            UtteranceScore(name, name, *[ErrorCounts(10, own)] * 2) for name, own in 25 * [("new", errors), ("old", 4)]
        )
        tests = [Held("speakers", frozenset({"new"})), Held("utterances", frozenset({"old"}))]
        return [each.wer for each, _ in expected_errors(Score(tuple(rows)), tests)]

    assert told(2) == pytest.approx([40, 40]) and 46 < told(6)[0] < 56


def measured(rng, covers, speakers, spread):
    """A test of 40 utterances from a population whose CER is about 20%."""
    rates = 0.2 * np.exp(rng.normal(-(spread**2) / 2, spread, speakers))
    counts = [
        ErrorCounts(30, int(rng.binomial(30, rng.beta(8 * rates[i % speakers], 8 - 8 * rates[i % speakers]))))
        for i in range(40)
    ]
    return expected_error(
        Score(tuple(UtteranceScore("", str(i % speakers), each, each) for i, each in enumerate(counts))), covers
    )


@pytest.mark.parametrize(("covers", "speakers", "spread"), [("utterances", 1, 0), ("speakers", 3, 0.2)])
def test_the_range_holds_the_truth_and_the_figure_has_no_bias(covers, speakers, spread):
    rng = np.random.default_rng(0)
    trials = [measured(rng, covers, speakers, spread) for _ in range(300)]
    assert 0.88 < np.mean([span.cer[0] < 20 < span.cer[1] for _, span in trials]) < 0.995
    assert abs(np.mean([told.cer for told, _ in trials]) - 20) < 0.5


def test_no_errors_in_a_small_test_promise_no_perfection():
    told, span = expected_error(Score((UtteranceScore("", "ana", ErrorCounts(10), ErrorCounts(50)),)), "utterances")
    assert (told.wer, told.cer, span.cer) == (pytest.approx(10), pytest.approx(2), (0, pytest.approx(4)))
