#!/usr/bin/env bash
# Joins data folders, in an environment that has pyasr. See --help.

exec python -m pyasr.recipes combine-data "$@"
