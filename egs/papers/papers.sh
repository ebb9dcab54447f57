# What the recipes of the papers share. Source it after recipe.sh. A recipe has the options `corpus`, `downloads`,
# `minutes` and `test_minutes`. A set is a data folder under $data, such as de/test. In tables,
# de/test:CER counts its characters.

_papers=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
downloads=${downloads:-$_papers/work}

# run_local SCRIPT ARGUMENT...: these scripts read each corpus as its own recipe does.
run_local() {
  local folders=("$_papers"/../{an4,asterisk,commonvoice,fillets,fsdd,papers}/local)
  PYTHONPATH=$(IFS=: && echo "${folders[*]}")${PYTHONPATH:+:$PYTHONPATH} python "$@"
}

# clone OWNER/NAME...: from GitHub, unless $downloads has a folder NAME.
clone() {
  local repository folder
  for repository in "$@"; do
    folder=$downloads/${repository#*/}
    [[ ! -d $folder ]] || continue
    mkdir -p "$downloads" && rm -rf "$folder.part"
    git clone --depth 1 "https://github.com/$repository" "$folder.part" >&2 ||
      fail "git cannot clone github.com/$repository. Unpack a copy of it as $folder."
    mv "$folder.part" "$folder"
  done
}

# fetch_open_speech LANGUAGE...: unless --corpus was given, gets what is open of these and lays it out as Common Voice.
fetch_open_speech() {
  [[ -z $corpus ]] || return 0
  local language packages=()
  clone omnilingo/rsample-100-cv-corpus-6.1-2020-12-11
  for language in "$@"; do
    case $language in
      en | es | fr | it | ru) packages+=("asterisk-core-sounds-$language"{,-wav,-g722}) ;;
      cs | nl) packages+=(fillets-ng-data "fillets-ng-data-$language") ;;
    esac
    case $language in
      de) clone rhasspy/dataset-voice-kerstin ;;
      en) clone cmusphinx/an4 ;;
      ko) clone yc9701/pansori-tedxkr-corpus ;;
      nl) clone rhasspy/dataset-voice-nathalie ;;
    esac
  done
  if ((${#packages[@]})); then
    read -ra packages <<<"$(printf '%s\n' "${packages[@]}" | sort -u | tr '\n' ' ')"
    unpack_debian "$downloads/debian" "${packages[@]}" || fail "give a Common Voice release as --corpus instead."
  fi
  run_local "$_papers/local/gather_open_speech.py" "$downloads" "$downloads/release" "$@"
}

# prepare_languages OPTION...: the sets of each language, by local/prepare_languages.py.
prepare_languages() {
  run_local "$_papers/local/prepare_languages.py" "${corpus:-$downloads/release}" "$data" \
    --minutes "$minutes" --test-minutes "$test_minutes" "$@"
}

# make_lexicons_and_lms: as in the papers, every test word is in the vocabulary, and a rare word of the trigram.
make_lexicons_and_lms() {
  local language voice part texts
  while read -r language voice <&3; do
    [[ -n $voice ]] || fail "espeak-ng cannot read \"$language\": choose another language."
    texts=("$data/$language"/lm*.txt)
    for part in "$data/$language"/{dev,test*}; do [[ ! -d $part ]] || texts+=("$part"); done
    make_lexicon "$language" "$voice" "${texts[@]}"
    pyasr lm "$data/$language/lm.txt" --lexicon "$data/$language/lexicon.txt" -o "$data/$language/lm.arpa" >&2
  done 3<"$data/voices.txt"
  touch "$data/lexicons.done"
}

# test_on SET SYSTEM MODEL FLAG...: decodes with $exp/MODEL.model. None of the papers adapts to the test speech.
test_on() {
  pyasr decode "$data/$1" --model "$exp/$3.model" --no-adapt --formats ctm -o "$exp/decode/$2/$1" "${@:4}" >&2
}

# These four describe tables, for print_tables. A system "a,b" is the mean of two.
_row() { (IFS=$'\t' && echo "$*"); }
table() { _row table "$@"; }   # TITLE SET...: a column for each set
errors() { _row errors "$@"; } # LABEL PAPER SYSTEM: a row of that table, with the paper's figures as text
claim() { _row claim "$@"; }   # LABEL PAPER A B SET...: what system B gains over A, and the paper's gain
fact() { _row fact "$@"; }     # LABEL PAPER FILE KEY...: a value in a JSON file

# print_tables FUNCTION: of the rows that it describes, also kept in the work folder.
print_tables() {
  "$1" >"$exp/tables.tsv"
  printf '\nAfter %d s:\n\n' "$SECONDS" >&2
  run_local "$_papers/local/paper_tables.py" "$data" "$exp" >"$exp/results.md"
  tee "$work/results.md" <"$exp/results.md"
}

# fewest_errors SET SYSTEM...: the name of the best, or of the first of equals.
fewest_errors() { run_local "$_papers/local/paper_tables.py" "$data" "$exp" --best "$@"; }

# joined PREFIX SUFFIX WORD...: the words with both around each, and commas between.
joined() {
  local words=("${@:3}")
  words=("${words[@]/#/$1}")
  (IFS=, && echo "${words[*]/%/$2}")
}
