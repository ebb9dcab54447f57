#!/usr/bin/env bash
# Trains exp/source.model on languages of a Common Voice release, and ports it to one more if that is named.
# usage: run.sh --corpus DIR [OPTION...] [-- FLAG...]      the flags go to `pyasr train` for the source model
#
#   --corpus DIR       a release: a folder for each locale, with clips/ and validated.tsv or train.tsv
#   --sources "A B"    the locales to train on (all that can be pronounced, but for the target's language)
#   --clones DIR       a folder with clones of yoruba_speech_project, Amharic-ASR-Dataset or Swahili-Speech: more sources
#   --for-seeds BOOL   only prepare the sources, for make_seeds.sh, and none of conf/held_out.txt (false)
#   --prepared FILE    a languages.toml of data folders and lexicons to train on, in place of --sources
#   --model MODEL      a file or a bundled name, such as seed-mfcc, to port in place of training on sources
#   --target LOCALE    the language to port to (none)
#   --lexicons DIR     IPA lexicons named LOCALE.txt, used in place of espeak-ng
#   --minutes N        at most so much speech of each source language (60)
#   --port-minutes N   at most so much of the target to port with (15)
#   --test-minutes N   at most so much of the target to test on (15)
#   --stage N          start at stage N (1 to 6), with what an earlier run left in the work folder
#   --work DIR         where all results go (egs/commonvoice/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
sources=
clones=
for_seeds=false
prepared=
model=
target=
lexicons=
minutes=60.0
port_minutes=15.0
test_minutes=15.0
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
[[ ${1:--} == -* ]] || fail "\"$1\" is not an option. Put several locales in quotes, or try --help."
check_command_line 6
check_folders corpus lexicons clones
[[ -z $prepared || -f $prepared ]] || fail "--prepared: there is no file $prepared."
[[ -z $prepared || -z $sources ]] || fail "--prepared and --sources both name the source languages: give one."
[[ -z $model || -z $prepared$sources$* ]] || fail "--model is trained already: it takes no sources and no flags."
[[ -z $clones || -z $prepared$model ]] || fail "--clones adds source languages: it cannot go with --prepared or --model."
[[ $for_seeds != true || -z $prepared$model$target$* ]] || fail "--for-seeds trains nothing: it takes only sources."
[[ -z $model || -n $target ]] || fail "--model needs --target."
[[ -n $target ]] || ((stage <= 3)) || fail "stage $stage needs --target."

if [[ -n $prepared && -z $target ]]; then
  [[ -z $corpus ]] || fail "with --prepared, --corpus serves only a target: name one with --target."
  set_up
else
  [[ -n $corpus ]] || ((stage > 1)) || fail "name the release's folder with --corpus. Try --help."
  set_up pronounce recipes

  if begin 1 "choose the clips"; then
    options=(--sources "$sources" --target "$target" ${clones:+--clones "$clones"})
    [[ $for_seeds != true ]] || options+=(--for-seeds)
    python "$_recipe/local/prepare_commonvoice.py" "$corpus" "$data" "${options[@]}" \
      ${prepared:+--prepared "$prepared"} ${model:+--model "$model"} ${lexicons:+--lexicons "$lexicons"} \
      --minutes "$minutes" --port-minutes "$port_minutes" --test-minutes "$test_minutes"
  fi
  # Otherwise a later stage could port to a language that stage 1 took for a source.
  [[ -f $data/target.txt && $(<"$data/target.txt") == "$target${model:+ from $model}" ]] ||
    fail "$data was not prepared for the target \"$target\"${model:+ and the model $model}: start at stage 1."

  if begin 2 "make the lexicons, and the target's language model" "$data/voices.txt"; then
    while read -r locale voice <&3; do
      texts=("$data/$locale/train")
      [[ $locale != "$target" ]] || texts=("$data/$locale/lm.txt" "$data/$locale/test")
      make_lexicon "$locale" "$voice" "${texts[@]}"
    done 3<"$data/voices.txt"
    [[ -z $target ]] ||
      pyasr lm "$data/$target/lm.txt" --lexicon "$data/$target/lexicon.txt" -o "$data/$target/lm.arpa" >&2
  fi
fi

[[ $for_seeds != true ]] || exit 0

if [[ -z $model ]] && begin 3 "train on the source languages" "${prepared:-$data/languages.toml}"; then
  pyasr train "${prepared:-$data/languages.toml}" -o "$exp/source.model" "$@" >&2
fi

[[ -z $target ]] || compare_porting 4 "$target" "$target" "$model"
