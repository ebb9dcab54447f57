"""Speech that got no words, and words that were new to a port, are told of."""

import csv
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from praatio import textgrid
from synthetic import BACKGROUND, RATE, TARGET, speak, write_corpus

import pyasr
from pyasr._cli.results import print_new_words


def test_speech_with_no_words_is_listed_and_a_pause_is_not(ported_model, tmp_path, caplog):
    said = [each.samples for each in speak(TARGET, "talk", speakers=1, each=4).values()]
    parts = np.concatenate(said[:2]), np.random.default_rng(0).normal(0, BACKGROUND, 8 * RATE), np.concatenate(said[2:])
    soundfile.write(tmp_path / "talk.wav", np.concatenate(parts), RATE)
    edges, out = np.cumsum([0, *map(len, parts)]) / RATE, tmp_path / "out"

    assert pyasr.decode(tmp_path / "talk.wav", out, model=ported_model, word_penalty=1000, vocabulary="closed") == {
        "talk": ""
    }
    rows = list(csv.DictReader((out / "no-words.tsv").read_text("utf-8").splitlines(), delimiter="\t"))
    spans = [(float(row["start"]), float(row["end"])) for row in rows]
    np.testing.assert_allclose(spans, edges.reshape(2, 2), atol=1)
    tier = textgrid.openTextgrid(str(out / "talk.TextGrid"), False).getTier("no words")
    np.testing.assert_allclose([entry[:2] for entry in tier.entries], spans, atol=0.01)
    assert "got no words" in caplog.text

    pyasr.decode(tmp_path / "talk.wav", out, model=ported_model)
    assert not (out / "no-words.tsv").exists()
    assert "no words" not in textgrid.openTextgrid(str(out / "talk.TextGrid"), False).tierNames


@pytest.mark.parametrize("is_in_text", [False, True])
def test_port_counts_the_held_out_words_that_no_text_has(is_in_text, source_model, tmp_path):
    """Whichever speaker is held out, the first word of each of his utterances is his alone."""
    said = {
        name: replace(
            each,
            words=[each.words[0]._replace(label=each.words[0].label + "mns"[int(each.speaker[-1])]), *each.words[1:]],
        )
        for name, each in speak(TARGET, "own", speakers=3, each=10).items()
    }
    corpus = write_corpus(tmp_path / "corpus", TARGET, said)
    (tmp_path / "text.txt").write_text("\n".join(each.words[0].label for each in said.values()), encoding="utf-8")
    text = tmp_path / "text.txt" if is_in_text else None
    pyasr.port(corpus.folder, tmp_path / "model", model=source_model, augment=0, text=text)
    model, counts = pyasr.Model.load(tmp_path / "model"), pyasr.info(tmp_path / "model")["new_words"]
    assert (
        counts["words"] == (0 if is_in_text else model.expected_error.utterances) and counts["wrong"] <= counts["words"]
    )


def test_what_port_prints_of_new_words(capsys):
    print_new_words(200, words=50, wrong=40, wrong_known=30)
    assert capsys.readouterr().out.startswith(
        "new words: 50 of those held out (25%). 80% of them came out wrong, against 20% of the known ones. Any text"
    )
