#!/usr/bin/env bash
# Trains the models that come with pyasr, for wide-band and for telephone speech. RESULTS.md names their speech.
# usage: make_seeds.sh [--whisper false] [--w2v-bert false] LANGUAGES_TOML OUT
#
#   LANGUAGES_TOML   the source languages, such as data/languages.toml in the work folder of run.sh
#   OUT              the folder for the models; pyasr reads them from pyasr/_seeds
#   --whisper BOOL   also train seed-whisper, which downloads Whisper's weights (true)
#   --w2v-bert BOOL  also train seed-w2v-bert, which downloads 1 GB and takes an hour (as --whisper)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

whisper=true
w2v_bert=
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
[[ $# == 2 && -n $2 ]] || fail "name a languages.toml and a folder for the models. Try --help."
[[ -f $1 ]] || fail "there is no file $1."
languages=$1 out=$2
set_up

pyasr train "$languages" -o "$out/seed-mfcc.model"
pyasr train "$languages" --front-end mfcc-8k --leaves 1500 --gaussians 8000 -o "$out/seed-mfcc-8k.model"
[[ $whisper != true ]] || pyasr train "$languages" --front-end whisper-base --network -o "$out/seed-whisper.model"
[[ ${w2v_bert:-$whisper} != true ]] || pyasr train "$languages" --front-end w2v-bert --network -o "$out/seed-w2v-bert.model"
