"""Tables and annotation files. The first byte picks the file; the rest of its corpus is sound."""

import io
import math
import struct
import zlib
from contextlib import suppress
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile

from pyasr._base.errors import InputError, collecting_errors
from pyasr._corpus import FeatureSource, Location, UnusableError, read_corpus, read_languages, read_matrix
from pyasr._corpus.formats.elan import read_elan
from pyasr._corpus.formats.textgrid import read_textgrid
from pyasr._corpus.formats.transcript_file import read_transcript
from pyasr._corpus.kaldi.tables import read_segments, read_table
from pyasr._corpus.locator import Locator
from pyasr._corpus.sheets.sheet import read_sheet
from pyasr._lexicon.orthography import read_orthography
from pyasr._lexicon.speller import Speller
from pyasr._lm import is_language_model, read_arpa
from pyasr._phones import read_phone_map
from pyasr._writing import infer

_SOUND = io.BytesIO()
soundfile.write(_SOUND, np.sin(np.arange(2000)), 1000, format="WAV")
AUDIO = {"a.wav": _SOUND.getvalue()}
KALDI = AUDIO | {
    "wav.scp": b"a a.wav\nb 'a.wav'\n",
    "segments": b"u a 0 0.5\nv a 0.5 -1 0\nw b 1.0 2.1\n",
    "text": "u één twee\nv [noise] drie\nw\n".encode(),
    "spk2utt": b"ann u v\nbo w\n",
}
FEATURES = {
    "feats.scp": b"u feats.ark:2\nv feats.ark:2[0:0,:]\n",
    "feats.ark": b"u \0BFM " + struct.pack("<bibi4f", 4, 2, 4, 2, 1, 2, 3, 4),
    "text": b"u one\nv two\n",
    "frame_shift": b"0.02\n",
    "segments": b"u a 0 0.5\n",
}
TEXTGRID = """File type = "ooTextFile"
Object class = "TextGrid"
xmin = 0
xmax = 2
tiers? <exists>
size = 2
item []:
 item [1]:
  class = "IntervalTier"
  name = "words"
  xmin = 0
  xmax = 2
  intervals: size = 2
  intervals [1]:
   xmin = 0
   xmax = 1.5e0
   text = "say ""ah"" now"
  1.5 2 "sil" ! a comment
"TextTier" "tones" 0 2 1 0.5 "H"
"""
ELAN = """<?xml version="1.0" encoding="UTF-8"?><ANNOTATION_DOCUMENT><HEADER TIME_UNITS="milliseconds">
<MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/a.wav" RELATIVE_MEDIA_URL="./%61.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="10"/>
</HEADER><TIME_ORDER><TIME_SLOT TIME_SLOT_ID="1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="2"/>
<TIME_SLOT TIME_SLOT_ID="3" TIME_VALUE="1500"/></TIME_ORDER><TIER TIER_ID="ref@A" PARTICIPANT="Ann">
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a" TIME_SLOT_REF1="1" TIME_SLOT_REF2="2"/>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="b" TIME_SLOT_REF1="2" TIME_SLOT_REF2="3"/></TIER>
<TIER TIER_ID="tx@A" PARENT_REF="ref@A" LINGUISTIC_TYPE_REF="text"><REF_ANNOTATION ANNOTATION_ID="c" ANNOTATION_REF="a">
<ANNOTATION_VALUE>one two</ANNOTATION_VALUE></REF_ANNOTATION>
<REF_ANNOTATION ANNOTATION_ID="d" ANNOTATION_REF="a" PREVIOUS_ANNOTATION="c">
<ANNOTATION_VALUE>three &amp; four</ANNOTATION_VALUE></REF_ANNOTATION></TIER></ANNOTATION_DOCUMENT>"""

PARSERS = {
    "segments": lambda path: read_segments(path, None, []),
    **dict.fromkeys(("text", "utt2spk"), lambda path: read_table(path, None, [])),
    ".ark": lambda path: read_matrix(FeatureSource(Location(str(path)), 2, (), 2, 0.01)),
    **dict.fromkeys((".csv", ".tsv"), lambda path: read_sheet(path, None, lambda name: "a" in name, need_text=True)),
    ".TextGrid": lambda path: read_textgrid(path, None),
    ".eaf": lambda path: read_elan(path, None),
    ".lab": lambda path: read_transcript(path, None),
}


def corpus(path):
    """The whole corpus takes ten times as long as the file's own parser, so it is read for a share of the inputs."""
    if (parse := PARSERS.get(path.suffix or path.name)) is not None:
        with suppress(UnusableError):  # which the corpus lists as skipped
            parse(path)
        if (content := path.read_bytes()) not in SEEDS and zlib.crc32(content) % 10:
            return
    whole_corpus(path)


def whole_corpus(path):
    def find(locator, entry, anywhere=Locator.find):
        found = anywhere(locator, entry)
        return found if found and Path(found).resolve().is_relative_to(path.parent.resolve()) else None

    with mock.patch.object(Locator, "find", find):  # a mutated path must not lead to other files
        with collecting_errors():  # as `check` reads
            read_corpus(path.parent, need_text=False)
        read = read_corpus(path if path.suffix in (".csv", ".tsv") else path.parent, need_text=True)
    for each in read.utterances:
        assert 0 <= each.start < each.end < math.inf
        assert each.id.split() == [each.id]
        f"{each.id} {each.speaker} {each.text}".encode()


def orthography(path):
    table = read_orthography(path, "ipa", None)
    writing = infer((), table.spellings)
    Speller(table.rules(writing), table.symbols, writing=writing).variant("change")


def language_model(path):
    """What Python does around the core's parser."""
    is_language_model(path)
    read_arpa(path).for_words(["a", "bé", "c"])


def languages(path):
    with suppress(InputError):
        read_languages(path, need_corpus=False)
    read_languages(path)


# The file, its reader, the files around it, and seeds.
KINDS = [
    *((name, corpus, KALDI, [KALDI[name]]) for name in ("wav.scp", "segments", "text", "spk2utt")),
    ("utt2spk", corpus, KALDI, [b"u ann\nv bo b\nu bo\n"]),
    *((name, corpus, FEATURES, [FEATURES[name]]) for name in ("feats.scp", "frame_shift", "segments")),
    ("feats.ark", corpus, FEATURES, [
        FEATURES["feats.ark"],
        b"u  [\n 1 2.5\n 3 4 ]\n",
        b"u \0BCM " + struct.pack("<ffii4H", 0, 1, 2, 1, 1, 2, 3, 4) + b"\x10\xf0",
        b"u \0BCM2 " + struct.pack("<ffii2H", 0, 1, 2, 1, 1, 2),
    ]),
    ("list.csv", corpus, AUDIO, [
        b'path,text,speaker,start,end\na.wav,"one, ""two""\nthree",ann,0,0:00:01.5\na,four,bo,1500 ms,-1\n',
        b"A title\nID;Audio file;Onset (ms);Duration;Transcript\nu;C:\\x\\a.wav;10;0,5;one\n",
        b"a|one two|one two\n",
    ]),
    ("list.tsv", corpus, AUDIO, [b'client_id\tpath\tsentence\nx\ta.wav\t"one two\n', b"a.wav\tone two\tann\t0\t1\n"]),
    ("a.TextGrid", corpus, AUDIO, [TEXTGRID.encode()]),
    ("a.eaf", corpus, AUDIO, [ELAN.encode()]),
    ("a.lab", corpus, AUDIO, [b"0.0\t0.5\tone\n0,5 1,0\n", b"0 10000 sil\n10000 20000 one\n"]),
    ("orthography.txt", orthography, {}, [
        'ch tʃ\nng → ŋ\n^a → ʔ a\ne$ ∅ # silent\n"n" = /n/\n'.encode(),
        'Grapheme,Note,IPA\nch,"as in, say",t ʃ\na,,a\n'.encode(),
    ]),
    ("phone_map.txt", read_phone_map, {}, ["# phones\nʏ y\nt͡ʃ\ttʃ\t# CH\n".encode()]),
    ("languages.toml", languages, {"a": b""}, [b'[ko]\ncorpus = "a"\nlexicon = "./a"\ngroups = ["Altaic"]\n']),
    ("lm.arpa", language_model, {}, [(Path(__file__).parent / "seeds" / "arpa" / "trigram.arpa").read_bytes()]),
]  # fmt: skip
SEEDS = {seed for *_, own in KINDS for seed in own}


def seeds():
    return [bytes([kind]) + seed for kind, (*_, own) in enumerate(KINDS) for seed in own]


def run(data, folder):
    name, read, around, _ = KINDS[sum(data[:1]) % len(KINDS)]
    if not (folder := folder / str(sum(data[:1]) % len(KINDS))).exists():
        folder.mkdir()
        for other, content in around.items():
            (folder / other).write_bytes(content)
    (folder / name).write_bytes(data[1:])
    read(folder / name)
