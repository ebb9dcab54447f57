#!/usr/bin/env bash
# Schultz and Waibel's experiments of 1998 and 2001: ways to share five languages' phones, transfer to a new language with
# and without training on it, and the ladder of porting methods S1 to S14.
#
#   --corpus DIR        a Common Voice release of any size, in place of the open corpora
#   --downloads DIR     where the open corpora are kept (egs/papers/work)
#   --minutes N         at most so much speech of each source language (all)
#   --test-minutes N    at most so much of each test set (all)
#   --sources "A B"     the source languages ("cs es fr it ru")
#   --target LOCALE     the language of the transfer of 1998 (de)
#   --amounts "M N"     its minutes of training speech, before all of it is used ("11 54")
#   --ladder LOCALE     the language of the ladder, which needs 16 speakers (ko)
#   --leaves N          the size of the multilingual models; a monolingual one has half (1500; the papers have 3000)
#   --mixture N         Gaussians a leaf (8; the papers have 16 and 32)
#   --stage N           start at stage N (1 to 9), with what an earlier run left in the work folder
#   --work DIR          where all results go (egs/schultz_waibel/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
downloads=
minutes=inf
test_minutes=inf
sources="cs es fr it ru"
target=de
amounts="11 54"
ladder=ko
leaves=1500
mixture=8
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 9 "$@"
check_folders corpus
source "$_recipe/../papers/papers.sh" || fail "copy egs/ as a whole: this recipe uses its other folders."
read -ra languages <<<"$sources"
read -ra parts <<<"$amounts"
((${#languages[@]} > 1 && ${#parts[@]})) || fail "give at least two --sources, and some --amounts."
set_up pronounce av
large=$((leaves / 2 * ${#languages[@]})) # as all monolingual models together
paper=(--front-end mfcc-power-zcr --dimensions 32 --no-mllt --no-speaker-adaptive)
quinphones=(--context 2 --criterion entropy)

# train NAME LEAVES CORPUS FLAG...
train() {
  pyasr train "${@:3}" "${paper[@]}" "${quinphones[@]}" --leaves "$2" --gaussians $(($2 * mixture)) -o "$exp/$1.model" >&2
}

# train_on NAME LANGUAGE PART FLAG...: of the size that the speech allows.
train_on() {
  pyasr train "$data/$2/$3" --lexicon "$data/$2/lexicon.txt" "${paper[@]}" "${quinphones[@]}" "${@:4}" \
    -o "$exp/$1.model" >&2
}

# port NAME LANGUAGE PART SOURCE FLAG...: with none of what pyasr adds to the papers.
port() {
  pyasr port "$data/$2/$3" --lexicon "$data/$2/lexicon.txt" --model "$exp/$4.model" --no-network --no-estimate \
    --augment 0 --no-speaker-adaptive --leaf-start parent "${@:5}" -o "$exp/$1.model" >&2
}

# hear LANGUAGE SYSTEM [MODEL FLAG...]
hear() { test_on "$1/test" "$2" "${3:-$2}" --lexicon "$data/$1/lexicon.txt" --lm "$data/$1/lm.arpa" "${@:4}"; }

if begin 1 "get the speech, and hold out speakers or sentences"; then
  fetch_open_speech "${languages[@]}" "$target" "$ladder"
  prepare_languages --sources "${languages[@]}" --targets "$target" "$ladder" \
    --sizes "${parts[@]/#/$target=}" "$ladder="{15:8,25:8,45:8,45:16,90:16}
fi

if begin 2 "make the lexicons and language models" "$data/voices.txt"; then
  make_lexicons_and_lms
fi

if begin 3 "train a model for each source, and the multilingual ones" "$data/lexicons.done"; then
  for language in "${languages[@]}"; do
    train "mono_$language" $((leaves / 2)) "$data/$language/train" --lexicon "$data/$language/lexicon.txt"
  done
  for sharing in sep mix tag; do
    train "$sharing" "$leaves" "$data/languages.toml" --sharing "$sharing"
  done
  train tag_shared "$leaves" "$data/languages.toml" --sharing tag --codebooks shared
  train tag_large "$large" "$data/languages.toml" --sharing tag
  pyasr train "$data/languages.toml" "${paper[@]}" --context 0 --gaussians $((leaves * mixture / 2)) \
    -o "$exp/no_context.model" >&2
fi

if begin 4 "recognize the source languages" "$exp/no_context.model"; then
  for language in "${languages[@]}"; do
    hear "$language" mono "mono_$language"
    for model in sep mix tag tag_shared tag_large; do
      hear "$language" "$model" "$model" --language "$language"
    done
  done
fi

if begin 5 "recognize $target with none of its speech" "$exp/no_context.model"; then
  for language in "${languages[@]}"; do
    hear "$target" "tag_as_$language" tag --map-to "$language"
  done
  for model in sep mix tag tag_large; do
    hear "$target" "$model" "$model" --map-to all
  done
fi

if begin 6 "train each source on $target, in two Viterbi iterations" "$exp/no_context.model"; then
  for part in "${parts[@]/#/train_}" train; do
    for model in "${languages[@]/#/mono_}" mix; do
      port "${model}_$part" "$target" "$part" "$model" --tree keep --update ml --rounds 2
      hear "$target" "${model}_$part"
    done
  done
  train_on baseline "$target" train
  hear "$target" baseline
fi

if begin 7 "make the systems of the ladder" "$exp/no_context.model"; then
  train_on S14 "$ladder" train
  initial=(--labels-from "$exp/no_context.model") good=(--labels-from "$exp/S14.model")
  mllr=(--tree keep --update mllr --rounds 1) pdts=(--tree pdts "${quinphones[@]}" --rounds 2 "${good[@]}")
  train_on S3_start "$ladder" train_15_8 "${initial[@]}"
  train_on S3 "$ladder" train_15_8 --labels-from "$exp/S3_start.model"
  port S4 "$ladder" train_15_8 no_context "${mllr[@]}" "${initial[@]}"
  port S5 "$ladder" train_15_8 mix --tree keep --update ml --rounds 1 "${initial[@]}"
  port S6 "$ladder" train_15_8 mix "${mllr[@]}" "${initial[@]}"
  port S7 "$ladder" train_15_8 mix "${mllr[@]}" "${good[@]}"
  port S8 "$ladder" train_25_8 mix "${mllr[@]}" "${good[@]}"
  port S8_map "$ladder" train_25_8 mix --tree keep --rounds 2 "${good[@]}"
  train_on S9 "$ladder" train_25_8 "${good[@]}"
  port S10 "$ladder" train_25_8 mix "${pdts[@]}"
  port S11 "$ladder" train_45_8 mix "${pdts[@]}"
  port S12 "$ladder" train_45_16 mix "${pdts[@]}"
  port S13 "$ladder" train_90_16 mix "${pdts[@]}"
fi

if begin 8 "recognize $ladder with each" "$exp/S13.model"; then
  hear "$ladder" S1 mix --map-to all
  hear "$ladder" S2 no_context --map-to all
  for system in S{3..14} S8_map; do hear "$ladder" "$system"; done
fi

describe_tables() {
  local own=("${languages[@]/%//test}") new=$target/test ported=$ladder/test language part best test measure
  claim "ML-mix → ML-tag" 5.3 mix tag "${own[@]}"
  claim "ML-mix → ML-tag with shared Gaussians" 5.3 mix tag_shared "${own[@]}"
  claim "monolingual → ML-tag" -3.1 mono tag "${own[@]}"
  claim "monolingual → large ML-tag" -1.1 mono tag_large "${own[@]}"
  table "The source languages (1998, table 2 and figure 4)" "${own[@]}"
  errors monolingual "10.0 to 47.3" mono
  errors ML-sep "" sep
  errors ML-mix "" mix
  errors ML-tag "" tag
  errors "ML-tag, shared Gaussians" "" tag_shared
  errors "large ML-tag" "" tag_large

  # With little source speech nearly every word is wrong, and only the letters tell the systems apart.
  for test in "$new" "$new:CER"; do
    measure=${test#"$new"} best=$(fewest_errors "$test" "${languages[@]/#/tag_as_}")
    claim "mean single dictionary → all${measure/:/, }" 13.8 "$(joined tag_as_ "" "${languages[@]}")" tag "$test"
    claim "best single dictionary → all${measure/:/, }" -1.0 "$best" tag "$test"
    claim "transfer: ML-sep → ML-mix${measure/:/, }" 21.7 sep mix "$test"
    claim "transfer: ML-tag → ML-mix${measure/:/, }" 17.0 tag mix "$test"
  done
  table "Transfer with no training (1998, section 5.1)" "$new" "$new:CER"
  for language in "${languages[@]}"; do
    claim "dictionary of $language → all, CER" "" "tag_as_$language" tag "$new:CER"
    errors "ML-tag, dictionary of $language" "49.5 to 65.0" "tag_as_$language"
  done
  errors "ML-tag, all dictionaries" 50.0 tag
  errors "large ML-tag, all" 47.5 tag_large
  errors "ML-sep, all" 53.0 sep
  errors "ML-mix, all" 41.5 mix

  local trained=("${languages[@]/#/mono_}")
  best=$(fewest_errors "$new" "${trained[@]/%/_train}")
  claim "after training: mean single source → ML-mix" 25.5 "$(joined mono_ _train "${languages[@]}")" mix_train "$new"
  claim "after training: best single source → ML-mix" 4.6 "$best" mix_train "$new"
  table "Training on the new language (1998, figure 5)" "$new"
  for part in "${parts[@]}"; do
    errors "$part minutes, mean single source" "" "$(joined mono_ "_train_$part" "${languages[@]}")"
    errors "$part minutes, ML-mix" "" "mix_train_$part"
  done
  for language in "${languages[@]}"; do
    claim "after training: $language → ML-mix" "" "mono_${language}_train" mix_train "$new"
    errors "all the speech, $language" "28.4 to 47.4" "mono_${language}_train"
  done
  errors "all the speech, ML-mix" 27.1 mix_train
  errors "its own system" 15.8 baseline

  claim "transfer: context → none (S1 → S2)" 4.0 S1 S2 "$ported"
  claim "MLLR: no context → context (S4 → S6)" 12.6 S4 S6 "$ported"
  claim "Viterbi training → MLLR (S5 → S6)" 4.4 S5 S6 "$ported"
  claim "MLLR → bootstrap, 15 minutes (S6 → S3)" 6.8 S6 S3 "$ported"
  claim "initial → good alignments (S6 → S7)" 13.2 S6 S7 "$ported"
  claim "MLLR → bootstrap, 25 minutes (S8 → S9)" 19.2 S8 S9 "$ported"
  claim "MLLR → PDTS (S8 → S10)" 28.8 S8 S10 "$ported"
  claim "MLLR and MAP → PDTS" "" S8_map S10 "$ported"
  claim "bootstrap → PDTS (S9 → S10)" 11.9 S9 S10 "$ported"
  claim "25 → 45 minutes (S10 → S11)" 16.6 S10 S11 "$ported"
  claim "8 → 16 speakers (S11 → S12)" 7.1 S11 S12 "$ported"
  claim "45 → 90 minutes (S12 → S13)" 12.5 S12 S13 "$ported"
  table "The ladder (2001, tables 5 to 9)" "$ported"
  errors "S1, transfer" 72.0 S1
  errors "S2, transfer without context" 69.1 S2
  errors "S3, bootstrap, 15 minutes" 46.5 S3
  errors "S4, MLLR without context" 57.1 S4
  errors "S5, Viterbi training" 52.2 S5
  errors "S6, MLLR" 49.9 S6
  errors "S7, MLLR, good alignments from here on" 43.3 S7
  errors "S8, MLLR, 25 minutes" 40.6 S8
  errors "S8 with MAP too" "" S8_map
  errors "S9, bootstrap" 32.8 S9
  errors "S10, PDTS" 28.9 S10
  errors "S11, PDTS, 45 minutes" 24.1 S11
  errors "S12, PDTS, 16 speakers" 22.4 S12
  errors "S13, PDTS, up to 90 minutes" 19.6 S13
  errors "S14, all the speech, from scratch" 19.0 S14

  fact "the sources' phones (1998, table 3)" 170 "$exp/phones.json" sharing fine language_phones
  fact "global phones" 78 "$exp/phones.json" sharing fine global_phones
  fact "share factor" 2.1 "$exp/phones.json" sharing fine share_factor
  fact "the ladder's phones that the sources cover, % (2001, figure 10)" 91 "$exp/phones.json" target coverage 0 occurrences
  fact "its triphones" 73 "$exp/phones.json" target coverage 1 occurrences
  fact "its quinphones" 47 "$exp/phones.json" target coverage 2 occurrences
  fact "ML-tag's commonest question at half its size (1998, table 4)" "Korean or Turkish" "$exp/tree.json" \
    sizes 0 questions 0 question
  fact "at its full size" "word boundary" "$exp/tree.json" sizes -1 questions 0 question
}

if begin 9 "analyse the phones and the tree, and set the errors beside the papers'" "$exp/decode/S8_map"; then
  pyasr phones "$data/languages.toml" --target "$data/$ladder/train" --lexicon "$data/$ladder/lexicon.txt" --json \
    --plot "$exp/phones.svg" >"$exp/phones.json"
  pyasr tree "$exp/tag.model" --sizes "$((leaves / 2)),$leaves" --json --plot "$exp/tree.svg" >"$exp/tree.json"
  print_tables describe_tables
fi
