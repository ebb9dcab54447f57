"""`pyasr export`, read back by kaldi-hmm-gmm and kaldiio, and by Kaldi itself where it is on the PATH."""

import re
import shutil
import subprocess
from dataclasses import replace
from itertools import groupby

import kaldiio
import numpy as np
import pytest
import soundfile
from synthetic import RATE, TARGET

import pyasr
from pyasr import _core
from pyasr._cli import run
from pyasr._lm import read_arpa
from pyasr._model.kaldi import KaldiModel
from pyasr._model.model import SavedModel
from pyasr._model.questions import LANGUAGE, Question, centre_questions, context_questions
from pyasr._model.tree import Tree

SUFFIXES = {0: "_I", 1: "_B", 2: "_E", 3: "_S"}
needs_kaldi = pytest.mark.skipif(not shutil.which("gmm-compute-likes"), reason="Kaldi is not on the PATH")


def random_tree(model, context):
    """A global tree with shared codebooks, that asks every kind of question."""
    rng, tree = np.random.default_rng(context), Tree.one_root(len(model.units))
    questions = context_questions(model.units, context) + centre_questions(model.units)
    questions = [each for each in questions if each.key > 4 or len(each.values) > 2 or -1 in each.values]
    questions += [each for each in questions if each.key > 4 or -1 in each.values] * 5
    questions += [Question(LANGUAGE, "language", frozenset([number])) for number in (0, 1)]
    splits = np.column_stack([len(tree.nodes) - 1 + np.arange(120), rng.integers(len(questions), size=120)])
    tree = tree.split(splits, questions)
    tree.nodes[tree.leaves[6:], 1] = rng.integers(len(model.transitions), size=len(tree.leaves) - 6)
    return model.with_tree(tree, share_codebooks=True)


@pytest.fixture(scope="module")
def exported(ported_model, target_test, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    pyasr.export(ported_model, folder, corpus=target_test.folder, likelihoods=True)
    return folder


def table(path):
    return dict(line.split(maxsplit=1) for line in path.read_text("utf-8").splitlines())


def between(text, name, end="]"):
    return [np.array(each.split(), float) for each in re.findall(f"<{name}>[ []*(.*?){end}", text, re.DOTALL)]


def triples(folder):
    return between((folder / "final.mdl").read_text(), "Triples", "<")[0][1:].astype(int).reshape(-1, 3)


def event_map(words):
    """Kaldi's EventMap, as a function of a dict."""
    kind = next(words)
    if kind in ("NULL", "CE"):
        pdf = None if kind == "NULL" else int(next(words))
        return lambda _: pdf
    key = int(next(words))
    if kind == "TE":
        size, _ = int(next(words)), next(words)
        maps, _ = [event_map(words) for _ in range(size)], next(words)
        return lambda event: maps[event[key]](event)
    members = set(map(int, list(iter(words.__next__, "]"))[1:]))
    _, yes, no, _ = next(words), event_map(words), event_map(words), next(words)
    return lambda event: (yes if event[key] in members else no)(event)


@pytest.mark.parametrize("context", [0, 1, 2])
def test_the_tree_gives_each_state_our_distribution(trained_model, context):
    model = random_tree(pyasr.Model.load(trained_model)._saved.acoustic, context)
    kaldi, rng = KaldiModel(model, 0), np.random.default_rng(0)
    words = " ".join(kaldi.tree()).split()
    assert words[:4] == ["ContextDependency", str(2 * context + 1), str(context), "ToPdf"]
    pdf_of = event_map(iter(words[4:]))
    for _ in range(200):
        said = [rng.integers(1, len(model.units), length) if length else [0] for length in rng.integers(0, 5, 4)]
        phones = np.concatenate(said).astype(np.int32)
        places = np.int32([(i == 0) + 2 * (i == len(word) - 1) for word in said for i in range(len(word))])
        ours = _core.tree.state_events(phones, places, np.int64([0, len(phones)]), np.int32([0]), context)
        names = [model.units[unit] + SUFFIXES[place] * bool(unit) for unit, place in zip(phones, places, strict=True)]
        row = np.pad([kaldi.phone_names.index(name) for name in names], context)
        pdfs = [pdf_of({-1: state, **dict(enumerate(row[i:]))}) for i in range(len(phones)) for state in range(3)]
        assert kaldi.distributions[pdfs].tolist() == model.tree.distributions(ours).tolist()


def test_kaldis_gaussians_give_our_likelihoods_from_the_raw_features(exported):
    khg = pytest.importorskip("kaldi_hmm_gmm")
    name, speaker = "test1-03", "test1"
    raw, stats, transform, ours = (
        kaldiio.load_scp(str(exported / f"{each}.scp"))[key]
        for each, key in (("feats", name), ("cmvn", speaker), ("trans", speaker), ("loglikes", name))
    )
    context = int((exported / "splice_opts").read_text().rpartition("=")[2])
    rows = np.clip(np.arange(len(raw))[:, None] + np.arange(-context, context + 1), 0, len(raw) - 1)
    features = (raw - stats[0, :-1] / stats[0, -1])[rows].reshape(len(raw), -1)
    for matrix in (np.loadtxt((exported / "final.mat").read_text().strip("[]\n").splitlines()), transform):
        features = features @ matrix[:, :-1].T + matrix[:, -1]
    text, theirs = (exported / "final.mdl").read_text(), []
    for weights, *rest in zip(*(between(text, each) for each in ("WEIGHTS", "INV_VARS", "MEANS_INVVARS")), strict=True):
        precisions, scaled = (each.reshape(len(weights), -1) for each in rest)
        gmm = khg.DiagGmm(*scaled.shape)
        gmm.set_weights(weights)
        gmm.set_invvars_and_means(precisions, scaled / precisions)
        gmm.compute_gconsts()
        theirs.append([gmm.log_likelihood(frame) for frame in features[::10]])
    np.testing.assert_allclose(ours[::10], np.transpose(theirs), rtol=1e-4, atol=0.01)


def test_alignments_spell_the_transcripts_at_their_times(exported, target_test):
    names, states = list(table(exported / "phones.txt")), triples(exported)
    likelihoods, errors = kaldiio.load_scp(str(exported / "loglikes.scp")), []
    alignments = dict(kaldiio.load_ark(str(exported / "ali.ark")))
    assert table(exported / "text") == {name: each.text for name, each in target_test.utterances.items()}
    for name, said in target_test.utterances.items():
        ids = alignments[name]
        phones, hmm_states, pdfs = states[(ids - 1) // 2].T
        assert np.median(likelihoods[name].max(axis=1) - likelihoods[name][np.arange(len(ids)), pdfs]) < 1
        assert (ids % 2 == 0).tolist() == (np.diff(hmm_states, prepend=-1) != 0).tolist()
        runs = [(names[phone], next(run)) for phone, run in groupby(range(len(ids)), phones.__getitem__) if phone > 1]
        spelt = [unit.replace("g", "ɡ") for word in said.words for unit in TARGET[word.label]]
        assert [phone for phone, _ in runs] == list(map(str.__add__, spelt, ["_B", "_I", "_I", "_E"] * len(spelt)))
        errors += [abs(first / 100 - true.start) for (_, first), true in zip(runs, said.phones, strict=True)]
    assert np.median(errors) < 0.025


def test_the_models_own_lm_is_written_in_the_lexicons_spelling(exported, ported_model):
    written, own = read_arpa(exported / "lm.arpa"), pyasr.Model.load(ported_model)._saved.lm.words
    assert set(table(exported / "lexiconp.txt")) == {*TARGET, "<unk>"} == set(written.words) - {"<s>", "</s>"}
    keys = [word.lower() for word in TARGET]
    theirs, ours = (lm.ngram.scores(lm.ids[[3, 1, 4, 1, 5]]) for lm in (written.for_words(keys), own.for_words(keys)))
    np.testing.assert_allclose(theirs, ours, atol=1e-4)


def test_a_second_export_leaves_nothing_stale(exported, ported_model, target_test, tmp_path, capsys):
    folder = shutil.copytree(exported, tmp_path / "again")
    assert run(["export", str(ported_model), "-o", str(folder), "--corpus", str(target_test.folder), "--no-align"]) == 0
    assert capsys.readouterr().out.endswith("16 utterances, 0 aligned\n")
    assert {path.name for path in folder.glob("*.ark")} == {"feats.ark", "cmvn.ark"}
    assert pyasr.export(ported_model, folder)["utterances"] == 0 and not list(folder.glob("*.scp"))
    assert (folder / "final.mdl").read_bytes() == (exported / "final.mdl").read_bytes()


def test_a_long_recording_is_cut_and_the_unusable_listed(ported_model, target_test, tmp_path):
    said, corpus = list(target_test.utterances.values()), tmp_path / "corpus" / "a speaker"
    corpus.mkdir(parents=True)
    text = " ".join(each.text for each in said)
    audio = {"long": np.concatenate([each.samples for each in said]), "short": said[0].samples, "mute": np.zeros(RATE)}
    for name, samples in (audio | {"bare": said[0].samples}).items():
        soundfile.write(corpus / f"{name}.wav", samples, RATE)
    for name in audio:
        (corpus / f"{name}.txt").write_text(text)
    assert len(audio["long"]) > 30 * RATE
    sizes = pyasr.export(ported_model, tmp_path / "out", corpus=corpus.parent)
    pieces = sorted(table(tmp_path / "out/ali.scp"), key=lambda key: float(re.findall(r"[\d.]+", key)[0]))
    assert len(pieces) == sizes["aligned"] > 1 and " ".join(map(table(tmp_path / "out/text").get, pieces)) == text
    assert set(table(tmp_path / "out/skipped.tsv")) == {"id", "bare", "mute", "short"}
    assert set(table(tmp_path / "out/utt2spk").values()) == set(table(tmp_path / "out/cmvn.scp"))


def test_a_new_letter_in_the_corpus_changes_no_phone_of_the_model(trained_model, target_test, tmp_path):
    saved = pyasr.Model.load(trained_model)
    model = SavedModel(replace(saved._saved.acoustic, spelling="romanized"), saved._saved.lexicons)
    corpus = shutil.copytree(target_test.folder, tmp_path / "corpus")
    (corpus / "text").write_text("test0-00 Mila zulu\n")
    pyasr.export(model, tmp_path / "alone")
    assert pyasr.export(model, tmp_path / "with", corpus=corpus)["aligned"] == 1
    assert (tmp_path / "alone/final.mdl").read_bytes() == (tmp_path / "with/final.mdl").read_bytes()
    assert table(tmp_path / "with/lexicon.txt")["zulu"] == "s u l u"


def test_a_multilingual_model(source_model, target_test, tmp_path):
    assert pyasr.export(source_model, tmp_path)["phones"] == 10 + 4 * len(pyasr.Model.load(source_model).phones)
    with pytest.raises(pyasr.InputError, match="give --lexicon"):
        pyasr.export(source_model, tmp_path, corpus=target_test.folder)
    assert pyasr.export(source_model, tmp_path, corpus=target_test.folder, lexicon=target_test.lexicon)["aligned"] == 16
    assert "ɪ_I" in table(tmp_path / "phones.txt")


def test_refusals(trained_model, target_test, tmp_path):
    model = pyasr.Model.load(trained_model)._saved.acoustic
    with pytest.raises(pyasr.InputError, match="skips a state"):
        pyasr.export(SavedModel(replace(model, transitions=model.transitions + 0.1), {"default": []}), tmp_path)
    with pytest.raises(pyasr.InputError, match='the unit "#"'):
        KaldiModel(replace(model, units=(*model.units[:-1], "#")), 0)
    with pytest.raises(pyasr.InputError, match="give --corpus"):
        pyasr.export(trained_model, tmp_path, likelihoods=True)
    (tmp_path / "text").write_text("mine")
    with pytest.raises(pyasr.InputError, match='its own "text"'):
        pyasr.export(trained_model, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["text"]


@needs_kaldi
@pytest.mark.parametrize("context", [None, 0, 2])
def test_kaldi_itself(ported_model, target_test, tmp_path, context):
    model = pyasr.Model.load(ported_model)
    if context is not None:
        model = SavedModel(random_tree(model._saved.acoustic, context), model._saved.lexicons)
    sizes = pyasr.export(model, tmp_path, corpus=target_test.folder, likelihoods=True)
    script = """
        gmm-info final.mdl && tree-info tree && ali-to-phones final.mdl scp:ali.scp ark:phones.ark &&
        convert-ali final.mdl final.mdl tree scp:ali.scp ark:theirs_ali.ark &&
        apply-cmvn $(cat cmvn_opts) --utt2spk=ark:utt2spk scp:cmvn.scp scp:feats.scp ark:- |
        splice-feats $(cat splice_opts) ark:- ark:- | transform-feats final.mat ark:- ark:- |
        transform-feats --utt2spk=ark:utt2spk scp:trans.scp ark:- ark:- |
        gmm-compute-likes final.mdl ark:- ark:theirs_loglikes.ark"""
    shown = subprocess.run(script, shell=True, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    for line in ("of phones {phones}", "num-pdfs {pdfs}", "gaussians {gaussians}", "context-width {context_width}"):
        assert line.format(**sizes) + "\n" in shown
    for name, tolerance in (("ali", 0), ("loglikes", 1e-4)):
        ours, theirs = (dict(kaldiio.load_ark(str(tmp_path / f"{whose}{name}.ark"))) for whose in ("", "theirs_"))
        assert len(ours) == len(theirs) == 16
        for key in ours:
            np.testing.assert_allclose(ours[key], theirs[key], rtol=tolerance, atol=100 * tolerance)
    phones = dict(kaldiio.load_ark(str(tmp_path / "phones.ark")))
    assert (phones["test0-00"] > 1).sum() == len(target_test.utterances["test0-00"].phones)
