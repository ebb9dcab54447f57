"""The server of the page. It answers only on this machine, and only to whoever has its address."""

import io
import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from pyasr._base.errors import InputError
from pyasr._corpus import AudioSource, NoSoundError, UnusableError, read_samples
from pyasr._pipelines.editor.session import ConflictError, Session

PAGE = Path(__file__).with_name("page")
LONGEST_SOUND = 600.0  # seconds of one request
MOST_PEAKS, PEAK_RATE, HIGHEST_RATE = 8000, 8000, 48000
_CALLS = ("state", "open", "draft_rest", "focus", "complete", "edit", "learn", "stop_learning", "use_model", "search")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; media-src blob:; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def make_app(session: Session, port: int, token: str) -> Starlette:
    """Every path begins with the token."""
    host, files = f"127.0.0.1:{port}", {path.name: path for path in PAGE.iterdir() if path.suffix in _TYPES}

    def is_allowed(request: Request) -> bool:
        given = request.url.path.split("/")[1]
        is_local = request.headers.get("host") == host and request.headers.get("origin") in (None, f"http://{host}")
        return is_local and secrets.compare_digest(given.encode(), token.encode())

    async def answer(request: Request) -> Response:
        response = await _routed(request) if is_allowed(request) else PlainTextResponse("Refused.", 403)
        response.headers.update(_HEADERS)
        return response

    async def _routed(request: Request) -> Response:
        name = request.url.path.split("/", 2)[-1] if request.url.path.count("/") > 1 else "."
        if request.method == "GET" and (path := files.get(name or "index.html")):
            return Response(path.read_bytes(), media_type=_TYPES[path.suffix])
        calls: dict[str, Callable[[dict[str, Any]], Any]] = {each: getattr(session, each) for each in _CALLS}
        calls |= {"sound": lambda asked: _sound(session, asked), "peaks": lambda asked: _peaks(session, asked)}
        if request.method != "POST" or name not in calls:
            return PlainTextResponse("There is no such page.", 404)
        return await _called(calls[name], request.json())

    return Starlette(routes=[Route("/{path:path}", answer, methods=["GET", "POST"])])


async def _called(call: Callable[[dict[str, Any]], Any], body: Awaitable[Any]) -> Response:
    try:
        found = await run_in_threadpool(call, await body)
    except ConflictError as error:
        return JSONResponse({"error": "this phrase was changed elsewhere meanwhile.", "now": error.now}, 409)
    except (InputError, UnusableError) as error:
        return JSONResponse({"error": str(error)}, 422)
    except OSError as error:
        return JSONResponse({"error": f"{Path(error.filename or '').name}: {error.strerror or error}."}, 507)
    except (KeyError, ValueError, TypeError, AttributeError) as error:
        return JSONResponse({"error": f"the request is not understood ({error!r})."}, 400)
    return found if isinstance(found, Response) else JSONResponse(found)


def _samples(session: Session, asked: dict[str, Any], rate: int) -> np.ndarray:
    whole = session.recordings[asked["recording"]].whole
    start, end = max(float(asked["start"]), 0), min(float(asked["end"]), whole.end)
    if not 0 < end - start <= LONGEST_SOUND:
        raise InputError(f"only up to {LONGEST_SOUND / 60:g} minutes within the recording can be played at once.")
    assert isinstance(whole.source, AudioSource)
    try:
        return read_samples(whole.source, start, end, rate)
    except NoSoundError:
        return np.zeros(round((end - start) * rate), np.float32)


def _sound(session: Session, asked: dict[str, Any]) -> Response:
    """As WAV, which every browser plays."""
    rate, file = min(max(session.recordings[asked["recording"]].whole.rate, PEAK_RATE), HIGHEST_RATE), io.BytesIO()
    soundfile.write(file, _samples(session, asked, rate).clip(-1, 1), rate, "PCM_16", format="WAV")
    return Response(file.getvalue(), media_type="audio/wav")


def _peaks(session: Session, asked: dict[str, Any]) -> dict[str, Any]:
    sizes = np.abs(_samples(session, asked, PEAK_RATE))
    firsts = np.linspace(0, len(sizes), min(max(int(asked["count"]), 1), MOST_PEAKS), endpoint=False).astype(int)
    return {"peaks": np.maximum.reduceat(sizes, firsts).astype(float).round(4).tolist() if len(sizes) else []}
