"""egs/multicast, on made-up tales in the layout of its clone."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pympi
import pytest
import soundfile
from synthetic import RATE, TARGET, speak

import prepare_multicast
import pyasr


@pytest.fixture
def clone(tmp_path):
    (media := tmp_path / "clone/cldf/media").mkdir(parents=True)
    for tale in (tale for own in prepare_multicast.TALES.values() for tale in own):
        file, parts, time = pympi.Eaf(), [], 0.0
        file.add_tier("utterance", part="JG01")
        for each in speak(TARGET, tale, speakers=1, each=12 if tale == "hpaji" else 1).values():
            file.add_annotation(
                "utterance", round(1000 * time), round(1000 * (time := time + each.seconds + 0.7)), each.text + "s"
            )
            parts += [each.samples, np.random.default_rng(0).normal(0, 0.002, round(0.7 * RATE))]
        file.to_file(str(media / f"mc_jinghpaw_{tale}.eaf"))
        soundfile.write(media / f"mc_jinghpaw_{tale}.mp3", np.concatenate(parts), RATE, format="WAV")
    return tmp_path / "clone"


def test_the_tales_to_draft_lie_apart_from_their_truth_and_are_scored(clone, trained_model, tmp_path):
    prepare_multicast.prepare(clone, data := tmp_path / "data")
    assert [len(list((data / name).glob("*.eaf"))) for name in ("train", "dev", "dev_truth", "test")] == [5, 0, 2, 0]
    words = sum(
        len(text.split())
        for text in pyasr.decode(data / "dev", tmp_path / "out", model=trained_model, speakers=1).values()
    )
    script = Path(prepare_multicast.__file__).with_name("score_stories.py")
    line = [sys.executable, script, data / "dev_truth", tmp_path / "out", trained_model, "--json"]
    found = json.loads(subprocess.run(line, capture_output=True, check=True).stdout)
    assert found["wer"] == pytest.approx(100 * 13 / words) == 100 - found["right"]  # each phrase's last word has an s
    assert (found["cuts"], found["voices"], found["misnamed"]) == (100, 100, "0 of 2") and found["search"] > 20


def test_another_folder_is_refused(tmp_path):
    with pytest.raises(pyasr.InputError, match="Name a clone"):
        prepare_multicast.prepare(tmp_path, tmp_path / "data")
