"""The recordings and other files that an ELAN file links to."""

import os
import unicodedata
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from pyasr._corpus.folders.listing import is_video
from pyasr._output.elan.parts import xml_text

_VIDEO_TYPES = {
    ".mp4": "video/mp4",
    ".m4v": "video/mp4",
    ".mov": "video/quicktime",
    ".mpg": "video/mpeg",
    ".mpeg": "video/mpeg",
}


def move_links(header: Element, old: Path, new: Path) -> None:
    """Video and other linked files stay where they are, so their relative paths change."""
    for link in header:
        for kind in ("MEDIA", "LINK"):
            relative, whole = link.get(f"RELATIVE_{kind}_URL", ""), link.get(f"{kind}_URL", "")
            for path in (old / relative, old / unquote(relative), old / _file_name(whole)):
                if os.path.isfile(path):  # noqa: PTH113 (Path's raises for a name that is too long)
                    _point(link, kind, path, new)
                    break


def link_audio(header: Element, audio: Path, folder: Path) -> float:
    """Returns the second of the audio at which the file's time begins."""

    def likeness(link: Element) -> tuple[bool, ...]:
        names = [Path(_file_name(link.get(key, "")).casefold()) for key in ("MEDIA_URL", "RELATIVE_MEDIA_URL")]
        own = Path(_file_name(audio.name).casefold())
        return own in names, own.stem in [name.stem for name in names], link.get("MIME_TYPE", "").startswith("audio")

    link = max(header.findall("MEDIA_DESCRIPTOR"), key=likeness, default=None)
    origin = "0" if link is None else link.get("TIME_ORIGIN") or "0"
    if link is None or not (likeness(link)[0] or likeness(link)[2]):
        link = Element("MEDIA_DESCRIPTOR", {} if origin == "0" else {"TIME_ORIGIN": origin})
        header.insert(len(header.findall("MEDIA_DESCRIPTOR")), link)
    if not likeness(link)[0]:
        link.set("MIME_TYPE", _media_type(audio))
    _point(link, "MEDIA", audio, folder)
    return float(origin) / 1000


def _media_type(path: Path) -> str:
    """ELAN shows a picture only for a video."""
    if is_video(path):
        return _VIDEO_TYPES.get(path.suffix.lower(), "video/*")
    return "audio/x-wav" if path.suffix.lower() == ".wav" else "audio/*"


def _file_name(url: str) -> str:
    return unicodedata.normalize("NFC", PureWindowsPath(unquote(url)).name)


def _point(link: Element, kind: str, path: Path, folder: Path) -> None:
    """ELAN writes paths as they are, with no percent escapes."""
    whole = _as_text(path.resolve().as_posix())
    link.set(f"{kind}_URL", xml_text(f"file:{whole}" if whole.startswith("//") else f"file:///{whole.lstrip('/')}"))
    try:
        relative = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        link.attrib.pop(f"RELATIVE_{kind}_URL", None)
        return
    link.set(f"RELATIVE_{kind}_URL", xml_text(_as_text(relative if relative.startswith("../") else f"./{relative}")))


def _as_text(path: str) -> str:
    return os.fsencode(path).decode(errors="replace")  # UTF-8 in any locale
