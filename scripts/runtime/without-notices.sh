#!/usr/bin/env bash
# Copies a JVM's standard error, less its notices that the Vector API is incubating, that it has read
# jit.json, and that it lacks a package which Spark opens. None can be turned off without hiding its
# errors too. They come first, and the rest passes unbuffered, as a progress bar needs.

# The JVM still has things to say after Ctrl-C.
trap '' INT
LC_ALL=C

while IFS= read -r -n 1 -d '' first; do
  # A progress bar has no line break to wait for.
  if [[ $first == [$'\r\n'] ]]; then
    printf %s "$first"
    break
  fi
  end=$'\n'
  IFS= read -r rest || end=
  line=$first$rest
  case $line in
    'WARNING: Using incubator modules'* | *' compiler directives added') continue ;;
    'WARNING: package sun.security.action not in java.base') continue ;;
  esac
  printf %s "$line$end"
  [[ $line == *'Picked up '* ]] || break
done
exec cat
