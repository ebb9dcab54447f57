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
_utils=$_recipe/../../utils

stage=1
prompts=
port_minutes=3
work=$_recipe/work
source "$_utils/parse_options.sh"

fail() { echo "$0: $*" >&2 && exit 2; }
(($# == 0)) || fail "\"$1\" is not an option. Try --help."
((stage <= 7)) || fail "there is no stage $stage: the last is 7."
[[ -z $prompts || -d $prompts ]] || fail "--prompts: there is no folder $prompts."

source "$_utils/setup.sh" pronounce
SECONDS=0
data=$work/data exp=$work/exp

# Whether stage $1 is to run. Its title is $2, and $3 is the last thing that the stage before it makes.
begin() {
  ((stage <= $1)) || return 1
  [[ -z ${3:-} || -e $3 ]] || fail "stage $1 needs $3: start at an earlier stage."
  printf '\n== Stage %d: %s\n' "$1" "$2" >&2
}

if [[ -z $prompts ]] && begin 1 "download the prompts"; then
  "$_recipe/local/download.sh" "$work/prompts" en es fr it ru
fi

if begin 2 "clean the transcripts, and set Russian test prompts aside" "${prompts:-$work/prompts}"; then
  python "$_recipe/local/prepare.py" "${prompts:-$work/prompts}" "$data" en es fr it ru --port-minutes "$port_minutes"
fi

if begin 3 "make the lexicons and the Russian language model" "$data/languages.toml"; then
  make_lexicon() { python "$_utils/make_lexicon.py" "$data/$1/all" -o "$data/$1/lexicon.txt" "${@:2}"; }
  make_lexicon en --language en-us
  make_lexicon es --language es-419
  make_lexicon fr --language fr-fr
  make_lexicon it --language it
  make_lexicon ru --language ru --corrections "$_recipe/conf/russian_phones.txt"
  pyasr lm "$data/ru/not_test" --lexicon "$data/ru/lexicon.txt" -o "$data/ru/lm.arpa"
fi

if begin 4 "train on four languages" "$data/ru/lm.arpa"; then
  pyasr train "$data/languages.toml" -o "$exp/source.model"
fi

if begin 5 "train on the Russian minutes alone, for comparison" "$exp/source.model"; then
  pyasr train "$data/ru/train" --lexicon "$data/ru/lexicon.txt" -o "$exp/scratch.model"
fi

if begin 6 "port to Russian with the same minutes" "$exp/scratch.model"; then
  pyasr port "$data/ru/train" --lexicon "$data/ru/lexicon.txt" --model "$exp/source.model" -o "$exp/ported.model"
fi

if begin 7 "recognize the Russian test prompts with each model" "$exp/ported.model"; then
  for model in source scratch ported; do
    pyasr decode "$data/ru/test" --model "$exp/$model.model" --lexicon "$data/ru/lexicon.txt" --lm "$data/ru/lm.arpa" \
      -o "$exp/decode_$model"
  done
  printf '\nDone in %d s.\n\n' "$SECONDS" >&2
  python "$_recipe/local/results.py" "$data/ru/test" "$exp" | tee "$work/results.md"
fi
