"""`pyasr tree` on trees made by hand, on random ones, and on trained and ported models."""

import json
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import entropy

import pyasr
from pyasr._cli import run
from pyasr._model.mixtures import Mixtures
from pyasr._model.model import SavedModel
from pyasr._model.questions import centre_questions, context_questions, language_questions
from pyasr._model.tree import Tree

OLD_MODEL = Path(__file__).parents[1] / "model" / "formats" / "1.model"
UNITS = ("sil", "spn", "a", "s")
LANGUAGES = ("ko", "tr", "$es$")
QUESTIONS = context_questions(UNITS, 1) + centre_questions(UNITS) + language_questions(LANGUAGES, {"east": [0, 1]})
NAMED = {str(question): index for index, question in enumerate(QUESTIONS)}
A, S = 6, 9  # the roots of their first states; the first split makes nodes 12 and 13


def grown(splits, tree=None):
    """From (node, question, gain) rows."""
    rows = np.array([(node, NAMED[name]) for node, name, _ in splits], int).reshape(-1, 2)
    return (tree or Tree.monophones(len(UNITS))).split(rows, QUESTIONS, np.array([gain for *_, gain in splits]))


def model_of(tree, counts=None, units=UNITS):
    """`counts` has the frames of each language at some of the leaves."""
    base = pyasr.Model.load(OLD_MODEL)._saved.acoustic
    tree, _ = tree.untied()
    frames = np.array([(counts or {}).get(leaf, (0, 0, 0)) for leaf in tree.leaves.tolist()], np.float32)
    ones = np.ones((len(frames), base.mixtures.dim))
    acoustic = replace(
        base,
        units=units,
        unit_frames=np.full(len(units), 1000.0),
        languages=LANGUAGES,
        tree=tree,
        mixtures=Mixtures.single(ones, ones, frames.sum(axis=1)),
        transitions=base.transitions[[0] * len(frames)],
        language_frames=frames,
    )
    return SavedModel(acoustic, {})


def marked(node, mark):
    if "question" not in node:
        return []
    return [node["question"]] * node[mark] + marked(node["yes"], mark) + marked(node["no"], mark)


@pytest.fixture
def by_hand():
    """Of 400 frames of speech, half are Spanish and a quarter each Korean and Turkish: 1.5 bits."""
    tree = grown([(A, "group east", 90), (12, "language ko", 50), (13, "-1 vowel", 20), (14, "word end", 5)])
    counts = {0: (999, 999, 0), 15: (0, 100, 0), 16: (0, 0, 150), 17: (0, 0, 50), 18: (70, 0, 0), 19: (30, 0, 0)}
    return model_of(tree, counts)


def test_gains_by_kind_and_the_information_rate(by_hand):
    result = pyasr.tree(by_hand, sizes="12,13, 14 99")
    assert {kind["kind"]: (kind["gain"], round(kind["language_gain"], 6)) for kind in result["kinds"]} == {
        "language groups": (90, 1),
        "language ko": (50, 0.5),
        "context": (20, 0),
        "word boundary": (5, 0),
    }
    assert result["language_entropy"] == pytest.approx(1.5)
    assert [size["leaves"] for size in result["sizes"]] == [12, 13, 14, 16]
    assert [size["language_information"] for size in result["sizes"]] == pytest.approx([0, 2 / 3, 1, 1])
    assert [each["question"] for each in result["sizes"][2]["questions"]] == ["group east", "language ko"]
    assert result["curves"]["gain"]["language ko"] == [0, 0, 50, 50, 50]
    assert json.loads(json.dumps(result)) == result


@settings(derandomize=True, deadline=None, max_examples=20, database=None)
@given(st.integers(0, 9999), st.integers(1, 25))
def test_random_trees_against_entropies_of_their_leaves(seed, count):
    chance = random.Random(seed)
    names = ["-1 vowel", "+1 is s", "word start", "language tr"]
    leaves, splits = list(range(A, 12)), []
    for index in range(count):
        splits.append((leaves.pop(chance.randrange(len(leaves))), chance.choice(names), 100 - index))
        leaves += [12 + 2 * index, 13 + 2 * index]
    counts = {leaf: [chance.randint(1, 50), chance.randint(0, 3), chance.randint(0, 50)] for leaf in leaves}
    model, stop = model_of(grown(splits), counts), chance.randint(0, count)
    result = pyasr.tree(model, sizes=[12 + stop, 12 + count])

    frames = sum(map(sum, counts.values()))
    left = sum(sum(row) * entropy(row, base=2) for row in counts.values()) / frames
    assert result["language_entropy"] - sum(kind["language_gain"] for kind in result["kinds"]) == pytest.approx(left)
    ranking = [(each["question"], each["splits"]) for each in result["sizes"][0]["questions"]]
    assert ranking == Counter(name for _, name, _ in splits[:stop]).most_common()
    renumbered = SavedModel(replace(model.acoustic, tree=model.acoustic.tree.unshared()), {})
    assert pyasr.tree(renumbered, sizes=[12 + stop, 12 + count]) == result


def test_a_global_tree_is_answered_for_one_phone():
    one_root = Tree.of_leaves(np.array([[0, 1, 2], [3, 4, 5], [6, 6, 6], [6, 6, 6]]))
    tree = grown([(6, "+0 vowel", 9), (7, "state 2", 8), (9, "-1 is s", 7)], one_root)
    model = model_of(tree, {8: (5, 0, 0), 10: (6, 0, 0), 11: (7, 0, 0), 12: (8, 0, 0)})
    assert {kind["kind"] for kind in pyasr.tree(model)["kinds"]} == {"centre phone", "state", "context"}
    states = pyasr.tree(model, phone="a")["states"]
    assert [(each["frames"], each.get("question")) for each in states] == [(6, None), (15, "-1 is s"), (6, None)]


@pytest.mark.parametrize("gain", [0, 1], ids=["by questions", "by gains"])
def test_new_and_pruned_splits_under_a_stand_in_that_the_user_chose(gain):
    kept = [("+1 vowel", 8 * gain), ("word end", 7 * gain), ("-1 is a", 6 * gain), ("+1 is a", 5 * gain)]
    source = grown([(S, "-1 silence", 9 * gain), *((13 + 2 * i, *split) for i, split in enumerate(kept))])
    source = grown([(A, "word start", 4 * gain)], source)
    ported = grown([(A, *kept[0]), *((13 + 2 * i, *split) for i, split in enumerate(kept[1:])), (12, "-1 vowel", 3)])
    result = pyasr.tree(model_of(ported, units=("sil", "spn", "ɑ", "z")), phone="ɑ", before=model_of(source))
    assert result["before"]["phone"] == "s"
    assert marked(result["states"][0], "new") == ["-1 vowel"]
    assert marked(result["before"]["states"][0], "pruned") == ["-1 silence"]


def test_a_question_that_was_pruned_and_asked_again_is_new():
    source, ported = (model_of(grown([(A, "-1 vowel", 9), (12, "word end", gain)])) for gain in (5, 2))
    assert marked(pyasr.tree(ported, phone="a", before=source)["states"][0], "new") == ["word end"]


def test_the_marks_of_a_ported_model_count_its_splits(ported_model, source_model):
    ported, source = map(pyasr.Model.load, (ported_model, source_model))
    results = [pyasr.tree(ported, phone=phone, before=source, depth=1) for phone in ported.phones]
    pairs = [pair for each in results for pair in zip(each["states"], each["before"]["states"], strict=True)]
    tree = ported._saved.acoustic.tree
    fresh = (tree.gains > 0) & ~np.isin(tree.gains, source._saved.acoustic.tree.gains)
    assert sum(after["new_splits"] for after, _ in pairs) == fresh.sum() > 0
    assert sum(after["leaves"] for after, _ in pairs) == len(tree.leaves) - 6
    assert pyasr.tree(source)["sizes"][-1]["language_information"] > 0


def test_what_the_command_prints_and_plots(by_hand, tmp_path, capsys):
    by_hand.save(model := str(tmp_path / "model"))
    assert run(["tree", model, "--plot", str(tmp_path / "growth.svg")]) == 0
    rows = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "language ko 1 25.0 50 30.3 0.5000 33.3" in rows
    assert "language ko" in (tmp_path / "growth.svg").read_text()

    assert run(["tree", model, "--phone", "a", "--depth", "2", "--plot", str(tmp_path / "a.svg")]) == 0
    assert capsys.readouterr().out.splitlines()[:8] == [
        "a, first state, 5 leaves",
        "group east?",
        "├ yes: language ko?",
        "│ ├ yes: 100 frames in 2 leaves",
        "│ └ no: 100 frames",
        "└ no: -1 vowel?",
        "  ├ yes: 150 frames",
        "  └ no: 50 frames",
    ]
    assert "100 frames in 2 leaves" in (tmp_path / "a.svg").read_text()


def test_a_model_with_no_splits_or_no_gains(tmp_path, capsys, caplog):
    model_of(grown([])).save(tmp_path / "model")
    assert run(["tree", str(tmp_path / "model"), "--plot", str(tmp_path / "a.svg")]) == 0
    assert "12 leaves and no splits" in capsys.readouterr().out
    (kind,) = pyasr.tree(model_of(grown([(A, "word end", 0)])))["kinds"]
    assert kind == {"kind": "word boundary", "splits": 1, "gain": None, "language_gain": None}
    assert "older format" in caplog.text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"depth": 2}, "--phone"),
        ({"before": OLD_MODEL}, "--phone"),
        ({"phone": "a", "sizes": [5]}, "one of them"),
        ({"phone": "a", "depth": 0}, "--depth"),
        ({"phone": "z"}, "Near it are s"),
        ({"sizes": "5,x"}, "--sizes"),
        ({"sizes": [0]}, "--sizes"),
        ({"plot": "tree.txt"}, ".png"),
    ],
)
def test_bad_input_is_refused(by_hand, flags, message):
    with pytest.raises(pyasr.InputError, match=message):
        pyasr.tree(by_hand, **flags)
