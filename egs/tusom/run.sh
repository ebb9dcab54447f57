#!/usr/bin/env bash
# Ports the bundled model to East Tusom with 15 minutes of words in IPA, tones included: no lexicon, no other text.
#
#   --corpus DIR   a clone of github.com/dmort27/tusom2021
#   --tune BOOL    also port with --tune, which needs PyTorch (false)
#   --stage N      start at stage N (1 to 4), with what an earlier run left in the work folder
#   --work DIR     where all results go (egs/tusom/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
tune=false
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 4 "$@"
check_folders corpus
[[ -n $corpus ]] || ((stage > 1)) || fail "name the clone's folder with --corpus. Try --help."
if [[ $tune == true ]]; then set_up recipes tune; else set_up recipes; fi

if begin 1 "part the words into sets"; then
  python "$_recipe/local/prepare_tusom.py" "$corpus" "$data"
fi

port_from_spelling 2 "$tune" --tones
