"""utils/benchmark, with stand-ins for the processes that it times."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import soundfile

import pyasr
from benchmarks import cli, runs
from benchmarks.boundaries import score_boundaries
from benchmarks.processes import BenchmarkError

# Like the real script, it reports a set's features only when it first computes them.
KALDI = """
import json, pathlib, sys
_, work, action, *rest = sys.argv[1:]
def say(step, **fields): print(json.dumps({"step": step, **fields}))
def features(name, seconds):
    if not (done := pathlib.Path(work, name)).exists():
        done.touch()
        say("features", data=f"data/{name}", seconds=seconds)
def decode(corpus, wer):
    features(f"{corpus}_test", 1.0)
    say("decode", data=f"data/{corpus}_test", wer=wer, cer=wer / 2, graph_seconds=3.0, seconds=26.0)
if action == "source":
    features("source_train", 10.0)
    say("train", seconds={"mono": 90.0, "sat": 700.0})
elif action == "scratch":
    features("_".join(rest), 4.0)
    say("train", seconds={"mono": 96.0, "sat": 200.0})
    decode(rest[0], 44.0)
elif not pathlib.Path(work, "source_train").exists():
    sys.exit("no source model")
elif len(rest) == 1:
    decode(rest[0], 64.0)
else:
    features("_".join(rest), 2.0)
    say("map", seconds=1000.0)
    decode(rest[0], 80.0)
    say("train", seconds={"sat": 38.0})
    decode(rest[0], 66.0)
"""


@pytest.fixture
def commands(monkeypatch):
    """The pyasr commands that were run, but for `score`. Each takes 20 s on one thread."""
    seen = []

    def run(command, log, environment):
        words = [str(word) for word in command[3:]]
        if words[0] == "score":
            return '{"wer": 40.0, "cer": 15.0, "tone_error": 20.0, "cer_without_tones": 9.0}', 0.1
        cache = Path(environment["XDG_CACHE_HOME"])
        assert not any(cache.iterdir())
        (cache / "features").touch()
        if "keep" in words:
            raise BenchmarkError("it broke")
        seen.append(words)
        return "", 20 / int(words[words.index("--jobs") + 1])

    monkeypatch.setattr(runs, "run", run)
    return seen


@pytest.fixture
def benchmark(tmp_path, monkeypatch, commands):
    for folder in ("source", "pt/test", "de/test", "de/dev", "ko/test", "cs/test"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "source/languages.toml").touch()
    (tmp_path / "kaldi").write_text(KALDI)
    (tmp_path / "rows").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KALDI_ROOT", str(tmp_path))

    def start(*arguments):
        monkeypatch.setattr(sys, "argv", ["benchmark", ".", "--json", "rows", *arguments])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        rows = map(json.loads, Path("rows").read_text().splitlines())
        return ending.value.code, {row["experiment"]: row for row in rows}

    return start


def test_kaldis_steps_are_added_up_for_each_row(benchmark, commands):
    status, rows = benchmark("speed/train", "speed/decode", "speed/port", "--kaldi-baseline", "kaldi")
    assert status == 0
    keys = ("kaldi_seconds", "ratio", "error", "kaldi_error")
    assert {name: tuple(row[key] for key in keys) for name, row in rows.items()} == {
        "speed/train/ko": (300, 30, 15, 22),
        "speed/train/source": (800, 80, 40, 64),
        "speed/decode/ko": (30, 3, 15, 22),
        "speed/decode/cs": (30, 3, 40, 44),
        "speed/port/ko": (40, 4, 15, 33),
    }
    trained = [words[1] for words in commands if words[0] == "train"]
    assert trained == ["ko/train", "source/languages.toml", "cs/train15"]


def test_a_kaldi_that_fails_is_quoted(benchmark, capsys):
    Path("kaldi").write_text("raise SystemExit('no gmm-est')")
    assert benchmark("speed/train/ko", "--kaldi-baseline", "kaldi") == (1, {})
    assert "no gmm-est" in capsys.readouterr().err


def test_two_threads_are_timed_against_one(benchmark):
    _, rows = benchmark("speed/threads")
    assert [row["ratio"] for row in rows.values()] == [2, 2, 2]


def test_one_experiment_runs_only_what_it_needs(benchmark, commands, capsys):
    Path("given").touch()
    benchmark("de/train05/port", "--set", "dev", "--source-model", "given")
    port, decode = commands
    assert port[:6] == ["port", "de/train05", "--lexicon", "de/lexicon.txt", "--model", "given"]
    assert (decode[1], decode[decode.index("--model") + 1]) == ("de/dev", port[-1])
    row = capsys.readouterr().out.splitlines()[2]
    assert row.replace(" ", "") == "|de/train05/port|40.0|15.0|10.0|10.0|"


def test_a_field_experiment_has_no_lexicon_and_untranscribed_speech_no_text(benchmark, commands, monkeypatch, table):
    Path("rw/dev").mkdir(parents=True)
    soundfile.write("ten minutes.wav", [0.5] * 6000, 10)
    for part, size in {"train": 9, "train15": 2}.items():
        Path("rw", part).mkdir()
        for name, value in {"wav.scp": Path("ten minutes.wav").resolve(), "utt2spk": "ann", "text": "a"}.items():
            Path("rw", part, name).write_text("".join(f"u{number} {value}\n" for number in range(size)))
    monkeypatch.setattr(pyasr.Model, "load", lambda _: SimpleNamespace(expected_error=SimpleNamespace(cer=12.0)))
    status, rows = benchmark("field/rw/train05", "field/rw/*/port-tune-*", "--set", "dev", "--work", "work")
    plain, decode, tuned, _ = (words[:-4] for words in commands)
    assert (status, plain, decode[:3]) == (0, ["port", "rw/train05"], ["decode", "rw/dev", "--model"])
    assert tuned[:-1] == ["port", "rw/train15", "--tune", "--untranscribed"]
    unheard = table(Path(tuned[-1], "wav.scp")).keys()
    assert len(unheard) == 6 and unheard.isdisjoint(["u0", "u1"]) and not Path(tuned[-1], "text").exists()
    row = rows["field/rw/train15/port-tune-untranscribed"]
    keys = ("cer", "tone_error", "expected_cer", "port_seconds", "untranscribed_minutes")
    assert [row[key] for key in keys] == [15, 20, 12, 10, 60]


def test_a_failed_experiment_does_not_stop_the_rest(benchmark):
    status, rows = benchmark("de/train02/port*")
    assert (status, list(rows)) == (1, ["de/train02/port", "de/train02/port-new"])


def test_corpora_without_the_set_are_left_out_and_named(benchmark, capsys):
    assert list(benchmark("*/none", "--set", "dev")[1]) == ["de/none"]
    assert "no dev set for pt/none" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [
        ["de/train0"],
        ["claims/pdts", "--test-minutes", "3"],
        ["pt", "--set", "dev"],
        ["--source-model", "no"],
        ["--kaldi-baseline", "kaldi", "--jobs", "1"],
    ],
)
def test_mistakes_are_refused_before_any_run(benchmark, commands, arguments):
    assert benchmark(*arguments) == (2, {})
    assert commands == []


def test_boundaries_of_lost_words_count_as_missed(tmp_path):
    reference, ctm = tmp_path / "phones.tsv", tmp_path / "phones.ctm"
    reference.write_text("id\tphones\ttimes\nw\ta b c\t0.1 0.2 0.3 0.4\nshort\ta b\t0 1 2\nlost\ta b\t0 1 2\n")
    lines = ["w 1 0 0.1 sil", "w 1 0.22 0.13 b", "w 1 0.1 0.12 a", "w 1 0.35 0.14 c", "w 1 0.49 1 sil", "short 1 0 1 a"]
    ctm.write_text("\n".join(lines))
    assert score_boundaries(reference, ctm) == {"within_20ms": 20, "within_50ms": 30, "mean_ms": 40, "missed_words": 2}
