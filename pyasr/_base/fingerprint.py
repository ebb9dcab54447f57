"""Telling one state of this package's code from another."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def source_fingerprint() -> str:
    """A hash of the Python files. It is the same wherever they are installed."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        digest.update(path.relative_to(package).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]
