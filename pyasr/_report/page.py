"""One page with nothing outside it. The templates escape every value."""

import base64
import hashlib
import unicodedata
from collections.abc import Mapping
from typing import Any

import jinja2

from pyasr._base.naming import clock

_LONGEST_TEXT = 400  # letters of any one value


def render(title: str, facts: Mapping[str, str], parts: Mapping[str, Any], left_out: Mapping[str, str]) -> bytes:
    return render_page("page.html", title=title, facts=facts, parts=parts, left_out=left_out)


def render_page(template: str, **values: Any) -> bytes:
    loader = jinja2.PackageLoader(__package__)
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, lstrip_blocks=True)
    templates.filters.update(
        legible=_legible, direction=_direction, number="{:,.0f}".format, decimal="{:.1f}".format, clock=clock
    )
    script = loader.get_source(templates, "player.js")[0]
    page = templates.get_template(template).render(
        **values, script=script, script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    )
    return page.encode("utf-8", "replace")  # a file's name need not be Unicode


def _legible(text: str) -> str:
    """Bounded in length. A mark that stands alone gets a dotted circle to sit on."""
    if text and unicodedata.category(text[0]).startswith("M"):
        text = "◌" + text
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _direction(text: str) -> str:
    """That of most letters: a sentence in Arabic may begin with a name in Latin."""
    kinds = [unicodedata.bidirectional(letter) for letter in text]
    return "rtl" if kinds.count("R") + kinds.count("AL") > kinds.count("L") else "ltr"
