"""The models in the package."""

from pathlib import Path

import pytest
import soundfile
import soxr

import pyasr
from pyasr._corpus import Utterance
from pyasr._model.bundled import NAMES, as_model


def test_the_seeds_are_small_and_hold_no_target_language():
    files = list((Path(pyasr.__file__).parent / "_seeds").glob("seed-mfcc*"))
    assert len(files) == 2 and sum(path.stat().st_size for path in files) <= 15e6
    assert sum(path.stat().st_size for path in files[0].parent.iterdir()) <= 70e6
    for name in NAMES:
        languages = pyasr.info(name)["languages"]
        assert len(languages) == 30 and not {"ko", "de", "cs", "pt"} & set(languages)


@pytest.mark.parametrize(("rate", "served"), [(8000, 8000), (11025, 8000), (16000, 16000), (44100, 16000)])
def test_the_audio_chooses_the_band(rate, served):
    heard = [Utterance("a", "a", "a", None, 0, 1, rate, None)]
    assert as_model("seed-mfcc", heard).acoustic.front_end.rate == served


def test_a_seed_ports_and_aligns_with_no_model_file(target_train, error_rate, tmp_path):
    model = pyasr.port(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, model="seed-mfcc")
    assert error_rate(model) < 10
    phones = pyasr.align(target_train.folder, tmp_path / "aligned", lexicon=target_train.lexicon)
    assert phones.keys() == target_train.utterances.keys()


def test_a_mistyped_name_gets_the_right_ones():
    with pytest.raises(pyasr.InputError, match="bundled models are seed-mfcc"):
        pyasr.info("seed_mfcc")


@pytest.mark.weights
def test_the_whisper_seed_ports(target_train, error_rate, tmp_path):
    model = pyasr.port(
        target_train.folder, tmp_path / "model", model="seed-whisper", lexicon=target_train.lexicon, augment=0
    )
    assert pyasr.info(model)["front_end"] == "whisper-base"
    assert error_rate(model) < 10


def test_a_bundled_model_does_the_same_as_an_object_and_by_name(target_test, tmp_path):
    narrow = tmp_path / "narrow"
    narrow.mkdir()
    for name, said in target_test.utterances.items():
        samples, rate = soundfile.read(target_test.folder / f"{name}.wav")
        soundfile.write(narrow / f"{name}.wav", soxr.resample(samples, rate, 8000), 8000)
        (narrow / f"{name}.txt").write_text(said.text, encoding="utf-8")

    def results(model, folder):
        pyasr.decode(narrow, folder / "decoded", model=model)
        pyasr.align(narrow, folder / "aligned", model=model)
        pyasr.export(model, folder / "exported", corpus=narrow)
        ported = pyasr.port(narrow, folder / "model", model=model, estimate=False, augment=0)
        assert pyasr.info(ported)["front_end_settings"]["rate"] == 8000
        names = ("decoded/phones.ctm", "decoded/run.json", "aligned/phones.ctm", "exported/ali.ark", "model")
        return [(folder / name).read_bytes() for name in names]

    assert results(pyasr.Model.load("seed-mfcc"), tmp_path / "object") == results("seed-mfcc", tmp_path / "name")
    page = pyasr.report(tmp_path / "object" / "aligned").read_text(encoding="utf-8")
    assert "give --lexicon" not in page and "<audio" in page
