"""Writers for what recognition and alignment find."""

from pyasr._output.elan import Template, elan_document
from pyasr._output.file_names import distinct_file_names, safe_file_name
from pyasr._output.interval import Interval, within
from pyasr._output.rttm import SPEAKERS, read_rttm, write_rttm
from pyasr._output.subtitles import phrases, unspaced, write_srt
from pyasr._output.tables import (
    one_field,
    read_ctm,
    write_csv,
    write_ctm,
    write_lines,
    write_rows,
    write_skipped,
    write_transcripts,
)
from pyasr._output.textgrid import write_textgrid
