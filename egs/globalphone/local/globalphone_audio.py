"""GlobalPhone's recordings, such as adc/001/PO001_7.adc.shn, as WAV files."""

from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import soundfile

from globalphone_shorten import MAGIC, ShortenError, unshorten

RATE = 16000
FEWEST_SAMPLES = RATE // 10
SUFFIXES = (".adc.shn", ".adc", ".flac", ".wav")  # of several copies of a recording, the last kind is taken
FILES_A_TASK = 200


def find_recordings(folder: Path) -> dict[str, Path]:
    files = sorted(path for name in ("adc", "wav") for path in (folder / name).rglob("*"))
    return {path.name.partition(".")[0]: path for suffix in SUFFIXES for path in files if path.name.endswith(suffix)}


def unpack(recordings: dict[str, Path], folder: Path, dropped: dict[str, str]) -> dict[str, Path]:
    """A file that pyasr can read for each recording that is sound. What an earlier run unpacked is kept."""
    packed = {name: path for name, path in recordings.items() if ".adc" in path.suffixes}
    sounds = recordings | {name: folder / f"{name}.wav" for name in packed}
    names = [name for name in packed if not _is_newer(sounds[name], packed[name])]
    folder.mkdir(parents=True, exist_ok=True)
    for name, problem in zip(names, _convert_all([(packed[name], sounds[name]) for name in names]), strict=True):
        if problem:
            dropped[name] = problem
            del sounds[name]
    return sounds


def _is_newer(path: Path, other: Path) -> bool:
    return path.exists() and path.stat().st_mtime >= other.stat().st_mtime


def _convert_all(pairs: list[tuple[Path, Path]]) -> Iterable[str | None]:
    if len(pairs) <= FILES_A_TASK:
        return map(_convert, pairs)
    with ProcessPoolExecutor() as pool:
        return list(pool.map(_convert, pairs, chunksize=FILES_A_TASK))


def _convert(pair: tuple[Path, Path]) -> str | None:
    """Returns what is wrong with the recording, if anything."""
    source, target = pair
    content = source.read_bytes()
    if source.suffix == ".shn" or content.startswith(MAGIC):
        try:
            content = unshorten(content)
        except ShortenError as error:
            return str(error)
    samples = np.frombuffer(content, "<i2", len(content) // 2)
    if len(samples) < FEWEST_SAMPLES:
        return "too short"
    partial = target.with_suffix(".partial")  # or the next run would keep what an interrupted one left
    soundfile.write(partial, samples, RATE, format="WAV")
    partial.replace(target)
    return None
