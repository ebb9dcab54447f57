"""No command loses a file, for all of them write through the guard."""

import ast
import csv
import hashlib
import inspect
import json
import shutil
import unicodedata
from pathlib import Path

import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from synthetic import RATE, TARGET, speak, write_corpus

import pyasr
from pyasr._base.files import IS_WINDOWS
from pyasr._cli import run
from pyasr._corpus.formats.elan import read_elan
from pyasr._output import Interval, distinct_file_names, elan_document, write_rows

RECORD = ".pyasr-written.json"
PORT = "port data --model source --no-estimate --augment 0 -j 1"
COMMANDS = {
    "train": "train data --lexicon data/lexicon.txt --tree-passes 1 -j 1 -o out/m",
    "port": f"{PORT} -o out/m",
    "decode": "decode data --model ported -j 1 -o out",
    "align": "align data --model ported -j 1 -o out",
    "export": "export ported --corpus data -j 1 -o out",
    "lm": "lm data -o out/lm.arpa",
    "report": "report aligned --worst 0 -j 1 -o out/page.html",
    "search": "search decoded mila -o out/hits.csv",
    "phones": "phones languages.toml --units reduced -o out --plot out/figure.svg",
    "tree": "tree ported --plot out/figure.png",
}


@pytest.fixture(scope="module")
def originals(tmp_path_factory, source_model, ported_model):
    folder = tmp_path_factory.mktemp("originals")
    write_corpus(folder / "data", TARGET, speak(TARGET, "few", speakers=2, each=5))
    (folder / "data/few0-00.wav").write_bytes(b"no audio")
    (folder / "languages.toml").write_text('[x]\ncorpus = "data"\nlexicon = "data/lexicon.txt"\n')
    shutil.copy(source_model, folder / "source")
    shutil.copy(ported_model, folder / "ported")
    pyasr.align(folder / "data", folder / "aligned", model=ported_model, jobs=1)
    pyasr.decode(folder / "data", folder / "decoded", model=ported_model, formats="ctm", jobs=1)
    pyasr.lm(folder / "data", folder / "lm.arpa")
    return folder


@pytest.fixture
def here(originals, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(originals, tmp_path / "work"))
    return Path()


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_command_that_writes_is_tried_here():
    functions = {name: getattr(pyasr, name) for name in pyasr.__all__ if inspect.isfunction(getattr(pyasr, name))}
    writing = {name for name, each in functions.items() if {"output", "plot"} & {*inspect.signature(each).parameters}}
    assert writing == {*COMMANDS, "download"}  # which test_download.py tries, with a hub of its own


@pytest.mark.parametrize("command", COMMANDS)
def test_every_file_is_on_record_and_every_edit_is_kept(command, here, capsys):
    line, before, out = COMMANDS[command].split(), files(here), Path("out")
    assert run(line) == 0
    first = files(out)
    assert files(here) == before | {f"out/{name}": content for name, content in first.items()}
    written = {name: content for name, content in first.items() if name != RECORD}
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in written.items()}
    assert written and json.loads(first[RECORD])["sha256"] == hashes

    assert run(line) == 0
    assert files(out).keys() == first.keys() and "kept as" not in capsys.readouterr().err

    edits = {name: content + b"\nmy edit" for name, content in written.items()}
    for name, content in edits.items():
        (out / name).write_bytes(content)
    assert run(line) == 0
    kept = {f"{Path(name).stem}.kept-1{Path(name).suffix}": content for name, content in edits.items()}
    assert {name: content for name, content in files(out).items() if name not in first} == kept
    assert "kept as" in capsys.readouterr().err


def test_only_the_guard_and_the_caches_remove_or_rename_files():
    package, found = Path(pyasr.__file__).parent, set()
    for path in package.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if any(isinstance(n, ast.Attribute) and n.attr in ("unlink", "rename", "rmtree", "rmdir") for n in nodes):
            found.add(path.relative_to(package).as_posix())
    guard = {"_base/files.py", "_guard/guard.py", "_guard/replacing.py"}
    caches = {"_features/frame_store.py", "_features/hub.py", "_features/w2v_bert/blocks.py"}
    assert found == guard | caches | {"_library/learning/stages.py", "_pipelines/editor/elan_extension.py"}


def test_no_command_calls_a_writer_outside_a_draft():
    """A file that is written only with some flag would escape the runs above."""

    def unguarded(node):
        if isinstance(node, ast.With) and "writing" in ast.unparse(node.items[0].context_expr):
            return
        if isinstance(node, ast.FunctionDef) and ast.unparse(node.args).startswith("draft: Draft"):
            return
        if isinstance(node, ast.Call):
            name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
            if name.startswith(("write_", "draw_", "plot_", "atomic_", "save")):
                yield ast.unparse(node)
        for child in ast.iter_child_nodes(node):
            yield from unguarded(child)

    package = Path(pyasr.__file__).parent
    assert list(unguarded(ast.parse("write_text(path, text)")))
    for path in [*package.glob("_pipelines/*.py"), *package.glob("_cli/**/*.py")]:
        assert list(unguarded(ast.parse(path.read_text(encoding="utf-8")))) == [], path


@pytest.mark.parametrize(
    "line",
    [
        f"{PORT} -o source",
        f"{PORT} -o data/../source",
        f"{PORT} --labels-from ported -o ported",
        f"{PORT} -o data/few0-01.wav",
        f"{PORT} -o data/text",
        f"{PORT} -o data/lexicon.txt",
        f"{PORT} --lm lm.arpa -o lm.arpa",
        "train languages.toml -o languages.toml",
        "train languages.toml -o data/lexicon.txt",
        "train languages.toml --lda-from source -o source",
        "lm data -o data/few0-01.wav",
        "lm data -o data/lexicon.txt",
        "lm data -o ported",
        "lm data --interpolate lm.arpa -o lm.arpa",
        "decode data --model ported -o data",
        "decode data --model ported -o new/../data",
        "decode data --model ported --lexicon aligned/text -o aligned",
        pytest.param("align linked --model ported -o aligned", marks=pytest.mark.posix),
        "export ported --lexicon data/lexicon.txt -o data",
        "phones languages.toml --units reduced -o .",
        pytest.param("tree ported --plot model.png", marks=pytest.mark.posix),
        pytest.param("report aligned -o sound.html", marks=pytest.mark.posix),
    ],
)
def test_an_input_or_another_kind_of_file_is_refused(line, here, capsys):
    shutil.copytree("data", "linked")
    if not IS_WINDOWS:
        Path("linked/text").unlink()
        Path("linked/text").symlink_to("../aligned/text")
        Path("model.png").symlink_to("ported")
        Path("sound.html").symlink_to("data/few0-01.wav")
    before = files(here)
    assert run(line.split()) == 2
    said = capsys.readouterr().err
    assert "choose another" in " ".join(said.split()) and "done in" not in said and files(here) == before


def test_side_files_are_edited_in_place_and_given_back(here, capsys):
    assert run(f"{PORT} -o m".split()) == 0
    sides = {flag: Path(f"m.{flag}.txt") for flag in ("orthography", "lexicon", "phone-map")}
    for path in sides.values():
        path.write_bytes(path.read_bytes() + b"# my own note\n")
    edited = [path.read_bytes() for path in sides.values()]
    assert run([*f"{PORT} -o m".split(), *(f"--{flag}={path.absolute()}" for flag, path in sides.items())]) == 0
    assert [path.read_bytes() for path in sides.values()] == edited and "kept as" not in capsys.readouterr().err
    assert run(f"{PORT} -o m".split()) == 0
    assert [Path(f"m.{flag}.kept-1.txt").read_bytes() for flag in sides] == edited


def test_a_model_is_saved_through_the_guard(here):
    model, other = pyasr.Model.load("ported"), Path("source").read_bytes()
    with pytest.raises(pyasr.InputError, match="not a pyasr model"):
        model.save("data/few0-01.wav")
    model.save("source")
    assert (Path("source").read_bytes(), Path("source.kept-1").read_bytes()) == (Path("ported").read_bytes(), other)


def record(folder, names):
    said = dict(zip(names, speak(TARGET, "own", speakers=1, each=len(names)).values(), strict=True))
    for name, each in said.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(folder / f"{name}.wav", each.samples, RATE)
        (folder / f"{name}.txt").write_text(each.text, encoding="utf-8")
    return said


def test_recordings_that_differ_in_case_get_files_that_differ_anywhere(ported_model, tmp_path):
    said = record(tmp_path / "in", ["ana/Story", "ben/story", "ben/Other"])
    pyasr.align(tmp_path / "in", tmp_path / "out", model=ported_model, jobs=1)
    names = {"Story": "ana/Story", "story~c47836": "ben/story", "Other": "ben/Other"}
    assert {path.stem for path in (tmp_path / "out").glob("*.eaf")} == names.keys()
    for stem, name in names.items():
        assert said[name].text in (tmp_path / f"out/{stem}.TextGrid").read_text(encoding="utf-8")


@given(st.sets(st.text("aAéÉe\u0301ßsS~", min_size=1, max_size=2)))
def test_names_differ_on_any_disk_and_change_only_where_they_must(ids):
    def folded(name):
        return unicodedata.normalize("NFKC", name).upper().upper()

    names = distinct_file_names(ids)
    assert len({folded(name) for name in names.values()}) == len(ids)
    for each in ids:
        if "~" not in each and [folded(other) for other in ids].count(folded(each)) == 1:
            assert names[each] == each


@pytest.mark.parametrize(
    ("codec", "declared", "flag"),
    [
        ("utf-16", "UTF-8", None),
        ("utf-16-be", "UTF-16", None),
        ("utf-32", "UTF-8", None),
        ("gb18030", "GB18030", None),
        ("cp1251", "UTF-8", "cp1251"),
    ],
)
def test_an_elan_copy_keeps_every_tier_in_any_encoding(codec, declared, flag, ported_model, tmp_path):
    said, folder = record(tmp_path / "in", ["a"])["a"], tmp_path / "in"
    (folder / "a.txt").unlink()
    tiers = {"tx": [Interval(0, said.seconds, said.text)], "перевод": [Interval(0, 0.5, "да")]}
    text = elan_document(tiers, {}, folder / "a.wav", folder).decode().replace("UTF-8", declared)
    (folder / "a.eaf").write_bytes(text.encode(codec))
    pyasr.align(folder, tmp_path / "out", model=ported_model, tier="tx", encoding=flag, jobs=1)
    copy = {tier.name: [span.text for span in tier.spans] for tier in read_elan(tmp_path / "out/a.eaf", None).tiers}
    assert (copy["tx"], copy["перевод"]) == ([said.text], ["да"]) and copy["words"]


def cells(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter="\t"))


def test_cells_stay_text(tmp_path):
    write_rows(tmp_path / "t.tsv", [["=1+1", "+a", " -b", "@c"], ['"open', "a=b", "'a", "1.50"]])
    assert cells(tmp_path / "t.tsv") == [["'=1+1", "'+a", "'-b", "'@c"], ["'\"open", "a=b", "'a", "1.50"]]


def test_tables_are_for_people_and_text_is_for_programs(ported_model, target_train, tmp_path):
    said = record(tmp_path / "in", ["=a", "+b", "c"])
    (tmp_path / "in/+b.txt").unlink()
    (tmp_path / "in/c.txt").write_text(f"{said['c'].text} @ma")
    pyasr.align(tmp_path / "in", out := tmp_path / "out", model=ported_model, lexicon=target_train.lexicon, jobs=1)
    assert cells(out / "skipped.tsv")[1][0] == "'+b" and cells(out / "missing-words.tsv")[1:] == [["'@ma", "1"]]
    assert (out / "text").read_text().startswith("=a ") and (out / "words.ctm").read_text().startswith("=a 1 ")
