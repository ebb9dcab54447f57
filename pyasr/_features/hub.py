"""Fetching some of the tensors of a safetensors file on the Hugging Face hub, over a connection that may break."""

import json
import logging
import math
import re
import struct
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.progress import Cancelled, check_cancelled, track

FILE = "model.safetensors"
PIECE = 2 << 20  # bytes of one request, and the most that a broken connection loses
TRIES, PAUSE = 4, 2.0  # seconds
_BETWEEN_CHECKS = 0.25  # seconds, for cancellation
_LONGEST_HEADER = 10 << 20
_LENGTH = struct.Struct("<Q")
_PARTIAL_CONTENT = 206
_LONGEST_PAUSE = 600  # seconds that a server may ask for
_WITHOUT_NETWORK = (
    "With no network, run `pyasr download -o FOLDER` elsewhere and pass --weights FOLDER, or use MFCCs: "
    "--model seed-mfcc, or for train --front-end mfcc."
)
# For the answers that trying again does not change.
_REMEDIES = {
    **dict.fromkeys((401, 403), "The model needs no token: correct or remove yours (HF_TOKEN), and check any proxy."),
    **dict.fromkeys((404, 410), "It does not have these weights: if HF_ENDPOINT names a mirror, unset it."),
}

Read = Callable[[int, int], bytes]  # from a first byte to an end


class NoRangesError(Exception):
    """The server sends only whole files."""


def assets_folder(name: str) -> Path:
    """Where the parts that were fetched are kept."""
    from huggingface_hub import constants

    return Path(constants.HF_ASSETS_CACHE, "pyasr", name)


def cached_whole(repository: str, revision: str) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(repository, FILE, revision=revision)
    return Path(found) if isinstance(found, str) else None


def download_whole(repository: str, revision: str, megabytes: int) -> Path:
    from huggingface_hub import hf_hub_download

    logging.getLogger(__name__).warning("this server sends no parts of files, so all %d MB are downloaded.", megabytes)
    return Path(hf_hub_download(repository, FILE, revision=revision))


@contextmanager
def downloading(repository: str, *, is_here: bool = False) -> Iterator[None]:
    """Gives any failure its message."""
    from huggingface_hub import constants

    if constants.HF_HUB_OFFLINE and not is_here:
        raise InputError(
            f"{repository} is not on this machine, and HF_HUB_OFFLINE forbids a download: unset it. {_WITHOUT_NETWORK}"
        )
    try:
        yield
    except (InputError, Cancelled):
        raise
    except Exception as error:  # the hub's own, or those of whichever HTTP library its version uses
        status = _status_of(error)
        cause = f"the server answers {status}" if status else getattr(error, "strerror", None) or type(error).__name__
        remedy = _REMEDIES.get(status, "Run the command again to go on where it stopped.")
        raise InputError(f"cannot download {repository} ({cause}). {remedy} {_WITHOUT_NETWORK}") from None


def _status_of(error: Exception) -> int:
    """0 if the server gave none."""
    return getattr(getattr(error, "response", None), "status_code", 0)


def discard(path: Path) -> None:
    """A file of the hub's cache is a link to its content, which would be used again."""
    for each in (path.resolve(), path):
        with suppress(OSError):
            each.unlink()


def file_head(header: Mapping[str, object]) -> bytes:
    """What precedes the numbers in a safetensors file."""
    text = json.dumps(header).encode()
    return _LENGTH.pack(padded := 8 * math.ceil(len(text) / 8)) + text.ljust(padded)


def fetch_tensors(read: Read, is_wanted: Callable[[str], object], path: Path) -> None:
    """Write a safetensors file of the wanted tensors. What an earlier call has left at `path` is gone on with."""
    read = partial(_patiently, read)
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
    head = file_head(header)
    with path.open("a+b") as file:
        file.seek(0)
        if file.read(len(head)) != head or file.seek(0, 2) > len(head) + size:
            file.truncate(0)
            file.write(head)
        pieces = list(_pieces(spans, file.seek(0, 2) - len(head)))
        for first, end in track(pieces, "downloading", len(pieces)):
            file.write(read(first, end))


def _pieces(spans: list[list[int]], done: int) -> Iterator[tuple[int, int]]:
    for first, end in spans:
        yield from ((start, min(start + PIECE, end)) for start in range(first + done, end, PIECE))
        done = max(done - (end - first), 0)


def _patiently(read: Read, first: int, end: int) -> bytes:
    for number in range(TRIES - 1):
        try:
            return read(first, end)
        except Exception as error:  # those of whichever HTTP library the hub's version uses
            if isinstance(error, NoRangesError) or _status_of(error) in _REMEDIES:
                raise
            until = time.monotonic() + max(PAUSE * 2**number, _pause_asked(error))
        while (left := until - time.monotonic()) > 0:
            check_cancelled()
            time.sleep(min(left, _BETWEEN_CHECKS))
    return read(first, end)


def _pause_asked(error: Exception) -> float:
    """In seconds, by the header Retry-After or the hub's own RateLimit."""
    headers = getattr(getattr(error, "response", None), "headers", {})
    asked, limit = headers.get("Retry-After", ""), re.search(r"\bt=(\d+)", headers.get("RateLimit", ""))
    seconds = float(asked) if asked.isdecimal() else float(limit[1]) if limit and _status_of(error) == 429 else 0.0
    with suppress(ValueError, TypeError):
        seconds = parsedate_to_datetime(asked).timestamp() - time.time()
    if (seconds := min(seconds, _LONGEST_PAUSE)) > PAUSE:
        logging.getLogger(__name__).warning("the server asks for a pause of %.0f s.", seconds)
    return seconds


def reader_of(repository: str, revision: str) -> Read:
    """Through the hub's own client, which knows of the user's proxy, mirror and token."""
    from huggingface_hub import constants, hf_hub_url
    from huggingface_hub.utils import build_hf_headers, get_session

    url = hf_hub_url(repository, FILE, revision=revision)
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
