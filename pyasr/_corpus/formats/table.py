"""The formats of transcripts. A reader takes a file and returns tiers of timed text."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pyasr._corpus.formats.chat import read_chat
from pyasr._corpus.formats.elan import read_elan
from pyasr._corpus.formats.flex import read_flex
from pyasr._corpus.formats.subtitles import read_subtitles
from pyasr._corpus.formats.textgrid import read_textgrid
from pyasr._corpus.formats.transcriber import read_transcriber
from pyasr._corpus.formats.transcript_file import read_transcript
from pyasr._corpus.tiers.tier import Annotation


class Format(NamedTuple):
    name: str
    read: Callable[[Path, str | None], Annotation]
    is_plain: bool = False  # a file with this extension may be anything


# Of several transcripts of one recording, the earliest of these is read.
FORMATS = {
    ".eaf": Format("ELAN", read_elan),
    ".textgrid": Format("TextGrid", read_textgrid),
    ".lab": Format("text files", read_transcript, is_plain=True),
    ".txt": Format("text files", read_transcript, is_plain=True),
    ".trs": Format("Transcriber", read_transcriber),
    ".cha": Format("CHAT", read_chat),
    ".flextext": Format("FLEx", read_flex),
    ".vtt": Format("WebVTT", read_subtitles),
    ".srt": Format("SRT", read_subtitles),
}

# Likely transcripts that have no reader, and what to do with them.
UNREAD = {
    extension: remedy
    for extensions, remedy in {
        ".doc .docx .odt .rtf .pages .pdf .md .htm .html": "save it as plain text, .txt",
        ".ass .ssa .sbv .sub .ttml .dfxp .lrc": "save these subtitles as .srt",
        ".exb .flk .fln": "export it from EXMARaLDA as an ELAN file",
        ".tbt .sfm .db .typ": "import this Toolbox file into ELAN, and save it as .eaf",
        ".collection .textgrids": "save each TextGrid from Praat by itself",
        ".xml .tei .json .stm .ctm .par .wrd .trsx .trico .antx .cex": "convert it to ELAN, a TextGrid or plain text",
    }.items()
    for extension in extensions.split()
}
