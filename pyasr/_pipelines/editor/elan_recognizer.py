"""What ELAN runs: its parameters come on stdin, progress goes to stdout, and the tiers go into the file that it names.

usage: python -m pyasr._pipelines.editor.elan_recognizer MODEL [WEIGHTS]
"""

import locale
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from pyasr._base.errors import InputError
from pyasr._base.files import write_bytes
from pyasr._base.progress import listening
from pyasr._base.text import read_text
from pyasr._corpus import Corpus, Phrase, Utterance
from pyasr._corpus.audio.reading import read_extent
from pyasr._corpus.drafts.marks import CHECKED, mark_label
from pyasr._corpus.sources import AudioSource, Location, UnusableError
from pyasr._library.inputs import Resources
from pyasr._library.recognition.phrases import drafted_phrases
from pyasr._library.recognizer import Recognizer
from pyasr._library.speech import speech_of
from pyasr._output.elan.parts import xml_text

# ELAN does not escape the labels of a tier, so its file may be no XML.
_SPAN = re.compile(r'''<span\s+start="([\d.]+)"\s+end="([\d.]+)"''')
# Where each stage begins and ends, as ELAN's bar never goes back.
_SHARES = {"finding-voices": (0.0, 0.1), "features": (0.1, 0.7), "first-pass": (0.7, 0.8), "decoding": (0.8, 0.99)}


def _say(line: str) -> None:
    sys.stdout.buffer.write(" ".join(line.split()).encode(errors="replace") + b"\n")
    sys.stdout.flush()


def _progress(stage: str, done: int, total: int) -> None:
    if stage in _SHARES:
        first, last = _SHARES[stage]
        _say(f"PROGRESS: {first + (last - first) * done / max(total, 1):.2f} {stage.replace('-', ' ')}")


def _parameters(content: bytes) -> dict[str, str]:
    """Older versions of Java write them in the system's code page, whatever the declaration says."""
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = content.decode(locale.getpreferredencoding(False), "replace")
    return {each.get("name", ""): each.text or "" for each in ElementTree.fromstring(text).iter("param")}


def _utterances(given: Mapping[str, str]) -> list[Utterance]:
    source = AudioSource(Location(given["source"]), None)
    rate, _, seconds = read_extent(source)
    whole = Utterance("recording", "recording", "recording", source, 0.0, seconds, rate, None)
    listed = _SPAN.findall(read_text(Path(given["segments"]))) if given.get("segments") else []
    spans = sorted({(float(start), min(float(end), seconds)) for start, end in listed})
    chosen = [replace(whole, id=f"{n:06}", start=start, end=end) for n, (start, end) in enumerate(spans) if start < end]
    if listed and not chosen:
        raise InputError("the selection lies outside the recording.")
    return chosen or [whole]


def _tiers(phrases: Sequence[Phrase]) -> bytes:
    """One for each voice, and the marks that tell `port` what is still a draft."""
    root, rows = Element("TIERS"), dict[str, list[tuple[Phrase, str]]]()
    for each in phrases:
        rows.setdefault(f"tx@{'_'.join(each.speaker.split())}", []).append((each, each.text))
    rows[CHECKED] = [(each, mark_label(each._replace(words=()))) for each in phrases]
    for name, own in rows.items():
        tier = SubElement(root, "TIER", columns=xml_text(name))
        for phrase, label in own:
            SubElement(
                SubElement(tier, "span", start=f"{phrase.start:.3f}", end=f"{phrase.end:.3f}"), "v"
            ).text = xml_text(label)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True)


def main(model: str, weights: str | None = None) -> int:
    try:
        given = _parameters(sys.stdin.buffer.read())
        recognizer, said = Recognizer(model, weights=weights), _utterances(given)
        with listening(_progress):
            results = recognizer.recognize_all(speech_of(Corpus(said, [], {}), Resources()))
        phrasing, is_segment = recognizer._saved.phrasing, bool(given.get("segments"))
        phrases = [each for own in results for each in drafted_phrases(own, phrasing, is_segment=is_segment)]
        write_bytes(Path(given["draft"]), _tiers(phrases))
    except (InputError, UnusableError, OSError, KeyError, ElementTree.ParseError) as error:
        _say(f"ERROR: ELAN gave no {error}." if isinstance(error, KeyError) else f"ERROR: {error}")
        _say("RESULT: FAILED.")
        return 2
    _say("RESULT: DONE.")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
