"""Fetching some of the tensors of a safetensors file on the Hugging Face hub, over a connection that may break."""

import json
import math
import struct
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from pyasr._base.progress import check_cancelled, track

PIECE = 2 << 20  # bytes of one request, and the most that a broken connection loses
TRIES, PAUSE = 4, 2.0  # seconds
_CHECKS = 4  # for cancellation, in each PAUSE
_LONGEST_HEADER = 10 << 20
_LENGTH = struct.Struct("<Q")
_PARTIAL_CONTENT = 206

Read = Callable[[int, int], bytes]  # from a first byte to an end


class NoRangesError(Exception):
    """The server sends only whole files."""


def fetch_tensors(read: Read, is_wanted: Callable[[str], object], path: Path) -> None:
    """Write a safetensors file of the wanted tensors. What an earlier call has left at `path` is gone on with."""
    (length,) = _LENGTH.unpack(read(0, _LENGTH.size))
    if length > _LONGEST_HEADER:
        raise ValueError("this is no file of tensors")
    listed = json.loads(read(_LENGTH.size, data := _LENGTH.size + length))
    header, spans, size = {}, list[list[int]](), 0
    for name in sorted(filter(is_wanted, listed), key=lambda name: listed[name]["data_offsets"]):
        first, end = listed[name]["data_offsets"]
        header[name] = listed[name] | {"data_offsets": [size, size := size + end - first]}
        if spans and spans[-1][1] == data + first:
            spans[-1][1] = data + end
        else:
            spans.append([data + first, data + end])
    text = json.dumps(header).encode()
    head = _LENGTH.pack(padded := 8 * math.ceil(len(text) / 8)) + text.ljust(padded)
    with path.open("a+b") as file:
        file.seek(0)
        if file.read(len(head)) != head or file.seek(0, 2) > len(head) + size:
            file.truncate(0)
            file.write(head)
        pieces = list(_pieces(spans, file.seek(0, 2) - len(head)))
        for first, end in track(pieces, "downloading", len(pieces)):
            file.write(_patiently(read, first, end))


def _pieces(spans: list[list[int]], done: int) -> Iterator[tuple[int, int]]:
    for first, end in spans:
        yield from ((start, min(start + PIECE, end)) for start in range(first + done, end, PIECE))
        done = max(done - (end - first), 0)


def _patiently(read: Read, first: int, end: int) -> bytes:
    for number in range(TRIES - 1):
        with suppress(Exception):  # those of whichever HTTP library the hub's version uses
            return read(first, end)
        for _ in range(_CHECKS * 2**number):
            check_cancelled()
            time.sleep(PAUSE / _CHECKS)
    return read(first, end)


def reader_of(repository: str, file: str, revision: str) -> Read:
    """Through the hub's own client, which knows of the user's proxy, mirror and token."""
    from huggingface_hub import constants, hf_hub_url
    from huggingface_hub.utils import build_hf_headers, get_session

    url = hf_hub_url(repository, file, revision=revision)
    session: Any = get_session()

    def read(first: int, end: int) -> bytes:
        headers = build_hf_headers() | {"Range": f"bytes={first}-{end - 1}", "Accept-Encoding": "identity"}
        options = {"headers": headers, "timeout": constants.HF_HUB_DOWNLOAD_TIMEOUT}
        is_httpx = callable(session.stream)  # older versions use requests
        with (
            session.stream("GET", url, **options)
            if is_httpx
            else closing(session.get(url, stream=True, **options)) as answer
        ):
            answer.raise_for_status()
            if answer.status_code != _PARTIAL_CONTENT:
                raise NoRangesError
            content = answer.read() if is_httpx else answer.content
        if len(content) != end - first:
            raise ConnectionError("the answer is cut short")
        return content

    return read
