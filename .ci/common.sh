# What the scripts of CI share. Source it in the checkout's root.

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

install_packages() {
  local root=()
  ((EUID == 0)) || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
    cmake g++ ninja-build python3-dev python3-venv "$@" >/dev/null
}

# Much of the work uses one core, so some runs beside it. `start FUNCTION` gives the job a process group of its own,
# and `finish FUNCTION` shows its output and fails if it did. However the script ends, the groups end with it.
declare -A _jobs=()
start() {
  mkdir -p build
  set -m
  "$1" </dev/null >"build/$1.log" 2>&1 &
  _jobs[$1]=$!
  set +m
}
finish() {
  local status=0
  wait "${_jobs[$1]}" || status=$?
  _stop "$1"
  cat "build/$1.log"
  return $status
}
_stop() {
  local job
  for job; do
    kill -- "-${_jobs[$job]}" 2>/dev/null || true
    unset "_jobs[$job]"
  done
}
trap '_stop "${!_jobs[@]}"' EXIT
