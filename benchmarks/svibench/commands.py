"""Running commands and printing tables."""

import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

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
