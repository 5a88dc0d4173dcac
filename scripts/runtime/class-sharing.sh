# shellcheck shell=bash
# Halves the JVM's start, with an archive of parsed classes. A start that has no archive lists the
# classes that it loads, and the next start has the archive built from that list. That can take a
# minute, so it is done in the background.

# find_archive CACHE IDENTITY SOURCES...: sets "classes" to the archive's folder, or fails if it can have none.
# An archive suits only the JVM and the class path that IDENTITY describes, and only until a source changes.
find_archive() {
  local source sum
  # The JVM would read a path with a colon as two.
  [[ $1 == /* && $1 != *:* ]] || return 1
  sum=$(cksum <<<"$2")
  classes=$1/classes-${sum// /-}
  for source in "${@:3}"; do
    [[ ! $source -nt $classes/since ]] || rm -rf "$classes"
  done
  if [[ ! -d $classes ]]; then
    mkdir -p "$classes" && touch "$classes/since" || return 1
    find "$1" -maxdepth 1 -name 'classes-*' -mtime +30 -exec rm -rf {} +
  fi
  touch "$classes"
} 2>/dev/null

# start_archiving CLASS COMMAND...: takes a whole list that has the class, and runs the command in the
# background. The command starts a JVM with its arguments, and on the class path of the list.
start_archiving() {
  local list
  # A build that was killed leaves its list behind.
  find "$classes" -name building -mmin +60 -delete 2>/dev/null
  for list in "$classes"/*.list; do
    # A list is named after its process, which may still be writing it.
    if [[ ! -f $list || -e $classes/building ]] || kill -0 "$(basename "$list" .list)" 2>/dev/null; then
      continue
    fi
    if { grep -q "$1" "$list" && touch "$list" && mv "$list" "$classes/building"; } 2>/dev/null; then
      # In a process group of its own, a Ctrl-C that is meant for the command does not reach it.
      # It must hold no copy of standard error, or whoever reads that would wait for the archive.
      (
        set -m
        archive "${@:2}" &
      ) </dev/null >/dev/null 2>&1
    fi
    rm -f "$list" 2>/dev/null
  done
  return 0
}

# A failure leaves an empty archive, so that it is not tried again.
archive() {
  trap '' HUP
  unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS
  local draft=$classes/draft-$$
  "$@" -Xshare:dump "-XX:SharedClassListFile=$classes/building" "-XX:SharedArchiveFile=$draft" || rm -f "$draft"
  # Without the list, a source has changed meanwhile.
  if [[ -e $classes/building ]]; then
    touch "$draft"
    mv -f "$draft" "$classes/archive"
  fi
  rm -f "$classes"/draft-* "$classes"/*.list "$classes/building"
}
