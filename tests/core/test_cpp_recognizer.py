"""C++ programs hear the words that `decode` hears."""

import gzip
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soxr
from synthetic import BACKGROUND, RATE, SOURCES, TARGET, read_ctm, speak, write_corpus

import pyasr
from pyasr._core import decoder
from pyasr._core import model as cpp
from pyasr._lm import estimate, write_arpa
from pyasr._model.file import read_container, write_container

FORMATS = Path(__file__).parents[1] / "model/formats"
PORTED = FORMATS / "3.model"


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Noisy, so that the two must also agree in their doubts."""
    rng, said = np.random.default_rng(0), speak(TARGET, "heard", speakers=1, each=8)
    noisy = {name: replace(each, samples=rng.normal(each.samples, 0.01)) for name, each in said.items()}
    return write_corpus(tmp_path_factory.mktemp("heard"), TARGET, noisy)


def recognizer(model=PORTED, **options):
    return decoder.Recognizer(
        cpp.Model(str(model)), **{name: each if name == "adapt" else str(each) for name, each in options.items()}
    )


def audio(corpus):
    return [cpp.read_wav(str(corpus.folder / f"{name}.wav")) for name in corpus.utterances]


def texts(found):
    return [" ".join(word for _, _, word in words) for words in found]


def truth(corpus):
    return [each.text for each in corpus.utterances.values()]


def assert_heard_as_by_decode(corpus, folder, model=PORTED, **options):
    pyasr.decode(corpus.folder, folder / "out", model=model, jobs=1, **options)
    expected, found = read_ctm(folder / "out/words.ctm"), recognizer(model, **options).recognize_speaker(audio(corpus))
    for name, words in zip(corpus.utterances, found, strict=True):
        assert [word[2] for word in words] == [span.label for span in expected[name]]
        np.testing.assert_allclose([word[:2] for word in words], [span[:2] for span in expected[name]], atol=0.011)
    return texts(found)


@pytest.mark.parametrize(
    ("version", "options"),
    [
        (1, {}),
        (3, {}),
        (4, {}),
        (5, {}),
        (5, {"vocabulary": "closed"}),
        (3, {"adapt": False}),
        (3, {"vocabulary": "closed"}),
    ],
)
def test_words_and_times_are_those_of_decode(version, options, corpus, tmp_path):
    assert_heard_as_by_decode(corpus, tmp_path, FORMATS / f"{version}.model", **options)


def test_an_arpa_file_is_matched_by_keys_and_its_missing_words_are_rare(corpus, tmp_path):
    write_arpa(estimate([text.upper().replace("MAFA", "").split() for text in truth(corpus)], 2), tmp_path / "lm.arpa")
    assert "Mafa" in " ".join(assert_heard_as_by_decode(corpus, tmp_path, FORMATS / "1.model", lm=tmp_path / "lm.arpa"))


def changed_model(folder, change):
    settings, arrays = read_container(PORTED)
    change(settings)
    write_container(folder / "changed.model", settings, arrays)
    return folder / "changed.model"


@pytest.mark.parametrize(
    "letters",
    [
        {"a": "a\u0323\u0301", "i": "ǐ", "o": "ɔ\u0300"},
        dict(zip("mlsngfaiyou", "ᄆᄅᄉᄂᄀᄑ\u1161\u1175\u1173\u1169\u116e", strict=True)),
    ],
    ids=["tones", "hangul"],
)
def test_letters_are_composed_as_in_python(letters, corpus, tmp_path):
    def respelt(text):
        return unicodedata.normalize("NFC", text.lower().translate(str.maketrans(letters)))

    def respell(settings):
        own, (rows,) = settings["lm"], settings["lexicons"].values()
        own["pieces"] = [[respelt(text), phones] for text, phones in own["pieces"]]
        own["sentences"] = list(map(respelt, own["sentences"]))
        rows[:] = [[respelt(key), respelt(key), variants] for key, _, variants in rows]

    heard = assert_heard_as_by_decode(corpus, tmp_path, changed_model(tmp_path, respell))
    assert len(set(heard) & set(map(respelt, truth(corpus)))) > len(heard) / 2


def test_spaces_are_weighed_by_the_models_own_calibration(corpus, tmp_path):
    calibration = read_container(FORMATS / "5.model")[0]["calibration"]
    calibration["spaces_without_network"]["bias"] = 30
    model = changed_model(tmp_path, lambda settings: settings.update(calibration=calibration))
    assert {len(word) for word in " ".join(texts(recognizer(model).recognize_speaker(audio(corpus)))).split()} == {1}


def test_long_audio_is_cut_at_pauses_as_in_python(tmp_path):
    said = list(speak(TARGET, "long", speakers=1, each=12).values())
    parts = [each.samples for each in said]
    parts.insert(5, np.random.default_rng(0).normal(0, BACKGROUND, 31 * RATE))
    long = replace(said[0], samples=np.concatenate(parts), words=[word for each in said for word in each.words])
    heard = assert_heard_as_by_decode(
        write_corpus(tmp_path / "long", TARGET, {"long": long}), tmp_path, vocabulary="closed"
    )
    assert heard[0].lower() == long.text.lower()


def test_utterances_may_differ_in_rate_and_have_no_sound(corpus):
    first, second, *_ = audio(corpus)
    nothing = [(np.zeros(count, np.float32), RATE) for count in (0, RATE, 40 * RATE)]
    found = recognizer().recognize_speaker(
        [first, *nothing, (soxr.resample(*second, 22050), 22050), (first[0][:9], RATE)]
    )
    one, other = texts(recognizer().recognize_speaker([first, second]))
    assert one and other and texts(found) == [one, "", "", "", other, ""]
    assert recognizer().recognize_speaker([]) == []


@pytest.mark.parametrize("vocabulary", ["open", "closed"])
def test_a_word_is_heard_once_it_is_added(vocabulary):
    said = speak({"Quilt": tuple("sufanomu"), "mila": tuple("mila")}, "added", speakers=1, each=3).values()
    own, samples = recognizer(vocabulary=vocabulary), [(each.samples.astype(np.float32), RATE) for each in said]
    assert "quilt" not in " ".join(texts(own.recognize_speaker(samples))).lower()
    own.map_phone("ʂ", "s")
    own.add_word("Quilt", "ʂ u f aː n o m u")
    assert texts(own.recognize_speaker(samples)) == [each.text for each in said]


def test_a_model_of_several_languages_needs_a_name_or_words(source_model, tmp_path):
    corpus = write_corpus(tmp_path / "north", SOURCES["north"], speak(SOURCES["north"], "other", speakers=1, each=3))
    assert_heard_as_by_decode(corpus, tmp_path, source_model, language="north")
    own = recognizer(source_model)
    with pytest.raises(RuntimeError, match="no word to recognize"):
        own.recognize_speaker(audio(corpus))
    for word, phones in SOURCES["north"].items():
        own.add_word(word, " ".join(phones))
    assert texts(own.recognize_speaker(audio(corpus))) == truth(corpus)


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: recognizer(language="klingon"), 'no language "klingon"'),
        (lambda: recognizer(FORMATS / "1.model", vocabulary="open"), "no pieces of words"),
        (lambda: recognizer().add_word("two words", "m a"), "no spaces"),
        (lambda: recognizer().add_word("ma", ""), "from 1 to 500 phones"),
        (lambda: recognizer().add_word("ma", "m ʘ"), 'no phone like "ʘ"'),
        (lambda: recognizer().add_word("hush", "sil"), "no words to recognize"),
        (lambda: recognizer().map_phone("r", "ʘ"), "cannot stand in"),
        (lambda: recognizer().recognize_speaker([(np.ones(9, np.float32), 0)]), "sampling rate"),
        (lambda: recognizer().recognize_speaker([(np.full(9, np.nan, np.float32), RATE)]), "NaN"),
    ],
)
def test_bad_input_is_named(work, message):
    with pytest.raises(RuntimeError, match=message):
        work()


ARPA = "\\data\\\nngram 1=1\n\\1-grams:\n-1 other\n\\end\\\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ARPA.encode("utf-8-sig"), "lm.arpa: only 0 of the lexicon's 12 words"),
        (ARPA.replace("-1 ", "x ").encode(), "lm.arpa:4: .*log probability"),
        (gzip.compress(ARPA.encode()), "lm.arpa: .*unpack it"),
        (b"", "lm.arpa: .*not an ARPA"),
    ],
)
def test_a_bad_arpa_file_is_named(content, message, tmp_path):
    (tmp_path / "lm.arpa").write_bytes(content)
    with pytest.raises(RuntimeError, match=message):
        recognizer(lm=tmp_path / "lm.arpa").recognize_speaker([])


@pytest.mark.parametrize(
    "change",
    [
        {"pieces": []},
        {"words": [], "usual": "closed"},
        {"piece_weights": [0, 1, 0]},
        {"piece_lm": [3, 10**6, 0]},
        {"sentences": 1},
    ],
    ids=str,
)
def test_a_damaged_language_model_is_refused(change, tmp_path):
    with pytest.raises(RuntimeError, match="do not fit together"):
        recognizer(changed_model(tmp_path, lambda settings: settings["lm"].update(change))).recognize_speaker([])
