"""For a recipe's scripts: choosing clips of a corpus, parting them into sets, and writing what the commands read.

`python -m pyasr.recipes --help` lists the tools for the shell. Reports of progress go to the logger `pyasr.recipes`.
"""

from pyasr.recipes._clips import Clip, audible, doubt_about, split_words
from pyasr.recipes._folders import write_dropped, write_folder, write_languages, write_sentences
from pyasr.recipes._pronunciation import espeak_reader, espeak_voices, letter_reader
from pyasr.recipes._scripts import read_conf, read_lines, run
from pyasr.recipes._splits import first_minutes, in_turns, shuffled, split_by_speaker

__all__ = [
    "Clip",
    "audible",
    "doubt_about",
    "espeak_reader",
    "espeak_voices",
    "first_minutes",
    "in_turns",
    "letter_reader",
    "read_conf",
    "read_lines",
    "run",
    "shuffled",
    "split_by_speaker",
    "split_words",
    "write_dropped",
    "write_folder",
    "write_languages",
    "write_sentences",
]
