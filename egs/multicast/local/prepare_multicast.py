"""Make folders of whole recordings from Multi-CAST Jinghpaw. Those to be drafted lie apart from their ELAN files."""

import shutil
from pathlib import Path

from pyasr import InputError
from pyasr.recipes import run

TALES = {
    "train": ("galang", "hkaili", "manau", "nchyang", "nga"),
    "dev": ("hpaji", "shanngayi"),
    "test": ("chyeju", "ganu", "natga"),
}


def prepare(corpus: Path, data: Path) -> None:
    copies: dict[Path, Path] = {}
    for name, tales in TALES.items():
        truth = f"{name}_truth"
        for suffix, folders in {"mp3": (name, truth), "eaf": (truth,)}.items():
            for file in (f"mc_jinghpaw_{tale}.{suffix}" for tale in tales):
                if not (source := corpus / "cldf/media" / file).is_file():
                    raise InputError("it is missing. Name a clone of github.com/Multi-CAST/mcjinghpaw.", source)
                copies |= {data / folder / file: source for folder in ((name,) if name == "train" else folders)}
    for copy, source in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)


if __name__ == "__main__":
    run(prepare)
