#!/usr/bin/env bash
# Trains the models that come with pyasr, for wide-band and for telephone speech. RESULTS.md names their speech.
# usage: make_seeds.sh [--whisper false] LANGUAGES_TOML OUT
#
#   LANGUAGES_TOML   the source languages, such as data/languages.toml in the work folder of run.sh
#   OUT              the folder for the models; pyasr reads them from pyasr/_seeds
#   --whisper BOOL   also train seed-whisper, which downloads Whisper's weights (true)
set -euo pipefail
_utils=$(CDPATH='' cd "$(dirname "$0")/../../utils" && pwd)

whisper=true
source "$_utils/parse_options.sh"
[[ $# == 2 && -n $2 ]] || _refuse_option "name a languages.toml and a folder for the models."
[[ -f $1 ]] || _refuse_option "there is no file $1."
languages=$1 out=$2
set -- # or setup.sh would take the arguments for extras
source "$_utils/setup.sh"

pyasr train "$languages" -o "$out/seed-mfcc.model"
pyasr train "$languages" --front-end mfcc-8k --leaves 1500 --gaussians 8000 -o "$out/seed-mfcc-8k.model"
[[ $whisper != true ]] || pyasr train "$languages" --front-end whisper-base --network -o "$out/seed-whisper.model"
