"""The measures of search and of speakers, on input whose answer is known."""

import random
from itertools import pairwise

import pytest
import soundfile

import pyasr
from benchmarks.dialogues import join, named_shares, right_share, speakers_of
from benchmarks.retrieval import average_precision, score_search, time_search
from pyasr._corpus import read_corpus
from pyasr._output import Interval


def test_an_utterance_ranks_by_its_best_hit_and_a_missed_one_counts():
    assert average_precision(["a", "x", "a", "b"], {"a", "b", "c"}) == pytest.approx((1 + 2 / 3) / 3)


def test_voices_are_paired_one_to_one():
    true = [Interval(0, 6, "Ana"), Interval(6, 10, "Ben")]
    found = [Interval(0, 3, "voice-1"), Interval(3, 5, "Ana"), Interval(5, 9, "Ben")]
    assert right_share(true, found) == pytest.approx(0.6)
    assert named_shares(true, found, {"Ana", "Ben"}) == pytest.approx((0.5, 0.1))


def test_a_dialogue_changes_its_voice_with_every_turn(target_train, tmp_path, monkeypatch):
    monkeypatch.setattr("benchmarks.dialogues.LEAST_SECONDS", 5)
    speakers = speakers_of(read_corpus(target_train.folder, need_text=False).utterances)
    turns = join(speakers, 40, random.Random(0), tmp_path / "talk.wav")
    assert {turn.label for turn in turns} == set(speakers) and all(turn.end - turn.start <= 15 for turn in turns)
    assert all(a.label != b.label and 0 <= b.start - a.end <= 0.5 for a, b in pairwise(turns))
    assert 0 <= soundfile.info(tmp_path / "talk.wav").duration - turns[-1].end <= 0.5


def test_a_repeated_index_has_every_hit_again(ported_model, target_test, tmp_path, monkeypatch):
    monkeypatch.setattr("benchmarks.retrieval.SHORTEST_QUERY", 4)
    pyasr.decode(target_test.folder, decoded := tmp_path / "out", model=ported_model, beam=40, formats="ctm")
    assert score_search(target_test.folder, decoded)["search"] > 90
    hours = sum(each.seconds for each in target_test.utterances.values()) / 3600
    time_search(target_test.folder, decoded, 2.5 * hours, tmp_path / "large")
    said = sum(each.text.split().count("Solu") for each in target_test.utterances.values())
    once, repeated = pyasr.search(decoded, "solu", top=said), pyasr.search(tmp_path / "large", "solu", top=3 * said)
    assert said > 1 and sorted(map(str, repeated)) == sorted(map(str, 3 * once))  # scores tie, so in any order
