"""Porting a model of two languages to a third, which has a phone more."""

import numpy as np
import pytest
from synthetic import MINIMAL_PAIRS, TARGET, write_table

import pyasr

GOOD = 5  # percent of words wrong


def phone_map(path):
    return dict(line.split() for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))


def marks(branches, name):
    """Of every split in these branches of `pyasr.tree`."""
    splits = [branch for branch in branches if "question" in branch]
    return [mark for split in splits for mark in (split[name], *marks([split["yes"], split["no"]], name))]


def test_two_phones_that_map_to_one_part_again(source_model, ported_model, target_test, error_rate):
    mapping = phone_map(ported_model.with_name("model.phone-map.txt"))
    assert mapping["ɪ"] == mapping["i"] == "i"
    said = [word.label for each in target_test.utterances.values() for word in each.words]
    share_of_rarer_twins = 100 * sum(min(map(said.count, pair)) for pair in MINIMAL_PAIRS) / len(said)
    assert error_rate(source_model, lexicon=target_test.lexicon) >= share_of_rarer_twins > 3 * GOOD
    assert error_rate(ported_model) < GOOD


@pytest.mark.parametrize(
    "flags",
    [
        {"update": "map"},
        {"update": "ml"},
        {"leaf_start": "parent"},
        {"leaf_start": "larger"},
    ],
    ids=str,
)
def test_each_flag_gives_another_good_model(flags, source_model, ported_model, target_train, error_rate, tmp_path):
    pyasr.port(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, model=source_model, **flags)
    assert (tmp_path / "model").read_bytes() != ported_model.read_bytes()
    assert error_rate(tmp_path / "model") < GOOD


@pytest.mark.parametrize(
    ("flags", "kept", "grown"),
    [
        ({}, "all", True),
        ({"tree": "keep"}, "all", False),
        ({"tree": "new"}, "none", True),
        ({"prune": 20}, "some", True),
        ({"tree": "keep", "prune": 20}, "some", False),
    ],
    ids=str,
)
def test_what_becomes_of_the_sources_tree(flags, kept, grown, source_model, target_train, error_rate, tmp_path):
    model = pyasr.port(target_train.folder, tmp_path / "m", lexicon=target_train.lexicon, model=source_model, **flags)
    trees = pyasr.tree(model, phone="a", before=source_model)
    lost, new = marks(trees["before"]["states"], "pruned"), marks(trees["states"], "new")
    # A new tree may by chance begin with a question of the old one.
    assert {"all": not any(lost), "some": any(lost) and not all(new), "none": np.mean(new) > 0.9}[kept]
    assert any(new) == grown
    assert error_rate(model) < GOOD


def test_one_job_gives_the_bytes_of_two(source_model, ported_model, target_train, tmp_path):
    source = pyasr.Model.load(source_model)
    pyasr.port(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, model=source, jobs=1)
    assert (tmp_path / "model").read_bytes() == ported_model.read_bytes()
    source.save(tmp_path / "source")
    assert (tmp_path / "source").read_bytes() == source_model.read_bytes()


def test_a_phone_map_overrules_the_nearest_phone(source_model, target_train, error_rate, tmp_path):
    (tmp_path / "map.txt").write_text("ɪ l\n", encoding="utf-8")
    flags = {"lexicon": target_train.lexicon, "model": source_model, "phone_map": tmp_path / "map.txt"}
    model = pyasr.port(target_train.folder, tmp_path / "model", **flags)
    assert phone_map(tmp_path / "model.phone-map.txt")["ɪ"] == "l"
    assert error_rate(model) < GOOD


def test_text_alone_prunes_the_tree(source_model, target_train, error_rate, tmp_path):
    def leaves(least):
        flags = {"lexicon": target_train.lexicon, "model": source_model, "text": target_train.folder, "prune": least}
        return pyasr.info(pyasr.port(None, tmp_path / "model", **flags))["distributions"]

    assert leaves(10**6) == 3 * (len(pyasr.Model.load(tmp_path / "model").phones) + 2) < leaves(1)
    unpruned = error_rate(source_model, lexicon=target_train.lexicon)
    assert error_rate(tmp_path / "model", vocabulary="closed") <= unpruned + GOOD


def test_good_alignments_and_heard_stand_ins_serve(source_model, trained_model, target_train, error_rate, tmp_path):
    flags = {"lexicon": target_train.lexicon, "model": source_model, "mapping": "confusions"}
    assert error_rate(pyasr.port(target_train.folder, tmp_path / "m", labels_from=trained_model, **flags)) < GOOD
    assert phone_map(tmp_path / "m.phone-map.txt")["a"] == "a"
    pyasr.port(target_train.folder, tmp_path / "own labels", **flags)
    assert (tmp_path / "m").read_bytes() != (tmp_path / "own labels").read_bytes()


@pytest.mark.parametrize(("mapping", "stand_in"), [("ipa", "x"), ("confusions", "f")])
def test_confusions_hear_past_a_wrong_symbol(mapping, stand_in, source_model, target_train, tmp_path):
    miswritten = {word: " ".join(phones).replace("f", "x") for word, phones in TARGET.items()}
    write_table(tmp_path / "lexicon.txt", miswritten)
    flags = {"lexicon": tmp_path / "lexicon.txt", "model": source_model, "mapping": mapping}
    pyasr.port(target_train.folder, tmp_path / "m", augment=0, estimate=False, **flags)
    assert phone_map(tmp_path / "m.phone-map.txt")["x"] == stand_in


def test_letters_take_the_place_of_a_lexicon(source_model, target_train, error_rate, tmp_path):
    model = pyasr.port(target_train.folder, tmp_path / "model", graphemes=True, model=source_model)
    assert pyasr.info(model)["spelling"] == "romanized"
    assert error_rate(model) < 2 * GOOD


@pytest.mark.parametrize(
    ("has_corpus", "flags", "message"),
    [
        (False, {"lexicon": "x", "prune": 5}, "give --text and --prune"),
        (True, {"orthography": "x", "language": "de"}, "--orthography cannot go with --language"),
        (True, {"lexicon": "x", "graphemes": True}, "--graphemes cannot go with --lexicon"),
        (True, {"lexicon": "x", "prune": -1}, "--prune cannot be -1"),
    ],
)
def test_flags_that_do_not_fit_are_refused(has_corpus, flags, message, target_train, tmp_path):
    with pytest.raises(pyasr.InputError, match=message):
        pyasr.port(target_train.folder if has_corpus else None, tmp_path / "model", model="source", **flags)
