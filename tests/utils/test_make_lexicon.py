import pytest

from pyasr import InputError
from pyasr.recipes._pronunciation import make_lexicon


def lexicon_of(tmp_path, text, language, corrections=""):
    (tmp_path / "text").write_text(f"utterance-1 {text}\n", "utf-8")
    (tmp_path / "corrections").write_text(corrections, "utf-8")
    make_lexicon([tmp_path], language, tmp_path / "lexicon.txt", tmp_path / "corrections", None)
    return (tmp_path / "lexicon.txt").read_text("utf-8").splitlines()


def test_ids_noise_and_punctuation_are_no_words(tmp_path):
    assert lexicon_of(tmp_path, "Luna, [tos] luna; mapa!", "es") == ["luna\tl u n a", "mapa\tm a p a"]


def test_a_word_of_one_letter_is_read_as_in_its_sentences(tmp_path):
    lines = lexicon_of(tmp_path, "в меню и в папку", "ru")
    assert [line for line in lines if line.startswith("в\t")] == ["в\tv", "в\tf"]


def test_a_change_of_language_is_reported_and_leaves_no_mark(tmp_path, caplog):
    lines = lexicon_of(tmp_path, "нет test", "ru")
    assert lines[0] == "test\tt ɛ s t"
    assert "another language than ru: test" in caplog.text


def test_corrections_replace_whole_symbols(tmp_path):
    assert lexicon_of(tmp_path, "mucho tu", "es", "# note\nt t̪ ʰ # why\n") == ["mucho\tm u tʃ o", "tu\tt̪ ʰ u"]


def test_an_unknown_language_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'no language "russian".* ru,'):
        lexicon_of(tmp_path, "нет", "russian")
