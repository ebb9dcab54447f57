"""Print the recipe's table. usage: results.py TEST EXP"""

import sys
from pathlib import Path

import pyasr

MODELS = {"source": "no Russian speech", "scratch": "trained from scratch", "ported": "ported"}


def main() -> None:
    test, exp = map(Path, sys.argv[1:])
    print(f"| {'model':20} | WER % | CER % |\n|{'-' * 22}|------:|------:|")
    for model, title in MODELS.items():
        score = pyasr.score(test, exp / f"decode_{model}")
        print(f"| {title:20} | {score.wer:5.1f} | {score.cer:5.1f} |")


if __name__ == "__main__":
    main()
