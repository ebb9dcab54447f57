"""Audio and video files as recorders and cameras write them, with a sound whose time can be told."""

from fractions import Fraction

import av
import numpy as np


def sweep(rate, seconds=3):
    """It never repeats, so a shift in time shows."""
    time = np.arange(round(seconds * rate)) / rate
    return (0.5 * np.sin(2 * np.pi * (200 * time + 300 / seconds * time**2))).astype(np.float32)


def record(path, form, codec, rate, *, seconds=3, gains=(1,), video=None, pictures=None, late=0, gap=None, **options):
    """The sound starts `late` seconds after the first picture, and its packets within `gap` are left out."""
    layout = "mono" if len(gains) == 1 else "stereo"
    frame = av.AudioFrame.from_ndarray(np.outer(np.float32(gains), sweep(rate, seconds)), "fltp", layout)
    frame.rate, frame.pts, frame.time_base = rate, round(late * rate), Fraction(1, rate)
    with av.open(str(path), "w", form, options) as file:
        packets = []
        film = file.add_stream(video, 25, width=32, height=32, pix_fmt="yuv420p") if video else None
        sound = file.add_stream(codec, rate, layout=layout, bit_rate=128000)
        if film:
            picture = av.VideoFrame.from_ndarray(np.zeros((48, 32), np.uint8), "yuv420p")
            for picture.pts in range(pictures or round(25 * (seconds + late))):
                packets += film.encode(picture)
            packets += film.encode(None)
        heard = sound.encode(frame) + sound.encode(None)
        packets += [each for each in heard if not gap or not gap[0] <= each.pts * each.time_base < gap[1]]
        file.mux(sorted(packets, key=lambda packet: packet.dts * packet.time_base))
    return path


def lag(samples, wanted, rate):
    """The seconds by which `samples` come later than `wanted`."""
    size = len(samples) + len(wanted)
    best = int(np.argmax(np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(wanted, size).conj(), size)))
    return (best if best < len(samples) else best - size) / rate
