"""What a process on Windows must do for itself."""

import ctypes
import errno
import sys

_FLAGS_OFFSET, _LONG_PATHS = 3, 0x80  # in the process environment block


def allow_long_paths() -> None:
    """Windows refuses paths of 260 characters unless an administrator has allowed them.

    That setting only turns on a flag in each process, so ours is turned on here, as Go's runtime does for its programs.
    """
    if sys.platform == "win32":
        environment_block = ctypes.WinDLL("ntdll").RtlGetCurrentPeb
        environment_block.restype = ctypes.c_void_p
        ctypes.c_uint8.from_address(environment_block() + _FLAGS_OFFSET).value |= _LONG_PATHS


def is_closed_pipe(error: OSError) -> bool:
    """Windows calls a write to one an invalid argument. A failure to write a file would name it."""
    return (
        sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None and not sys.stdout.isatty()
    )
