"""No utterance is computed twice, whatever shard it falls in."""

import pickle
import shutil
from dataclasses import dataclass, replace

import numpy as np
import pytest
import soundfile
from synthetic import RATE, TARGET, speak

import pyasr
from pyasr._base.progress import Cancelled, Listener, listening
from pyasr._corpus import Perturbation, read_corpus
from pyasr._corpus.audio.samples import in_memory
from pyasr._features import Mfcc, Reduced, cached_features, choice, frame_store
from pyasr._features.pitch import Pitch


@dataclass(frozen=True)
class Wide:
    name, dim, frame_shift, rate, energy_column = "wide", 129, 0.02, 8000, None

    def settings(self):
        return {}

    def compute(self, samples):
        frames = samples[: len(samples) // 160 * 160].reshape(-1, 160)
        return np.log(np.abs(np.fft.rfft(frames * np.hanning(160), 256)) + 1e-3).astype(np.float32)


REDUCED = Reduced(Wide(), Mfcc(rate=8000), np.eye(129, 4, dtype=np.float16))


@pytest.fixture
def spy(monkeypatch):
    """The samples of each call of a class's `compute`, which also calls `then`."""

    def watch(kind, then=lambda calls: None):
        calls, compute = [], kind.compute

        def counted(self, samples):
            calls.append(samples.tobytes())
            then(calls)
            return compute(self, samples)

        monkeypatch.setattr(kind, "compute", counted)
        return calls

    return watch


@pytest.fixture
def utterances(tmp_path):
    for number in range(6):
        noise = np.random.default_rng(number).uniform(-0.5, 0.5, 1600 + 400 * number)
        soundfile.write(tmp_path / f"{number}.wav", noise, 8000)
    return read_corpus(tmp_path, need_text=False).utterances


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.mark.parametrize(
    ("front_end", "half", "counted"),
    [
        (Mfcc(), False, Mfcc),
        (Pitch(), True, Pitch),
        (Wide(), True, Wide),
        (REDUCED, False, Wide),
        (REDUCED, False, Mfcc),
    ],
)
def test_any_shards_compute_only_what_is_new(utterances, cache, spy, front_end, half, counted):
    copies = [replace(each, perturbation=Perturbation(0.9, 0.2, 0.1, 1)) for each in utterances[:3]]
    pool = [*utterances, *copies, replace(utterances[5], start=0.1)]
    alone = [cached_features(front_end, [each], cache / str(row), half).frames for row, each in enumerate(pool)]
    calls, seen, random = spy(counted), set(), np.random.default_rng(0)
    for turn in range(12):
        rows = random.permutation(len(pool))[: random.integers(1, 6)].tolist()
        shard = [replace(pool[row], id=f"{turn}-{row}", speaker=str(turn), recording="other") for row in rows]
        block = cached_features(front_end, shard, cache, half)
        np.testing.assert_array_equal(block.frames, np.concatenate([alone[row] for row in rows]), strict=True)
        assert np.diff(block.starts).tolist() == [len(alone[row]) for row in rows]
        seen.update(rows)
        assert len(calls) == len(seen)


def test_a_known_reduction_needs_no_states(utterances, cache, spy):
    cached_features(REDUCED, utterances[:5], cache)
    (cache / f"{cached_features(Wide(), utterances[:5], cache, half=True).key}.frames").unlink()
    calls = spy(Wide)
    cached_features(REDUCED, utterances, cache)
    assert len(calls) == 1


def test_audio_in_memory_is_encoded_once_for_reduction_and_network(cache, spy):
    noises = np.random.default_rng(0).uniform(-0.5, 0.5, (3, 1600)).astype(np.float32)
    held, calls = [in_memory(each, 8000, name="a", speaker="s") for each in noises], spy(Wide)
    cached_features(REDUCED, held[:2], cache)
    states = cached_features(Wide(), held[::-1], cache, half=True).frames
    assert len(calls) == 3 and not cache.exists()
    np.testing.assert_array_equal(states, Wide().compute(noises[::-1].ravel()).astype(np.float16))


def test_damage_costs_only_the_utterance_that_it_hits(utterances, cache, spy):
    expected = cached_features(Mfcc(), utterances, cache).frames.copy()
    (path,) = cache.glob("*.frames")
    path.write_bytes(bytes(8) + path.read_bytes()[8:])
    for part in cache.glob("catalogue/*"):
        part.write_bytes(b"\xff\0torn" + part.read_bytes() + part.read_bytes()[:20])
    calls = spy(Mfcc)
    np.testing.assert_array_equal(cached_features(Mfcc(), utterances, cache).frames, expected)
    assert len(calls) == 1


def test_a_lost_file_is_made_again_from_any_other(utterances, cache, spy):
    whole = cached_features(Mfcc(), utterances, cache)
    part = cached_features(Mfcc(), utterances[:3], cache)
    (cache / f"{part.key}.frames").unlink()
    calls = spy(Mfcc)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(part)).frames, whole.frames[: whole.starts[3]])
    assert not calls


def test_a_look_up_reads_only_the_files_that_have_the_utterance(utterances, cache, monkeypatch):
    keys = [cached_features(Mfcc(), [each], cache).key for each in utterances[:5]]
    opened, read_index = [], frame_store.read_index
    monkeypatch.setattr(frame_store, "read_index", lambda path: opened.append(path.stem) or read_index(path))
    cached_features(Mfcc(), utterances[4:], cache)
    assert opened == keys[4:]


def test_a_cancelled_run_keeps_what_it_finished(utterances, cache, spy):
    listener = Listener()
    calls = spy(Mfcc, lambda calls: len(calls) == 4 and listener.cancel())
    with pytest.raises(Cancelled), listening(listener):
        cached_features(Mfcc(), utterances, cache)
    assert len(calls) == 4 and not list(cache.rglob("*.partial"))
    cached_features(Mfcc(), utterances, cache)
    assert len(calls) == 6


def test_a_killed_run_keeps_what_it_had_saved(utterances, cache, tmp_path, spy, monkeypatch):
    monkeypatch.setattr(frame_store, "_SAVE_EVERY", 0)
    calls = spy(Mfcc, lambda calls: len(calls) == 5 and shutil.copytree(cache, tmp_path / "as a kill leaves it"))
    expected = cached_features(Mfcc(), utterances, cache).frames
    assert len(list(cache.glob("*.frames"))) == 1
    np.testing.assert_array_equal(
        cached_features(Mfcc(), utterances, tmp_path / "as a kill leaves it").frames, expected
    )
    assert len(calls) == 6 + 2


@pytest.fixture(scope="module")
def wide_model(target_train, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choice, "_REGISTERED", {})
        pyasr.register_front_end("wide", Wide)
        path = tmp_path_factory.mktemp("wide_model") / "model"
        pyasr.train(target_train.folder, path, lexicon=target_train.lexicon, front_end="wide")
        yield path


def test_decode_encodes_an_added_recording_alone(wide_model, tmp_path, spy):
    said = list(speak(TARGET, "added", speakers=1, each=20).values())
    (folder := tmp_path / "talks").mkdir()

    def decode_with(**recordings):
        for name, own in recordings.items():
            soundfile.write(folder / f"{name}.wav", np.concatenate([each.samples for each in own]), RATE)
        calls.clear()
        pyasr.decode(folder, tmp_path / "out", model=wide_model, adapt=False)
        return len(calls)

    calls = spy(Wide)
    assert decode_with(b=said, c=said[:1], d=said[1:2]) > 3  # the long one is cut into pieces
    assert decode_with(a=said[2:3]) == 1


def test_port_encodes_each_utterance_and_copy_once(wide_model, target_train, tmp_path, spy, caplog):
    (folder := tmp_path / "corpus").mkdir()
    said = list(speak(TARGET, "ported", speakers=2, each=8).items())

    def port_with(more):
        for name, each in more:
            (folder / each.speaker).mkdir(exist_ok=True)
            soundfile.write(folder / each.speaker / f"{name}.wav", each.samples, RATE)
            (folder / each.speaker / f"{name}.txt").write_text(each.text, "utf-8")
        flags = {"lexicon": target_train.lexicon, "augment": 1, "network": False}
        pyasr.port(folder, tmp_path / "ported", model=wide_model, **flags)
        assert "not estimated" not in caplog.text  # so some utterances were held out

    calls = spy(Wide)
    port_with(said[1:])
    before = set(calls)
    assert len(calls) == len(before) > len(said)
    port_with(said[:1])
    assert len(calls) == len(set(calls)) == len(before) + 2
