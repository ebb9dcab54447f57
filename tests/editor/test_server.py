"""`pyasr edit` as a process, and whom it answers."""

import io
import json
import re
import socket
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile
from drafts import InElan
from editing import fetch, served, write_story

import pyasr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_story((made := tmp_path_factory.mktemp("edited")) / "story.flac", 2)
    (made / "private.dat").write_text("private")
    return made


@pytest.fixture(scope="module")
def address(folder):
    with served(folder) as (found, _):
        yield found


def test_the_first_line_is_an_address_with_a_token(address):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", address)
    status, page = fetch(address)
    assert (status, page[:15]) == (200, b"<!doctype html>")


@pytest.mark.parametrize("name", ["", "main.js", "state"])
def test_a_request_needs_the_token_the_host_and_the_origin(name, address):
    own, asked = f"http://{urlsplit(address).netloc}", {} if name == "state" else None
    assert fetch(address + name, asked, Origin=own)[0] == 200
    assert fetch(f"{own}/{name}", asked)[0] == fetch(f"{address[:-2]}%C3%A9/{name}", asked)[0] == 403
    assert fetch(address + name, asked, Host="example.org")[0] == 403
    assert {fetch(address + name, asked, Origin=each)[0] for each in ("http://example.org", "null", f"{own}0")} == {403}


@pytest.mark.parametrize("name", ["private.dat", "../server.py", "%2e%2e/server.py", "close", "_index"])
def test_nothing_else_is_served(name, address):
    assert fetch(address + name)[0] == fetch(address + name, {})[0] == 404


@pytest.mark.parametrize(
    "asked",
    [
        [],
        {},
        *({"recording": "story", "start": 0, "end": 1} | each for each in ({"recording": "../x"}, {"end": "nan"})),
    ],
)
def test_a_bad_request_gets_a_message(asked, address):
    status, answer = fetch(f"{address}sound", asked)
    assert status in (400, 422)
    assert json.loads(answer)["error"]


def test_a_stretch_of_sound_and_its_peaks(address, folder):
    whole, asked = soundfile.read(folder / "story.flac")[0], {"recording": "story", "start": 0.5, "end": 1.5}
    samples, rate = soundfile.read(io.BytesIO(fetch(f"{address}sound", asked)[1]))
    assert rate == 8000
    np.testing.assert_allclose(samples, whole[4000:12000], atol=1e-4)
    peaks = json.loads(fetch(f"{address}peaks", asked | {"count": 10})[1])["peaks"]
    np.testing.assert_allclose(peaks, abs(whole[4000:12000]).reshape(10, -1).max(axis=1), atol=1e-3)


def test_an_edit_that_was_answered_survives_a_kill(tmp_path):
    write_story(tmp_path / "story.wav", 1)
    phrase = {"start": 0, "end": 1, "speaker": "", "text": ""}
    with served(tmp_path) as (own, _):
        for action in ("add", "text"):
            asked = {"recording": "story", "action": action, "phrase": phrase, "text": "šila", "checked": True}
            assert fetch(f"{own}edit", asked)[0] == 200
    assert InElan(tmp_path / "story.eaf").tier("tx") == [(0, 1, "šila")]


def test_what_cannot_be_served_is_told(folder, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(pyasr.InputError, match="choose another"):
        pyasr.edit(folder, port=taken.getsockname()[1], browser=False)
    with pytest.raises(pyasr.InputError, match="no folder"):
        pyasr.edit(folder / "story.flac", browser=False)
    with pytest.raises(pyasr.InputError, match="audio"):
        pyasr.edit(tmp_path, browser=False)
