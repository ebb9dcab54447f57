"""A decoding of a corpus with one wrong transcript, and with markup wherever a user's text can be."""

import pytest
from synthetic import TARGET, speak, write_corpus, write_table

import pyasr
from pyasr._base.files import IS_WINDOWS

MARKUP = "<img/src=x.png/onerror=window.broken=1>"
TAG = "&lt;i" if IS_WINDOWS else "<i>"  # in the name of a folder
WRONG = "report0-02"


@pytest.fixture(scope="session")
def faulty(tmp_path_factory):
    utterances = speak(TARGET, "report", speakers=2, each=5)
    corpus = write_corpus(tmp_path_factory.mktemp("faulty") / f"{TAG}corpus", TARGET, utterances)
    names = {name: name + MARKUP * (name == WRONG) for name in utterances}
    texts = {name: each.text for name, each in utterances.items()}
    texts[WRONG] = f"Fomu Mafa Fomu Mafa {MARKUP}</script>"
    texts["report1-00"] += " שלום"
    write_table(corpus.folder / "text", {names[name]: text for name, text in texts.items()})
    write_table(corpus.folder / "wav.scp", {names[name]: corpus.folder / f"{name}.wav" for name in names})
    write_table(corpus.folder / "utt2spk", {names[name]: each.speaker + '"><i>' for name, each in utterances.items()})
    return corpus


@pytest.fixture(scope="session")
def decoded(faulty, ported_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / f"{TAG}decoded"
    pyasr.decode(faulty.folder, folder, model=ported_model, lexicon=faulty.lexicon, beam=40, jobs=1)
    return folder


@pytest.fixture(scope="session")
def page(decoded):
    return pyasr.report(decoded, worst=4, jobs=1)
