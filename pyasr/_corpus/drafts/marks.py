"""The tier `checked`. Under each phrase it has "no" or "yes", and checksums that show whether the text has changed."""

import hashlib
import re
import unicodedata
from typing import NamedTuple

from pyasr._corpus.drafts.phrase import Phrase

CHECKED = "checked"
HOW_TO_CHECK = (
    'Correct a phrase, or change its "no" to "yes" in the tier "checked"; --checked FILE takes all of a file as right.'
)
TIER_NAME = re.compile(rf"(?:(.+) - )?{CHECKED}(?: \d+)?(?: \(\d+\))?")
_SUMS = re.compile(r"([#=])([0-9a-f]{6})(?:-([0-9a-f]{6}))?\b")


class Mark(NamedTuple):
    start: float
    end: float
    is_yes: bool
    text_sum: str  # empty if she has typed over it, like the next
    words_sum: str
    has_given_times: bool

    @staticmethod
    def read(start: float, end: float, label: str) -> "Mark":
        """Whatever she has made of "no" is a yes."""
        is_yes, found = not re.match(r"(?i)no\b", label), _SUMS.search(label)
        if found is None:
            return Mark(start, end, is_yes, "", "", False)
        return Mark(start, end, is_yes, found[2], found[3] or found[2], found[1] == "=")


def mark_label(phrase: Phrase) -> str:
    if phrase.is_begun:
        return "no"
    sums = dict.fromkeys(map(checksum, filter(None, (phrase.text, " ".join(word.text for word in phrase.words)))))
    return f"{'yes' if phrase.checked else 'no'} {'=' if phrase.has_given_times else '#'}{'-'.join(sums)}"


def checksum(text: str) -> str:
    """Editors may change the Unicode form and the spaces, and XML has no room for control characters."""
    plain = re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", " ".join(text.split()))
    return hashlib.sha256(unicodedata.normalize("NFC", plain).encode()).hexdigest()[:6]
