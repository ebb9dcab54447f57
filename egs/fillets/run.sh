#!/usr/bin/env bash
# Trains on the Dutch dialogues of the game Fish Fillets and ports the model to the Czech ones, or the other way round.
#
#   --corpus DIR       the game's data, in place of a download: DIR holds script/ and sound/, at any depth
#   --target cs|nl     the language to port to (cs); the other is the source
#   --port-minutes N   at most so much of the target to port with (10)
#   --test-minutes N   at most so much of the target to test on (10)
#   --stage N          start at stage N (1 to 7), with what an earlier run left in the work folder
#   --work DIR         where all results go (egs/fillets/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
target=cs
port_minutes=10.0
test_minutes=10.0
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 7 "$@"
check_folders corpus
case $target in
  cs) other=nl name=Czech ;;
  nl) other=cs name=Dutch ;;
  *) fail "--target is cs or nl, not \"$target\"." ;;
esac
set_up pronounce

if [[ -z $corpus ]] && begin 1 "download the game's data"; then
  unpack_debian "$work/game" fillets-ng-data{,-cs,-nl} ||
    fail "get the data of Fish Fillets NG, with Czech and Dutch speech, and give its folder as --corpus."
fi

if begin 2 "read the dialogues, and set some levels aside for the test" "${corpus:-$work/game}"; then
  python "$_recipe/local/prepare_fillets.py" "${corpus:-$work/game}" "$data" "$other" "$target" \
    --port-minutes "$port_minutes" --test-minutes "$test_minutes"
fi

if begin 3 "make the lexicons and the $name language model" "$data/$target/lm.txt"; then
  make_lexicon "$other" "$other" "$data/$other/all"
  make_lexicon "$target" "$target" "$data/$target/lm.txt" "$data/$target/test"
  pyasr lm "$data/$target/lm.txt" --lexicon "$data/$target/lexicon.txt" -o "$data/$target/lm.arpa" >&2
fi

if begin 4 "train on the source language" "$data/$target/lm.arpa"; then
  pyasr train "$data/languages.toml" -o "$exp/source.model" >&2
fi

compare_porting 5 "$target" "$name"
