"""Running commands and printing tables."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

Json = dict[str, Any]
Word = str | int | float | Path
ROOT = Path(__file__).resolve().parents[2]
LOCAL = ("--master", "local[2]")


def run(*command: Word) -> str:
    words = [str(word) for word in command]
    print(" ".join(words), file=sys.stderr, flush=True)
    result = subprocess.run(words, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(f"bench: that command failed:\n{result.stderr[-3000:]}")
    return result.stdout


def wall_seconds(*command: Word) -> float:
    started = time.perf_counter()
    run(*command)
    return time.perf_counter() - started


class Measured(NamedTuple):
    seconds: float
    peak_bytes: int
    output: bytes


def measured(*command: Word) -> Measured:
    """Runs a command, and also gives the most memory that it had resident."""
    words = [str(word) for word in command]
    started = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"bench: {' '.join(words)} failed.")
    return Measured(time.perf_counter() - started, usage.ru_maxrss * 1024, output)


def middle(results: Sequence[Json], field: str, form: str) -> str:
    return format(median(result[field] for result in results), form)


def await_archives(cache: Path) -> None:
    """The launcher builds its archives of classes in the background, which would slow whatever is timed next."""
    # A build that was killed never ends.
    deadline = time.monotonic() + 300
    while any(cache.glob("classes-*/building")) and time.monotonic() < deadline:
        time.sleep(0.5)


def install(*requirements: Word) -> None:
    """Adds packages to the benchmarks' own environment, which scripts/bench makes."""
    run(sys.executable, "-m", "pip", "install", *requirements)


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(str(cell) for cell in row) + " |")
    print(flush=True)
