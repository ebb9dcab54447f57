#!/usr/bin/env bash
# Fischer et al.'s experiments: native speech of five languages for the recognition of non-native English, by merging the
# languages' Gaussians, by a common tree alone, and by pooling their speech.
#
#   --corpus DIR        a Common Voice release of any size, in place of the open corpora
#   --downloads DIR     where the open corpora are kept (egs/papers/work)
#   --minutes N         at most so much speech of each language (all)
#   --test-minutes N    at most so much of each test set (all)
#   --others "A B"      the languages beside English; the first two also make bilingual models ("fr de it es")
#   --prior-weight X    the weight of the sub-phone prior (0.2)
#   --stage N           start at stage N (1 to 6), with what an earlier run left in the work folder
#   --work DIR          where all results go (egs/fischer/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
downloads=
minutes=inf
test_minutes=inf
others="fr de it es"
prior_weight=0.2
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 6 "$@"
check_folders corpus
source "$_recipe/../papers/papers.sh" || fail "copy egs/ as a whole: this recipe uses its other folders."
read -ra languages <<<"en $others"
((${#languages[@]} > 2)) || fail "--others needs at least two languages."
set_up pronounce av
digits=(en/test_digits_{isolated,children,native})
sentences=(en/test_sentences_{adults,children})

# train NAME CORPUS FLAG...
train() {
  pyasr train "${@:2}" --front-end mfcc-8k --no-lda --no-mllt --no-speaker-adaptive -o "$exp/$1.model" >&2
}

# hear_digits SYSTEM MODEL FLAG...: any string of digits, all equally likely.
hear_digits() {
  local part
  for part in "${digits[@]}"; do test_on "$part" "$1" "$2" --lexicon "$data/digits_reduced.txt" "${@:3}"; done
}

# hear_all SYSTEM MODEL FLAG...: the digits by ranks, as in the paper, and the sentences by densities, which is quicker.
hear_all() {
  local part
  hear_digits "$@" --scoring rank
  for part in "${sentences[@]}"; do test_on "$part" "$@" --lm "$data/en/sentences.arpa"; done
}

if begin 1 "get the speech, and hold out speakers or sentences"; then
  fetch_open_speech "${languages[@]}"
  clone jimbozhang/speechocean762 Jakobovski/free-spoken-digit-dataset
  prepare_languages --sources "${languages[@]}" --native-english
  run_local "$_recipe/local/prepare_non_native.py" "$downloads" "$data/en" --test-minutes "$test_minutes"
fi

if begin 2 "make the lexicons, the reduced phone set and the language model" "$data/en/lm_sentences.txt"; then
  make_lexicons_and_lms
  pyasr phones "$data/languages.toml" --units reduced -o "$data/reduced" --json >"$data/phones.json"
  words='^(zero|one|two|three|four|five|six|seven|eight|nine)[[:space:]]'
  grep -E "$words" "$data/en/lexicon.txt" >"$data/digits_ipa.txt"
  grep -E "$words" "$data/reduced/en.lexicon.txt" >"$data/digits_reduced.txt"
  pyasr lm "$data/en/lm_sentences.txt" --lexicon "$data/en/lexicon.txt" -o "$data/en/sentences.arpa" >&2
fi

if begin 3 "train" "$data/en/sentences.arpa"; then
  all=$data/reduced/languages.toml english=("$data/en/train" --lexicon "$data/reduced/en.lexicon.txt")
  bic=(--mixture-sizes bic)
  train merged "$all" "${bic[@]}" --gaussians-by-language
  train M7 "$all" "${bic[@]}"
  train M5 "${english[@]}" "${bic[@]}"
  train M6 "${english[@]}" "${bic[@]}" --tree-from "$exp/M7.model"
  train by_frames "$all"
  train ipa "$data/languages.toml" "${bic[@]}"
fi

if begin 4 "recognize with some languages' Gaussians on the common tree" "$exp/ipa.model"; then
  hear_all M1 merged --language en --gaussians-of en
  hear_digits M2 merged --language en --scoring rank --gaussians-of "en,${languages[1]}"
  hear_digits M3 merged --language en --scoring rank --gaussians-of "en,${languages[2]}"
  hear_all M4 merged --language en
  hear_digits prior merged --language en --scoring rank --prior-weight "$prior_weight"
fi

if begin 5 "recognize with English alone, on the common tree, and with all speech pooled" "$exp/ipa.model"; then
  hear_all M5 M5
  hear_all M6 M6
  hear_all M7 M7 --language en
  hear_digits by_frames by_frames --language en --scoring rank
  hear_digits ipa ipa --language en --scoring rank --lexicon "$data/digits_ipa.txt"
fi

describe_tables() {
  local foreign=("${digits[@]:0:2}") native=${digits[2]} part
  claim "digits: English → all Gaussians (M1 → M4)" 22.4 M1 M4 "${foreign[@]}"
  claim "the same, native speakers" 29.4 M1 M4 "$native"
  claim "digits: own → common tree (M5 → M6)" 29.9 M5 M6 "${foreign[@]}"
  claim "the same, native speakers" 0.0 M5 M6 "$native"
  claim "digits: English → pooled speech (M5 → M7)" 18.0 M5 M7 "${foreign[@]}"
  claim "the same, native speakers" -8.6 M5 M7 "$native"
  for part in "${sentences[@]}"; do
    claim "sentences, ${part##*_}: M1 → M4" 22.4 M1 M4 "$part"
    claim "sentences, ${part##*_}: M5 → M6" 29.9 M5 M6 "$part"
    claim "sentences, ${part##*_}: M5 → M7" 18.0 M5 M7 "$part"
  done
  claim "digits: ranks → ranks and the prior" 5.0 M4 prior "${foreign[@]}"
  claim "digits: mixture sizes by frames → by BIC" "" by_frames M7 "${foreign[@]}"
  claim "digits: IPA → the reduced set" "" ipa M7 "${foreign[@]}"
  table "Digits (tables 4 and 6); the paper has non-native speakers, then native ones" "${digits[@]}"
  errors "M1, English Gaussians" "9.62, 6.40" M1
  errors "M2, with those of ${languages[1]}" "–, 6.60" M2
  errors "M3, with those of ${languages[2]}" "–, 7.26" M3
  errors "M4, with all" "7.47, 4.52" M4
  errors "M4 with the prior" "" prior
  errors "M5, English alone" "5.51, 2.91" M5
  errors "M6, on the common tree" "3.86, 2.91" M6
  errors "M7, pooled speech" "4.52, 3.16" M7
  errors "M7, mixture sizes by frames" "" by_frames
  errors "M7, IPA units" "" ipa
  table "Sentences" "${sentences[@]}"
  for part in M1 M4 M5 M6 M7; do errors "$part" "" "$part"; done
  fact "the languages' own phones (table 1; the paper has seven languages)" 356 "$data/phones.json" common_set own total
  fact "reduced set" 76 "$data/phones.json" common_set reduced total
  fact "compression, %" 78.7 "$data/phones.json" common_set compression total
  fact "phones of one language alone (table 2)" 30 "$data/phones.json" common_set unique total
}

if begin 6 "set the errors beside the paper's" "$exp/decode/ipa"; then
  print_tables describe_tables
fi
