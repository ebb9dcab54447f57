import errno
import os
import pickle
import shutil
import struct
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from pyasr import _core
from pyasr._base import files
from pyasr._base.errors import InputError
from pyasr._base.progress import Cancelled, Listener, listening
from pyasr._corpus import AudioSource, Location, Utterance
from pyasr._features import Mfcc, cached_features, feature_key, trim_cache
from pyasr._features.shard_file import Entry, write_shard

SAMPLES = np.random.default_rng(0).uniform(-0.5, 0.5, 8000).astype(np.float32)
FRAMES = np.concatenate([Mfcc().compute(SAMPLES), Mfcc().compute(SAMPLES[:1600])])


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    return tmp_path / "cache"


@pytest.fixture
def shard(tmp_path):
    sounds = {"long": SAMPLES, "zero": SAMPLES * 0, "nan": SAMPLES * np.nan, "click": SAMPLES[:9]}
    utterances = []
    for name, samples in (sounds | {"short": SAMPLES[:1600]}).items():
        soundfile.write(tmp_path / f"{name}.wav", samples, 16000, subtype="FLOAT")
        source = AudioSource(Location(str(tmp_path / f"{name}.wav")))
        utterances.append(Utterance(name, "s", name, source, 0, len(samples) / 16000, 16000, None))
    return utterances


def test_a_shard_is_computed_once(shard, cache, monkeypatch):
    first = cached_features(Mfcc(), shard, cache)
    monkeypatch.delattr(Mfcc, "compute")
    for block in (first, cached_features(Mfcc(), shard, cache), pickle.loads(pickle.dumps(first))):
        np.testing.assert_array_equal(block.frames, FRAMES)
        assert not block.frames.flags.writeable
        assert block.starts.tolist() == [0, 50, 50, 50, 50, 60]
        assert [item.id for item in block.skipped] == ["zero", "nan", "click"]
        assert block.key == feature_key(Mfcc(), shard)


def test_a_shard_may_have_no_frames(shard, cache):
    assert cached_features(Mfcc(), shard[1:3], cache).frames.shape == (0, 13)


def test_the_key_follows_audio_and_settings(shard):
    one = shard[0]
    variants = [
        one,
        replace(one, start=0.1),
        replace(one, end=0.4),
        replace(one, source=replace(one.source, channel=1)),
    ]
    keys = {feature_key(Mfcc(), [variant]) for variant in variants} | {feature_key(Mfcc(lifter=0), [one])}
    assert feature_key(Mfcc(), [replace(one, text="other words")]) in keys
    os.utime(one.source.location.name, (0, 0))
    assert len(keys | {feature_key(Mfcc(), [one])}) == 6


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-5], lambda b: bytes(8) + b[8:], lambda b: bytes(len(b))]
)
def test_a_damaged_file_is_computed_again(shard, cache, damage):
    cached_features(Mfcc(), shard, cache)
    (path,) = cache.glob("*.frames")
    path.write_bytes(damage(path.read_bytes()))
    np.testing.assert_array_equal(cached_features(Mfcc(), shard, cache).frames, FRAMES)


def test_a_block_outlives_its_file(shard, cache):
    block = cached_features(Mfcc(), shard, cache)
    pickled = pickle.dumps(block)
    assert len(pickled) < FRAMES.nbytes
    shutil.rmtree(cache)
    np.testing.assert_array_equal(pickle.loads(pickled).frames, FRAMES)
    np.testing.assert_array_equal(block.frames, FRAMES)


def test_audio_that_goes_during_a_run_is_named(shard, cache):
    block = cached_features(Mfcc(), shard, cache)
    shutil.rmtree(cache)
    Path(shard[0].source.location.name).unlink()
    with pytest.raises(InputError, match='"long" is no longer'):
        _ = block.frames


@pytest.mark.posix
def test_mapped_frames_hold_no_file_descriptors(shard, cache):
    before = len(list(Path("/dev/fd").iterdir()))
    held = [cached_features(Mfcc(), shard, cache).frames for _ in range(50)]
    assert len(list(Path("/dev/fd").iterdir())) < before + len(held) / 2


def test_a_mapping_cannot_reach_past_its_file(tmp_path):
    (tmp_path / "frames").write_bytes(bytes(40))
    with (tmp_path / "frames").open("rb") as file, pytest.raises(ValueError, match="too short"):
        _core.features.map_frames(file.fileno(), 3, 4)


def test_threads_may_compute_the_same_shard(shard, cache):
    with ThreadPoolExecutor(4) as pool:
        for frames in pool.map(lambda _: cached_features(Mfcc(), shard, cache).frames, range(8)):
            np.testing.assert_array_equal(frames, FRAMES)
    assert sorted(path.suffix for path in cache.iterdir()) == ["", ".frames"]


def test_stopping_leaves_no_file(shard, cache):
    listener = Listener()
    with pytest.raises(Cancelled), listening(listener):
        listener.cancel()
        cached_features(Mfcc(), shard, cache)
    assert not list(cache.iterdir())


def test_a_file_that_cannot_be_replaced_serves_if_it_is_sound(tmp_path, monkeypatch):
    def refuse(path, to):
        raise PermissionError(13, "mapped by another run, as on Windows")

    theirs = write_shard(path := tmp_path / "a.frames", [Entry("a", b"same", "theirs")])
    monkeypatch.setattr(files, "move", refuse)
    assert write_shard(path, [Entry("a", b"same", "mine")]) == theirs
    path.write_bytes(b"?" + path.read_bytes()[1:])
    with pytest.raises(PermissionError):
        write_shard(path, [Entry("a", b"same", "mine")])
    assert list(tmp_path.iterdir()) == [path]


def test_files_of_the_released_layout_are_not_read_and_are_trimmed(shard, cache, monkeypatch):
    index = b"[[50, 0, 0, 0, 10], [null, null, null, null, null]]"
    content = bytes(FRAMES.nbytes) + index
    cache.mkdir()
    for name in (feature_key(Mfcc(), shard), 32 * "0", 32 * "0" + "-half"):
        (cache / f"{name}.frames").write_bytes(content + struct.pack("<QI", len(index), zlib.crc32(content)))
    np.testing.assert_array_equal(cached_features(Mfcc(), shard, cache).frames, FRAMES)
    monkeypatch.setenv("PYASR_CACHE_GB", "0")
    trim_cache(cache)
    assert not [path for path in cache.rglob("*") if path.is_file()]


def test_trimming_drops_the_least_recently_used(shard, cache, monkeypatch):
    keys = [cached_features(Mfcc(lifter=lifter), shard, cache).key for lifter in range(3)]
    for time, key in enumerate(keys):
        os.utime(next(cache.glob(f"{key}*")), (time, time))
    monkeypatch.setenv("PYASR_CACHE_GB", str(2.5 * next(cache.glob("*.frames")).stat().st_size / 1e9))
    cached_features(Mfcc(lifter=0), shard, cache)
    (cache / "other").write_bytes(bytes(10**5))
    trim_cache(cache)
    assert {path.stem for path in cache.iterdir()} == {keys[0], keys[2], "other", "catalogue"}
    catalogue = b"".join(part.read_bytes() for part in cache.glob("catalogue/*"))
    assert [catalogue.count(bytes.fromhex(key)) for key in keys] == [2, 0, 2]
    monkeypatch.setenv("PYASR_CACHE_GB", "plenty")
    with pytest.raises(InputError, match="PYASR_CACHE_GB"):
        trim_cache(cache)


def test_the_cache_is_trimmed_while_it_grows_but_for_what_is_in_use(shard, cache, monkeypatch):
    monkeypatch.setenv("PYASR_CACHE_GB", "0")
    held = cached_features(Mfcc(), shard, cache)
    keys = [cached_features(Mfcc(lifter=lifter), shard, cache).key for lifter in range(3)]
    assert {path.stem for path in cache.glob("*.frames")} == {held.key, keys[-1]}


def test_old_frames_make_room_on_a_full_disk(shard, cache, monkeypatch):
    old = cached_features(Mfcc(lifter=0), shard, cache).key

    def write_if_room(path, entries):
        if (cache / f"{old}.frames").exists():
            raise OSError(errno.ENOSPC, "No space left on device")
        return write_shard(path, entries)

    monkeypatch.setattr("pyasr._features.frame_store.write_shard", write_if_room)
    np.testing.assert_array_equal(cached_features(Mfcc(), shard, cache).frames, FRAMES)


def test_frames_of_a_damaged_file_are_made_anew_once_av_is_there(tmp_path, cache, caplog, monkeypatch):
    soundfile.write(path := tmp_path / "a.flac", np.tile(SAMPLES, 20), 16000)
    content = path.read_bytes()
    path.write_bytes(content[: len(content) // 2] + bytes(3000) + content[len(content) // 2 + 3000 :])
    shard = [Utterance("a", "s", "a", AudioSource(Location(str(path))), 0, 10, 16000, None)]
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "av", None)
        for copies in (1, 1, 2):
            assert len(cached_features(Mfcc(), copies * shard, cache).frames) < copies * 510
    assert caplog.text.count("pip install av") == 3  # also when the frames come from the cache
    block = cached_features(Mfcc(), shard, cache)
    assert len(block.frames) == 1000 and not block.skipped
