"""What a writing system makes of text, and how it is found in a table, a lexicon or transcripts."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyasr import InputError
from pyasr._base.text import is_noise, split_words
from pyasr._lexicon import Lexicon, Variant
from pyasr._writing import FIXED_RULES, Tally, WritingSystem, for_texts, infer
from pyasr._writing.file import as_text, read_writing_system

TEXT = st.text("aAbIİıé\u0301 ʼ'’!?:/#.-,()[]<>%7ː⁵x\n", max_size=24)
SYSTEMS = [WritingSystem(), WritingSystem(tuple("!?:/#A.7"), ("\u0301", "1"), True, "ʼ", ("Ab",)), FIXED_RULES]


def rows(text):
    return [(row.split()[0], tuple(row.split()[1:])) for row in text.split(";;")]


def spoken(text, system=None):
    system = for_texts(system or infer([text]), [text])
    return [key for key in system.keys(text) if not is_noise(key)]


@pytest.mark.parametrize("sign", "!?:/#‖·7@=.")
def test_a_sign_of_the_table_is_a_letter_anywhere_in_a_word(sign):
    words = [f"{sign}nam", f"ka{sign}a", f"ta{sign}"]
    assert spoken(" ".join(words) + ",", infer([], rows(f"{sign} ʔ;;a a"))) == words


@pytest.mark.parametrize(("sign", "phone"), zip("!?:/#‖·", "ǃʔːǀǂǁː", strict=True))
def test_a_sign_that_the_lexicon_pronounces_is_a_letter(sign, phone):
    assert spoken(f"Ta{sign} ta", infer([], lexicon=rows(f"ta{sign} t a{phone};;ta t a"))) == [f"ta{sign}", "ta"]


def test_the_signs_of_an_english_lexicon_are_no_letters():
    system = infer([], lexicon=rows("a.m. eɪ ɛ m;;?question-mark k w ɛ s tʃ ə n m ɑ ɹ k;;am æ m"))
    assert spoken("Am I? I am.", system) == ["am", "i", "i", "am"]


def test_with_no_table_a_sign_is_a_letter_only_if_it_is_often_inside_words():
    texts = ["ka?a mi!", "to?e na.", "su?u la!", "ni ma?"]
    assert [key for text in texts for key in infer(texts).keys(text)][::2] == ["ka?a", "to?e", "su?u", "ni"]
    assert infer(texts).keys("mi! ma?") == ["mi", "ma?"]
    assert infer(texts[:1]).keys(texts[0]) == ["ka", "a", "mi"]


def test_a_capital_is_a_letter_where_the_table_gives_it_another_sound():
    assert spoken("Tasa SaT", infer([], rows("s s;;S ʃ;;t t;;T t"))) == ["tasa", "Sat"]


def test_words_that_the_lexicon_parts_by_case_stay_apart():
    system = infer([], lexicon=rows("Di ð i;;di d i;;The ð ə;;the ð ə"))
    assert spoken("Di di The DI", system) == ["Di", "di", "the", "di"]


def test_turkish_capitals_find_their_small_letters():
    assert spoken("Işık İyi", infer([], lexicon=rows("ışık ɯ ʃ ɯ k;;iyi i j i"))) == ["ışık", "iyi"]
    assert spoken("Island İzmir", WritingSystem()) == ["island", "izmir"]


@pytest.mark.parametrize(
    ("text", "tones"),
    [("ma55 ni31 ko3", "135"), ("ma⁵⁵ ni³¹", "¹³⁵"), ("má nì kó bù tí sè", "\u0300\u0301"), ("café olé tour", "")],
)
def test_tones_are_found_and_written_back(text, tones):
    system = infer([text])
    assert set(system.tones) == set(tones) and system.keys(text) == text.split()


def test_an_accent_to_which_the_table_gives_a_sound_is_no_tone():
    assert infer(["dá mí kú"], rows("a a;;á aː")).tones == ()
    assert infer(["dá mí kú"], rows("a a;;á a")).tones == ("\u0301",)


@pytest.mark.parametrize(
    "remark",
    [
        "(inaudible)",
        "((laughs))",
        "xxx",
        "XXX",
        "%ignore%",
        "INTERVIEWER:",
        "Speaker 2:",
        "(0.3)",
        "(.)",
        "[door slams]",
    ],
)
def test_a_remark_is_never_spelt(remark):
    assert spoken(f"{remark} mama kuna") == ["mama", "kuna"]


@pytest.mark.parametrize("brackets", ["[]", "<>", "()", "{}"])
def test_the_languages_words_in_brackets_are_speech_unless_overruled(brackets):
    texts = ["mama kuna tuku", f"tuku {brackets[0]}mama kuna{brackets[1]} {brackets[0]}phone rings{brackets[1]}"]
    assert [key for key in for_texts(infer(texts), texts).keys(texts[1]) if not is_noise(key)] == [
        "tuku",
        "mama",
        "kuna",
    ]
    overruled = for_texts(infer(texts), texts, brackets="remarks")
    assert [key for key in overruled.keys(texts[1]) if not is_noise(key)] == ["tuku"]


@pytest.mark.parametrize("text", ["one.Two", "one/two", "one[laughs]two", "one!two", "one?Two", "one,two"])
def test_a_forgotten_space_fuses_no_words(text):
    assert spoken(text) == ["one", "two"]


def test_what_is_dropped_merged_or_stray_is_counted():
    tally = Tally.of(["Mama, k\u0430sa ta:", "mama! (coughs) kaSa"], WritingSystem())
    found = tally.as_dict()
    assert found["alphabet"] == {"a": 8, "m": 4, "k": 2, "s": 2, "t": 1, "\u0430": 1}
    assert {name: own["count"] for name, own in found["dropped"].items()} == {"!": 1, ",": 1, ":": 1}
    assert {name: own["examples"] for name, own in found["merged"].items()} == {"S→s": ["kaSa"], "capitals": ["Mama,"]}
    assert found["remarks"]["remark"]["examples"] == ["(coughs)"]
    doubtful, stray = tally.doubts()
    assert '"ta:"' in doubtful and '"kaSa"' in doubtful and "Mama" not in doubtful and "Cyrillic \u0430" in stray


def test_each_word_is_given_back_as_it_was_written():
    lexicon = Lexicon.from_entries(((word, Variant(("a",), ("a",))) for word in ("well", "known")), WritingSystem())
    text = 'ANA: "Well-known, (0.3) yes?" — ¿Qué [laughs] tal?'
    assert [each.text for each in lexicon.as_written(text)] == [
        '"Well-',
        "known,",
        'yes?" —',
        "¿Qué",
        "[laughs]",
        "tal?",
    ]


@given(TEXT, st.sampled_from(SYSTEMS))
def test_keys_are_stable_and_each_has_its_written_word(text, system):
    keys = system.keys(text)
    assert keys == [word.key for word in system.words(text)] == [system.word_key(key) for key in keys]
    lexicon = Lexicon({}, system)
    assert len(lexicon.as_written(text)) == len(lexicon.tokenize(text))


@given(TEXT)
def test_the_fixed_rules_are_those_of_the_older_formats(text):
    assert [word.key for word in FIXED_RULES.words(text)] == split_words(text)


@given(st.text("aáàeéAÉ kʼ.,", max_size=20))
def test_unicode_form_makes_no_difference(text):
    other = unicodedata.normalize("NFD", text)
    assert infer([text]) == infer([other]) and infer([text]).keys(text) == infer([text]).keys(other)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_file_is_read_back(tmp_path, encoding):
    (tmp_path / "w").write_text(as_text(SYSTEMS[1]), encoding)
    assert read_writing_system(tmp_path / "w", None) == SYSTEMS[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("letters: a b\ncolour: red", "2.*cannot begin with"),
        ("brackets: some", "1.*choose one of auto"),
        ("letters: a, b", "1.*only spaces"),
        ("# nothing", "no writing system"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "w").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_writing_system(tmp_path / "w", None)
