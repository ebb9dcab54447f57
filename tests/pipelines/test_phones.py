import json
from pathlib import Path

import pytest
from synthetic import SOURCES, speak, write_corpus
from written import write_language, write_languages

import pyasr
from pyasr._cli import run
from pyasr._corpus import read_languages
from pyasr._lexicon import read_lexicon

ODD_NAME = '_a/b "$x$"'


@pytest.fixture
def written(tmp_path):
    languages = {
        "one": ({"Tie": "t aɪ", "tie(2)": "0.25 t a ɪ", "tea": "t iː", "<unk>": "SPN"}, ["tie tea", "tea [noise]"]),
        ODD_NAME: ({"kit": "k i t", "kit(2)": "0.5 k i t n̩"}, ["kit"]),
    }
    target = write_language(tmp_path / "new", {"tie": "t aɪ", "coo": "k uː"}, ["tie tie coo"])
    return {"languages": write_languages(tmp_path, languages), "target": target, "lexicon": target / "lexicon.txt"}


def arguments(written):
    return [
        "phones",
        str(written["languages"]),
        "--target",
        str(written["target"]),
        "--lexicon",
        str(written["lexicon"]),
    ]


def test_json_is_the_functions_result(written, capsys):
    assert run([*arguments(written), "--json"]) == 0
    result = pyasr.phones(**written)
    assert json.loads(capsys.readouterr().out) == result
    assert result["sharing"]["fine"]["polyphonemes"] == [{"shared_by": 2, "phones": ["t"]}]
    assert result["sharing"]["broad"]["polyphonemes"] == [{"shared_by": 2, "phones": ["i", "t"]}]
    assert result["target"]["new_phones"] == ["uː"]
    steps = result["target"]["coverage"][0]["greedy"]
    assert [(step["language"], step["types"]) for step in steps] == [("one", 50), (ODD_NAME, 75)]


def test_tables_and_figure_keep_names_as_they_are(written, tmp_path, capsys):
    assert run([*arguments(written), "--plot", str(tmp_path / "figure.svg")]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["monophones", "75.0", "83.3"] in rows
    assert [*ODD_NAME.split(), "3", "i", "k", "n̩"] in rows
    picture = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert f">{ODD_NAME}<" in picture
    assert "Coverage of the target" in picture


def test_reduced_lexicons(written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("odd.arpa").touch()
    with written["languages"].open("a") as file:
        file.write('lm = "odd.arpa"\ngroups = ["a b", "c"]\n')
    pyasr.phones(**written | {"languages": "languages.toml"}, units="reduced", output="out")
    one, odd = read_languages(tmp_path / "out/languages.toml")
    assert (one.corpus, odd.name, odd.lexicon.parent) == (tmp_path / "0", ODD_NAME, tmp_path / "out")
    assert (odd.lm, odd.groups, one.lm, one.groups) == (tmp_path / "odd.arpa", ("a b", "c"), None, ())
    assert one.lexicon.read_text(encoding="utf-8") == "<unk>\tspn\ntea\tt i i\nTie\tt a ɪ\n"
    variants = read_lexicon(odd.lexicon).words["kit"].variants
    assert [("".join(each.units), each.probability) for each in variants] == [("kit", 1), ("kitən", 0.5)]
    assert Path("out/target.lexicon.txt").read_text(encoding="utf-8") == "coo\tk u u\ntie\tt a ɪ\n"
    assert "one\taɪ\ta ɪ" in Path("out/mapping.tsv").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"lexicon": None}, "both or neither"),
        ({"units": "few"}, "reduced, selected"),
        ({"units": "reduced"}, "give --output"),
        ({"output": "out"}, "add --units"),
        ({"size": 4}, "add --units selected"),
        ({"units": "selected", "size": 0}, "--size cannot be 0"),
        ({"units": "reduced", "output": "."}, "would be overwritten"),
        ({"plot": "figure.doc"}, ".png"),
        ({"languages": "new"}, "this is a folder"),
        ({"target": "nowhere"}, "no such folder"),
        ({"lexicon": "1/lexicon.txt"}, "has only 0 of"),
    ],
)
def test_refusals(written, flags, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(pyasr.InputError, match=message):
        pyasr.phones(**written | flags)


def test_transcripts_with_no_phones_are_refused(tmp_path):
    with pytest.raises(pyasr.InputError, match="no word with phones"):
        pyasr.phones(write_languages(tmp_path, {"x": ({"a": "a"}, ["[noise]"])}))


@pytest.fixture(scope="module")
def misspelt(tmp_path_factory):
    """Two languages that sound alike, but the second's lexicon writes its u as o and its s as x."""
    folder, words = tmp_path_factory.mktemp("misspelt"), SOURCES["north"]
    words = {word: phones for word, phones in words.items() if "ɡ" not in phones}
    wrong = {word: [{"u": "o", "s": "x", "x": "ʃ"}.get(phone, phone) for phone in said] for word, said in words.items()}
    for name, lexicon in (("right", words), ("wrong", wrong)):
        write_corpus(folder / name, lexicon, speak(words, name, speakers=5, each=9))
    tables = (f'[{name}]\ncorpus = "{name}"\nlexicon = "{name}/lexicon.txt"\n' for name in ("right", "wrong"))
    (folder / "languages.toml").write_text("".join(tables), encoding="utf-8")
    return folder


def test_selected_units_follow_the_sound(misspelt, tmp_path, capsys):
    flags = ["--units", "selected", "--size", "7", "-o", str(tmp_path), "--plot", str(tmp_path / "figure.svg")]
    assert run(["phones", str(misspelt / "languages.toml"), *flags]) == 0
    assert "x      right wrong" in capsys.readouterr().out.split("The farthest")[1].splitlines()[2]
    assert "Distances between phones" in (tmp_path / "figure.svg").read_text(encoding="utf-8")
    right, wrong = (read_lexicon(language.lexicon) for language in read_languages(tmp_path / "languages.toml"))
    assert right == wrong
    assert len(right.units()) == 7


def test_a_model_of_selected_units_decodes_an_ipa_lexicon(misspelt, tmp_path, caplog, error_rate):
    with pytest.raises(pyasr.InputError, match="Give at most 14"):
        pyasr.phones(misspelt / "languages.toml", units="selected", size=15)
    result = pyasr.phones(misspelt / "languages.toml", units="selected", size=14, output=tmp_path / "units")
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    model = pyasr.train(tmp_path / "units/languages.toml", tmp_path / "model", speaker_adaptive=False)
    assert not caplog.records
    assert {"a", "a#2"} < set(result["selection"]["units"]) == set(model.phones) - {"sil", "spn"}
    # Tones fit another language's unit so badly that the usual beam would add errors of its own.
    assert error_rate(model, misspelt / "right", lexicon=misspelt / "right/lexicon.txt", beam=40) < 15
