"""The network in `train` and `port`, on synthetic speech: that it learns, counts, repeats and is kept."""

import subprocess
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from encoders import tiny_model
from synthetic import TARGET, read_ctm, speak, write_corpus

import pyasr
from pyasr._base.progress import listening
from pyasr._library.learning import network_schedule, porting
from pyasr._library.learning.trial import Trial
from pyasr._library.model import model_of
from pyasr._library.recognition import own_target
from pyasr._model.file import read_container, write_container
from pyasr._model.network import Mixing
from pyasr._steps.network import training

GOOD = 5


@pytest.fixture(scope="module", autouse=True)
def short_training():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(training, "USUAL_EPOCHS", 1.5)
        yield


@pytest.fixture(scope="module")
def port(source_model, target_train, tmp_path_factory):
    def run(**flags):
        path = tmp_path_factory.mktemp("ported") / "model"
        pyasr.port(
            target_train.folder, path, lexicon=target_train.lexicon, **{"model": source_model, "augment": 1} | flags
        )
        return path

    return run


@pytest.fixture(scope="module")
def ported(port):
    return port(network=True, jobs=2)


def changed(path, **parts):
    saved = pyasr.Model.load(path)._saved
    return model_of(replace(saved, acoustic=replace(saved.acoustic, network=replace(saved.acoustic.network, **parts))))


def alone(path):
    return changed(path, mixing=Mixing(0, 12, 3))


def muddled(path):
    """The network takes each phone for the next."""
    sounds = pyasr.Model.load(path)._saved.acoustic.network.sounds
    return changed(path, sounds=np.r_[sounds[:2], np.roll(sounds[2:], 1)], mixing=Mixing(0.1, 20, 0))


def test_it_recognizes_with_the_gaussians_and_without_them(ported, error_rate):
    assert error_rate(ported) < GOOD and error_rate(alone(ported)) < GOOD
    assert error_rate(muddled(ported)) > 50
    assert error_rate(muddled(ported), scoring="rank") < 4 * GOOD


@pytest.mark.parametrize(
    "flags", [{"adapt": False}, {"self_training": 1}, {"prior_weight": 0.2}, {"vocabulary": "closed"}]
)
def test_it_counts_under_the_other_flags_of_decode(flags, ported, error_rate):
    assert error_rate(ported, **flags) < 2 * GOOD < 50 < error_rate(muddled(ported), **flags)


def test_phones_that_the_model_lacks_borrow_their_stand_ins_outputs(ported, target_test, error_rate, tmp_path):
    (tmp_path / "lexicon").write_text(target_test.lexicon.read_text("utf-8").replace(" o", " ɔ"), "utf-8")
    assert error_rate(alone(ported), lexicon=tmp_path / "lexicon") < GOOD


def test_align_listens_to_it(ported, target_test, tmp_path):
    def miss(model):
        pyasr.align(target_test.folder, tmp_path, model=model)
        found = read_ctm(tmp_path / "words.ctm")
        return np.mean(
            [
                abs(a.end - b.end)
                for name, own in found.items()
                for a, b in zip(own, target_test.utterances[name].words, strict=True)
            ]
        )

    assert miss(ported) < 0.01 < 0.03 < miss(muddled(ported))


def test_export_takes_its_gaussians(ported, target_test, tmp_path):
    saved = pyasr.Model.load(ported)._saved
    replace(saved, acoustic=replace(saved.acoustic, network=None)).save(tmp_path / "plain")
    pyasr.export(ported, tmp_path / "with", corpus=target_test.folder)
    pyasr.export(tmp_path / "plain", tmp_path / "without", corpus=target_test.folder)
    for file in ("final.mdl", "ali.ark"):
        assert (tmp_path / "with" / file).read_bytes() == (tmp_path / "without" / file).read_bytes()


def test_the_number_of_jobs_changes_no_byte(ported, port):
    assert port(network=True, jobs=1).read_bytes() == ported.read_bytes()


def test_it_comes_unasked_only_with_enough_speech(ported_model, source_model, tmp_path):
    assert "network" not in pyasr.info(ported_model)
    more = write_corpus(tmp_path / "more", TARGET, speak(TARGET, "more", speakers=2, each=25))
    flags = {"lexicon": more.lexicon, "model": source_model, "augment": 0, "estimate": False}
    assert "network" in pyasr.info(pyasr.port(more.folder, tmp_path / "with", **flags))
    assert "network" not in pyasr.info(pyasr.port(more.folder, tmp_path / "without", network=False, **flags))


def test_a_sources_network_serves_a_new_language_and_gives_a_port_its_start(
    languages_toml, port, target_test, error_rate, tmp_path, monkeypatch
):
    pyasr.train(languages_toml, tmp_path / "source", network=True)
    assert error_rate(alone(tmp_path / "source"), lexicon=target_test.lexicon) < 50
    monkeypatch.setattr(training, "RATE", 0.0)
    assert error_rate(alone(port(network=True, model=tmp_path / "source")), vocabulary="closed") < 50
    assert error_rate(alone(port(network=True)), vocabulary="closed") > 80


@pytest.mark.parametrize("name", ["network_layer_0", "network_layer_2", "network_scales", "network_sounds"])
def test_a_network_that_does_not_fit_is_refused(name, ported, tmp_path):
    settings, arrays = read_container(ported)
    write_container(tmp_path / "bad", settings, {**arrays, name: arrays[name][:-1]})
    with pytest.raises(pyasr.InputError, match="the network"):
        pyasr.Model.load(tmp_path / "bad")


def test_untranscribed_speech_is_learnt_from_and_its_text_is_not(ported, port, error_rate, tmp_path):
    more = write_corpus(tmp_path / "more", TARGET, speak(TARGET, "more", speakers=2, each=8))
    (more.folder / "more0-00.wav").write_bytes(b"no audio")
    with_text = port(untranscribed=more.folder)
    (more.folder / "text").unlink()
    assert with_text.read_bytes() == port(untranscribed=more.folder).read_bytes() != ported.read_bytes()
    assert "more0-00" in with_text.with_name("model.skipped.tsv").read_text("utf-8")
    assert error_rate(alone(with_text)) < GOOD and error_rate(with_text) < GOOD
    before, after = (pyasr.Model.load(each)._saved for each in (ported, with_text))
    assert not np.array_equal(before.acoustic.mixtures.means, after.acoustic.mixtures.means)
    assert (before.lexicons, before.lm.pieces.sentences) == (after.lexicons, after.lm.pieces.sentences)
    targets = (own_target(None, each.lexicon(each.languages[0]), each.lm, "open") for each in (before, after))
    counts = [each.word_model.__getstate__() for each in targets]
    said = Counter(
        word for name, each in more.utterances.items() if name != "more0-00" for word in each.text.lower().split()
    )
    assert (said - (Counter(counts[1]) - Counter(counts[0]))).total() < said.total() / 10


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"network": False, "tune": True}, "--no-network cannot go with --tune"),
        ({"tune": True}, '"mfcc" cannot be tuned'),
        ({"front_end": "mfcc"}, "--model seed-mfcc"),
        ({"front_end": "whisper-huge"}, "no front end"),
        ({"untranscribed": "nowhere"}, "nowhere"),
    ],
)
def test_flags_that_cannot_work_are_refused(flags, message, port):
    with pytest.raises(pyasr.InputError, match=message):
        port(**flags)


@pytest.fixture(scope="module")
def encoder(transformers, tmp_path_factory):
    folder = tmp_path_factory.mktemp("xls-r")
    tiny_model(transformers, "xls-r").save_pretrained(folder)
    return str(folder)


@pytest.fixture
def brief_tuning(monkeypatch):
    monkeypatch.setattr(training, "USUAL_EPOCHS", 0.3)


@pytest.mark.usefixtures("brief_tuning")
def test_tuning_is_resumed_and_gives_the_same_bytes(encoder, port, error_rate, caplog):
    whole = port(front_end=encoder, tune=True, jobs=2)
    facts = pyasr.info(whole)
    assert facts["network"]["tuned"] and facts["front_end_of_gaussians"] == "mfcc" != facts["front_end"]
    assert error_rate(whole) < GOOD

    stages = []

    def interrupt(stage, done, total):
        stages.extend([stage] * (done == 0))
        if stages.count("held-out-error") == 3:  # before tuning, and after two of its stages
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), listening(interrupt):
        port(front_end=encoder, tune=True, jobs=1)
    assert port(front_end=encoder, tune=True, jobs=1).read_bytes() == whole.read_bytes()
    assert 'finished the stage "tuning 2"' in caplog.text and '"tuning 3"' not in caplog.text


def test_tuning_stops_when_the_held_out_error_rises_and_goes_back(caplog):
    class Trainer:
        def untrained(self, source):
            return 0

        def train(self, network, phase):
            return network + 1

    class Errors(Trial):
        def score(self, network):
            return type("Score", (), {"cer": {1: 20, 2: 15, 3: 18, 4: 19}[network]})

    schedule = network_schedule.NetworkSchedule(Trainer(), True, frozenset(), Errors(*[None] * 4), None)
    assert schedule.before_trial(None) == (2, None) and "stops early" in caplog.text


@pytest.mark.weights
@pytest.mark.usefixtures("brief_tuning", "transformers")
def test_a_tuned_whisper_decodes_and_aligns_with_no_pytorch(port, target_test, tmp_path):
    model = port(front_end="whisper-tiny:1", tune=True, estimate=False, augment=0)
    assert pyasr.info(model)["front_end"] == "whisper-tiny" and pyasr.info(model)["network"]["tuned"]
    program = "import sys; sys.modules['torch'] = None; import pyasr; corpus, out, model = sys.argv[1:]"
    program += "; pyasr.align(corpus, out + '/a', model=model); pyasr.decode(corpus, out, model=model)"
    subprocess.run([sys.executable, "-c", program, target_test.folder, tmp_path, model], check=True)
    assert pyasr.score(target_test.folder, tmp_path).wer < GOOD


def test_untranscribed_speech_of_no_use_is_refused_before_any_learning(port, tmp_path, monkeypatch):
    monkeypatch.setattr(porting, "settle_in", None)
    soundfile.write(tmp_path / "short.wav", np.ones(40) / 4, 16000)
    with pytest.raises(pyasr.InputError, match="short"):
        port(untranscribed=tmp_path)
