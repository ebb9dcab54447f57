#!/usr/bin/env python3
"""The same as `python -m pyasr.recipes results-table`."""

import sys

from pyasr.recipes.__main__ import main

if __name__ == "__main__":
    main(["results-table", *sys.argv[1:]])
