import pytest

import pyasr


@pytest.fixture(scope="session")
def speech(target_train):
    return pyasr.Speech.read(target_train.folder)


@pytest.fixture(scope="session")
def mapped(source_model, target_train):
    return pyasr.Model.load(source_model).for_lexicon(target_train.lexicon)


@pytest.fixture(scope="session")
def aligned(mapped, speech):
    return mapped.align(speech)


@pytest.fixture(scope="session")
def recognizer(ported_model):
    return pyasr.Recognizer(ported_model)
