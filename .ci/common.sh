# shellcheck shell=bash
# What .ci/run and .ci/full share.

export CI=true

stage() {
  printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

# need COMMAND:PACKAGE...: on Debian or Ubuntu, installs the packages of the commands that are missing.
need() {
  local tool missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for tool in javac:default-jdk-headless mvn:maven python3:python3 "$@"; do
    command -v "${tool%%:*}" >/dev/null || missing+=("${tool##*:}")
  done
  python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
  ((${#missing[@]} > 0)) || return 0
  stage "Installing ${missing[*]}"
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y "${missing[@]}" >/dev/null
}
