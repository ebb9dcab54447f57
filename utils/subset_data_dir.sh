#!/usr/bin/env bash
# Copies a part of a data folder, in an environment that has pyasr. See --help.

exec python -m pyasr.recipes subset-data-dir "$@"
