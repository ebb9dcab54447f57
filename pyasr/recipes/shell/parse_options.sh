# Sets a script's variables from its command line. Give each option a default, then source this file:
#
#   stage=1 port_minutes=3
#   source parse_options.sh       # --stage 2 --port-minutes=5
#
# Only lower-case variables that the script has set are options. One whose default is a whole number takes only whole
# numbers. "$@" keeps what follows the options. --help prints the comment at the head of the script.

_refuse_option() {
  echo "$0: $1 Try --help." >&2
  exit 2
}

while [[ ${1:-} == -* ]]; do
  _option=${1%%=*}
  case $_option in
    --) shift && break ;;
    -h | --help) sed -n '1d; /^#/!q; s/^# \{0,1\}//p' "$0" && exit 0 ;;
  esac
  _name=${_option#--} && _name=${_name//-/_}
  [[ $_name =~ ^[[:lower:]][[:lower:][:digit:]_]*$ && -n ${!_name+set} ]] ||
    _refuse_option "there is no option $_option."
  if [[ $1 == *=* ]]; then
    _value=${1#*=}
  else
    [[ $# -ge 2 && $2 != --* ]] || _refuse_option "$_option needs a value."
    _value=$2 && shift
  fi
  shift
  if [[ ${!_name} =~ ^[0-9]+$ ]]; then
    [[ $_value =~ ^[0-9]+$ ]] || _refuse_option "$_option takes a whole number, not \"$_value\"."
    _value=$((10#$_value)) # bash would read 08 as octal
  fi
  printf -v "$_name" %s "$_value"
done
unset _option _name _value
