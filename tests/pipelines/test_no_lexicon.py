"""Porting from recordings and transcripts alone, to a language that writes ʃ as x, then meeting new words."""

import pytest
from synthetic import invent_words, read_ctm, speak, write_corpus

import pyasr
from pyasr._lexicon import grapheme_lexicon
from pyasr._library.learning.trial import target_without
from pyasr._library.recognition import own_target
from pyasr._model.file import read_container, write_container

WORDS = [(word.replace("ʃ", "x"), phones) for word, phones in invent_words("mnlsʃ", "aiuo", 70, seed=3).items()]
SEEN, UNSEEN = dict(WORDS[:55]), dict(WORDS[55:])
GOOD = 10  # percent of words wrong


def table(path):
    return dict(line.split("\t") for line in path.read_text(encoding="utf-8").splitlines() if "\t" in line)


@pytest.fixture(scope="module")
def train(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("train"), SEEN, speak(SEEN, "seen", speakers=3, each=14))


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("new"), UNSEEN, speak(UNSEEN, "unseen", speakers=1, each=10))


@pytest.fixture(scope="module")
def model(source_model, train, tmp_path_factory):
    path = tmp_path_factory.mktemp("spelt") / "model"
    pyasr.port(train.folder, path, model=source_model)
    return path


@pytest.fixture
def hears_new_words(model, new, error_rate, tmp_path):
    def ask(**flags):
        # Any two syllables could be a word here, so only the letters can be all right.
        return error_rate(model, new.folder, **flags) < 70 and pyasr.score(new.folder, tmp_path / "decoded").cer < 3

    return ask


def test_the_speech_corrects_a_letters_sound_and_the_result_is_written_out(model, train):
    assert table(model.with_name("model.orthography.txt"))["x"] == "ʃ"
    said = {word.label for each in train.utterances.values() for word in each.words}
    assert table(model.with_name("model.lexicon.txt")) == {word: " ".join(SEEN[word]) for word in said}


def test_new_words_are_recognized_unless_the_vocabulary_is_closed(model, new, error_rate, hears_new_words):
    assert hears_new_words()
    assert error_rate(model, new.folder, vocabulary="closed") >= 100


def test_an_edited_lexicon_leaves_the_vocabulary_open_and_another_closes_it(model, hears_new_words, tmp_path):
    edited = tmp_path / "edited.txt"
    edited.write_text(model.with_name("model.lexicon.txt").read_text("utf-8") + "faf\tf a f\n", "utf-8")
    assert hears_new_words(lexicon=edited)
    edited.write_text("".join(f"{word} {' '.join(SEEN[word])}\n" for word in list(SEEN)[:9]), "utf-8")
    assert not hears_new_words(lexicon=edited)


def test_the_words_of_another_lm_are_spelt(model, new, error_rate, tmp_path):
    pyasr.lm(new.folder, tmp_path / "lm.arpa")
    assert error_rate(model, new.folder, lm=tmp_path / "lm.arpa") < GOOD
    with pytest.raises(pyasr.InputError, match="--vocabulary open"):
        error_rate(model, new.folder, lm=tmp_path / "lm.arpa", vocabulary="open")


@pytest.mark.parametrize("with_lexicon", [False, True])
def test_words_never_seen_are_aligned(with_lexicon, model, new, tmp_path):
    lexicon = model.with_name("model.lexicon.txt") if with_lexicon else None
    pyasr.align(new.folder, tmp_path, model=model, lexicon=lexicon)
    for name, spans in read_ctm(tmp_path / "phones.ctm").items():
        found, true = [span for span in spans if span.label != "sil"], new.utterances[name].phones
        assert [span.label for span in found] == [span.label.replace("ʃ", "ʃ" if lexicon else "x") for span in true]
        assert [span.start for span in found] == pytest.approx([span.start for span in true], abs=0.06)
    assert read_ctm(tmp_path / "words.ctm").keys() == new.utterances.keys()


def test_a_table_a_lexicon_and_more_text_together(source_model, train, new, error_rate, tmp_path, caplog):
    (tmp_path / "table").write_text("x → ʃ\n", "utf-8")
    (tmp_path / "words").write_text("dr l i l i l i\n", "utf-8")
    (tmp_path / "text").write_text("\n".join(["Dr.", *UNSEEN]), "utf-8")
    files = {"orthography": tmp_path / "table", "lexicon": tmp_path / "words", "text": tmp_path / "text"}
    ported = pyasr.port(train.folder, tmp_path / "model", model=source_model, estimate=False, **files)
    expected = {word: " ".join(phones) for word, phones in UNSEEN.items()} | {"dr": "l i l i l i"}
    assert table(tmp_path / "model.lexicon.txt").items() > expected.items()
    assert "get a usual sound: a i l m n o s u" in caplog.text
    assert ported.expected_error is None and not (tmp_path / "model.orthography.txt").exists()
    assert error_rate(ported, new.folder, vocabulary="closed") < GOOD


def test_the_estimate_is_from_a_part_and_the_model_from_all(model, source_model, train, tmp_path):
    ported = pyasr.Model.load(model)
    assert 3 <= ported.expected_error.utterances <= 5 and ported.expected_error.wer < 3 * GOOD
    whole = pyasr.port(train.folder, tmp_path / "model", model=source_model, estimate=False)
    assert ported._saved.acoustic.unit_frames.sum() == pytest.approx(whole._saved.acoustic.unit_frames.sum(), rel=0.01)


def test_transcripts_that_do_not_fit_give_a_high_estimate(source_model, tmp_path):
    utterances = speak(SEEN, "wrong", speakers=2, each=12)
    write_corpus(tmp_path, SEEN, utterances)
    others = speak(SEEN, "other", speakers=2, each=12).values()
    (tmp_path / "text").write_text("".join(f"{n} {o.text}\n" for n, o in zip(utterances, others, strict=True)), "utf-8")
    assert pyasr.port(tmp_path, tmp_path / "model", model=source_model).expected_error.wer > 70


def test_held_out_sentences_leave_the_text_even_if_it_repeats_them():
    said, written = {"a": ["mila", "sino"], "b": ["mila", "gano"]}, [["mila", "gano"], ["lusi"]]
    target = target_without({"b"}, {"b"}, said, written, grapheme_lexicon(["mila sino gano lusi"]))
    assert target.lexicon.words.keys() >= {"mila", "sino", "lusi"} and "gano" not in target.lexicon.words
    assert "g" not in "".join(piece.spelling for piece in target.words.words.values())


def test_a_model_without_pieces_cannot_open_its_vocabulary(trained_model, error_rate):
    with pytest.raises(pyasr.InputError, match="no pieces of words"):
        error_rate(trained_model, vocabulary="open")


@pytest.mark.parametrize("name", ["piece_ids", "piece_joints"])
def test_pieces_that_do_not_fit_are_refused(name, model, tmp_path):
    settings, arrays = read_container(model)
    write_container(tmp_path / "model", settings, {**arrays, name: arrays[name] + 9999})
    with pytest.raises(pyasr.InputError, match="pieces of words"):
        pyasr.Model.load(tmp_path / "model")


@pytest.mark.parametrize("syllables", [25, 60])
def test_a_very_long_word_in_the_text_is_not_heard_everywhere(syllables, source_model, train, tmp_path):
    (tmp_path / "text.txt").write_text("".join(SEEN)[: 2 * syllables], encoding="utf-8")
    flags = {"text": tmp_path / "text.txt", "network": False, "estimate": False, "augment": 0}
    model = pyasr.port(train.folder, tmp_path / "model", model=source_model, **flags)
    target = own_target(None, model._saved.lexicon("default"), model._saved.lm, "open")
    assert max(map(len, target.spellings)) in (range(10) if syllables == 25 else [2 * syllables])
    assert max(word.variants[0].probability for word in target.words.words.values()) <= 2**6
