#!/usr/bin/env bash
# Stüker's experiments with letters as units: a multilingual model, its LDA and its tree in single languages, and porting it
# by label training, by PDTS, and by PDTS after pruning.
#
#   --corpus DIR        a Common Voice release of any size, in place of the open corpora
#   --downloads DIR     where the open corpora are kept (egs/papers/work)
#   --minutes N         at most so much speech of each source language (all)
#   --test-minutes N    at most so much of each test set (all)
#   --sources "A B"     the source languages ("en ru es cs fr it")
#   --tested "A B"      those of them that are tested too ("en ru es")
#   --target LOCALE     the language to port to (nl)
#   --port-minutes N    at most so much of its speech (120)
#   --leaves N          the size of the multilingual tree; PDTS adds half as many (3000)
#   --thresholds "A B"  the counts at which to prune; the dev set chooses one ("10 25 50 100 200")
#   --stage N           start at stage N (1 to 7), with what an earlier run left in the work folder
#   --work DIR          where all results go (egs/stueker/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
downloads=
minutes=inf
test_minutes=inf
sources="en ru es cs fr it"
tested="en ru es"
target=nl
port_minutes=120.0
leaves=3000
thresholds="10 25 50 100 200"
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 7 "$@"
check_folders corpus
source "$_recipe/../papers/papers.sh" || fail "copy egs/ as a whole: this recipe uses its other folders."
read -ra languages <<<"$sources"
read -ra known <<<"$tested"
read -ra counts <<<"$thresholds"
((${#known[@]} && ${#counts[@]})) || fail "neither --tested nor --thresholds can be empty."
for language in "${known[@]}"; do
  [[ " $sources " == *" $language "* ]] || fail "--tested: \"$language\" is not among the --sources."
done
set_up pronounce av

# train NAME CORPUS FLAG...
train() { pyasr train "${@:2}" --graphemes --no-mllt --no-speaker-adaptive -o "$exp/$1.model" >&2; }

# port NAME FLAG...: along the alignment of the target's own model, with none of what pyasr adds to the paper.
port() {
  pyasr port "$data/$target/train" --graphemes --model "$exp/mix_cd.model" --labels-from "$exp/cd_$target.model" \
    --no-network --no-estimate --augment 0 --no-speaker-adaptive --rounds 4 "${@:2}" -o "$exp/$1.model" >&2
}

# hear SET SYSTEM [MODEL FLAG...]
hear() { test_on "$1" "$2" "${3:-$2}" --lm "$data/${1%/*}/lm.arpa" "${@:4}"; }

grown=(--criterion entropy --new-leaves $((leaves / 2)))
shifted=("${grown[@]}" --update ml --leaf-start larger)
retrained=("${shifted[@]}" --source-speech "$data/languages.toml")

if begin 1 "get the speech, and hold out speakers or sentences"; then
  fetch_open_speech "${languages[@]}" "$target"
  prepare_languages --sources "${languages[@]}" --targets "$target" --target-minutes "$port_minutes" --dev
fi

if begin 2 "make the language models" "$data/voices.txt"; then
  make_lexicons_and_lms
fi

if begin 3 "train ML-mix without context and with it" "$data/lexicons.done"; then
  train mix_ci "$data/languages.toml" --dimensions 32 --context 0
  train mix_cd "$data/languages.toml" --dimensions 32 --criterion entropy --leaves "$leaves"
  for kind in ci cd; do
    for language in "${known[@]}"; do hear "$language/test" "mix_$kind" "mix_$kind" --language "$language"; done
    hear "$target/test" "mix_$kind"
  done
fi

if begin 4 "train each language alone: with its own parts, with ML-mix's LDA, and with its tree too" "$exp/mix_cd.model"; then
  for language in "${known[@]}" "$target"; do
    speech=$data/$language/train lda=(--lda-from "$exp/mix_cd.model")
    train "ci_$language" "$speech" --dimensions 32 --context 0
    train "cd_$language" "$speech" --dimensions 32 --criterion entropy
    train "lda_ci_$language" "$speech" "${lda[@]}" --context 0
    train "lda_cd_$language" "$speech" "${lda[@]}" --criterion entropy
    train "tree_$language" "$speech" "${lda[@]}" --tree-from "$exp/mix_cd.model"
    for system in ci cd lda_ci lda_cd tree; do hear "$language/test" "$system" "${system}_$language"; done
  done
fi

if begin 5 "port, and try each threshold on the dev set" "$exp/tree_$target.model"; then
  port naive --tree keep --update ml
  port pdts "${retrained[@]}"
  for count in "${counts[@]}"; do port "pruned_$count" "${retrained[@]}" --prune "$count"; done
  for system in naive pdts "${counts[@]/#/pruned_}"; do hear "$target/dev" "$system"; done
  fewest_errors "$target/dev" "${counts[@]/#/pruned_}" >"$exp/best.part"
  mv "$exp/best.part" "$exp/best.txt"
fi

if begin 6 "port without the source's speech and with pyasr's smoothing, and test" "$exp/best.txt"; then
  best=$(<"$exp/best.txt")
  port shifted "${shifted[@]}"
  port smoothed "${grown[@]}"
  port smoothed_pruned "${grown[@]}" --prune "${best#pruned_}"
  for system in naive pdts "$best" shifted smoothed smoothed_pruned; do hear "$target/test" "$system"; done
fi

describe_tables() {
  local own=("${known[@]/%//test}") new=$target/test best count
  best=$(<"$exp/best.txt")
  claim "label training → PDTS" 8.8 naive pdts "$new"
  claim "PDTS → pruned first, at ${best#pruned_}" 7.4 pdts "$best" "$new"
  claim "the same with pyasr's smoothing" "" smoothed smoothed_pruned "$new"
  claim "PDTS: shifted means → retraining on the sources" "" shifted pdts "$new"
  claim "the paper's PDTS → pyasr's" "" pdts smoothed "$new"
  claim "own → multilingual LDA, target" 2.6 cd lda_cd "$new"
  claim "own → multilingual LDA, sources" -0.5 cd lda_cd "${own[@]}"
  claim "own → multilingual LDA and tree, target" -59.7 cd tree "$new"
  claim "own → multilingual LDA and tree, sources" -6.2 cd tree "${own[@]}"
  table "Single languages (tables 2 to 6); the paper's are English, Russian, Spanish and German" "${own[@]}" "$new"
  errors "own model, no context" "60.2, 56.5, 36.3, 47.1" ci
  errors "own model" "18.5, 39.0, 18.3, 15.4" cd
  errors "ML-mix, no context" "74.7, 69.2, 48.2, 92.2" mix_ci
  errors ML-mix "26.7, 43.2, 18.3, 82.4" mix_cd
  errors "ML-mix's LDA, no context" "59.9, 56.5, 36.5, 45.8" lda_ci
  errors "ML-mix's LDA" "18.8, 39.4, 18.1, 15.0" lda_cd
  errors "ML-mix's LDA and tree" "21.0, 41.9, 17.6, 24.6" tree
  table "Porting (table 7)" "$target/dev" "$new"
  errors "label training" "38.6, 38.6" naive
  errors PDTS "36.0, 35.2" pdts
  for count in "${counts[@]}"; do
    errors "pruned at $count, then PDTS" "$( ((count != 50)) || echo "32.8, 32.6")" "pruned_$count"
  done
  errors "PDTS with shifted means" "" shifted
  errors "PDTS with pyasr's smoothing" "" smoothed
  errors "the same, pruned at ${best#pruned_}" "" smoothed_pruned
}

if begin 7 "set the errors beside the paper's" "$exp/decode/smoothed_pruned"; then
  print_tables describe_tables
fi
