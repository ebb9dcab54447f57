"""A bound on the wait after Ctrl-C."""

import os
import signal
import socket
import threading
import time

INTERRUPTED = 130
_SECONDS_TO_CLEAN_UP = 1.0
_SHOW_CURSOR = b"\x1b[?25h\n"  # the progress bars hide it


def exit_soon_after_interrupt() -> None:
    """Python raises KeyboardInterrupt only once a call into the core returns, and one call may take a minute.

    A thread learns of the signal at once and, if the process is still there a moment later, ends it. That is safe, as
    every file is written atomically.
    """
    ends = socket.socketpair()
    ends[0].setblocking(False)
    signal.set_wakeup_fd(ends[0].fileno())
    threading.Thread(target=_watch, args=(ends,), daemon=True).start()


def _watch(ends: tuple[socket.socket, socket.socket]) -> None:
    while signal.SIGINT not in ends[1].recv(64):
        pass
    time.sleep(_SECONDS_TO_CLEAN_UP)
    if os.isatty(2):
        os.write(2, _SHOW_CURSOR)
    os._exit(INTERRUPTED)
