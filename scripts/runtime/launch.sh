#!/usr/bin/env bash
# Decides how the JVM starts, for the checkout's scripts and for the Python package, which bundles it.
# It is in Bash, 3.2 or later, since a checkout needs no Python and a second JVM would be slow.
#
#   launch.sh OWN_SPARK CACHE JAR QUIET_LOG svi ARGUMENTS...
#     Becomes the svi command.
#   launch.sh OWN_SPARK CACHE JAR QUIET_LOG class CLASS ITS_JAR ARGUMENTS...
#     Becomes an application that uses the library.
#   launch.sh OWN_SPARK CACHE JAR QUIET_LOG session [fit] FLAGS...
#     Prints the variables under which PySpark should start, as NAME=VALUE and a zero byte.
#   launch.sh OWN_SPARK CACHE JAR QUIET_LOG gateway
#     Becomes a JVM with no Spark for Python to call, until its standard input ends.
#
# OWN_SPARK is the Spark that came with us, which is used unless SPARK_HOME is set. CACHE is a folder
# for archives of classes, and QUIET_LOG has the log's settings. The flags that concern the JVM are
# --master, --conf, --driver-memory and --verbose.
set -euo pipefail

here=${BASH_SOURCE[0]%/*}
# shellcheck source=scripts/runtime/class-sharing.sh
source "$here/class-sharing.sh"

own_spark=$1 cache=$2 jar=$3 quiet_log=$4 mode=$5
shift 5
home=${SPARK_HOME:-$own_spark}
conf=${SPARK_CONF_DIR:-$home/conf}
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
default_heap=4096
# A start that has loaded this has run a job.
task_class=org/apache/spark/scheduler/ResultTask

master=local
spark_arguments=()
other_arguments=()
# Spark 3.5 does not add the vector module by itself.
options=(--add-modules=jdk.incubator.vector -Djava.awt.headless=true)
variables=("SPARK_HOME=$home")
# All that the user asks of the JVM, in the places where it and Spark look.
asked="${SPARK_SUBMIT_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"

refuse() {
  echo "svi: $1" >&2
  exit 2
}

read_defaults() {
  local line setting='^[[:space:]]*(spark\.[^[:space:]=:]+)[[:space:]]*[=:]?[[:space:]]*(.*)'
  [[ -r $conf/spark-defaults.conf ]] || return 0
  # shellcheck disable=SC2162 # A backslash escapes or continues a line here too.
  while read line || [[ -n $line ]]; do
    [[ ! $line =~ $setting ]] || note_setting "${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}"
  done <"$conf/spark-defaults.conf"
}

# note_setting KEY VALUE
note_setting() {
  case $1 in
    spark.master) master=$2 ;;
    spark.driver.*) asked+=" $1=$2" ;;
  esac
}

# read_arguments ARGUMENTS...: picks out what spark-submit must know before the JVM starts.
# A malformed master or setting is left to the application, whose message is the clearer.
read_arguments() {
  local flag value
  while (($# > 0)); do
    flag=${1%%=*} value=
    case $1 in
      --master=* | --conf=* | --driver-memory=*) value=${1#*=} ;;
      --master | --conf | --driver-memory)
        (($# > 1)) || refuse "$1 needs a value."
        shift
        value=$1
        ;;
      --verbose) ;;
      *) flag=other ;;
    esac
    case $flag:$value in
      --master:local* | --master:yarn | --master:spark://* | --master:k8s://* | --master:mesos://*)
        note_setting spark.master "$value"
        spark_arguments+=("$flag" "$value")
        ;;
      --conf:spark.*=*)
        note_setting "${value%%=*}" "${value#*=}"
        spark_arguments+=("$flag" "$value")
        ;;
      --driver-memory:*)
        [[ $value =~ ^[1-9][0-9]*[mMgGtT]$ ]] || refuse "--driver-memory must be a size such as 800m or 8g, not '$value'."
        note_setting spark.driver.memory "$value"
        spark_arguments+=("$flag" "$value")
        heap=$value
        ;;
      --master:* | --conf:*) other_arguments+=("$flag" "$value") ;;
      other:*) other_arguments+=("$1") ;;
    esac
    shift
  done
}

# Sets "java_build", which describes the JVM. Asking for that is quick, since it starts none.
check_java_and_spark() {
  local remedy="Install Java 17 or later, or point JAVA_HOME to it." release='JRE \((1\.)?([0-9]+)'
  command -v "$java" >/dev/null || refuse "There is no $java. $remedy"
  java_build=$(env -u JAVA_TOOL_OPTIONS -u JDK_JAVA_OPTIONS -u _JAVA_OPTIONS "$java" -Xinternalversion 2>&1) ||
    refuse "$java does not run: $java_build $remedy"
  if [[ $java_build =~ $release ]] && ((BASH_REMATCH[2] < 17)); then
    refuse "$java is Java ${BASH_REMATCH[2]}. $remedy"
  fi
  [[ -x $home/bin/spark-submit ]] || refuse "SPARK_HOME is $home, which has no bin/spark-submit. Correct it or unset it."
}

# In megabytes: our default, or any larger heap that the user's options ask for. Spark's own -Xmx
# would override a larger one, and the JVM refuses to start with a larger -Xms.
heap_megabytes() {
  local rest=$asked most=$default_heap size
  while [[ $rest =~ -Xm[sx]([1-9][0-9]*)([mMgG])(.*) ]]; do
    size=${BASH_REMATCH[1]}
    rest=${BASH_REMATCH[3]}
    case ${BASH_REMATCH[2]} in g | G) size=$((size * 1024)) ;; esac
    most=$((size > most ? size : most))
  done
  echo "$most"
}

# jit.json explains itself.
tune_compiler() {
  options+=(-XX:+UnlockDiagnosticVMOptions -XX:+DisplayVMOutputToStderr "-XX:CompilerDirectivesFile=$here/jit.json")
  # Most of Spark's methods run once a step, and would be interpreted for the first 200.
  options+=(-XX:Tier3InvocationThreshold=60 -XX:Tier3MinInvocationThreshold=30 -XX:Tier0InvokeNotifyFreqLog=5)
}

tune_for_work() {
  tune_compiler
  # A step allocates tens of megabytes, and the first touch of each fresh page is slow.
  local sized='-Xm[nsx]|NewSize|driver.memory'
  if [[ $heap == "${default_heap}m" && ! $asked =~ $sized ]]; then
    options+=(-XX:MaxNewSize=384m)
  fi
  if grep -qs '\[madvise\]' /sys/kernel/mm/transparent_hugepage/enabled; then
    options+=(-XX:+UseTransparentHugePages)
  fi
}

# Our own Spark has no administrator, so these defaults stand in for one.
configure_own_spark() {
  heap=${heap:-$(heap_megabytes)m}
  variables+=("SPARK_DRIVER_MEMORY=$heap" "SPARK_LAUNCHER_OPTS=${SPARK_LAUNCHER_OPTS:--XX:TieredStopAtLevel=1}")
  if [[ $master == local* || $master == spark://127.0.0.1:* ]]; then
    variables+=("SPARK_LOCAL_IP=${SPARK_LOCAL_IP:-127.0.0.1}")
  fi
  if [[ $master == local* ]]; then
    options+=(-Dspark.ui.enabled=false)
    case $command in fit | transform | evaluate | recommend) tune_for_work ;; esac
  fi
  # The JVM refuses to start with two collectors.
  local collector='-XX:\+Use[[:alnum:]]*GC([^[:alnum:]]|$)'
  [[ $asked =~ $collector ]] || options+=(-XX:+UseParallelGC)
}

# has FLAG ARGUMENTS...: whether the flag is among them. If so, "value" is what follows it.
has() {
  local flag=$1
  shift
  while (($# > 0)); do
    case $1 in
      "$flag") value=${2:-} && return ;;
      "$flag"=*) value=${1#*=} && return ;;
    esac
    shift
  done
  return 1
}

# is_plain ARGUMENTS...: whether spark-submit would add nothing but half a second. Any settings are left to
# spark-submit, since they may bring a file system's jars or credentials.
is_plain() {
  [[ $master == local* && $jar != *:* && -d $home/jars ]] || return 1
  [[ -z ${SPARK_SUBMIT_OPTS:-} && ! -e $conf/spark-defaults.conf && ! -e $conf/spark-env.sh ]] || return 1
  ! has --conf "$@"
}

# is_light ARGUMENTS...: whether svi does so little that it needs no Spark.
is_light() {
  case $command in
    '' | topics | report) ! has --input "$@" ;;
    *) has --help "$@" || has --version "$@" ;;
  esac
}

# share_classes PURPOSE CLASS BUILDER IS_TYPICAL SOURCES...: starts of one purpose load much the same classes.
# Only a typical start lists them, and its list is used if it has got as far as the class.
share_classes() {
  local purpose=$1 class=$2 builder=$3 is_typical=$4 process=$$
  shift 4
  # Java 17 can crash when an agent or the flight recorder instruments an archived class.
  local unsuited='-javaagent|-agentlib|-agentpath|FlightRecord|-Xshare|SharedArchive'
  local identity="$purpose $java_build $* $conf ${HADOOP_CONF_DIR:-} ${YARN_CONF_DIR:-} ${SPARK_DIST_CLASSPATH:-}"
  [[ $home -ef $own_spark && ! $asked =~ $unsuited ]] && find_archive "$cache" "$identity" "$@" || return 0
  if [[ -s $classes/archive ]]; then
    options+=("-XX:SharedArchiveFile=$classes/archive" '-Xlog:cds*=off')
  elif [[ ! -e $classes/archive ]]; then
    start_archiving "$class" "$builder"
    # A session's JVM lasts as long as the Python that asked for it.
    [[ $mode != session ]] || process=$PPID
    if $is_typical && [[ ! -e $classes/building ]]; then
      options+=("-XX:DumpLoadedClassList=$classes/$process.list" '-Xlog:cds*=off')
    fi
  fi
}

# quoted WORDS...: as a string of options, which Spark splits much as a shell would.
quoted() {
  printf '%s\n' "$@" | sed 's/[\\"]/\\&/g; s/.*/"&"/' | tr '\n' ' '
}

# Only Spark's own launcher knows its class path. The JVM ends when it has written the archive.
archive_under_spark() {
  SPARK_HOME=$home SPARK_SUBMIT_OPTS=$(quoted "$@") nice -n 19 "$home/bin/spark-submit" --version
}

archive_under_java() {
  nice -n 19 "$java" "$@" -cp "$jar:$home/jars/*"
}

# Sets "purpose" and "is_typical". Spark SQL has thousands of classes that the fit of a matrix never loads.
choose_purpose() {
  local words=(${other_arguments[@]+"${other_arguments[@]}"} '')
  purpose=sql is_typical=false
  case $command in fit | transform | evaluate | recommend) is_typical=true ;; esac
  if [[ $mode == session ]]; then
    purpose=session is_typical=true
  elif [[ $command == fit || $command == inspect ]] && ! has --formula "${words[@]}"; then
    purpose=matrix
  fi
}

prepare_spark_submit() {
  choose_purpose
  share_classes "submit $purpose" $task_class archive_under_spark $is_typical "$home/jars"
  variables+=("SPARK_SUBMIT_OPTS=$(quoted "${options[@]}")${SPARK_SUBMIT_OPTS:-}")
}

# become COMMAND...: the JVM takes over this process, with its signals and its status.
become() {
  # In the C locale, Java 17 cannot open a file whose name is not ASCII.
  [[ $(locale charmap 2>/dev/null) != ANSI_X3.4-1968 ]] || variables+=(LC_ALL=C.UTF-8)
  # The JVM sees only the pipe, so it is told where that leads.
  [[ ! -t 2 ]] || variables+=(SVI_TERMINAL=1)
  export "${variables[@]}"
  exec "$@" 2> >(exec "$BASH" "$here/without-notices.sh" >&2)
}

submit() {
  prepare_spark_submit
  become "$home/bin/spark-submit" ${spark_arguments[@]+"${spark_arguments[@]}"} "$@"
}

# run_directly ARGUMENTS...: runs svi in one JVM, without spark-submit.
run_directly() {
  local package more path="$jar:$home/jars/*"
  for more in "$conf" "${HADOOP_CONF_DIR:-}" "${YARN_CONF_DIR:-}" "${SPARK_DIST_CLASSPATH:-}"; do
    path+=${more:+:$more}
  done
  # A local Spark needs these.
  for package in java.{lang,lang.invoke,lang.reflect,io,net,nio,util,util.concurrent,util.concurrent.atomic} \
    jdk.internal.ref sun.{nio.ch,nio.cs,util.calendar}; do
    options+=("--add-opens=java.base/$package=ALL-UNNAMED")
  done
  options+=(--add-opens=java.security.jgss/sun.security.krb5=ALL-UNNAMED -Dio.netty.tryReflectionSetAccessible=true)
  # From Java 24 on, these two silence warnings about Spark's libraries.
  options+=(--enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow)
  if is_light "$@"; then
    # It ends too soon to gain from the optimizing compiler.
    options+=(-XX:TieredStopAtLevel=1)
    is_typical=false
    if has --load "$@" && [[ -d $value ]]; then
      is_typical=true
    fi
    share_classes light sparksvi/cli/Main archive_under_java $is_typical "$home/jars" "$jar"
  else
    choose_purpose
    share_classes $purpose $task_class archive_under_java $is_typical "$home/jars" "$jar"
  fi
  become "$java" "${options[@]}" ${heap:+"-Xmx$heap"} -cp "$path" sparksvi.cli.Main "$@"
}

# It prints its port on the loopback address, and then the secret that a caller must give.
run_gateway() {
  tune_compiler
  # The first rows wait for the vector kernels to be compiled. Compiled any sooner, they stay slower for good.
  options+=(-XX:CompileCommand=quiet '-XX:CompileCommand=CompileThresholdScaling,sparksvi.internal.kernel.Vector*::*,0.1')
  share_classes gateway sparksvi/internal/fitted/Scorer archive_under_java true "$home/jars" "$jar"
  become "$java" "${options[@]}" ${heap:+"-Xmx$heap"} -cp "$jar:$home/jars/*" py4j.GatewayServer \
    --die-on-broken-pipe --enable-auth 0
}

if [[ $mode == class ]]; then
  application=(--class "$1" --jars "$jar" "$2")
  shift 2
fi
heap=${SPARK_DRIVER_MEMORY:-}
read_defaults
read_arguments "$@"
command=${other_arguments[0]:-}
check_java_and_spark
has --verbose "$@" || variables+=("LOG4J_CONFIGURATION_FILE=$quiet_log")
[[ ! $home -ef $own_spark ]] || configure_own_spark

if [[ $mode == session ]]; then
  prepare_spark_submit
  printf '%s\0' "${variables[@]}"
elif [[ $mode == gateway ]]; then
  run_gateway
elif [[ $mode == class ]]; then
  submit "${application[@]}" ${other_arguments[@]+"${other_arguments[@]}"}
elif is_plain "$@" && { is_light "$@" || [[ $home -ef $own_spark ]]; }; then
  run_directly "$@"
else
  submit --class sparksvi.cli.Main "$jar" "$@"
fi
