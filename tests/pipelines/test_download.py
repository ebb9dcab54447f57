"""Fetching weights, from a hub on this machine that has a small random encoder."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import safetensors.numpy
from encoders import babble, random_w2v_bert

import pyasr
from pyasr._base.progress import Cancelled, Listener, listening
from pyasr._features import choose_front_end, hub
from pyasr._features.encoder import fetch
from pyasr._features.w2v_bert import blocks as bert_blocks
from pyasr._features.wav2vec2 import Wav2Vec2
from pyasr._features.whisper import Whisper, weights
from pyasr._features.whisper.pins import PINS, Pin

NAME, REVISION = "whisper-tiny", "1" * 40
WANTED = {"model": "seed-mfcc", "front_end": f"{NAME}:1"}


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.answer(200, self.server.content)

    def do_GET(self):
        own, asked = self.server, re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if own.refusals:
            self.send_response(own.refusals.pop(0))
            self.send_header("Retry-After", "1")
            self.send_header("Content-Length", "0")
            return self.end_headers()
        if self.path != f"/{own.repository}/resolve/{REVISION}/model.safetensors" or own.sent > own.limit:
            return self.send_error(404 if own.sent <= own.limit else 503)
        content = own.content[int(asked[1]) : int(asked[2]) + 1] if asked and own.has_ranges else own.content
        self.answer(200 if content is own.content else 206, content)
        own.sent += len(content)
        self.wfile.write(content)

    def answer(self, status, content):
        self.send_response(status)
        for name, value in {"Content-Length": len(content), "ETag": '"abc"', "X-Repo-Commit": REVISION}.items():
            self.send_header(name, str(value))
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setitem(weights.SIZES, NAME, weights.Size(64, 4, 3, 2))
    rng = np.random.default_rng(0)
    shapes = {f"model.encoder.{key}": shape for key, shape in weights.tensor_shapes(NAME, 4).items()}
    tensors = {
        key: rng.normal(0, 0.1, shape).astype("f2").astype("f4")
        for key, shape in (shapes | {"model.decoder.all": (500_000,)}).items()
    }
    safetensors.numpy.save_file(tensors, whole := tmp_path / "whole.safetensors")
    hashes = " ".join(weights.read_published(NAME, blocks, whole).sha256[:16] for blocks in range(1, 5))
    monkeypatch.setitem(PINS, NAME, Pin(REVISION, hashes))
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as own:
        own.content, own.sent, own.limit, own.has_ranges, own.whole = whole.read_bytes(), 0, np.inf, True, whole
        own.repository, own.refusals = f"openai/{NAME}", []
        own.handle_error = lambda *_: None  # a client that wanted a range hangs up
        address = f"http://127.0.0.1:{own.server_port}/{{repo_id}}/resolve/{{revision}}/{{filename}}"
        for name, value in {
            "HUGGINGFACE_CO_URL_TEMPLATE": address,
            "HF_HUB_CACHE": str(tmp_path / "hub"),
            "HF_ASSETS_CACHE": str(tmp_path / "assets"),
        }.items():
            monkeypatch.setattr(f"huggingface_hub.constants.{name}", value)
        monkeypatch.setattr(hub, "PIECE", 50_000)
        monkeypatch.setattr(hub, "PAUSE", 0)
        threading.Thread(target=own.serve_forever, args=(0.01,)).start()
        weights._load.cache_clear()
        yield own
        own.shutdown()
    weights._load.cache_clear()


def needed_bytes():
    return 4 * sum(map(np.prod, weights.tensor_shapes(NAME, 1).values()))


def test_only_the_tensors_in_use_are_fetched_and_only_once(server, caplog):
    assert list(pyasr.download(**WANTED)) == [NAME]
    assert 0 < server.sent - needed_bytes() < 10_000 and "downloading up to 1 MB" in caplog.text
    server.limit = 0
    assert weights.read_published(NAME, 1, None).sha256 == weights.read_published(NAME, 1, server.whole).sha256


def test_a_broken_download_says_what_to_do_and_goes_on_later(server):
    server.limit = 300_000
    with pytest.raises(pyasr.InputError, match=r"go on where it stopped.*--weights FOLDER.*--model seed-mfcc"):
        pyasr.download(**WANTED)
    server.limit = np.inf
    pyasr.download(**WANTED)
    assert server.sent - needed_bytes() < 20_000


def test_a_download_can_be_cancelled_and_goes_on_later(server):
    listener = Listener(lambda _, done, __: done == 3 and listener.cancel())
    with pytest.raises(Cancelled), listening(listener):
        pyasr.download(**WANTED)
    assert server.sent < 200_000
    pyasr.download(**WANTED)
    assert server.sent - needed_bytes() < 20_000


def test_other_weights_are_refused_and_not_kept(server, tmp_path):
    server.content = server.content[:10_000] + server.content[10_000:].replace(b"\xbd", b"\x3d")
    with pytest.raises(pyasr.InputError, match="what was downloaded is not"):
        pyasr.download(**WANTED)
    assert not [path for path in (tmp_path / "assets").rglob("*") if path.is_file()]


def test_a_whole_file_that_is_wrong_is_not_trusted_later(server):
    right, server.has_ranges = server.content, False
    server.content = right[:10_000] + right[10_000:].replace(b"\xbd", b"\x3d")
    for _ in range(2):
        with pytest.raises(pyasr.InputError, match="what was downloaded is not"):
            pyasr.download(**WANTED)
    server.content = right
    assert (pyasr.download(**WANTED)[NAME] / "model.safetensors").read_bytes() == right


def test_a_kept_file_that_was_damaged_is_fetched_again(server):
    (path,) = pyasr.download(**WANTED)[NAME].glob("*.safetensors")
    right = path.read_bytes()
    path.write_bytes(right[:-4] + b"abcd")
    pyasr.download(**WANTED)
    assert path.read_bytes() == right


def test_a_busy_server_is_tried_again_when_it_asks(server, caplog):
    server.refusals = [503, 429]
    assert list(pyasr.download(**WANTED)) == [NAME] and caplog.text.count("asks for a pause of 1 s") == 2


def test_a_refusal_and_offline_mode_are_named(server, monkeypatch, caplog):
    server.refusals = [401] * 2
    with pytest.raises(pyasr.InputError, match=r"answers 401\)\. The model needs no token"):
        pyasr.download(**WANTED)
    assert server.refusals == [401]
    caplog.clear()
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    with pytest.raises(pyasr.InputError, match="HF_HUB_OFFLINE forbids"):
        pyasr.download(**WANTED)
    assert "downloading" not in caplog.text


def test_a_server_with_no_ranges_sends_the_whole_file(server, caplog):
    server.has_ranges = False
    assert (pyasr.download(**WANTED)[NAME] / "model.safetensors").read_bytes() == server.content
    assert "sends no parts of files" in caplog.text


def test_a_copy_serves_as_weights_and_a_file_in_its_way_is_kept(server, tmp_path):
    (own := tmp_path / "stick" / NAME).mkdir(parents=True)
    (own / "model.safetensors").write_text("mine")
    assert pyasr.download(**WANTED, output=tmp_path / "stick") == {NAME: own}
    assert (own / "model.kept-1.safetensors").read_text() == "mine"
    samples = np.random.default_rng(0).normal(size=8000).astype(np.float32)
    copied, whole = (Whisper.named(NAME, 1, folder).compute(samples) for folder in (tmp_path / "stick", server.whole))
    np.testing.assert_array_equal(copied, whole)


@pytest.fixture
def bert_server(server, tmp_path, monkeypatch):
    random_w2v_bert(tmp_path / "published", monkeypatch)
    monkeypatch.setattr(bert_blocks, "REVISION", REVISION)
    server.repository = bert_blocks.REPOSITORY
    server.content = (tmp_path / "published" / bert_blocks.NAME / hub.FILE).read_bytes()
    return server


def fetch_bert(blocks, **flags):
    return pyasr.download(model="seed-mfcc", front_end=f"w2v-bert:{blocks}", **flags)[bert_blocks.NAME]


def test_w2v_bert_is_fetched_block_by_block_and_kept_as_bytes(bert_server, tmp_path, caplog):
    block, bert_server.limit = len(bert_server.content) / 4, 0.3 * len(bert_server.content)
    with pytest.raises(pyasr.InputError, match="go on where it stopped"):
        fetch_bert(2)
    assert "downloading 194 MB" in caplog.text and "smaller choice is --model seed-whisper" in caplog.text
    bert_server.limit = np.inf
    fetch_bert(2)
    folder = fetch_bert(3)
    assert abs(bert_server.sent / block - 3) < 0.1
    assert sorted(path.name for path in folder.glob("block*")) == [
        f"block-{number}.safetensors" for number in (1, 2, 3)
    ]
    assert sum(path.stat().st_size for path in folder.iterdir()) < block
    fetch_bert(3, output=tmp_path / "stick")
    ours, copied, published = (
        choose_front_end("w2v-bert:3", [], place) for place in (None, tmp_path / "stick", tmp_path / "published")
    )
    assert ours == copied == published
    np.testing.assert_array_equal(copied.compute(babble(1)), published.compute(babble(1)))


@pytest.mark.parametrize("has_ranges", [True, False])
def test_a_wrong_download_of_w2v_bert_is_never_used(has_ranges, bert_server, tmp_path):
    right, bert_server.has_ranges = bert_server.content, has_ranges
    bert_server.content = right[:30_000] + right[30_000:].replace(b"\xbd", b"\x3d")
    for _ in range(2):
        with pytest.raises(pyasr.InputError, match="what was downloaded is not"):
            fetch_bert(1)
    assert not list((tmp_path / "assets").rglob("block*"))


def test_a_kept_block_that_was_damaged_is_refused(bert_server):
    path = fetch_bert(1) / "block-1.safetensors"
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(pyasr.InputError, match=r"block-1\.safetensors.*damaged.*downloaded again"):
        fetch_bert(1)


def test_a_model_of_mfccs_needs_nothing(server):
    assert pyasr.download(model="seed-mfcc") == {} and not server.sent


def test_a_wav2vec2_in_parts_is_copied_whole(tmp_path):
    (source := tmp_path / "encoder").mkdir()
    listed = {
        "config.json": "{}",
        "model.safetensors.index.json": json.dumps({"weight_map": {"a": "one", "b": "two"}}),
        "one": "1",
        "two": "2",
    }
    for name, text in (listed | {"README.md": "unused"}).items():
        (source / name).write_text(text)
    ((name, fetched),) = fetch([Wav2Vec2(str(source), 1, "", 8, 320, 16000)]).items()
    assert (name, set(fetched.writers)) == ("encoder", set(listed))


@pytest.mark.weights
def test_the_pinned_hash_is_the_bundled_models():
    encoder = pyasr.Model.load("seed-whisper")._saved.acoustic.front_end.encoder
    assert encoder.sha256.startswith(PINS[encoder.name].hashes.split()[encoder.block - 1])
    assert sorted(pyasr.download()) == ["w2v-bert-2.0", "whisper-base"]
