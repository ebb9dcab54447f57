"""Training from scratch, judged by what the model then recognizes."""

import shutil

import kaldiio
import numpy as np
import pytest
import soundfile
from synthetic import RATE, SOURCES, TARGET, speak, write_corpus

import pyasr
from pyasr._features.mfcc import Mfcc

GOOD = 5  # percent of words wrong; guessing gets over 90


def test_one_language_recognizes_new_speakers(trained_model, error_rate):
    assert error_rate(trained_model) < GOOD
    facts = pyasr.info(trained_model)
    assert set(facts["phones"]) == set("aiɪuomnlsfɡ")
    assert list(facts["lexicon_words"].values()) == [len(TARGET)]
    assert (facts["context"], facts["speaker_adaptive"]) == (1, True)


@pytest.mark.parametrize("language", SOURCES)
def test_several_languages_share_phones_and_keep_their_lexicons(source_model, language, error_rate, tmp_path):
    model = pyasr.Model.load(source_model)
    assert model.languages == tuple(SOURCES)
    assert sorted(model.phones) == sorted({phone for words in SOURCES.values() for phone in "".join(words)})
    unheard = write_corpus(tmp_path / "new", SOURCES[language], speak(SOURCES[language], "new", speakers=1, each=8))
    assert error_rate(model, unheard.folder, language=language) < GOOD


@pytest.mark.parametrize(
    ("flags", "facts"),
    [
        ({"training": "forward-backward"}, {}),
        ({"criterion": "entropy"}, {}),
        ({"front_end": "mfcc-power-zcr"}, {}),
        ({"context": 0}, {"context": 0}),
        ({"context": 2}, {"context": 2}),
        ({"speaker_adaptive": False, "leaves": 50}, {"speaker_adaptive": False, "distributions": 50}),
    ],
    ids=lambda values: "-".join(map(str, values.values())),
)
def test_each_flag_gives_another_good_model(flags, facts, target_train, trained_model, error_rate, tmp_path):
    model = pyasr.train(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, **flags)
    assert (tmp_path / "model").read_bytes() != trained_model.read_bytes()
    assert {name: pyasr.info(model)[name] for name in facts} == facts
    assert error_rate(model) < GOOD


def as_features(corpus, folder):
    folder.mkdir()
    mfcc = Mfcc(rate=RATE)
    frames = {name: mfcc.compute(each.samples.astype(np.float32))[:, :13] for name, each in corpus.utterances.items()}
    kaldiio.save_ark(str(folder / "feats.ark"), frames, scp=str(folder / "feats.scp"))
    for table in ("text", "utt2spk"):
        shutil.copy(corpus.folder / table, folder)
    return folder


def test_features_of_another_program(target_train, target_test, error_rate, tmp_path):
    model = pyasr.train(as_features(target_train, tmp_path / "train"), tmp_path / "model", lexicon=target_train.lexicon)
    assert error_rate(model, as_features(target_test, tmp_path / "test")) < GOOD
    with pytest.raises(pyasr.InputError, match="features of 13 dimensions"):
        error_rate(model)


def test_jobs_paths_and_cache_change_no_byte(target_train, trained_model, tmp_path):
    copy = write_corpus(tmp_path / "copy", TARGET, target_train.utterances)
    before = sorted(copy.folder.iterdir())
    pyasr.train(copy.folder, tmp_path / "other", lexicon=copy.lexicon, jobs=1)
    assert (tmp_path / "other").read_bytes() == trained_model.read_bytes()
    assert sorted(copy.folder.iterdir()) == before


def test_what_cannot_be_used_is_listed_and_the_rest_is_trained_on(target_train, error_rate, tmp_path, caplog):
    folder = write_corpus(tmp_path / "flawed", TARGET, target_train.utterances).folder
    silent, short, garbled, absent = list(target_train.utterances)[:4]
    soundfile.write(folder / f"{silent}.wav", np.zeros(RATE), RATE)
    soundfile.write(folder / f"{short}.wav", target_train.utterances[short].samples[: RATE // 10], RATE)
    (folder / f"{garbled}.wav").write_bytes(b"no audio")
    (folder / f"{absent}.wav").unlink()
    text = (folder / "text").read_text(encoding="utf-8")
    (folder / "text").write_text(text.replace("Fomu", "Unlisted", 2) + "unrecorded Mila\n", encoding="utf-8")

    model = pyasr.train(folder, tmp_path / "model", lexicon=target_train.lexicon)

    reasons = dict(line.split("\t") for line in (tmp_path / "model.skipped.tsv").read_text().splitlines()[1:])
    assert set(reasons) == {silent, short, garbled, absent, "unrecorded"}
    assert "too short" in reasons[short]
    assert "left out 5" in caplog.text
    assert (tmp_path / "model.missing-words.tsv").read_text().splitlines()[1].startswith("unlisted\t")
    assert error_rate(model) < GOOD
