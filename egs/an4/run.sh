#!/usr/bin/env bash
# Trains and tests on AN4, Carnegie Mellon's recordings of English letters and numbers.
#
#   --corpus DIR   the corpus, with etc/ and wav/ (github.com/cmusphinx/an4)
#   --stage N      start at stage N (1 to 4), with what an earlier run left in the work folder
#   --work DIR     where all results go (egs/an4/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 4 "$@"
check_folders corpus
[[ -n $corpus ]] || ((stage > 1)) || fail "name AN4's folder with --corpus. Try --help."
set_up
lexicon=(--lexicon "$data/lexicon.txt" --alphabet arpabet)

if begin 1 "read the transcripts and the dictionary"; then
  python "$_recipe/local/prepare_an4.py" "$corpus" "$data"
fi

if begin 2 "make a language model of the training text" "$data/lexicon.txt"; then
  pyasr lm "$data/train" "${lexicon[@]}" -o "$data/lm.arpa" >&2
fi

if begin 3 "train" "$data/lm.arpa"; then
  pyasr train "$data/train" "${lexicon[@]}" -o "$exp/an4.model" >&2
fi

if begin 4 "recognize the test speakers" "$exp/an4.model"; then
  recognize "all words equally likely" "" "$data/test" uniform --model "$exp/an4.model"
  recognize "trigram of the training text" "" "$data/test" trigram --model "$exp/an4.model" --lm "$data/lm.arpa"
  print_table "language model"
fi
