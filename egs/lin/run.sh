#!/usr/bin/env bash
# Lin et al.'s experiments on two related languages: training on both, with IPA units or selected ones, and with a tree for
# each state or one global tree.
#
#   --corpus DIR        a Common Voice release of any size, in place of the open corpora
#   --downloads DIR     where the open corpora are kept (egs/papers/work)
#   --minutes N         at most so much speech of each language (all)
#   --test-minutes N    at most so much of each test set (all)
#   --pairs "A:B C:D"   for each experiment, the language to test and the one that helps it ("nl:de it:es")
#   --leaves N          the size of the models of both languages (5000)
#   --min-gain X        the least gain of a split, for a second set of models that it sizes (700)
#   --stage N           start at stage N (1 to 5), with what an earlier run left in the work folder
#   --work DIR          where all results go (egs/lin/work)
set -euo pipefail
_recipe=$(CDPATH='' cd "$(dirname "$0")" && pwd)

corpus=
downloads=
minutes=inf
test_minutes=inf
pairs="nl:de it:es"
leaves=5000
min_gain=700.0
stage=1
work=$_recipe/work
_shell=$_recipe/../../utils # in the checkout; elsewhere, the installed pyasr has recipe.sh
[[ -f $_shell/recipe.sh ]] || _shell=$(python -m pyasr.recipes shell-folder)
source "$_shell/recipe.sh"
check_command_line 5 "$@"
check_folders corpus
source "$_recipe/../papers/papers.sh" || fail "copy egs/ as a whole: this recipe uses its other folders."
read -ra experiments <<<"$pairs"
read -ra languages <<<"${pairs//:/ }"
((${#experiments[@]} && ${#languages[@]} == 2 * ${#experiments[@]})) || fail "--pairs has the form \"nl:de it:es\"."
set_up pronounce av

# train NAME CORPUS FLAG...
train() {
  pyasr train "${@:2}" --front-end mfcc-8k --no-lda --no-mllt --no-speaker-adaptive --no-word-boundaries \
    -o "$exp/$1.model" >&2
  pyasr info "$exp/$1.model" --json >"$exp/$1.json"
}

if begin 1 "get the speech, and hold out speakers or sentences"; then
  fetch_open_speech "${languages[@]}"
  prepare_languages --sources "${languages[@]}"
fi

if begin 2 "make the lexicons and language models, and select units" "$data/voices.txt"; then
  make_lexicons_and_lms
  for pair in "${experiments[@]}"; do
    name=${pair/:/_}
    for language in "${pair%:*}" "${pair#*:}"; do
      printf '["%s"]\ncorpus = "%s/train"\nlexicon = "%s/lexicon.txt"\n' "$language"{,,}
    done >"$data/$name.toml"
    pyasr phones "$data/$name.toml" --units selected -o "$data/${name}_selected" --json >"$data/$name.json"
  done
  touch "$data/units.done"
fi

if begin 3 "train" "$data/units.done"; then
  for pair in "${experiments[@]}"; do
    name=${pair/:/_} language=${pair%:*}
    alone=("$data/$language/train" --lexicon "$data/$language/lexicon.txt")
    # The paper's monolingual models have 3,000 and 4,600 leaves, against 5,000.
    train "${name}_mono" "${alone[@]}" --leaves $((leaves * 30 / 50))
    train "${name}_mono_large" "${alone[@]}" --leaves $((leaves * 46 / 50))
    train "${name}_mono_by_gain" "${alone[@]}" --min-gain "$min_gain"
    for kind in "" _by_gain; do
      [[ -z $kind ]] && size=(--leaves "$leaves") || size=(--min-gain "$min_gain")
      train "${name}_ipa$kind" "$data/$name.toml" "${size[@]}"
      train "${name}_selected$kind" "$data/${name}_selected/languages.toml" "${size[@]}"
      train "${name}_global$kind" "$data/$name.toml" "${size[@]}" --global-tree
    done
  done
  touch "$exp/models.done"
fi

if begin 4 "recognize" "$exp/models.done"; then
  for pair in "${experiments[@]}"; do
    name=${pair/:/_} language=${pair%:*} flags=(--lm "$data/${pair%:*}/lm.arpa")
    for system in mono{,_large,_by_gain}; do test_on "$language/test" "${name}_$system" "${name}_$system" "${flags[@]}"; done
    for system in {ipa,selected,global}{,_by_gain}; do
      test_on "$language/test" "${name}_$system" "${name}_$system" "${flags[@]}" --language "$language"
    done
  done
  touch "$exp/decodings.done"
fi

describe_tables() {
  local pair name test kind label
  for pair in "${experiments[@]}"; do
    name=${pair/:/_} test=${pair%:*}/test
    for kind in "" _by_gain; do
      label="$pair${kind:+, sized by gain}"
      claim "$label: monolingual → both languages" 3.8 "${name}_mono$kind" "${name}_ipa$kind" "$test"
      claim "$label: IPA → selected units" 1.0 "${name}_ipa$kind" "${name}_selected$kind" "$test"
      claim "$label: a tree a state → global tree" 3.2 "${name}_ipa$kind" "${name}_global$kind" "$test"
    done
    table "$pair (tables 4 and 5); the paper has four test sets" "$test"{,_heard,_new}
    errors monolingual "3.62, 5.57, 6.34, 17.90" "${name}_mono"
    errors "monolingual, large" "3.82, 5.68, 7.67, 19.61" "${name}_mono_large"
    errors "IPA units" "4.05, 5.21, 5.13, 17.78" "${name}_ipa"
    errors "selected units" "4.04, 4.99, 5.01, 17.82" "${name}_selected"
    errors "global tree" "3.99, 5.01, 4.91, 17.24" "${name}_global"
    errors "by gain: monolingual" "" "${name}_mono_by_gain"
    errors "by gain: IPA units" "" "${name}_ipa_by_gain"
    errors "by gain: selected units" "" "${name}_selected_by_gain"
    errors "by gain: global tree" "" "${name}_global_by_gain"
    fact "$pair: the two languages' phones (table 1)" 71 "$data/$name.json" sharing fine language_phones
    fact "$pair: symbols" 44 "$data/$name.json" sharing fine global_phones
    fact "$pair: leaves" 5000 "$exp/${name}_ipa.json" distributions
    fact "$pair: Gaussians" 60000 "$exp/${name}_ipa.json" gaussians
    fact "$pair: leaves by gain" "" "$exp/${name}_ipa_by_gain.json" distributions
    fact "$pair: leaves of the global tree by gain" "" "$exp/${name}_global_by_gain.json" distributions
  done
}

if begin 5 "set the errors beside the paper's" "$exp/decodings.done"; then
  print_tables describe_tables
fi
