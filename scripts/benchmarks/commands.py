"""Running commands and printing tables. This needs only the standard library."""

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


def middle(points: Sequence[Json], field: str, form: str) -> str:
    """Formats a field's median, or nothing if the points lack it."""
    return format(median(point[field] for point in points), form) if field in points[0] else ""


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(str(cell) for cell in row) + " |")
    print(flush=True)
