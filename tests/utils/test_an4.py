"""egs/an4, on made-up speech in AN4's layout."""

import pytest
import soundfile
from synthetic import RATE, speak

from prepare_an4 import prepare
from pyasr import InputError

WORDS = {"SEE": "si", "MOO": "mu", "NAH": "na", "SHAH": "ʃa"}
DICTIONARY = "SEE  S IY\nMOO  M UW\nNAH  N AA\nNAH(2)  N AH\nSHAH  SH AA\n"


@pytest.fixture
def corpus(tmp_path):
    root = tmp_path / "download/an4"
    (root / "etc").mkdir(parents=True)
    (root / "etc/an4.dic").write_text(DICTIONARY)
    for subset, form, suffix in (("train", "<s> {} </s>", "wav"), ("test", "{}", "sph")):
        lines = [f"{form.format('MOO')} (lost-{subset}0-b)\n"]
        for number, utterance in enumerate(speak(WORDS, subset, speakers=2, each=8).values()):
            path = root / "wav" / subset / utterance.speaker / f"an{number}-{utterance.speaker}-b.{suffix}"
            path.parent.mkdir(parents=True, exist_ok=True)
            soundfile.write(path, utterance.samples, RATE, format="NIST" if suffix == "sph" else "WAV")
            lines.append(f"{form.format(utterance.text.replace('NAH', 'NAH(2)'))} ({path.stem})\n")
        (root / f"etc/an4_{subset}.transcription").write_text("".join(lines))
    return root


def test_a_copy_outside_the_checkout_recognizes_other_speakers(corpus, tmp_path, recipe, copy_of, table, rates):
    done = recipe(copy_of("an4"), "--corpus", corpus.parent, "--work", "the work")
    printed = done.stdout
    assert "16 utterances     2 speakers" in done.stderr
    data = tmp_path / "the work/data"
    assert set(" ".join(table(data / "train/text").values()).split()) == {"see", "moo", "nah", "shah"}
    assert set(table(data / "test/utt2spk").values()) == {"test0", "test1"}
    assert table(data / "dropped.tsv") == {"lost-train0-b": "no audio", "lost-test0-b": "no audio"}
    assert printed == (tmp_path / "the work/results.md").read_text()
    assert rates(printed)["all words equally likely"][0] < 20


def test_a_line_without_its_recording_is_refused(corpus, tmp_path):
    (corpus / "etc/an4_test.transcription").write_text("SEE (an0-test0-b)\nSEE\n")
    with pytest.raises(InputError, match="transcription:2"):
        prepare(corpus, tmp_path / "data")
