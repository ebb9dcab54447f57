# Makes .venv in the checkout, installs pyasr there with the extras named, and activates it. From bash:
#
#   source utils/setup.sh [EXTRA...]      the extras are those of pyproject.toml, such as pronounce, test and lint
#
# A second call does nothing, unless the dependencies or the C++ have changed. It reads these variables:
#
#   PYTHON                   the interpreter that makes .venv (default: python3)
#   CXX, CMAKE_ARGS          the C++ compiler, and further arguments for CMake
#   PYASR_USE_ACTIVE_ENV=1   install nothing: use the active environment, which has pyasr and those extras

_pyasr_fail() {
  echo "utils/setup.sh: $*" >&2
  return 1
}

_pyasr_check_python() {
  command -v "$1" >/dev/null ||
    _pyasr_fail "there is no $1. Install Python 3.10 or later (Debian: apt-get install python3-venv python3-dev)," \
      "or name it in PYTHON." || return
  "$1" -c 'import sys; sys.exit(sys.version_info < (3, 10))' ||
    _pyasr_fail "$1 is $("$1" --version 2>&1), and pyasr needs 3.10 or later. Name a newer one in PYTHON." || return
  "$1" -c 'import ensurepip, venv' 2>/dev/null ||
    _pyasr_fail "$1 cannot make an environment. Install its venv module (Debian: apt-get install python3-venv)."
}

_pyasr_check_compiler() {
  local compiler=${CXX:-c++}
  command -v "${compiler%% *}" >/dev/null ||
    _pyasr_fail "there is no C++ compiler ($compiler). Install one (Debian: apt-get install g++;" \
      "macOS: xcode-select --install), or name it in CXX." || return
  [[ -f $("$1" -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h ]] ||
    _pyasr_fail "Python's headers are missing. Install them (Debian: apt-get install python3-dev)."
}

# Whether the step named $1 last succeeded with the inputs $2.
_pyasr_is_done() { [[ -f .venv/done-$1 && $(<".venv/done-$1") == "$2" ]]; }

_pyasr_logged() {
  echo "$1 (log: $PWD/.venv/setup.log)" >&2
  "${@:2}" >>.venv/setup.log 2>&1 && return
  tail -n 30 .venv/setup.log >&2
  _pyasr_fail "this failed: ${*:2}"
}

_pyasr_make_environment() {
  # An environment names its own place and its interpreter, so it survives neither a move nor that Python's removal.
  _pyasr_is_done environment "$PWD" && [[ -x .venv/bin/python ]] && return
  [[ ! -e .venv || -f .venv/done-environment ]] ||
    _pyasr_fail "$PWD/.venv was not made by this script. Remove it, or activate it and set PYASR_USE_ACTIVE_ENV=1." ||
    return
  local python=${PYTHON:-python3}
  _pyasr_check_python "$python" && _pyasr_check_compiler "$python" || return
  echo "Making $PWD/.venv" >&2
  rm -rf .venv && mkdir .venv && : >.venv/done-environment || return
  "$python" -m venv .venv && echo "$PWD" >.venv/done-environment
}

_pyasr_install() {
  local extra extras=() packages core built=(pyasr/_core.*.so)
  packages=$(cksum <pyproject.toml)
  core=$(find setup.py CMakeLists.txt csrc -type f -exec cksum {} + | LC_ALL=C sort | cksum)" ${CMAKE_ARGS:-}"
  for extra in "$@"; do
    _pyasr_is_done "extra-$extra" "$packages" || extras+=("$extra")
  done

  if ((${#extras[@]})) || ! _pyasr_is_done packages "$packages"; then
    _pyasr_check_compiler python || return
    local wanted=.
    ((${#extras[@]})) && wanted=".[$(IFS=, && echo "${extras[*]}")]"
    # The build tools stay in the environment: with pip's passing ones, every build would start from nothing.
    sed -n 's/^requires = \[\(.*\)\]/\1/p' pyproject.toml | grep -o '"[^"]*"' | tr -d '"' >.venv/build-tools.txt
    _pyasr_logged "Installing the build tools" python -m pip install -r .venv/build-tools.txt || return
    _pyasr_logged "Installing pyasr; the first build takes a few minutes" \
      python -m pip install --no-build-isolation --editable "$wanted" || return
    for extra in "$@"; do echo "$packages" >".venv/done-extra-$extra"; done
    echo "$packages" >.venv/done-packages
  elif ! _pyasr_is_done core "$core" || [[ ! -f ${built[0]} ]]; then
    _pyasr_check_compiler python || return
    _pyasr_logged "Rebuilding the C++ core" python setup.py build_ext --inplace || return
  fi
  echo "$core" >.venv/done-core
}

_pyasr_setup() {
  local root extra
  root=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P) || return
  for extra in "$@"; do
    sed -n '/^\[project.optional-dependencies\]/,/^$/p' "$root/pyproject.toml" | grep -q "^$extra = " ||
      _pyasr_fail "pyproject.toml has no extra \"$extra\"." || return
  done
  if [[ ${PYASR_USE_ACTIVE_ENV:-} == 1 ]]; then
    command -v pyasr >/dev/null && python -c 'from pyasr._core import gmm' 2>/dev/null ||
      _pyasr_fail "the active environment has no built pyasr. Install it there, or unset PYASR_USE_ACTIVE_ENV."
    return
  fi
  (cd "$root" && _pyasr_make_environment) || return
  source "$root/.venv/bin/activate"
  (cd "$root" && _pyasr_install "$@")
}

_pyasr_setup "$@"
