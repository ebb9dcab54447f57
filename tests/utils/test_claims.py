"""The claims and the ladder of utils/benchmark, with a stand-in for pyasr's processes."""

import json
import sys
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks import claims, cli, panel, runs, subsets, trials
from benchmarks.bootstrap import Count, error_rate, relative_gain
from benchmarks.processes import BenchmarkError
from pyasr._corpus import read_corpus, read_languages


def counts(errors, lengths):
    return {f"u{i}": Count(*pair) for i, pair in enumerate(zip(errors, lengths, strict=True))}


def test_intervals_agree_with_scipys_over_two_corpora():
    random, tables = np.random.default_rng(1), []
    for size, longest in ((150, 12), (60, 50)):
        lengths = random.integers(1, longest, size)
        before = random.binomial(lengths, random.beta(2, 3, size))
        tables.append(np.array([before, random.binomial(before, 0.8) + random.binomial(1, 0.2, size), lengths]))

    def rate(system, drawn):
        return sum(50 * t[system][i].sum(-1) / t[2][i].sum(-1) for t, i in zip(tables, drawn, strict=True))

    def oracle(statistic):
        whole = [np.arange(table.shape[1]) for table in tables]
        found = stats.bootstrap(whole, statistic, vectorized=True, method="percentile", random_state=2)
        return pytest.approx((statistic(*whole), *found.confidence_interval), abs=0.25)

    a, b = ([counts(table[system], table[2]) for table in tables] for system in (0, 1))
    assert error_rate(a) == oracle(lambda *drawn, axis=-1: rate(0, drawn))
    assert relative_gain(a, b) == oracle(lambda *drawn, axis=-1: 100 - 100 * rate(1, drawn) / rate(0, drawn))


def test_an_interval_is_that_of_all_possible_draws():
    errors, lengths = np.array([0, 1, 5, 2, 9]), np.array([4, 7, 6, 9, 10])
    draws = np.array(list(product(range(5), repeat=5)))
    exact = np.percentile(100 * errors[draws].sum(1) / lengths[draws].sum(1), [2.5, 97.5])
    assert error_rate([counts(errors, lengths)])[1:] == pytest.approx(exact, abs=1)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 20)), min_size=1, max_size=12))
def test_draws_are_paired_whatever_the_order(pairs):
    errors, lengths = np.array(pairs).T
    halved = dict(reversed(counts(errors, lengths).items()))
    assert relative_gain([counts(2 * errors, lengths)], [halved]) == pytest.approx((50, 50, 50))


@pytest.mark.parametrize(
    ("before", "message"), [(counts([1], [2]), "same utterances"), (counts([0, 1], [2, 2]), "few")]
)
def test_a_gain_with_no_meaning_is_refused(before, message):
    with pytest.raises(BenchmarkError, match=message):
        relative_gain([before], [counts([1, 1], [2, 2])])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from("abcde"), st.integers(1, 4))), st.integers(1, 40), st.integers(1, 5))
def test_subsets_are_nested_even_and_just_long_enough(pairs, minutes, speakers):
    whole = [subsets.Utterance(f"u{i}", who, "", Path(), length) for i, (who, length) in enumerate(pairs)]

    def spoken(utterances):
        return Counter(each.speaker for each in utterances for _ in range(each.minutes))

    pool, part = spoken(subsets.take(whole, np.inf, speakers)), subsets.take(whole, minutes, speakers)
    assert sorted(pool.values(), reverse=True) == sorted(spoken(whole).values(), reverse=True)[:speakers]
    assert min(minutes, pool.total()) <= spoken(part).total() < minutes + 4
    assert set(part) <= set(subsets.take(whole[::-1], minutes + 3, speakers))
    for who in pool - spoken(part):  # those with speech left
        assert spoken(part)[who] >= max(spoken(part).values()) - 4

    chosen, held_out = subsets.split_speakers(whole, minutes)
    assert sorted(chosen + held_out) == sorted(whole)
    assert not spoken(chosen).keys() & spoken(held_out).keys()
    assert spoken(chosen).total() >= min(minutes, spoken(whole).total())


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    """Every utterance lasts half a minute."""
    root = tmp_path_factory.mktemp('the "bench"')
    soundfile.write(root / "a.wav", np.zeros(3000), 100)
    sizes = {f"source/{name}/train": (8, 2) for name in panel.LANGUAGES} | {"ko/train": (20, 12)}
    small = [
        "pt/test",
        "digits/native",
        "digits/nonnative",
        *map("/".join, product(("de", "ko", "cs"), ("test", "dev"))),
    ]
    for name, shape in (sizes | dict.fromkeys(small, (4, 5))).items():
        made = [
            subsets.Utterance(f"s{s}-{u}", f"s{s}", "ab cd ef gh", root / "a.wav", 0.5) for s, u in np.ndindex(shape)
        ]
        subsets.write_folder(root / name, made)
        (root / name).with_name("lexicon.txt").touch()
    (root / "source/languages.toml").touch()
    return root


@pytest.fixture
def benchmark(bench, tmp_path, monkeypatch):
    """Gives the status, the rows and the commands. Models of PDTS get one word wrong, and others two."""
    commands = {}

    def run(command, log, environment):
        *words, _, _, _, output = map(str, command[3:])
        commands[output] = words
        if "--global-tree" in words or "broken" in words[1]:
            raise BenchmarkError("it broke")
        if words[0] == "decode":
            said = "ab cd ef gx" if "pdts" in commands.get(value(words, "--model"), []) else "ab cd ex gx"
            Path(output).mkdir()
            names = [line.split()[0] for line in Path(words[1], "text").read_text().splitlines()]
            Path(output, "text").write_text("".join(f"{name} {said}\n" for name in names))
        return "", 1.0

    def start(*arguments):
        rows = tmp_path / "rows"
        rows.touch()
        monkeypatch.setattr(sys, "argv", list(map(str, ["b", bench, "--json", rows, "--work", tmp_path, *arguments])))
        with pytest.raises(SystemExit) as ending:
            cli.main()
        return ending.value.code, list(map(json.loads, rows.read_text().splitlines())), commands

    monkeypatch.setattr(claims, "DIGITS_RATE", 50)
    for module in (runs, trials):
        monkeypatch.setattr(module, "run", run)
    return start


def value(words, flag):
    return words[words.index(flag) + 1]


def speakers(folder):
    return {each.speaker for each in subsets.read_folder(Path(folder))}


def test_every_experiment_gives_rows_and_no_command_runs_twice(benchmark, capsys):
    benchmark("--list", "claims", "ladder")
    names = set(capsys.readouterr().out.split())
    status, rows, commands = benchmark("claims", "ladder")
    assert (status, names - {row["experiment"] for row in rows}) == (1, {"claims/global-tree"})
    assert len(set(map(tuple, commands.values()))) == len(commands)


def test_pdts_is_pooled_with_korean_by_characters(benchmark, bench, capsys):
    _, rows, commands = benchmark("claims/pdts", "--source-model", bench / "a.wav", "--set", "dev", "--test-minutes", 3)
    assert [row["error_a"] for row in rows[:4]] == pytest.approx([125 / 3, 50, 25, 50])
    assert Counter(words[0] for words in commands.values()) == {"port": 9, "decode": 9}
    decoded = {Path(words[1]) for words in commands.values() if words[0] == "decode"}
    assert {path.name: len(subsets.read_folder(path)) for path in decoded} == {"de-dev": 6, "ko-dev": 6, "cs-dev": 6}
    columns = [column.strip() for column in capsys.readouterr().out.splitlines()[2].split("|")[1:-1]]
    assert columns[1:] == ["kept tree → PDTS", "de ko cs, 15 min", "28.8", "41.7", "20.8", "50.0", "50.0 to 50.0"]


def test_held_out_speakers_are_in_no_source_and_equal_speech_is_equal(benchmark):
    _, _, commands = benchmark("claims/tag", "claims/several-sources")
    sources = [read_languages(words[1]) for words in commands.values() if words[0] == "train"]
    tests = {value(words, "--language"): words[1] for words in commands.values() if "--language" in words}
    assert tuple(tests) == panel.TESTED["test"]
    for language in (each for source in sources for each in source if each.name in tests):
        assert speakers(tests[language.name]).isdisjoint(speakers(language.corpus))
    sizes = [[len(read_corpus(each.corpus, need_text=True).utterances) for each in source] for source in sources]
    assert sizes == [[10] * 8, [10] * 8, [2] * 8, [10], [10]]  # 37.5 s, rounded up to whole utterances


def test_a_narrow_panel_has_the_same_speech_at_its_own_rate(bench, tmp_path, monkeypatch):
    shared = trials.Trials(runs.Runs(bench, tmp_path, "test", 1, None), 1)
    monkeypatch.setattr(shared, "make", lambda command, listing: read_languages(listing)[0].corpus)
    wide, narrow = (subsets.read_folder(panel.Panel(shared, rate).train(languages=["en"])) for rate in (None, 50))
    assert [each._replace(audio=None) for each in wide] == [each._replace(audio=None) for each in narrow]
    assert [soundfile.info(each[0].audio).samplerate for each in (wide, narrow)] == [100, 50]


def test_the_ladder_has_the_papers_speech_sources_and_labels(benchmark):
    _, rows, commands = benchmark("ladder")
    assert [(row["minutes"], row["speakers"]) for row in rows] == [
        *[(0, 0)] * 2, *[(15, 8)] * 5, *[(25, 8)] * 3, (45, 8), (45, 16), (90, 16), (120, 20)
    ]  # fmt: skip
    ports = [words for words in commands.values() if words[0] == "port"]
    assert ["--context" in commands[value(words, "--model")] for words in ports] == [False, True] + [False] * 9
    assert ["--labels-from" in words for words in ports] == [False] * 4 + [True] * 7
    assert commands[value(ports[-1], "--labels-from")][1].endswith("ko/train")


def test_a_run_that_failed_is_not_tried_again(benchmark, bench, tmp_path):
    shared = trials.Trials(runs.Runs(bench, tmp_path, "test", 1, None), 1)
    for _ in range(2):
        with pytest.raises(BenchmarkError, match="it broke"):
            shared.make("train", "broken")
    assert len((shared.work / "commands.txt").read_text().splitlines()) == 1


@pytest.mark.parametrize("arguments", [["claims", "--test-minutes", 0], ["claims/non-native", "--set", "dev"]])
def test_mistakes_are_refused_before_any_run(benchmark, arguments):
    assert benchmark(*arguments) == (2, [], {})
