"""What each command prints, and how it refuses bad input."""

import json

import pytest

import pyasr
from pyasr._cli import display, run


@pytest.fixture
def command(capsys):
    def call(*arguments):
        return run([str(argument) for argument in arguments]), *capsys.readouterr()

    return call


def test_version(command):
    assert command("--version") == (0, f"pyasr {pyasr.__version__}\n", "")


def test_from_speech_to_a_score(
    command, languages_toml, source_model, ported_model, target_train, target_test, tmp_path
):
    source, model, lm, out = (tmp_path / name for name in ("source", "model", "lm.arpa.gz", "out"))
    steps = [
        (source, ["train", languages_toml]),
        (model, ["port", target_train.folder, "--lexicon", target_train.lexicon, "--model", source]),
        (lm, ["lm", target_train.folder, target_train.folder, "--order", 2]),
        (out, ["decode", target_test.folder, "--model", model, "--lm", lm]),
        (tmp_path / "times", ["align", target_test.folder, "--model", model]),
    ]
    for output, arguments in steps:
        status, stdout, stderr = command(*arguments, "-o", output)
        assert status == 0, stderr
        assert stdout.startswith(f"{output}: ") and stdout.count("\n") == 1 + 3 * (arguments[0] == "port")
        assert stdout.count("\nerror to expect: WER ") == 2 * (arguments[0] == "port")
        assert ("%, for new texts from new speakers" in stdout) == (arguments[0] == "port")
        assert arguments[0] == "lm" or "Features: done in" in stderr
    assert source.read_bytes() == source_model.read_bytes()
    assert model.read_bytes() == ported_model.read_bytes()
    assert len(list((tmp_path / "times").glob("*.TextGrid"))) == len(target_test.utterances)
    assert json.loads(command("score", target_test.folder, out, "--json")[1])["wer"] < 5


def test_score_table_and_warning_keep_the_users_text(command, tmp_path):
    (tmp_path / "text").write_text("u1 ab cd\nu2 ef gh\n[/red]:smile: ij\n", encoding="utf-8")
    (tmp_path / "utt2spk").write_text("u1 [bold]\nu2 김철수\n[/red]:smile: 김철수\n", encoding="utf-8")
    (tmp_path / "heard").write_text("u1 ab cx\nu2 ef gh k\n", encoding="utf-8")
    status, stdout, stderr = command("score", tmp_path, tmp_path / "heard")
    assert status == 0
    assert stdout.splitlines() == [
        "speaker  utterances   WER%  words  sub  del  ins   CER%  chars  sub  del  ins",
        "[bold]            1  50.00      2    1    0    0  25.00      4    1    0    0",
        "김철수            2  66.67      3    0    1    1  50.00      6    0    2    1",
        "all               3  60.00      5    1    1    1  40.00     10    1    2    1",
    ]
    assert stderr.startswith("Warning: ") and stderr.count('"[/red]:smile:"') == 1


def test_info(command, source_model):
    facts = pyasr.info(source_model)
    assert json.loads(command("info", source_model, "--json")[1]) == facts
    lines = [line.split() for line in command("info", source_model)[1].splitlines()]
    assert ["languages", "north", "south"] in lines
    assert ["gaussians", str(facts["gaussians"])] in lines
    assert ["phones", *facts["phones"]] in lines


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train {corpus} --lexicon {lexicon}", "--output"),
        ("train {corpus} -o {out} --lexicon {lexicon} --colour", "--colour"),
        ("train {corpus} -o {out} --lexicon {lexicon} --context two", "--context"),
        ("train {corpus} -o {out} --lexicon {lexicon} --context 3", "0, 1, 2"),
        ("train {corpus} -o {out} --lexicon {lexicon} --jobs 0", "--jobs"),
        ("train {corpus} -o {out} --lexicon {lexicon} --alphabet runes", "runes"),
        ("train {corpus} -o {out}", "--lexicon"),
        ("train {absent} -o {out} --lexicon {lexicon}", "{absent}"),
        ("train {corpus} -o {out} --lexicon {absent}", "{absent}"),
        ("train {corpus} -o {out} --lexicon {model}", "{model}"),
        ("train {corpus} -o {out} --lexicon {foreign}", "lexicon"),
        ("train {corpus} -o {corpus} --lexicon {lexicon}", "is a folder"),
        ("train {corpus} -o {lexicon}/model --lexicon {lexicon}", "cannot write"),
        ("train {languages} -o {out} --lexicon {lexicon}", "leave out --lexicon"),
        ("port {corpus} -o {out} --lexicon {lexicon} --model {lexicon}", "not a pyasr model"),
        ("port {corpus} -o {out} --lexicon {lexicon} --model {model} --tree oak", "pdts"),
        ("port {corpus} -o {out} --lexicon {lexicon} --model {model} --phone-map {lexicon}", "{lexicon}:1"),
        ("decode {corpus} -o {out} --model {model}", "--language"),
        ("decode {corpus} -o {out} --model {model} --language west", "north, south"),
        ("decode {corpus} -o {out} --model {model} --language north --lm {lexicon}", "ARPA"),
        ("decode {corpus} -o {out} --model {model} --language north --beam nan", "--beam"),
        ("decode {corpus} -o {corpus} --model {model} --language north", "another output"),
        ("align {corpus} -o {lexicon} --model {model} --lexicon {lexicon}", "is a file"),
        ("align {corpus} -o {out} --model {absent}", "{absent}"),
        ("score {corpus} {lexicon}", "none of its ids"),
        ("info {corpus}", "{corpus}"),
        ("lm {absent} -o {out}", "{absent}"),
    ],
)
def test_bad_input_exits_2_before_any_work(
    line, message, command, target_test, source_model, languages_toml, tmp_path, monkeypatch
):
    paths = {
        "corpus": target_test.folder,
        "lexicon": target_test.lexicon,
        "model": source_model,
        "languages": languages_toml,
        "foreign": languages_toml.parent / "north/lexicon.txt",
        "absent": tmp_path / "[red]absent",
        "out": tmp_path / "out",
    }
    monkeypatch.setattr(display.Lines, "advance", lambda *stage: pytest.fail(f"work began: {stage}"))
    status, stdout, stderr = command(*(word.format(**paths) for word in line.split()))
    assert (status, stdout, stderr.count("Error: ")) == (2, "", 1)
    assert message.format(**paths) in stderr.partition("Error: ")[2]
    assert list(tmp_path.iterdir()) == []
