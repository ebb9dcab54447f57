#!/usr/bin/env python3
"""The same as `python -m pyasr.recipes make-lexicon`."""

import sys

from pyasr.recipes.__main__ import main

if __name__ == "__main__":
    main(["make-lexicon", *sys.argv[1:]])
