#!/usr/bin/env bash
# Ports the bundled model to Jinghpaw with five transcribed folk tales, and drafts other tales whole.
#
#   --corpus DIR   a clone of github.com/Multi-CAST/mcjinghpaw
#   --set NAME     the tales to draft: test, or dev to tune on (test)
#   --model NAME   the source model, such as seed-whisper (that of pyasr port)
#   --stage N      start at stage N (1 to 4), with what an earlier run left in the work folder
#   --work DIR     where all results go (egs/multicast/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
set=test
model=
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 4 "$@"
check_folders corpus
[[ -n $corpus ]] || ((stage > 1)) || fail "name the clone's folder with --corpus. Try --help."
[[ $set == test || $set == dev ]] || fail "--set is test or dev."
set_up

if begin 1 "part the tales into sets"; then
  python "$_recipe/local/prepare_multicast.py" "$corpus" "$data"
fi

if begin 2 "port with the ELAN files as they are" "$data/train"; then
  pyasr port "$data/train" --tier utterance ${model:+--model "$model"} -o "$exp/ported.model" >&2
fi

if begin 3 "draft the whole recordings" "$exp/ported.model"; then
  pyasr decode "$data/$set" --model "$exp/ported.model" -o "$exp/decode_$set" >&2
fi

if begin 4 "score the words, cuts, voices, confidences and search" "$exp/decode_$set"; then
  python "$_recipe/local/score_stories.py" "$data/${set}_truth" "$exp/decode_$set" "$exp/ported.model" |
    tee "$work/results.md"
fi
