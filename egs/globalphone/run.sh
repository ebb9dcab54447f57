#!/usr/bin/env bash
# Schultz and Waibel's experiments on GlobalPhone: monolingual models, ML-sep, ML-mix and ML-tag on five languages, then
# ML-mix ported to Portuguese. This has not been run on the corpus, which is licensed: see RESULTS.md.
#
#   --corpus DIR        the corpus: a folder for each language, and the dictionaries up to two folders down
#   --sources "A B"     the source languages, by the codes of conf/languages.txt ("CR JA KO SP TU")
#   --target CODE       the language to port to (PO)
#   --port-sets "M:S"   the sets to port with, each of M minutes by S speakers ("15:8 25:8 45:8 45:16 90:16")
#   --texts DIR         more text for the language models, a sentence a line, in files named CODE.txt
#   --leaves N          the size of ML-mix, ML-tag and the target's own model; a source language's has half (3000)
#   --mixture N         Gaussians a leaf (32)
#   --stage N           start at stage N (1 to 8), with what an earlier run left in the work folder
#   --work DIR          where all results go (egs/globalphone/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
sources="CR JA KO SP TU"
target=PO
port_sets="15:8 25:8 45:8 45:16 90:16"
texts=
leaves=3000
mixture=32
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 8 "$@"
check_folders corpus texts
[[ -n $corpus ]] || ((stage > 1)) || fail "name GlobalPhone's folder with --corpus. Try --help."
read -ra languages <<<"$sources"
read -ra sets <<<"$port_sets"
((${#languages[@]} && ${#sets[@]})) || fail "neither --sources nor --port-sets can be empty."
set_up
trees=(keep new pdts)

# train NAME LEAVES CORPUS FLAG...
train() {
  pyasr train "${@:3}" --front-end mfcc-power-zcr --dimensions 32 --context 2 --criterion entropy \
    --leaves "$2" --gaussians $(($2 * mixture)) -o "$exp/$1.model" >&2
}

# test_on LANGUAGE ROW COLUMN MODEL FLAG...
test_on() {
  recognize "$2" "$3" "$data/$1/test" "$4_$1" --model "$exp/$4.model" --lexicon "$data/$1/lexicon.txt" \
    --lm "$data/$1/lm.arpa" "${@:5}"
}

if begin 1 "unpack the audio, read transcripts and dictionaries, and part the speakers 80:10:10"; then
  python "$_recipe/local/prepare_globalphone.py" "$corpus" "$data" --sources "${languages[@]}" --target "$target" \
    --port-sets "${sets[@]}"
fi

if begin 2 "make the language models" "$data/languages.toml"; then
  for language in "${languages[@]}" "$target"; do
    inputs=("$data/$language/lm.txt")
    [[ -z $texts || ! -f $texts/$language.txt ]] || inputs+=("$texts/$language.txt")
    pyasr lm "${inputs[@]}" --lexicon "$data/$language/lexicon.txt" -o "$data/$language/lm.arpa" >&2
  done
fi

if begin 3 "train a model for each source language" "$data/$target/lm.arpa"; then
  for language in "${languages[@]}"; do
    train "$language" $((leaves / 2)) "$data/$language/train" --lexicon "$data/$language/lexicon.txt"
  done
fi

if begin 4 "train ML-sep, ML-mix and ML-tag" "$data/languages.toml"; then
  train sep $((leaves / 2 * ${#languages[@]})) "$data/languages.toml" --sharing sep
  train mix "$leaves" "$data/languages.toml" --sharing mix
  train tag "$leaves" "$data/languages.toml" --sharing tag
fi

if begin 5 "recognize the source languages" "$exp/tag.model"; then
  for language in "${languages[@]}"; do
    test_on "$language" monolingual "$language" "$language"
    for sharing in sep mix tag; do
      test_on "$language" "ML-$sharing" "$language" "$sharing" --language "$language"
    done
  done
  print_table model results_sources.md
fi

if begin 6 "train on all of the target's speech, for comparison" "$data/$target/lm.arpa"; then
  train "$target" "$leaves" "$data/$target/train" --lexicon "$data/$target/lexicon.txt"
fi

if begin 7 "port ML-mix" "$exp/mix.model"; then
  for set in "${sets[@]}"; do
    for tree in "${trees[@]}"; do
      pyasr port "$data/$target/port_${set/:/_}" --lexicon "$data/$target/lexicon.txt" --model "$exp/mix.model" \
        --no-network --augment 0 --tree "$tree" -o "$exp/${tree}_${set/:/_}.model" >&2
    done
  done
fi

if begin 8 "recognize the target" "$exp/pdts_${sets[0]/:/_}.model"; then
  test_on "$target" none "tree keep" mix
  for set in "${sets[@]}"; do
    for tree in "${trees[@]}"; do
      test_on "$target" "${set%:*} minutes, ${set#*:} speakers" "tree $tree" "${tree}_${set/:/_}"
    done
  done
  test_on "$target" "all, from scratch" "tree new" "$target"
  print_table "$target speech"
fi
