"""Porting a model of two languages to a third, which has a phone more."""

import pytest
from synthetic import MINIMAL_PAIRS

import pyasr

GOOD = 5  # percent of words wrong


def phone_map(path):
    return dict(line.split() for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))


def test_two_phones_that_map_to_one_part_again(source_model, ported_model, target_test, error_rate):
    mapping = phone_map(ported_model.with_name("model.phone-map.txt"))
    assert mapping["ɪ"] == mapping["i"] == "i"
    said = [word.label for each in target_test.utterances.values() for word in each.words]
    share_of_rarer_twins = 100 * sum(min(map(said.count, pair)) for pair in MINIMAL_PAIRS) / len(said)
    assert error_rate(source_model, lexicon=target_test.lexicon) >= share_of_rarer_twins > 3 * GOOD
    assert error_rate(ported_model) < GOOD


@pytest.mark.parametrize("flags", [{"tree": "keep"}, {"update": "map"}, {"update": "ml"}], ids=str)
def test_each_flag_gives_another_good_model(flags, source_model, ported_model, target_train, error_rate, tmp_path):
    pyasr.port(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, model=source_model, **flags)
    assert (tmp_path / "model").read_bytes() != ported_model.read_bytes()
    assert error_rate(tmp_path / "model") < GOOD


def test_a_new_tree_is_not_the_kept_one(source_model, target_train, error_rate, tmp_path):
    for tree in ("keep", "new"):
        pyasr.port(target_train.folder, tmp_path / tree, lexicon=target_train.lexicon, model=source_model, tree=tree)
    assert (tmp_path / "new").read_bytes() != (tmp_path / "keep").read_bytes()
    assert error_rate(tmp_path / "new") < GOOD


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
