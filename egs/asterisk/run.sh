#!/usr/bin/env bash
# Trains on English, Spanish, French and Italian telephone prompts, and ports the model to Russian.
#
#   --stage N          start at stage N (1 to 7), with what an earlier run left in the work folder
#   --prompts DIR      Asterisk's prompts, in place of a download: for each of en, es, fr, it and ru, DIR holds at any
#                      depth core-sounds-XX.txt(.gz), and WAV files in a folder named XX or XX_*, or beside that text
#   --port-minutes N   how much Russian speech to port with (3)
#   --work DIR         where all results go (egs/asterisk/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

stage=1
prompts=
port_minutes=3.0
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 7 "$@"
check_folders prompts
set_up pronounce

if [[ -z $prompts ]] && begin 1 "download the prompts"; then
  unpack_debian "$work/prompts" asterisk-core-sounds-{en,es,fr,it,ru}{,-wav} ||
    fail "get the WAV archives of Asterisk's core sounds (downloads.asterisk.org/pub/telephony/sounds)," \
      "unpack each into a folder of its own, and give their parent as --prompts."
fi

if begin 2 "clean the transcripts, and set Russian test prompts aside" "${prompts:-$work/prompts}"; then
  python "$_recipe/local/prepare.py" "${prompts:-$work/prompts}" "$data" en es fr it ru --port-minutes "$port_minutes"
fi

if begin 3 "make the lexicons and the Russian language model" "$data/languages.toml"; then
  make_lexicon en en-us "$data/en/all"
  make_lexicon es es-419 "$data/es/all"
  make_lexicon fr fr-fr "$data/fr/all"
  make_lexicon it it "$data/it/all"
  make_lexicon ru ru "$data/ru/all"
  pyasr lm "$data/ru/not_test" --lexicon "$data/ru/lexicon.txt" -o "$data/ru/lm.arpa" >&2
fi

if begin 4 "train on four languages" "$data/ru/lm.arpa"; then
  pyasr train "$data/languages.toml" -o "$exp/source.model" >&2
fi

compare_porting 5 ru Russian
