"""Ports and decodes with the bundled models of an installed pyasr, on synthetic speech, in the current folder.

Given the folder in which docs/examples/cpp-program was built, it also runs the examples for C++.
"""

import subprocess
import sys
from pathlib import Path

from editing import fetch, served
from synthetic import TARGET, Corpus, speak, write_corpus

import pyasr

CHECKOUT = Path(__file__).resolve().parents[1]

# In percent. Guessing gives over 90, and Whisper was not made for tones.
MOST_ERRORS = {"seed-mfcc": 15, "seed-whisper": 50}


def run(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def port_and_decode(seed: str, train: Corpus, test: Corpus) -> None:
    command, model = Path(sys.executable).with_name("pyasr"), f"ported-{seed}.model"
    quickly = ["--augment", 0, "--no-estimate"]
    run(command, "port", train.folder, "--lexicon", train.lexicon, "--model", seed, *quickly, "-o", model)
    run(command, "decode", test.folder, "--model", model, "-o", f"decoded-{seed}")
    wer = pyasr.score(test.folder, f"decoded-{seed}").wer
    print(f"{seed}: WER {wer:.1f}%")
    assert wer < MOST_ERRORS[seed]


def serve_page(test: Corpus) -> None:
    with served(test.folder) as (address, _):
        assert [fetch(address + name)[0] for name in ("", "main.js", "style.css")] == [200] * 3


def run_steps(programs: Path) -> None:
    """The examples that take no input say what they print."""
    for name in ("score_frames", "find_paths", "grow_tree", "adapt_means"):
        _, promised = (CHECKOUT / f"docs/examples/cpp-program/{name}.cc").read_text("utf-8").split("// It prints:\n")
        printed = run(programs / name)
        assert printed == promised.replace("// ", ""), f"{name} printed:\n{printed}"


def recognize(programs: Path, seed: str, test: Corpus) -> None:
    wavs = [test.folder / f"{name}.wav" for name in test.utterances]
    printed = run(programs / "recognize_wav", "--weights", "weights", f"ported-{seed}.model", *wavs)
    words = [line.split()[-1] for line in printed.splitlines()]
    decoded = [
        word for line in Path(f"decoded-{seed}/text").read_text("utf-8").splitlines() for word in line.split()[1:]
    ]
    print(f"recognize_wav with {seed}: {' '.join(words)}")
    assert words == decoded


def run_examples(programs: Path, test: Corpus) -> None:
    import tempo

    name, said = next(iter(test.utterances.items()))
    model, wav = "ported-seed-mfcc.model", str(test.folder / f"{name}.wav")
    words = [
        line.split()
        for line in run(programs / "align_wav", model, wav, said.text).splitlines()
        if line.startswith("word")
    ]
    for (_, start, end, label), true in zip(words, said.words, strict=True):
        print(f"align_wav: {label} {start}-{end}, truly {true.start:.3f}-{true.end:.3f}")
        assert label == true.label and abs(float(start) - true.start) < 0.05 and abs(float(end) - true.end) < 0.05

    true_tempo = len(said.phones) / sum(phone.end - phone.start for phone in said.phones)
    found = tempo.phones_per_second(tempo.Model(model), wav, said.text)
    print(f"tempo: {found:.1f} phones a second, truly {true_tempo:.1f}")
    assert abs(found / true_tempo - 1) < 0.1


def main() -> None:
    package = Path(pyasr.__file__).resolve().parent
    assert CHECKOUT not in package.parents, "this is the checkout's pyasr, not an installed one"
    for name in ("py.typed", "_core/hmm.pyi", "_report/templates/page.html", "_seeds/seed-w2v-bert.model"):
        assert (package / name).is_file(), name
    train = write_corpus(Path("train").resolve(), TARGET, speak(TARGET, "train", speakers=2, each=8))
    test = write_corpus(Path("test").resolve(), TARGET, speak(TARGET, "test", speakers=1, each=4))
    for seed in MOST_ERRORS:
        port_and_decode(seed, train, test)
    serve_page(test)
    if len(sys.argv) > 1:
        programs = Path(sys.argv[1]).resolve()
        run_steps(programs)
        pyasr.download(model="seed-whisper", output="weights")
        for seed in MOST_ERRORS:
            recognize(programs, seed, test)
        run_examples(programs, test)


if __name__ == "__main__":
    main()
