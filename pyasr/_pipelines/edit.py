"""`pyasr edit`: a page on which to listen and correct, while the model learns."""

import gc
import secrets
import socket
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import IS_WINDOWS, PathLike
from pyasr._base.progress import Listening, check_cancelled
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader, Resources, check_range
from pyasr._library.interactive import PhraseRecognizer
from pyasr._library.model import opened
from pyasr._pipelines.editor.models import is_only_source
from pyasr._pipelines.editor.session import Session

_SWITCH_INTERVAL = 0.0005  # seconds: an answer to a key takes the interpreter's lock hundreds of times
_COLLECTED_AFTER = 100_000  # objects: a long recording's file has a million, which the collector would visit often


@with_common_arguments
def edit(
    folder: PathLike,
    *,
    model: PathLike | None = None,
    port: int | None = None,
    browser: bool = True,
    weights: PathLike | None = None,
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    jobs: int | None = None,
    on_ready: Callable[[str], object] | None = None,
    listener: Listening = None,
) -> None:
    """Serve the page for a folder of recordings, until the call is interrupted or cancelled.

    Args:
        folder: Recordings, with or without annotation files. Each change is saved in an ELAN file there.
        model: A ported model to draft with, or a multilingual one to port from. By default it is the latest that the
            page has made in this folder.
        port: The port on 127.0.0.1; by default a free one.
        browser: Open the page in the usual browser.
        on_ready: Called with the page's address, which holds a secret.
    """
    import uvicorn

    from pyasr._pipelines.editor.server import make_app

    reader = Reader.of(locals())
    check_range("--port", port, 0, 65535)
    check_range("--jobs", jobs, 1, 1024)
    if not Path(folder).is_dir():
        raise InputError("this is no folder: name the folder of the recordings.", Path(folder))
    if model is not None and not is_only_source(model):
        PhraseRecognizer.of(opened(model, weights=weights))  # a bad one is refused now
    with (
        _responsive(),
        closing(_listening_socket(port or 0)) as own,
        closing(Session(Path(folder), model, reader, Resources(weights, jobs))) as session,
    ):
        port, token = own.getsockname()[1], secrets.token_urlsafe(24)
        config = uvicorn.Config(
            make_app(session, port, token),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
        )
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([own],), daemon=True)
        thread.start()
        try:
            _announce(f"http://127.0.0.1:{port}/{token}/", on_ready, browser)
            while thread.is_alive():
                thread.join(0.2)
                check_cancelled()
        finally:
            server.should_exit = True
            thread.join(5)


def _announce(address: str, on_ready: Callable[[str], object] | None, browser: bool) -> None:
    if on_ready is not None:
        on_ready(address)
    if browser:
        import webbrowser

        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()  # some wait until it is closed


def _listening_socket(port: int) -> socket.socket:
    own = socket.socket()
    try:
        if not IS_WINDOWS:  # there it would let two programs share the port
            own.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        own.bind(("127.0.0.1", port))
        own.listen()
    except OSError as error:
        own.close()
        raise InputError(f"--port {port} cannot be used ({error.strerror}): choose another, or leave it out.") from None
    return own


@contextmanager
def _responsive() -> Iterator[None]:
    interval, thresholds = sys.getswitchinterval(), gc.get_threshold()
    sys.setswitchinterval(_SWITCH_INTERVAL)
    gc.set_threshold(_COLLECTED_AFTER)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        gc.set_threshold(*thresholds)
