"""The search for joins in Ogg and WAV files, and for the frames of an MP3."""

import io

import numpy as np
import soundfile

from pyasr._corpus.audio.parts import measure_mpeg_audio, part_starts

BYTE_MUTATIONS = 0.95


def seeds():
    found = []
    for form in ("MP3", "OGG", "WAV"):
        soundfile.write(file := io.BytesIO(), np.sin(np.arange(800)) / 2, 8000, format=form)
        found.append(2 * file.getvalue())
    return [*found, b"ID3\4\0\0\0\0\0\2ab" + found[0].replace(b"Xing", b"none")]


def run(data, folder):
    starts = part_starts(data)
    assert starts == sorted(set(starts)) and starts[-1] <= max(len(data) - 1, 0)
    measured = measure_mpeg_audio(data)
    assert measured is None or 0 < measured.seconds < len(data)
