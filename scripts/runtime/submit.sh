# shellcheck shell=bash
# Builds the project's jars and submits them, for scripts/svi, scripts/example and scripts/experiment.

# shellcheck source=scripts/runtime/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

spark_arguments=()
other_arguments=()
master=local
verbose=false
default_heap=4096
# What the user asks of the JVM, in the variables that it and Spark read.
user_options="${SPARK_SUBMIT_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"
start_up_notices=1

# read_arguments ARGUMENTS...: picks out what spark-submit must know before the JVM starts.
# A malformed master or setting is left to the application, whose message is the clearer.
read_arguments() {
  local flag value
  while (($# > 0)); do
    flag=${1%%=*}
    case $1 in
      --master=* | --conf=* | --driver-memory=*) value=${1#*=} ;;
      --master | --conf | --driver-memory)
        (($# > 1)) || fail 2 "svi: $1 needs a value."
        shift
        value=$1
        ;;
      --verbose) verbose=true ;;
      *) flag=other ;;
    esac
    case $flag:${value:-} in
      --master:local* | --master:yarn | --master:spark://* | --master:k8s://* | --master:mesos://*)
        master=$value
        spark_arguments+=("$flag" "$value")
        ;;
      --conf:spark.*=*)
        [[ $value == spark.master=* ]] && master=${value#*=}
        spark_arguments+=("$flag" "$value")
        ;;
      --driver-memory:*)
        [[ $value =~ ^[1-9][0-9]*[mMgGtT]$ ]] ||
          fail 2 "svi: --driver-memory must be a size such as 800m or 8g, not '$value'."
        spark_arguments+=("$flag" "$value")
        ;;
      --master:* | --conf:*) other_arguments+=("$flag" "$value") ;;
      other:*) other_arguments+=("$1") ;;
    esac
    shift
  done
}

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

# The JVM warns that the Vector API is incubating, and says that it has read jit.json. Neither can
# be turned off without hiding its errors, so they are cut from the start of the stream. The rest
# passes unbuffered, as a progress bar needs.
without_start_up_notices() {
  trap '' INT
  local line
  while ((start_up_notices > 0)) && { IFS= read -r line || [[ -n $line ]]; }; do
    if [[ $line == 'WARNING: Using incubator modules'* || $line == *' compiler directives added' ]]; then
      start_up_notices=$((start_up_notices - 1))
      continue
    fi
    printf '%s\n' "$line"
    [[ $line == *'Picked up '* || $line == Archiving* ]] || break
  done
  exec cat
}

# quoted WORD: as one word of a string of options, which Spark splits much as a shell would.
quoted() {
  printf '"%s"' "$(printf '%s' "$1" | sed 's/[\\"]/\\&/g')"
}

# In megabytes: our default, or any larger heap that the user's options ask for. Spark's own -Xmx
# would override a larger one, and the JVM refuses to start with a larger -Xms.
heap_megabytes() {
  local rest=$user_options most=$default_heap size
  while [[ $rest =~ -Xm[sx]([1-9][0-9]*)([mMgG])(.*) ]]; do
    size=${BASH_REMATCH[1]}
    rest=${BASH_REMATCH[3]}
    case ${BASH_REMATCH[2]} in g | G) size=$((size * 1024)) ;; esac
    most=$((size > most ? size : most))
  done
  echo "$most"
}

# jit.json explains itself.
tune_for_fit() {
  java_options+=" -XX:+UnlockDiagnosticVMOptions -XX:+DisplayVMOutputToStderr"
  java_options+=" $(quoted "-XX:CompilerDirectivesFile=$root/scripts/runtime/jit.json")"
  start_up_notices=2
  # Most of Spark's methods run once a step, and would be interpreted for the first 200.
  java_options+=" -XX:Tier3InvocationThreshold=60 -XX:Tier3MinInvocationThreshold=30"
  java_options+=" -XX:Tier0InvokeNotifyFreqLog=5"
  # A step allocates tens of megabytes, and the first touch of each fresh page is slow.
  local sized='-Xm[nsx]|NewSize|driver.memory'
  if [[ $SPARK_DRIVER_MEMORY == "${default_heap}m" && ! "$user_options ${spark_arguments[*]:-}" =~ $sized ]]; then
    java_options+=" -XX:MaxNewSize=384m"
  fi
  if grep -qs '\[madvise\]' /sys/kernel/mm/transparent_hugepage/enabled; then
    java_options+=" -XX:+UseTransparentHugePages"
  fi
}

# Our own Spark home has no administrator, so these defaults stand in for one.
configure_own_home() {
  export SPARK_DRIVER_MEMORY=${SPARK_DRIVER_MEMORY:-$(heap_megabytes)m}
  if [[ $master == spark://127.0.0.1:* ]]; then
    export SPARK_LOCAL_IP=${SPARK_LOCAL_IP:-127.0.0.1}
  elif [[ $master == local* ]]; then
    export SPARK_LOCAL_IP=${SPARK_LOCAL_IP:-127.0.0.1}
    java_options+=" -Dspark.ui.enabled=false"
    if [[ ${other_arguments[0]:-} == fit ]]; then
      tune_for_fit
    fi
  fi
  # The JVM refuses to start with two collectors.
  [[ "$user_options ${spark_arguments[*]:-}" == *-XX:+Use*GC* ]] || java_options+=" -XX:+UseParallelGC"
}

# submit ARGUMENTS...: replaces this process with spark-submit.
submit() {
  # Spark 3.5 does not add the vector module by itself.
  local java_options="--add-modules=jdk.incubator.vector -Djava.awt.headless=true"
  local home=${SPARK_HOME:-}
  [[ $root != *:* ]] || fail 2 "svi: Java cannot load classes from $root, since it has a colon. Move the folder."
  if [[ -z $home ]]; then
    home=$("$root/scripts/spark-home") || exit
    configure_own_home
  elif [[ ! -x $home/bin/spark-submit ]]; then
    fail 2 "svi: SPARK_HOME is $home, which has no bin/spark-submit. Correct it or unset it."
  fi
  export SPARK_SUBMIT_OPTS="$java_options ${SPARK_SUBMIT_OPTS:-}"
  if ! $verbose; then
    export LOG4J_CONFIGURATION_FILE=$root/spark-svi/src/main/resources/sparksvi/cli/quiet-log4j2.properties
  fi
  # In the C locale, Java 17 cannot open a file whose name is not ASCII.
  if [[ $(locale charmap 2>/dev/null) == ANSI_X3.4-1968 ]]; then
    export LC_ALL=C.UTF-8
  fi
  # The JVM sees only the pipe, so it is told where that leads.
  if [[ -t 2 ]]; then
    export SVI_TERMINAL=1
  fi
  exec "$home/bin/spark-submit" ${spark_arguments[@]+"${spark_arguments[@]}"} "$@" \
    2> >(without_start_up_notices >&2)
}

# run_class MODULE NAME ARGUMENTS...: runs the class sparksvi.MODULE.NAME. The name --build only builds.
run_class() {
  local module=$1 name=${2:-} sources=$root/$1/src/main/java/sparksvi/$1
  if [[ $name != --build && ! -f $sources/${name//.//}.java ]]; then
    echo "Usage: scripts/${0##*/} NAME [ARGUMENTS], where NAME is one of:" >&2
    (cd "$sources" && grep -rl 'static void main' .) | sed 's|^\./|  |; s|\.java$||; s|/|.|g' | sort >&2
    exit 2
  fi
  shift 2
  read_arguments "$@"
  build_jar spark-svi
  build_jar "$module"
  [[ $name == --build ]] ||
    submit --class "sparksvi.$module.$name" --jars "$runtime/spark-svi.jar" "$runtime/$module.jar" \
      ${other_arguments[@]+"${other_arguments[@]}"}
}
