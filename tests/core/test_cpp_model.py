"""C++ programs get from a model file what Python gets."""

import hashlib
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile
from encoders import random_w2v_bert, random_whisper
from synthetic import RATE, SOURCES, TARGET, read_ctm, speak, write_corpus, write_table

import pyasr
from pyasr._core import model as cpp
from pyasr._features import Differences, Mfcc, Reduced, with_weights
from pyasr._features.w2v_bert import W2vBert
from pyasr._features.whisper import Whisper, weights
from pyasr._library.inputs import Reader, Resources, open_speech
from pyasr._model.acoustic import Projection
from pyasr._model.file import FORMAT_VERSION, read_container, write_container
from pyasr._model.layers import random_weights
from pyasr._model.model import SavedModel
from pyasr._model.questions import LANGUAGE
from pyasr._phones.mapping import TRAINED_FRAMES
from pyasr._steps.shards.speech import Item

FORMATS = [Path(__file__).parents[1] / f"model/formats/{number}.model" for number in range(1, FORMAT_VERSION + 1)]
SEEDS = Path(pyasr.__file__).parent / "_seeds"
IN_IPA = {word: [phone.replace("g", "ɡ") for phone in phones] for word, phones in TARGET.items()}


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Each utterance has its own speaker. They are short, middling and long: no, a diagonal and a full transform."""
    said = list(speak(TARGET, "cpp", speakers=1, each=7).values())
    word = said[0].words[0]
    short = replace(said[0], samples=said[0].samples[: round(word.end * RATE)], words=[word])
    long = replace(
        said[2],
        samples=np.concatenate([each.samples for each in said[2:]]),
        words=[word for each in said[2:] for word in each.words],
    )
    named = {name: replace(each, speaker=name) for name, each in {"a": short, "b": said[1], "c": long}.items()}
    return write_corpus(tmp_path_factory.mktemp("cpp"), TARGET, named)


def audio(corpus, name="b"):
    return cpp.read_wav(str(corpus.folder / f"{name}.wav"))


def assert_same_times(aligner, corpus, model, folder, tolerance=0.002, **flags):
    units = pyasr.Model.load(model)._saved.phones
    write_table(folder / "map", {unit: unit for unit in units})
    pyasr.align(corpus.folder, folder / "out", model=model, phone_map=folder / "map", jobs=1, **flags)
    for unit in units:
        aligner.map_phone(unit, unit)
    for name, utterance in corpus.utterances.items():
        *tiers, missing = aligner.align(*audio(corpus, name), utterance.text, flags.get("adapt", True))
        assert missing == []
        for found, file in zip(tiers, ("words.ctm", "phones.ctm"), strict=True):
            expected = read_ctm(folder / "out" / file)[name]
            assert [row[2] for row in found] == [span.label for span in expected]
            np.testing.assert_allclose([row[:2] for row in found], [span[:2] for span in expected], atol=tolerance)


@pytest.mark.parametrize("path", [*FORMATS, SEEDS / "seed-mfcc-8k.model"], ids=lambda path: path.stem)
def test_features_and_likelihoods(path, corpus):
    assert_same_features(path, corpus)


def assert_same_features(path, corpus, folder=None):
    acoustic, model = pyasr.Model.load(path)._saved.acoustic, cpp.Model(str(path), str(folder or ""))
    utterances = Reader(None, "ipa", None, False).corpus(corpus.folder, need_text=False).utterances
    items = [Item(each, 0) for each in utterances if each.id == "b"]
    with open_speech(items, acoustic.units, with_weights(acoustic.front_end, folder), Resources(jobs=1)) as (speech, _):
        (expected,) = speech.gather(lambda shard: shard.features(acoustic.projection))
    features = model.features(*audio(corpus))
    np.testing.assert_allclose(features, expected, atol=1e-3)
    scores = acoustic.mixtures.core.log_likelihoods(expected)
    np.testing.assert_allclose(model.log_likelihoods(expected), scores, rtol=1e-4, atol=0.01)


@pytest.mark.parametrize(("path", "adapt"), [*((path, True) for path in FORMATS), (FORMATS[-1], False)])
def test_times_with_a_model_of_each_format(path, adapt, corpus, tmp_path):
    assert_same_times(cpp.Aligner(cpp.Model(str(path))), corpus, path, tmp_path, adapt=adapt)


def test_times_with_a_model_ported_today(ported_model, corpus, tmp_path):
    assert_same_times(cpp.Aligner(cpp.Model(str(ported_model))), corpus, ported_model, tmp_path)


@pytest.mark.parametrize("language", ["north", None])
def test_times_with_a_tree_that_asks_about_languages(language, source_model, tmp_path):
    settings, arrays = read_container(source_model)
    for number, question in enumerate(settings["questions"][::2]):
        question[:] = [LANGUAGE, f"group {number}", [0]]
    write_container(tmp_path / "model", settings, arrays)
    corpus = write_corpus(tmp_path / "north", SOURCES["north"], speak(SOURCES["north"], "cpp", speakers=2, each=1))
    aligner = cpp.Aligner(cpp.Model(str(tmp_path / "model")), language or "")
    for word, phones in SOURCES["north"].items():
        aligner.add_word(word, " ".join(phones))
    assert_same_times(aligner, corpus, tmp_path / "model", tmp_path, language=language, lexicon=corpus.lexicon)


def test_the_bundled_model_takes_new_words_and_another_rate(corpus, tmp_path):
    path = SEEDS / "seed-mfcc.model"
    aligner = cpp.Aligner(cpp.Model(str(path)))
    for word, phones in IN_IPA.items():
        aligner.add_word(word, " ".join(phones))
    own = write_corpus(tmp_path / "own", IN_IPA, {"b": corpus.utterances["b"]})
    soundfile.write(own.folder / "b.wav", cpp.resample(*audio(own), 22050), 22050)
    assert_same_times(aligner, own, path, tmp_path, tolerance=0.005, lexicon=own.lexicon)


def test_transcripts_are_read_as_people_write_them(corpus):
    aligner, (first, second, *rest) = cpp.Aligner(cpp.Model(str(FORMATS[0]))), corpus.utterances["c"].text.split()
    text = f"[Door slams] “{first.upper()}-{second}”,{' '.join(rest[:-1])}… Zebra!"
    words, phones, missing = aligner.align(*audio(corpus, "c"), text)
    assert [word for *_, word in words] == ["[door_slams]", first, second, *rest[:-1], "zebra"]
    assert missing == ["zebra"] and [phone for *_, phone in phones].count("spn") == 2


def test_a_phone_that_the_model_lacks_takes_a_stand_in(corpus):
    aligner, said = cpp.Aligner(cpp.Model(str(FORMATS[-1]))), corpus.utterances["a"].text
    first, *rest = (phone.replace("g", "ɡ") for phone in TARGET[said])
    with pytest.raises(RuntimeError, match='cannot add "new": the model has no phone like "ʘ"'):
        aligner.add_word("new", "ʘ a")
    aligner.map_phone("ʘ", first)
    aligner.add_word("new", " ".join(["ʘ", *(f"{phone}ː" for phone in rest)]))
    found, expected = (aligner.align(*audio(corpus, "a"), word)[1] for word in ("new", said))
    np.testing.assert_allclose([row[:2] for row in found], [row[:2] for row in expected], atol=0.016)


@pytest.mark.parametrize(("frames", "stand_in"), [(299, "a"), (300, "aː")])
def test_a_phone_stands_for_itself_from_as_many_frames_as_in_python(frames, stand_in, corpus, tmp_path):
    """The model's "i" is renamed "aː", so that it matters which of the two is heard."""
    settings, arrays = read_container(FORMATS[-1])
    units, counts = settings["units"], np.full_like(arrays["unit_frames"], 1000)
    counts[units.index("i")], units[units.index("i")] = frames, "aː"
    write_container(
        tmp_path / "model", settings | {"lexicons": {settings["languages"][0]: []}}, arrays | {"unit_frames": counts}
    )

    def times(chosen):
        aligner = cpp.Aligner(cpp.Model(str(tmp_path / "model")))
        if chosen:
            aligner.map_phone("aː", chosen)
        aligner.add_word("new", "m aː l a")
        return aligner.align(*audio(corpus), "new")

    assert times("a") != times("aː")
    assert times(None) == times(stand_in)
    assert (frames >= TRAINED_FRAMES) == (stand_in == "aː")


def test_unusable_requests_say_why(corpus):
    model, (samples, rate) = cpp.Model(str(FORMATS[-1])), audio(corpus)
    align = cpp.Aligner(model).align
    for cause, request in {
        "too short": lambda: align(samples[:400], rate, "mila solu"),
        "no sound": lambda: align(samples[:0], rate, "mila"),
        "NaN": lambda: align(samples * np.float32("nan"), rate, "mila"),
        "rate cannot be 16": lambda: align(samples, 16, "mila"),
        "lacks nearly all.*other, words": lambda: align(samples, rate, "other words"),
        'no language "xx"': lambda: cpp.Aligner(model, "xx"),
        "whole rows": lambda: model.log_likelihoods(np.zeros((2, 3), np.float32)),
    }.items():
        with pytest.raises(RuntimeError, match=cause):
            request()


def sealed(content):
    return content[:-32] + hashlib.sha256(content[:-32]).digest()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: b"", "not a pyasr model"),
        (lambda content: content[:5], "cut short"),
        (lambda content: content[:-1], "cut short"),
        (lambda content: content + b"\n", "damaged"),
        (lambda content: content[:5000] + bytes(8) + content[5008:], "damaged"),
        (lambda content: sealed(content[:12] + struct.pack("<I", FORMAT_VERSION + 1) + content[16:]), "upgrade"),
        (lambda content: sealed(content[:40] + bytes(8) + content[48:]), "do not fit together"),
    ],
)
def test_a_broken_model_is_refused_by_name(damage, cause, tmp_path):
    (tmp_path / "mine.model").write_bytes(damage(FORMATS[-1].read_bytes()))
    with pytest.raises(RuntimeError, match=rf"mine\.model: .*{cause}"):
        cpp.Model(str(tmp_path / "mine.model"))


def test_an_encoder_without_weights_is_refused_with_the_remedy():
    with pytest.raises(RuntimeError, match=r'seed-whisper\.model: .*"whisper-base".*pyasr download.*--model seed-mfcc'):
        cpp.Model(str(SEEDS / "seed-whisper.model"))


@pytest.fixture(scope="module")
def wide_corpus(corpus, tmp_path_factory):
    """At the encoder's rate, so that the two resamplers do not differ."""
    own = write_corpus(tmp_path_factory.mktemp("wide"), IN_IPA, {name: corpus.utterances[name] for name in "bc"})
    for name in own.utterances:
        soundfile.write(own.folder / f"{name}.wav", cpp.resample(*audio(own, name), 16000), 16000)
    return own


@pytest.mark.weights
def test_the_default_model_hears_and_aligns_as_in_python(wide_corpus, tmp_path):
    path, folder = SEEDS / "seed-whisper.model", tmp_path / "weights"
    pyasr.download(output=folder)
    assert_same_features(path, wide_corpus, folder)
    aligner = cpp.Aligner(cpp.Model(str(path), str(folder)))
    for word, phones in IN_IPA.items():
        aligner.add_word(word, " ".join(phones))
    assert_same_times(aligner, wide_corpus, path, tmp_path, lexicon=wide_corpus.lexicon)


@pytest.fixture
def tuned(tmp_path, monkeypatch):
    """A small random Whisper, a network that hears it tuned and knows tones, and two units that share leaves."""
    name, folder, rng = "whisper-tiny", tmp_path / "weights", np.random.default_rng(0)
    monkeypatch.setitem(weights.SIZES, name, weights.Size(64, 2, 1, 0))
    (folder / name).mkdir(parents=True)
    weights.write_tensors(tensors := random_whisper(64, 2), folder / name / weights.FILE)
    plain = Whisper.named(name, 1, folder)
    changed = {key: tensors[key] * np.float32(-2) for key in ("conv2.weight", "layers.0.fc2.bias")}
    saved = SavedModel.load(FORMATS[-1])
    old, units = saved.acoustic, len(saved.acoustic.units)
    matrix = old.projection.matrix
    spliced = np.pad(matrix[:, :-1].reshape(len(matrix), -1, 16), ((0, 0), (0, 0), (0, 2)), constant_values=0.01)
    mfcc = replace(Mfcc.robust(16000), high_frequency=4000.0)
    roots = old.tree.roots.copy()
    roots[3] = roots[2]
    inputs = 64 + len(old.network.scales)
    network = replace(
        old.network,
        encoder=replace(plain, differences=Differences.between(tensors, changed)),
        centre=rng.standard_normal(64, np.float32),
        scales=rng.random(inputs, np.float32),
        weights=tuple(random_weights(inputs, 8, 2 * (3 * units + 4), rng, 4)),
        tones=np.arange(units, dtype=np.int32) % 3 - 1,
        tone_shares=np.float32([0.1, 0.9]),
    )
    acoustic = replace(
        old,
        front_end=Reduced(plain, mfcc, rng.normal(size=(64, 2)).astype(np.float16)),
        projection=Projection(old.projection.context, np.hstack([spliced.reshape(len(matrix), -1), matrix[:, -1:]])),
        tree=replace(old.tree, roots=roots),
        network=network,
    )
    replace(saved, acoustic=acoustic).save(tmp_path / "tuned.model")
    yield tmp_path / "tuned.model", folder
    weights._load.cache_clear()


def test_a_tuned_encoder_and_tones_and_shared_leaves(tuned, wide_corpus, tmp_path):
    path, folder = tuned
    assert_same_features(path, wide_corpus, folder)
    assert_same_times(cpp.Aligner(cpp.Model(str(path), str(folder))), wide_corpus, path, tmp_path, weights=folder)


def test_a_tuned_w2v_bert_beside_whisper(tuned, wide_corpus, tmp_path, monkeypatch):
    (path, folder), key = tuned, "encoder.layers.2.ffn2.output_dense.weight"
    tensors = random_w2v_bert(tmp_path / "published", monkeypatch, width=64)
    plain, saved = W2vBert.named(3, tmp_path / "published"), SavedModel.load(path)
    (folder / plain.name).mkdir()
    for name, write in plain.fetch().writers.items():
        write(folder / plain.name / name)
    encoder = replace(plain, shares=(0.5, 0, 0.5), differences=Differences.between(tensors, {key: -tensors[key]}))
    network = replace(saved.acoustic.network, encoder=encoder)
    replace(saved, acoustic=replace(saved.acoustic, network=network)).save(path)
    assert_same_features(path, wide_corpus, folder)
    (folder / plain.name / "block-2.safetensors").write_bytes(b"other")
    with pytest.raises(RuntimeError, match=r"not the weights of w2v-bert-2\.0.*pyasr download -o"):
        cpp.Model(str(path), str(folder))


def test_weights_are_found_as_python_finds_them(tuned):
    path, folder = tuned
    places = folder, folder / "whisper-tiny", folder / "whisper-tiny" / weights.FILE
    samples = np.random.default_rng(0).standard_normal(4000, np.float32)
    assert len({cpp.Model(str(path), str(place)).features(samples, 16000).tobytes() for place in places}) == 1


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda file: file.unlink(), "cannot read this file"),
        (lambda file: file.write_text("version https://git-lfs.github.com/spec/v1"), "no file of tensors"),
        (lambda file: file.write_bytes(file.read_bytes()[:100_000]), "cut short"),
        (lambda file: weights.write_tensors(random_whisper(64, 1, seed=1), file), "not the weights of whisper-tiny"),
    ],
)
def test_wrong_weights_are_refused_by_name(damage, cause, tuned):
    path, folder = tuned
    damage(folder / "whisper-tiny" / weights.FILE)
    with pytest.raises(RuntimeError, match=rf"whisper-tiny.model\.safetensors: .*{cause}.*pyasr download -o"):
        cpp.Model(str(path), str(folder))


def test_damaged_differences_and_a_foreign_encoder_are_refused(tuned):
    path, folder = tuned
    settings, arrays = read_container(path)
    arrays["differences/conv2.weight/steps"] ^= 1
    write_container(path, settings, arrays)
    with pytest.raises(RuntimeError, match="not those that it records"):
        cpp.Model(str(path), str(folder))
    settings["network"]["encoder"]["name"] = "wav2vec2-family"
    write_container(path, settings, arrays)
    with pytest.raises(RuntimeError, match=r'hears "wav2vec2-family".*from Python'):
        cpp.Model(str(path), str(folder))


def test_mfccs_with_no_weights_leave_out_a_network_that_needs_them(tuned, corpus, tmp_path):
    saved, network = SavedModel.load(FORMATS[-1]), SavedModel.load(tuned[0]).acoustic.network

    def times(own, *folder):
        replace(saved, acoustic=replace(saved.acoustic, network=own)).save(tmp_path / "model")
        return cpp.Aligner(cpp.Model(str(tmp_path / "model"), *folder)).align(
            *audio(corpus), corpus.utterances["b"].text
        )

    assert times(None) == times(network) != times(network, str(tuned[1]))
