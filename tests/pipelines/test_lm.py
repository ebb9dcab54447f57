import pytest

from pyasr._base.errors import InputError
from pyasr._lm import read_arpa
from pyasr._pipelines.lm import LmSummary, lm


def test_files_folders_and_a_lexicon(tmp_path):
    (tmp_path / "text").write_text("u1 The cat [noise] sat.\nu2\n")
    (tmp_path / "more.txt").write_text("<s> the dog </s>\n\n")
    (tmp_path / "lexicon.txt").write_text("Emu\ti m u\ncat\tk a t\n")
    output = tmp_path / "out" / "lm.arpa.gz"
    summary = lm([tmp_path, str(tmp_path / "more.txt")], output, order=2, lexicon=tmp_path / "lexicon.txt")
    assert summary == LmSummary(sentences=2, words=5, vocabulary=5, ngrams=(8, 6))
    assert read_arpa(output).words == ("<s>", "</s>", "<unk>", "cat", "dog", "emu", "sat", "the")


def test_the_order_of_sentences_changes_no_byte(tmp_path):
    for name, text in (("one", "a b\nb c a\n"), ("two", "b c a\na b\n")):
        (tmp_path / name).write_text(text)
        lm(tmp_path / name, tmp_path / f"{name}.gz")
    assert (tmp_path / "one.gz").read_bytes() == (tmp_path / "two.gz").read_bytes()


def test_ids_in_a_plain_file_and_too_high_an_order_are_warned_of(tmp_path, caplog):
    (tmp_path / "text").write_text("".join(f"u{i} yes\n" for i in range(9)))
    lm(tmp_path / "text", tmp_path / "lm.arpa", order=6)
    assert "begin with ids" in caplog.text
    assert "has order 4" in caplog.text


@pytest.mark.parametrize(
    ("text", "output", "order", "message"),
    [("...", "lm.arpa", 3, "no words"), ("a", "lm.arpa", 0, "--order"), ("a", "text", 3, "overwrite")],
)
def test_bad_input_is_refused(tmp_path, text, output, order, message):
    (tmp_path / "text").write_text(text)
    with pytest.raises(InputError, match=message):
        lm(tmp_path, tmp_path / output, order=order)


@pytest.mark.parametrize(
    ("text", "lexicon", "words"),
    [
        ("我们喜欢北京", None, "我 们 喜 欢 北 京"),
        ("我们 喜欢 北京", None, "我们 喜欢 北京"),
        ("我们喜欢北京", "我们 w o m ə n\n北京 p e i t i ŋ\n", "我们 喜 欢 北京"),
    ],
)
def test_text_without_spaces_is_cut(tmp_path, text, lexicon, words):
    (tmp_path / "text").write_bytes(text.encode())
    if lexicon:
        (tmp_path / "lexicon").write_bytes(lexicon.encode())
    lm(tmp_path / "text", tmp_path / "lm.arpa", lexicon=lexicon and tmp_path / "lexicon")
    assert list(read_arpa(tmp_path / "lm.arpa").words[3:]) == sorted(words.split())
