"""A program written against the release keeps working. tests/cpp/release_test.cc holds the C++ headers likewise."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from praatio import textgrid
from release import interface, runs, snapshot
from synthetic import TARGET, read_ctm, speak

import pyasr

INTERFACE, OUTPUTS = snapshot.read("interface.txt"), snapshot.read("outputs.txt")
# The same calls still work, and where only Whisper's weights can be had, they still take seed-whisper.
BETTER_DEFAULTS = {
    **dict.fromkeys(("pyasr.port", "pyasr.download"), "model = 'seed-whisper'"),
    **dict.fromkeys(("command port", "command download"), "--model value = seed-whisper"),
}
DECODED = sorted(Path(__file__).with_name("decoded").glob("[!.]*"))


@pytest.fixture(scope="module")
def todays_interface():
    return interface.python_names() | interface.commands()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("release")


@pytest.fixture(scope="module")
def todays_outputs(folder):
    runs.write_inputs(folder)
    return runs.of_commands(folder, OUTPUTS) | runs.of_functions(folder)


@pytest.mark.parametrize("subject", INTERFACE)
def test_it_is_called_as_before(subject, todays_interface):
    lost = [f"lost: {BETTER_DEFAULTS[subject]}"] if subject in BETTER_DEFAULTS else []
    assert snapshot.breaks(INTERFACE[subject], todays_interface[subject]) == lost


@pytest.mark.parametrize("subject", OUTPUTS)
def test_it_gives_what_it_gave(subject, todays_outputs):
    assert snapshot.breaks(OUTPUTS[subject], todays_outputs[subject]) == []


@pytest.mark.usefixtures("todays_outputs")
@pytest.mark.parametrize(("run", "tier"), [("decode", "words"), ("align", "words"), ("align", "phones")])
def test_times_are_seconds_of_the_recording(run, tier, folder):
    name, said = {
        "decode": ("test1-00", speak(TARGET, "test", speakers=2, each=3)),
        "align": ("train1-00", speak(TARGET, "train", speakers=3, each=10)),
    }[run]
    truth = getattr(said[name], tier)
    from_ctm = [span for span in read_ctm(folder / run / f"{tier}.ctm")[name] if span.label != "sil"]
    from_grid = textgrid.openTextgrid(str(folder / run / f"{name}.TextGrid"), False).getTier(tier).entries
    for found in (from_ctm, from_grid):
        assert [span.label for span in found] == [span.label for span in truth]
        np.testing.assert_allclose([tuple(span)[:2] for span in found], [span[:2] for span in truth], atol=0.05)
    sure = [float(line.split()[5]) for line in (folder / run / "words.ctm").read_text("utf-8").splitlines()]
    assert min(sure) >= 0 and max(sure) <= 1 and np.median(sure) > 0.5


@pytest.mark.parametrize("decoded", DECODED, ids=lambda path: path.name)
def test_search_finds_each_word_in_a_folder_that_a_release_wrote(decoded, tmp_path):
    said = [(name, each.speaker, word) for name, each in runs.kept_speech().items() for word in each.words]
    for query in {word.label for _, _, word in said}:
        truth = [(name, speaker, word) for name, speaker, word in said if word.label == query]
        hits = sorted(pyasr.search(decoded, query, top=len(truth)), key=lambda hit: (hit["id"], hit["start"]))
        assert [(hit["id"], hit["speaker"], hit["heard"]) for hit in hits] == [(*each[:2], query) for each in truth]
        times = [(hit["start"], hit["end"]) for hit in hits]
        np.testing.assert_allclose(times, [word[:2] for _, _, word in truth], atol=0.05)
    pyasr.search(decoded, query, top=1, output=tmp_path / "hits.eaf")
    (tiers,) = (path.read_text("utf-8") for path in tmp_path.glob("hits.*.eaf"))
    assert 'TIER_ID="hits"' in tiers and 'TIER_ID="words"' in tiers


@pytest.mark.usefixtures("todays_outputs")
@pytest.mark.parametrize("decoded", DECODED, ids=lambda path: path.name)
def test_the_unchanged_files_of_a_release_are_replaced(decoded, folder, tmp_path):
    output = shutil.copytree(decoded, tmp_path / "decoded")
    runs.decode_kept_speech(folder, output)
    assert (output / "run.json").read_bytes() != (decoded / "run.json").read_bytes()
    assert not list(output.glob("*.kept-*"))


def test_align_returns_seconds_with_silence_between(ported_model, target_test, tmp_path):
    for name, phones in pyasr.align(target_test.folder, tmp_path, model=ported_model).items():
        said = target_test.utterances[name]
        assert (phones[0].start, phones[0].label) == (0, "sil")
        assert phones[-1].end == pytest.approx(said.seconds, abs=0.02)
        assert [each.label for each in phones if each.label != "sil"] == [each.label for each in said.phones]


@pytest.mark.usefixtures("todays_outputs")
def test_a_run_is_recorded_with_whole_paths_and_repeated_flags(folder):
    flags = ["--model", "port/out.model", "--tier", "one", "--tier", "two", "-o", "recorded"]
    assert interface.command("align", "test", *flags, folder=folder).returncode == 0
    run = json.loads((folder / "recorded/run.json").read_text("utf-8"))
    assert (run["command"], run["corpus"], run["reader"]["tiers"]) == ("align", str(folder / "test"), ["one", "two"])


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        (["beam = 19", "columns id reason", "needs corpus"], []),
        (["beam = 19", "columns id reason line", "new = 1"], []),
        (["beam = 190", "columns id reason"], ["lost: beam = 19"]),
        (["beam = 19", "columns line id reason"], ["lost: columns id reason"]),
        (["beam = 19", "columns id reason", "needs beam"], ["new: needs beam"]),
    ],
)
def test_additions_pass_and_changes_do_not(today, expected):
    assert snapshot.breaks(["beam = 19", "columns id reason", "needs corpus"], today) == expected
