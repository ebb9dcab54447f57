# What every run.sh does. Give each option a default, `stage` and `work` among them, then source this file: it reads
# the command line, sets `data` and `exp` to the two parts of the work folder, and defines the functions below.

_shell=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$_shell/parse_options.sh"
data=${work:-}/data exp=${work:-}/exp
_experiments=()

fail() { echo "$0: $*" >&2 && exit 2; }

# check_command_line LAST_STAGE "$@"
check_command_line() {
  (($# == 1)) || fail "\"$2\" is not an option. Try --help."
  ((stage <= $1)) || fail "there is no stage $stage: the last is $1."
  [[ -n $work ]] || fail "--work needs a folder."
}

# check_folders OPTION...: those of them that were given must name folders.
check_folders() {
  local option
  for option in "$@"; do
    [[ -z ${!option} || -d ${!option} ]] || fail "--$option: there is no folder ${!option}."
  done
}

# set_up [EXTRA...]: makes sure of an environment that has pyasr. Name the extras that the recipe needs.
set_up() {
  _prepare_environment "$@"
  SECONDS=0
}

# Nothing is installed into the user's own environment. The checkout's utils/recipe.sh replaces this function.
_prepare_environment() {
  command -v pyasr >/dev/null || fail "the program pyasr is not on the path: activate the environment that has it."
  (($# == 0)) || echo "This recipe needs these extras of pyasr: $*" >&2
}

# unpack_debian FOLDER PACKAGE...: downloads and unpacks Debian's packages, without root.
unpack_debian() { bash "$_shell/unpack_debian.sh" "$@"; }

# Whether stage $1 is to run. Its title is $2, and $3 is the last thing that the stage before it makes.
begin() {
  ((stage <= $1)) || return 1
  [[ -z ${3:-} || -e $3 ]] || fail "stage $1 needs $3: start at an earlier stage."
  printf '\n== Stage %d: %s\n' "$1" "$2" >&2
}

# make_lexicon LANGUAGE VOICE TEXT...: $data/LANGUAGE/lexicon.txt, as that voice of espeak-ng reads the texts' words.
make_lexicon() {
  local options=(--language "$2" -o "$data/$1/lexicon.txt")
  [[ ! -f $_shell/corrections/$2.txt ]] || options+=(--corrections "$_shell/corrections/$2.txt")
  python -m pyasr.recipes make-lexicon "${@:3}" "${options[@]}"
}

# recognize ROW COLUMN TEST NAME FLAG...: decodes into $exp/decode_NAME, for an entry of the next table.
recognize() {
  pyasr decode "$3" -o "$exp/decode_$4" "${@:5}" >&2
  _experiments+=(--experiment "$1" "$2" "$3" "$exp/decode_$4")
}

# print_table HEADING [FILE [--tones]]: the errors of all recognized since the last table, also kept in the work folder.
print_table() {
  printf '\nAfter %d s:\n\n' "$SECONDS" >&2
  python -m pyasr.recipes results-table "$1" "${_experiments[@]}" "${@:3}" | tee "$work/${2:-results.md}"
  _experiments=()
}

# compare_porting FIRST_STAGE LANGUAGE NAME [MODEL]: three stages that set porting MODEL, or else $exp/source.model,
# beside not porting it and beside training from scratch. $data/LANGUAGE holds train, test, lexicon.txt and lm.arpa.
compare_porting() {
  local target=$data/$2 source=${4:-$exp/source.model} needed=$exp/source.model
  [[ -z ${4:-} ]] || needed=$target/lm.arpa # a bundled model's name is no file
  local lexicon=(--lexicon "$target/lexicon.txt")
  if begin "$1" "train on the $3 minutes alone, for comparison" "$target/lm.arpa"; then
    pyasr train "$target/train" "${lexicon[@]}" -o "$exp/scratch.model" >&2
  fi
  if begin $(($1 + 1)) "port to $3 with the same minutes" "$needed"; then
    pyasr port "$target/train" "${lexicon[@]}" --model "$source" -o "$exp/ported.model" >&2
  fi
  if begin $(($1 + 2)) "recognize the $3 test set with each model" "$exp/ported.model"; then
    local flags=("${lexicon[@]}" --lm "$target/lm.arpa" --model)
    recognize "no $3 speech" "" "$target/test" source "${flags[@]}" "$source"
    recognize "trained from scratch" "" "$target/test" scratch "${flags[@]}" "$exp/scratch.model"
    recognize "ported" "" "$target/test" ported "${flags[@]}" "$exp/ported.model"
    print_table model
  fi
}

# port_from_spelling FIRST_STAGE TUNE [--tones]: three stages that port the bundled model with $data/train15 and nothing
# else, also with --tune if TUNE is true, and test on $data/test.
port_from_spelling() {
  local last=$exp/ported.model
  if begin "$1" "port with 15 minutes" "$data/test"; then
    pyasr port "$data/train15" -o "$exp/ported.model" >&2
  fi
  if [[ $2 == true ]]; then
    last=$exp/tuned.model
    if begin $(($1 + 1)) "port with the same minutes, and tune the encoder" "$exp/ported.model"; then
      pyasr port "$data/train15" --tune -o "$exp/tuned.model" >&2
    fi
  fi
  if begin $(($1 + 2)) "recognize the test set" "$last"; then
    recognize "ported" "" "$data/test" ported --model "$exp/ported.model"
    [[ $2 != true ]] || recognize "ported and tuned" "" "$data/test" tuned --model "$exp/tuned.model"
    print_table model results.md "${@:3}"
  fi
}
