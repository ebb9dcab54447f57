"""File names made from users' ids."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from pyasr._base.files import IS_WINDOWS

# Separators and what Windows forbids, the two escape characters, and a dot that would hide the file or end its name.
_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|%~\ud800-\udfff]|\A\.|[. ]\Z')
# The first letter of what Windows takes for a device, with any extension.
_DEVICE = re.compile(r"\A(?=(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|\Z)).", re.IGNORECASE)
_LONGEST = 200  # bytes; leaves room for an extension


def safe_file_name(name: str) -> str:
    """The id itself where it makes a harmless file name, else with %XX escapes. Distinct ids give distinct names."""
    safe = _UNSAFE.sub(_escape, name)
    encoded = (_DEVICE.sub(_escape, safe) if IS_WINDOWS else safe).encode()
    if not 0 < len(encoded) <= _LONGEST:
        digest = hashlib.sha256(encoded).hexdigest()[:32]
        encoded = f"{encoded[: _LONGEST - len(digest) - 1].decode(errors='ignore')}~{digest}".encode()
    return os.fsdecode(encoded)  # UTF-8 on disk in any locale


def distinct_file_names(ids: Iterable[str], earlier: Mapping[str, str] = MappingProxyType({})) -> dict[str, str]:
    """Safe names that differ even where a disk ignores case and Unicode form, as those of macOS and Windows do.

    Of ids that would collide, the first in order keeps its name, and the others end in `~` and a hash of their own.
    Ids that have an `earlier` name keep it.
    """
    names, taken = {}, set(map(_folded, earlier.values()))
    for each in sorted(set(ids)):
        if each in earlier:
            names[each] = earlier[each]
            continue
        name = safe_file_name(each)
        while (folded := _folded(name)) in taken:
            name += f"~{hashlib.sha256(os.fsencode(name)).hexdigest()[:6]}"
        taken.add(folded)
        names[each] = name
    return names


def _folded(name: str) -> str:
    """Unicode's canonical caseless match."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", os.fsencode(name).decode()).casefold())


def _escape(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="surrogatepass"))
