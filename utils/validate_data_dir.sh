#!/usr/bin/env bash
# Checks a data folder, in an environment that has pyasr. See --help.

exec python -m pyasr.recipes validate-data-dir "$@"
