"""What a process on Windows must do for itself."""

import errno
import io
import sys
from typing import Any

_FLAGS_OFFSET, _LONG_PATHS = 3, 0x80  # in the process environment block


def allow_long_paths() -> None:
    """Windows refuses paths of 260 characters unless an administrator has allowed them.

    That setting only turns on a flag in each process, so ours is turned on here, as Go's runtime does for its programs.
    """
    if sys.platform == "win32":
        import ctypes

        environment_block = ctypes.WinDLL("ntdll").RtlGetCurrentPeb
        environment_block.restype = ctypes.c_void_p
        ctypes.c_uint8.from_address(environment_block() + _FLAGS_OFFSET).value |= _LONG_PATHS


def detect_closed_pipe() -> None:
    """Makes stdout raise BrokenPipeError, as it does on other systems."""
    if sys.platform == "win32" and sys.stdout is not None and not sys.stdout.isatty():
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(RedirectedOutput(sys.stdout.fileno(), "w", closefd=False)))


class RedirectedOutput(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:  # Windows' name for a write to a closed pipe
                raise BrokenPipeError(errno.EPIPE, "Broken pipe") from None
            raise
