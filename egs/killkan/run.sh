#!/usr/bin/env bash
# Ports the bundled model to Kichwa with 15 minutes of a radio drama and their spelling: no lexicon, no other text.
#
#   --corpus DIR   a clone of github.com/ctaguchi/killkan
#   --tune BOOL    also port with --tune, which needs PyTorch (false)
#   --stage N      start at stage N (1 to 4), with what an earlier run left in the work folder
#   --work DIR     where all results go (egs/killkan/work)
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
if [[ $tune == true ]]; then set_up av tune; else set_up av; fi

if begin 1 "part the chapters into sets"; then
  python "$_recipe/local/prepare_killkan.py" "$corpus" "$data"
fi

port_from_spelling 2 "$tune"
