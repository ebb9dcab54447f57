"""Transcripts, and the choice of their tiers. The first byte picks the format."""

import math
import struct
from contextlib import suppress

from pyasr._corpus.formats.table import FORMATS
from pyasr._corpus.tiers.choice import DoubtError, likely_tiers, speakers_of
from pyasr._corpus.tiers.report import contents
from pyasr._corpus.tiers.words import utterance_spans

LONGEST = 6000

SRT = "1\n00:00:00,500 --> 00:00:02,000\n<i>ñuka</i>\nwasi\n\n2\n00:00:03,000 --> 00:00:04,250 X1:4\n{\\an8}ari ari\n"
VTT = """WEBVTT - a story

NOTE checked
by Ben

STYLE
::cue { color: red }

first
00:00.500 --> 00:02.000 align:start
<v Ana>ñuka <00:01.000><c.loud>wasi</c>

00:00:03.000 --> 00:00:04.250
<v.quiet Ben>ari&nbsp;ari</v>
"""
TRANSCRIBER = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Trans SYSTEM "trans-14.dtd">
<Trans audio_filename="a"><Speakers><Speaker id="s1" name="Ana"/><Speaker id="s2" name="Ben"/></Speakers>
<Episode><Section type="report" startTime="0" endTime="4.25">
<Turn speaker="s1" startTime="0" endTime="3"><Sync time="0"/><Sync time="0.5"/>ñuka
<Event desc="es" type="language" extent="previous"/>wasi<Sync time="2"/></Turn>
<Turn speaker="s1 s2" startTime="3" endTime="4.25"><Sync time="3"/><Who nb="1"/><Who nb="2"/>ari ari</Turn>
</Section></Episode></Trans>
"""
CHAT = """@UTF8
@Begin
@Participants:\tANA Ana Adult, BEN Ben Investigator
@Media:\ta, audio
*ANA:\tñuka (.)
\twasi@s:que [: wasipi] . \x15500_2000\x15
%eng:\tmy house
*BEN:\t<ari> [/] ari 0is +... \x153000_4250\x15
@End
"""
FLEX = """<?xml version="1.0" encoding="utf-8"?>
<document version="2"><interlinear-text><item type="title" lang="en">House</item><paragraphs><paragraph><phrases>
<phrase begin-time-offset="500" end-time-offset="2000" speaker="Ana" media-file="m"><item type="segnum">1</item>
<words><word><item type="txt" lang="qu">ñuka</item><item type="gls" lang="en">I</item></word>
<word><item type="txt" lang="qu">wasi</item><morphemes><morph><item type="txt" lang="qu">wa-</item></morph></morphemes>
</word></words><item type="gls" lang="en">my house</item></phrase>
<phrase begin-time-offset="3000" end-time-offset="4250" speaker="Ben"><item type="txt" lang="qu">ari ari</item></phrase>
</phrases></paragraph></paragraphs><media-files><media guid="m" location="file:///C:/a.wav"/></media-files>
</interlinear-text></document>
"""
ELAN_EXPORT = """tx\tAna\t00:00:00.500\t0.5\t00:00:02.000\t2.0\t00:00:01.500\t1.5\tñuka wasi
ft\tAna\t00:00:00.500\t0.5\t00:00:02.000\t2.0\t00:00:01.500\t1.5\tmy house
tx\tBen\t00:00:03.000\t3.0\t00:00:04.250\t4.25\t00:00:01.250\t1.25\tari ari
"""
ELAN_COLUMNS = """Begin Time - msec\tEnd Time - msec\ttx@Ana\tft@Ana\ttx@Ben\tFile
500\t2000\tñuka wasi\tmy house\t\ta.eaf
3000\t4250\t\t\tari ari\ta.eaf
"""
AUDACITY = "0.500000\t2.000000\tñuka wasi\n\\\t100.0\t4000.0\n3.000000\t4.250000\tari ari\n"
CHRONOLOGICAL = """"Praat chronological TextGrid text file"
0 5 ! Time domain.
3 ! Number of tiers.
"IntervalTier" "Ana" 0 5
"TextTier" "peaks" 0 5
"IntervalTier" "Ben" 0 5
1 0.5 2 "\\n~uka wasi"
2 1 "H"
3 3 4.25 "ari ari"
"""
MISCOUNTED = """"ooTextFile" "TextGrid" 0 5 <exists> 1
"IntervalTier" "Ana" 0 5 1 0 0.5 "" 0.5 2 "ñuka wasi" 2 5 "sil"
"IntervalTier" "Ben" 0 5 7 3 4.25 "ari ari" 4.25 5 ""
"""


def _binary_tier(name, start, end, label):
    text = struct.pack(">HH", 0xFFFF, len(label)) + label.encode("utf-16-be")
    return b"\x0cIntervalTier" + struct.pack(">H3sddIdd", 3, name, 0, 5, 1, start, end) + text


BINARY = b"ooBinaryFile\x08TextGrid" + struct.pack(">ddBI", 0, 5, 1, 2)
BINARY += _binary_tier(b"Ana", 0.5, 2, "ñuka wasi") + _binary_tier(b"Ben", 3, 4.25, "ari ari")

# Each has the same two utterances.
SAMPLES = {
    "subrip.srt": SRT.encode(),
    "web.vtt": VTT.encode(),
    "transcriber.trs": TRANSCRIBER.encode(),
    "clan.cha": CHAT.encode(),
    "flex.flextext": FLEX.encode(),
    "export.txt": ELAN_EXPORT.encode(),
    "columns.txt": ELAN_COLUMNS.encode(),
    "audacity.txt": AUDACITY.encode(),
    "chronological.textgrid": CHRONOLOGICAL.encode(),
    "miscounted.textgrid": MISCOUNTED.encode(),
    "binary.textgrid": BINARY,
}


def seeds():
    return [bytes([kind]) + content for kind, content in enumerate(SAMPLES.values())]


def run(data, folder):
    path = folder / list(SAMPLES)[sum(data[:1]) % len(SAMPLES)]
    path.write_bytes(data[1:])
    tiers = FORMATS[path.suffix].read(path, None).tiers
    contents(tiers).encode()
    with suppress(DoubtError):
        for tier, speaker in speakers_of(likely_tiers(tiers, need_text=len(data) % 2 == 0)).items():
            for start, end, text in utterance_spans(tier):
                assert math.isfinite(start) and not math.isnan(end) and "\n" not in text
                f"{speaker} {text}".encode()
