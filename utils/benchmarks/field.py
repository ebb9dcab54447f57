"""The experiments for the field sets: recordings and their spelling, with no lexicon, LM or other text."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import pyasr
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.processes import BenchmarkError
from benchmarks.runs import Runs
from pyasr._corpus.kaldi.tables import read_table
from pyasr.recipes._clips import Clip, minutes_of
from pyasr.recipes._data_tables import write_tables
from pyasr.recipes._splits import first_minutes, shuffled

CORPORA = ("kichwa", "rw", "cherokee", "tusom")
PARTS = ("train05", "train15", "train")
USUAL_PART = "train15"
UNTRANSCRIBED_MINUTES = 60
PORTS = {  # of the usual part
    "port-keep": ("--tree", "keep"),
    "port-text": ("--text",),
    "port-words": ("--text",),
    "port-tune": ("--tune",),
    "port-untranscribed": ("--untranscribed",),
    "port-tune-untranscribed": ("--tune", "--untranscribed"),
}

FIELD = Table(
    {
        "wer": "WER %",
        "cer": "CER %",
        "tone_error": "tone error %",
        "cer_without_tones": "toneless CER %",
        "expected_cer": "expected CER %",
        "port_seconds": "port s",
        "decode_seconds": "decode s",
        "untranscribed_minutes": "untranscribed min",
    },
    "Ported from --source-model, or else from the default model. Accents that mark stress count as tones.",
)


def write_untranscribed(corpus: Path, folder: Path) -> float:
    """A data folder with no text, of up to an hour of `train` that the usual part lacks. Returns its minutes."""
    audio, speakers, used = (
        read_table(corpus / name, None, []) for name in ("train/wav.scp", "train/utt2spk", f"{USUAL_PART}/wav.scp")
    )
    rest = (
        Clip(key, speakers[key].value, (corpus / "train" / audio[key].value).resolve(), "")
        for key in shuffled(audio.keys() - used.keys(), "untranscribed")
    )
    if not (clips := first_minutes(rest, UNTRANSCRIBED_MINUTES)):
        raise BenchmarkError(f"{corpus / 'train'} has no speech besides that of {USUAL_PART}.")
    tables = {"wav.scp": {c.name: str(c.audio) for c in clips}, "utt2spk": {c.name: c.speaker for c in clips}}
    write_tables(folder, tables)
    return minutes_of(clips)


def write_text(corpus: Path, path: Path, as_list: bool) -> Path:
    """The transcripts of `train` that the usual part lacks, or a list of their words."""
    every, used = (read_table(corpus / part / "text", None, []) for part in ("train", USUAL_PART))
    lines = [row.value for key, row in every.items() if key not in used]
    lines = sorted({word for line in lines for word in line.split()}) if as_list else lines
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return path


def experiments(runs: Runs) -> Iterator[Experiment]:
    @cache
    def untranscribed(corpus: str) -> tuple[Path, float]:
        folder = runs.work / f"{corpus}-untranscribed"
        return folder, write_untranscribed(runs.bench / corpus, folder)

    def ported(corpus: str, part: str, name: str) -> Row:
        flags: list[object] = [*PORTS.get(name, ())]
        minutes = None
        if "--untranscribed" in flags:
            folder, minutes = untranscribed(corpus)
            flags.append(folder)
        if "--text" in flags:
            flags.append(write_text(runs.bench / corpus, runs.work / f"{corpus}-{name}.txt", name == "port-words"))
        model = runs.port_with_flags(corpus, part, name, *flags)
        score, seconds = runs.decode_with_model_alone(corpus, model)
        expected = pyasr.Model.load(model.path).expected_error
        return {key: score[key] for key in ("wer", "cer", "tone_error")} | {
            "cer_without_tones": None if score["tone_error"] is None else score["cer_without_tones"],
            "expected_cer": expected.cer if expected else None,
            "port_seconds": model.seconds,
            "decode_seconds": seconds,
            "untranscribed_minutes": minutes,
        }

    for corpus in CORPORA:
        for part in PARTS:
            for name in ("port", *(PORTS if part == USUAL_PART else ())):
                yield Experiment(f"field/{corpus}/{part}/{name}", FIELD, partial(ported, corpus, part, name), corpus)
