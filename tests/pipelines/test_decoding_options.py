"""The options of decode, against the words, phones and languages from which the audio was made."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from synthetic import LEARNABLE, RATE, SOURCES, TARGET, in_noise, read_ctm, speak, write_corpus, write_table

import pyasr
from pyasr._model.model import SavedModel

BEAM = 40  # tones fit their Gaussians far more sharply than speech does


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"))


@pytest.fixture(scope="module", params=["mix", "sep", "tag"])
def any_source(request, source_model, languages_toml, tmp_path_factory):
    if request.param == "mix":
        return source_model
    return pyasr.train(languages_toml, tmp_path_factory.mktemp(request.param) / "model", sharing=request.param)


@pytest.fixture(scope="module")
def rich_source(rich_languages_toml, tmp_path_factory):
    return pyasr.train(rich_languages_toml, tmp_path_factory.mktemp("rich") / "model", tree_passes=1)


@pytest.fixture(scope="module")
def noisy(target_test, tmp_path_factory):
    """Many of its words' edges are in doubt."""
    return write_corpus(tmp_path_factory.mktemp("noisy"), TARGET, in_noise(target_test.utterances, 0.02))


def test_phones_come_in_the_users_symbols(ported_model, target_test, tmp_path):
    texts = pyasr.decode(target_test.folder, tmp_path, model=ported_model, phones=True, beam=2 * BEAM)
    assert set(" ".join(texts.values()).split()) == {symbol for word in TARGET.values() for symbol in word}
    assert {name: " ".join(p.label for p in said) for name, said in read_ctm(tmp_path / "phones.ctm").items()} == texts
    assert pyasr.score(target_test.folder, tmp_path, phones=True, lexicon=target_test.lexicon).per < 15


def test_with_no_lexicon_the_phones_are_the_models(source_model, target_test, tmp_path):
    pyasr.decode(target_test.folder, tmp_path, model=source_model, phones=True, beam=2 * BEAM)
    score = pyasr.score(target_test.folder, tmp_path, phones=True, lexicon=target_test.lexicon)
    assert score.per < 45
    assert "ɪ" in [said for said, _ in list(score.confusions)[:3]]


@pytest.mark.parametrize("flags", [{}, {"scoring": "rank", "prior_weight": 0.2}])
def test_each_utterance_is_heard_in_its_language(flags, source_model, target_test, tmp_path):
    lexicons = SOURCES | {"new": TARGET}
    spoken = {name: speak(lexicon, name + "-", speakers=1, each=4) for name, lexicon in lexicons.items()}
    truth = {key: name for name, utterances in spoken.items() for key in utterances}
    said = {key: each for utterances in spoken.values() for key, each in utterances.items()}
    said["mute"] = replace(said["new-0-00"], samples=np.zeros(RATE), words=[])
    corpus, out = write_corpus(tmp_path / "mixed", TARGET, said).folder, tmp_path / "out"
    (corpus / "languages.toml").write_text('[south]\n[new]\nlexicon = "lexicon.txt"\n[north]\ncorpus = "gone"\n')
    pyasr.decode(corpus, out, model=source_model, languages=corpus / "languages.toml", beam=BEAM, **flags)
    assert dict(map(str.split, (out / "utt2lang").read_text().splitlines())) == truth
    assert pyasr.score(corpus, out).wer < 25
    pyasr.decode(corpus, out, model=source_model, language="north", adapt=False)
    assert not (out / "utt2lang").exists()


@pytest.mark.parametrize("flags", [{"scoring": "rank"}, {"prior_weight": 2}], ids=str)
def test_other_scores_reach_the_search_in_several_languages(flags, rich_source, noisy, tmp_path):
    languages = tmp_path / "languages.toml"
    languages.write_text(f"[south]\n[new]\nlexicon = '{noisy.lexicon}'\n", encoding="utf-8")
    for name, own in (("with", flags), ("without", {})):
        pyasr.decode(noisy.folder, tmp_path / name, model=rich_source, languages=languages, **own)
    assert read_ctm(tmp_path / "with/words.ctm") != read_ctm(tmp_path / "without/words.ctm")


def test_a_dictionary_takes_each_word_from_the_language_that_has_its_phones(any_source, tmp_path):
    lexicon = {word: tuple(word) for word in ("nuxu", "xunanu", "lofo", "foʃolo")}
    corpus = write_corpus(tmp_path / "corpus", lexicon, speak(lexicon, "mixed", speakers=1, each=8))
    flags = {"model": any_source, "lexicon": corpus.lexicon, "beam": BEAM}
    heard = " ".join(pyasr.decode(corpus.folder, tmp_path, map_to="all", **flags).values()).split()
    assert pyasr.score(corpus.folder, tmp_path).wer < 10
    expected = {"north": ("nuxu", "xunanu"), "south": ("lofo", "foʃolo")}
    chosen = {row.pop("language"): list(map(float, row.values())) for row in rows_of(tmp_path / "chosen-variants.tsv")}
    assert chosen == {name: [sum(map(heard.count, own)), *map(heard.count, own)] for name, own in expected.items()}
    pyasr.decode(corpus.folder, tmp_path, map_to="south", **flags)
    mapped = {row["phone"]: row["south"] for row in rows_of(tmp_path / "mapped-phones.tsv")}
    assert (mapped["u"], mapped["o"]) == ("o", "o") and set(mapped.values()) <= set("mlsʃfɡaio")


@pytest.mark.parametrize(
    ("flags", "without"),
    [
        ({"scoring": "rank"}, {}),
        ({"scoring": "rank", "adapt": False}, {"adapt": False}),
        ({"prior_weight": 2}, {}),
        ({"adapt": False}, {}),
    ],
    ids=str,
)
def test_other_scores_recognize_and_settle_doubts_otherwise(
    flags, without, ported_model, rich_source, noisy, error_rate, tmp_path
):
    assert error_rate(ported_model, **flags) < 5
    in_doubt = {"model": rich_source, "lexicon": noisy.lexicon, "self_training": 0}
    for name, own in (("with", flags), ("without", without)):
        pyasr.decode(noisy.folder, tmp_path / name, **in_doubt, **own)
    assert read_ctm(tmp_path / "with/words.ctm") != read_ctm(tmp_path / "without/words.ctm")


@pytest.mark.parametrize(
    ("flags", "kind"),
    [
        ({"beam": 1}, "deletions"),
        ({"max_active": 2}, "deletions"),
        ({"word_penalty": 1000}, "deletions"),
        ({"word_penalty": -100}, "insertions"),
        ({"lm_weight": 1000}, "errors"),
    ],
    ids=str,
)
def test_a_setting_of_the_search_that_is_far_off_makes_its_errors(flags, kind, ported_model, target_test, tmp_path):
    pyasr.decode(target_test.folder, tmp_path, model=ported_model, **flags)
    words = pyasr.score(target_test.folder, tmp_path).words
    assert getattr(words, kind) > words.reference / 4


def test_self_training_is_for_a_new_language_and_learns_it(rich_source, tmp_path):
    new = write_corpus(tmp_path / "new", LEARNABLE, speak(LEARNABLE, "train", speakers=3, each=10))

    def decode(name, **flags):
        pyasr.decode(new.folder, tmp_path / name, model=rich_source, lexicon=new.lexicon, **flags)
        return pyasr.score(new.folder, tmp_path / name).wer, (tmp_path / name / "words.ctm").read_bytes()

    usual, (off, once, thrice) = decode("usual"), (decode(str(rounds), self_training=rounds) for rounds in (0, 1, 3))
    assert usual == thrice != once
    assert once[0] < off[0] and thrice[0] < off[0] / 2


def test_a_known_language_is_self_trained_only_if_asked(source_model, languages_toml, tmp_path):
    def decode(name, **flags):
        pyasr.decode(languages_toml.with_name("south"), tmp_path / name, model=source_model, language="south", **flags)
        return (tmp_path / name / "words.ctm").read_bytes()

    assert decode("usual") == decode("off", self_training=0) != decode("on", self_training=1)


def test_an_utterance_that_ends_inside_a_word_is_listed(ported_model, target_test, tmp_path, caplog):
    said = dict(list(target_test.utterances.items())[:4])
    name, whole = next(iter(said.items()))
    said[name] = replace(whole, samples=whole.samples[: int(RATE * whole.phones[-3].end)])
    cut = write_corpus(tmp_path / "cut", TARGET, said).folder
    pyasr.decode(cut, tmp_path / "out", model=ported_model, vocabulary="closed")  # pieces could end the word early
    assert (tmp_path / "out/unfinished.txt").read_text() == f"{name}\n"
    assert "ended inside a word" in caplog.text


def test_a_model_of_letters_spells_words_that_it_never_saw(source_model, tmp_path):
    lexicon = {word: tuple(word) for word in ("mulo", "sina", "fomi", "lanu")}
    corpus = write_corpus(tmp_path / "corpus", lexicon, speak(lexicon, "spelt", speakers=1, each=6))
    saved = SavedModel.load(source_model)
    model = SavedModel(replace(saved.acoustic, spelling="romanized"), saved.lexicons)
    pyasr.lm(corpus.folder, tmp_path / "lm.arpa", order=1)
    pyasr.decode(corpus.folder, tmp_path / "out", model=model, lm=tmp_path / "lm.arpa", beam=BEAM)
    assert pyasr.score(corpus.folder, tmp_path / "out").wer < 10
    for name, phones in pyasr.align(corpus.folder, tmp_path / "out", model=model).items():
        assert [p.label for p in phones if p.label != "sil"] == [p.label for p in corpus.utterances[name].phones]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"phones": True, "lm": "lm.arpa"}, "--phones cannot go with --lm"),
        ({"languages": "x.toml", "language": "north", "map_to": "all"}, "with --language or --map-to"),
        ({"map_to": "north", "phone_map": "map.txt"}, "--map-to cannot go with --phone-map"),
        ({"language": "north", "map_to": "north,west"}, '"west": choose from north, south, all'),
        ({"language": "north", "gaussians_of": "north"}, "keeps no Gaussians by language"),
        ({"scoring": "luck"}, "density, rank"),
        ({"prior_weight": -1}, "--prior-weight"),
    ],
)
def test_flags_that_do_not_fit_are_refused(flags, message, source_model, target_test, tmp_path):
    with pytest.raises(pyasr.InputError, match=message):
        pyasr.decode(target_test.folder, tmp_path, model=source_model, **flags)


def test_a_new_language_needs_a_lexicon(source_model, target_test, tmp_path):
    write_table(tmp_path / "languages.toml", {"[west]": ""})
    with pytest.raises(pyasr.InputError, match=r"\[west\] has no lexicon"):
        pyasr.decode(target_test.folder, tmp_path, model=source_model, languages=tmp_path / "languages.toml")


def test_a_language_never_seen_is_decoded_and_aligned(any_source, target_test, error_rate, tmp_path):
    assert error_rate(any_source, lexicon=target_test.lexicon) < 60  # many words differ only in ɪ, which none has
    phones = pyasr.align(target_test.folder, tmp_path / "aligned", model=any_source, lexicon=target_test.lexicon)
    assert phones.keys() == target_test.utterances.keys()


def test_a_known_language_is_heard_with_its_own_leaves(any_source, languages_toml, error_rate, tmp_path):
    south = languages_toml.with_name("south")
    assert error_rate(any_source, south, languages=languages_toml, prior_weight=0.1) < 5
    pyasr.decode(south, tmp_path / "phones", model=any_source, language="south", phones=True, beam=2 * BEAM)
    foreign = pyasr.decode(south, tmp_path / "foreign", model=any_source, language="north", phones=True, adapt=False)
    assert set(" ".join(foreign.values()).split()) <= {phone for word in SOURCES["north"].values() for phone in word}
    assert pyasr.score(south, tmp_path / "phones", phones=True, lexicon=south / "lexicon.txt").per < 15


def test_only_the_named_languages_gaussians_are_used(languages_toml, error_rate, tmp_path):
    """The south's Gaussians are spoilt, so the errors show whether they were used."""
    pyasr.train(languages_toml, tmp_path / "model", gaussians_by_language=True)
    saved = SavedModel.load(tmp_path / "model")
    acoustic, north = saved.acoustic, languages_toml.with_name("north")
    means, spoilt = acoustic.mixtures.means.copy(), acoustic.gaussian_languages == saved.languages.index("south")
    means[spoilt] = means[spoilt][::-1]
    model = SavedModel(replace(acoustic, mixtures=replace(acoustic.mixtures, means=means)), saved.lexicons)
    flags = {"language": "north", "adapt": False}
    assert error_rate(model, north, gaussians_of="north", **flags) < 5
    assert error_rate(model, north, gaussians_of="south", **flags) > 20
    times = [pyasr.align(north, tmp_path / each, model=model, gaussians_of=each, **flags) for each in saved.languages]
    assert times[0] != times[1]
