"""What `decode` keeps of the paths that lost, and `search` in it."""

import csv
import json
import shutil
import subprocess

import numpy as np
import parselmouth
import pympi
import pytest
import soundfile
from parselmouth.praat import call
from synthetic import RATE, TARGET, speak, write_corpus

import pyasr
from pyasr._cli import run

NEW = {"Falu": tuple("falu")}  # that the model has never seen
HOSTILE = "=<b>Mila</b>"


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    return write_corpus(
        tmp_path_factory.mktemp("archive"), TARGET | NEW, speak(TARGET | NEW, "told", speakers=2, each=8)
    )


@pytest.fixture(scope="module", params=["open", "closed"])
def decoded(request, corpus, ported_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    pyasr.decode(corpus.folder, folder, model=ported_model, vocabulary=request.param, beam=40, nbest=5, lattices=True)
    return folder


@pytest.fixture(scope="module")
def talk(corpus, ported_model, tmp_path_factory):
    """One long recording, decoded."""
    folder = tmp_path_factory.mktemp("talk")
    soundfile.write(
        folder / "talk.wav", np.concatenate([each.samples for each in corpus.utterances.values()] * 2), RATE
    )
    pyasr.decode(
        folder / "talk.wav", out := tmp_path_factory.mktemp("out"), model=ported_model, beam=40, nbest=1, lattices=True
    )
    return out


def texts(folder):
    return {line.split()[0]: line.split()[1:] for line in (folder / "text").read_text("utf-8").splitlines()}


def table(path, **form):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **form))


def shortest_paths(folder):
    """The words and frames of each, by Bellman and Ford."""
    words = {number: word for word, number in map(str.split, (folder / "words.txt").read_text("utf-8").splitlines())}
    for block in (folder / "lattices.txt").read_text("utf-8").strip().split("\n\n"):
        key, *arcs, final = block.split("\n")
        best = {"0": (0.0, 0, [])}
        for start, end, word, weight in map(str.split, arcs):
            (cost, frames, said), (graph, acoustic, ids) = best[start], weight.split(",")
            offer = cost + float(graph) + float(acoustic), frames + ids.count("1"), said + [words[word]] * (word != "0")
            best[end] = min(best.get(end, offer), offer)
        yield key, best[final.split()[0]][:0:-1]


def test_the_best_path_of_each_lattice_is_the_text(decoded, corpus):
    found = dict(shortest_paths(decoded))
    assert {name: words for name, (words, _) in found.items()} == texts(decoded)
    assert all(0 <= round(100 * corpus.utterances[name].seconds) - frames < 40 for name, (_, frames) in found.items())


def test_a_long_recording_has_one_lattice_and_a_list_for_each_piece(talk):
    assert [(name, words) for name, (words, _) in shortest_paths(talk)] == list(texts(talk).items())
    rows = table(talk / "nbest.tsv", delimiter="\t")
    assert len(rows) > 3 and " ".join(row["text"] for row in rows).split() == texts(talk)["talk"]


@pytest.mark.skipif(not shutil.which("lattice-best-path"), reason="Kaldi is not on the path")
def test_kaldi_finds_the_same_best_path(decoded):
    command = ["lattice-best-path", "ark,t:lattices.txt", "ark,t:-"]
    lines = subprocess.run(command, cwd=decoded, capture_output=True, text=True, check=True).stdout.splitlines()
    words = [line.split()[0] for line in (decoded / "words.txt").read_text("utf-8").splitlines()]
    assert {key: [words[int(each)] for each in own] for key, *own in map(str.split, lines)} == texts(decoded)


def test_each_list_begins_with_the_text_and_goes_on_with_others(decoded):
    rows = table(decoded / "nbest.tsv", delimiter="\t")
    for name, words in texts(decoded).items():
        own = [row for row in rows if row["id"] == name]
        assert own[0]["text"].split() == words and len({row["text"] for row in own}) == len(own) <= 5
        assert [float(row["cost"]) for row in own] == sorted(float(row["cost"]) for row in own)
    assert len(rows) > len(texts(decoded))


@pytest.mark.parametrize("vocabulary", ["open", "closed"])
def test_doubtful_words_have_their_runners_up_in_elan_alone(vocabulary, corpus, ported_model, tmp_path):
    """With so great a weight, the sounds decide little."""
    pyasr.decode(corpus.folder, decoded := tmp_path, model=ported_model, vocabulary=vocabulary, lm_weight=100)
    shown = 0
    for name in texts(decoded):
        tier = pympi.Eaf(str(decoded / f"{name}.eaf")).get_annotation_data_for_tier
        words, sure = ({each[:2]: each[2] for each in tier(kind)} for kind in ("words", "confidence"))
        for start, end, label in tier("runners-up"):
            assert float(sure[start, end]) <= 0.8 and words[start, end] not in label.split(" | ")
            shown += 1
        assert "runners-up" not in (decoded / f"{name}.TextGrid").read_text("utf-8")
    assert shown


def test_a_later_run_takes_away_the_lists_and_lattices(decoded, corpus, ported_model, tmp_path):
    shutil.copytree(decoded, tmp_path / "out")
    pyasr.decode(corpus.folder, tmp_path / "out", model=ported_model)
    assert not {"nbest.tsv", "lattices.txt"} & {path.name for path in (tmp_path / "out").iterdir()}


@pytest.mark.parametrize("word", ["Nugo", "Solu", "Falu"])
def test_the_best_hits_are_where_the_word_was_said(word, decoded, corpus):
    said = [(name, each) for name, own in corpus.utterances.items() for each in own.words if each.label == word]
    hits = pyasr.search(decoded, word.lower(), top=len(said))
    right = [
        any(hit["id"] == name and np.allclose([hit["start"], hit["end"]], each[:2], atol=0.12) for name, each in said)
        for hit in hits
    ]
    assert len(said) > 2 and sum(right) >= (0.3 if word in NEW and "closed" in decoded.name else 0.75) * len(said)
    assert [hit["score"] for hit in hits] == sorted((hit["score"] for hit in hits), reverse=True)
    assert all(hit["speaker"] == corpus.utterances[hit["id"]].speaker for hit in hits)


def test_the_command_prints_a_concordance_or_json(talk, tmp_path, capsys):
    (tmp_path / "queries.txt").write_bytes("\ufeffsolu\r\n\r\nfo*\r\n".encode("utf-16-le"))
    assert run(["search", str(talk), "mafa", "--queries", str(tmp_path / "queries.txt"), "--top", "2", "--json"]) == 0
    hits = json.loads(capsys.readouterr().out)
    assert [hit["query"] for hit in hits] == ["mafa", "mafa", "solu", "solu", "fo*", "fo*"]
    assert all(list(hit) == ["query", "id", "recording", "start", "end", "score"] for hit in hits)
    assert run(["search", str(talk), "mafa", "--top", "1"]) == 0
    title, header, row = capsys.readouterr().out.splitlines()
    assert (title, header.split()) == ("mafa", ["recording", "time", "speaker", "score", "draft"])
    assert row.startswith("talk ") and " [Mafa] " in row


def test_hits_are_written_as_a_table_a_tier_and_a_page(talk, tmp_path):
    for suffix in ("csv", "eaf", "TextGrid", "html"):
        hits = pyasr.search(talk, ["mafa", HOSTILE], top=3, output=tmp_path / f"hits.{suffix}")
    rows = table(tmp_path / "hits.csv")
    assert [(row["query"].lstrip("'"), float(row["start"])) for row in rows] == [
        (hit["query"], hit["start"]) for hit in hits
    ]
    assert rows[-1]["query"] == f"'{HOSTILE}"
    elan = pympi.Eaf(str(tmp_path / "hits.eaf"))
    assert (
        round(1000 * hits[0]["start"]),
        round(1000 * hits[0]["end"]),
        f"mafa ({hits[0]['score']:.2f})",
    ) in elan.get_annotation_data_for_tier("hits")
    assert "words" in elan.get_tier_names()
    assert (
        call(parselmouth.read(str(tmp_path / "hits.TextGrid")), "Count intervals where", 1, "starts with", "mafa") == 3
    )
    page = (tmp_path / "hits.html").read_text("utf-8")
    assert page.count("<audio") == len(hits) and "<b>Mila" not in page and "&lt;b&gt;Mila" in page


def test_each_recording_with_hits_gets_its_tier_and_stale_ones_go(decoded, tmp_path):
    for word, top in (("solu", 20), ("mafa", 2)):
        hits = pyasr.search(decoded, word, top=top, output=tmp_path / "hits.eaf")
        assert {path.name for path in tmp_path.glob("*.eaf")} == {f"hits.{hit['recording']}.eaf" for hit in hits}


def test_a_page_without_the_recordings_says_so(corpus, ported_model, tmp_path):
    shutil.copy(corpus.folder / "told0-00.wav", audio := tmp_path / "a.wav")
    words = pyasr.decode(audio, tmp_path / "out", model=ported_model)["a"].split()
    audio.unlink()
    assert pyasr.search(tmp_path / "out", words[0], output=tmp_path / "hits.html")
    assert "no sound" in (tmp_path / "hits.html").read_text("utf-8")


def test_recognized_phones_can_be_searched_too(corpus, ported_model, tmp_path):
    pyasr.decode(corpus.folder, tmp_path, model=ported_model, phones=True, beam=80)
    (hit,) = pyasr.search(tmp_path, "solu", top=1)
    assert "Solu" in corpus.utterances[hit["id"]].text and hit["heard"] == "s o l u"
    assert "phone confidence" in pympi.Eaf(str(tmp_path / f"{hit['id']}.eaf")).get_tier_names()


def test_letters_that_the_model_never_writes_are_named(talk, caplog):
    pyasr.search(talk, "мила")
    assert "never writes м и л а" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to search for"),
        ({"query": "?!"}, "has no letters"),
        ({"query": "a" * 600}, "over 500 letters"),
        ({"queries": "list.txt"}, "list.txt:2: the query"),
        ({"queries": "absent.txt"}, "absent.txt"),
        ({"query": "mila", "top": 0}, "--top cannot be 0"),
        ({"query": "mila", "output": "hits.doc"}, "end the name"),
        ({"query": "mila", "output": "list.csv", "queries": "list.csv"}, "an input of the run"),
    ],
)
def test_a_bad_search_is_refused(arguments, message, talk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.txt").write_text("mila\n***\n")
    (tmp_path / "list.csv").write_text("mila\n")
    with pytest.raises(pyasr.InputError, match=message):
        pyasr.search(talk, **arguments)


def test_the_draft_is_not_written_over_and_another_folder_is_refused(talk, tmp_path):
    with pytest.raises(pyasr.InputError, match="an input of the run"):
        pyasr.search(talk, "mila", output=talk / "talk.eaf")
    with pytest.raises(pyasr.InputError, match=r"no transcript here, and no index\.npz"):
        pyasr.search(tmp_path, "mila")
