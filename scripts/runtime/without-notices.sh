#!/usr/bin/env bash
# Copies a JVM's standard error, less its notices that the Vector API is incubating and that it has
# read jit.json. Neither can be turned off without hiding its errors too. They come first, and the
# rest passes unbuffered, as a progress bar needs.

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
  [[ $line != 'WARNING: Using incubator modules'* && $line != *' compiler directives added' ]] || continue
  printf %s "$line$end"
  [[ $line == *'Picked up '* ]] || break
done
exec cat
