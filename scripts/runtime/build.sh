# shellcheck shell=bash
# Builds the project's jars and hands them to launch.sh, for scripts/svi, scripts/example and scripts/experiment.

# shellcheck source=scripts/runtime/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# The jar of spark-svi also holds each module whose name begins so.
is_stale() {
  local jar=$runtime/$1.jar
  [[ ! -f $jar ]] ||
    [[ -n $(find "$root/pom.xml" "$root/$1"*/pom.xml "$root/$1"*/src/main -newer "$jar") ]]
}

rebuild() {
  is_stale "$1" || return 0
  echo "Building $1." >&2
  # The jar is dated from the start of the build, so an edit made meanwhile is not missed.
  touch "$runtime/started"
  maven -Dquick -Dmaven.test.skip=true --projects "$1" --also-make package
  local name=spark-svi
  [[ $1 == spark-svi ]] || name=spark-svi-$1
  cp "$root/$1/target/$name.jar" "$runtime/draft.jar"
  touch -r "$runtime/started" "$runtime/draft.jar"
  mv "$runtime/draft.jar" "$runtime/$1.jar"
}

# build_jar MODULE: brings $runtime/MODULE.jar up to date.
build_jar() {
  if is_stale "$1"; then
    locked rebuild "$1"
  fi
}

# launch MODE ARGUMENTS...: replaces this process with the JVM.
launch() {
  local own_spark=''
  [[ $root != *:* ]] || fail 2 "svi: Java cannot load classes from $root, since it has a colon. Move the folder."
  [[ -n ${SPARK_HOME:-} ]] || own_spark=$("$root/scripts/spark-home") || exit
  exec "$root/scripts/runtime/launch.sh" "$own_spark" "$runtime" "$runtime/spark-svi.jar" \
    "$root/spark-svi/src/main/resources/sparksvi/cli/quiet-log4j2.properties" "$@"
}

# run_class MODULE NAME ARGUMENTS...: runs the class sparksvi.MODULE.NAME. The name --build only builds.
run_class() {
  local module=$1 name=${2:-} sources=$root/$1/src/main/java/sparksvi/$1
  if [[ $name != --build && ! -f $sources/${name//.//}.java ]]; then
    echo "Usage: scripts/${0##*/} NAME [ARGUMENTS], where NAME is one of:" >&2
    (cd "$sources" && grep -rl 'static void main' .) | sed 's|^\./|  |; s|\.java$||; s|/|.|g' | sort >&2
    exit 2
  fi
  build_jar spark-svi
  build_jar "$module"
  [[ $name == --build ]] || launch class "sparksvi.$module.$name" "$runtime/$module.jar" "${@:3}"
}
