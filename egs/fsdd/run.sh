#!/usr/bin/env bash
# Recognizes the Free Spoken Digit Dataset's native and non-native speakers, with models of either kind and of both.
# There are two folds, so that every speaker is tested, by models that have not heard them.
#
#   --corpus DIR   the corpus, with recordings/ and metadata.py (github.com/Jakobovski/free-spoken-digit-dataset)
#   --stage N      start at stage N (1 to 3), with what an earlier run left in the work folder
#   --work DIR     where all results go (egs/fsdd/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 3 "$@"
check_folders corpus
[[ -n $corpus ]] || ((stage > 1)) || fail "name the dataset's folder with --corpus. Try --help."
set_up

if begin 1 "part the speakers into two halves"; then
  python "$_recipe/local/prepare_fsdd.py" "$corpus" "$data"
fi

if begin 2 "train on each half" "$data/lm.arpa"; then
  for half in 1 2; do
    for kind in native non-native both; do
      pyasr train "$data/$half/$kind" --lexicon "$_recipe/conf/lexicon.txt" -o "$exp/$kind$half.model" >&2
    done
  done
fi

if begin 3 "recognize the other half" "$exp/both2.model"; then
  for kind in native non-native both; do
    for tested in native non-native; do
      for half in 1 2; do
        recognize "$kind" "$tested" "$data/$((3 - half))/$tested" "$kind${half}_$tested" \
          --model "$exp/$kind$half.model" --lm "$data/lm.arpa"
      done
    done
  done
  print_table "training speakers"
fi
