"""Times `svi inspect` on a large file of each main kind, beside the last release's and at ten times the size."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

from .commands import LOCAL, ROOT, install, measured, table
from .ours import Svi

PACKAGES = ("pyarrow==27.0.0",)


def passages(scale: int) -> pd.DataFrame:
    """Real prose, with a line break in every tenth passage."""
    sample = pd.read_csv(ROOT / "data/sotu.csv.gz")
    sample.loc[::10, "text"] = sample["text"].str.replace(". ", ".\n", n=1)
    return pd.concat([sample] * 12 * scale, ignore_index=True)[["year", "text"]].rename_axis("id").reset_index()


def events(scale: int) -> pd.DataFrame:
    random, size = np.random.default_rng(1), 4_000_000 * scale
    users, items = random.integers(size // 40, size=size), random.zipf(1.3, size) % 20_000
    return pd.DataFrame({"user": users, "item": items, "n": random.integers(1, 6, size)})


def counts(rows: int, columns: int, density: float) -> scipy.sparse.csr_array:
    random = np.random.default_rng(1)
    ones = scipy.sparse.random_array((rows, columns), density=density, format="csr", rng=random)
    return scipy.sparse.csr_array((random.integers(1, 20, ones.nnz), ones.indices, ones.indptr), ones.shape)


def write_table(scale: int, file: Path) -> None:
    """R's way, with a quoted name at the start of each row."""
    lines = [",".join(map(str, row)) for row in counts(1000, 2000, 0.1).toarray().tolist()]
    with file.open("w") as out:
        print('""', *(f'"c{column}"' for column in range(2000)), sep=",", file=out)
        out.writelines(f'"r{row}",{lines[row % len(lines)]}\n' for row in range(40_000 * scale))


def write_libsvm(scale: int, file: Path) -> None:
    rows = counts(20_000, 20_000, 0.005).tolil()
    lines = [" ".join(f"{column + 1}:{n}" for column, n in zip(*row)) for row in zip(rows.rows, rows.data)]
    with file.open("w") as out:
        out.writelines(f"0 {line}\n" for _ in range(10 * scale) for line in lines)


def write_lines(scale: int, file: Path) -> None:
    with file.open("w") as out:
        out.writelines(text.replace("\n", " ") + "\n" for text in passages(scale)["text"])


TEXT, TRIPLES = ("--text-column", "text"), ("--triples", "user,item,n")
# Each file's name, its flags, and what writes it at a scale.
KINDS: list[tuple[str, tuple[str, ...], Callable[[int, Path], object]]] = [
    ("table.csv", (), write_table),
    ("counts.svm", (), write_libsvm),
    ("counts.mtx", (), lambda scale, file: scipy.io.mmwrite(file, counts(100_000 * scale, 20_000, 0.005))),
    ("lines.txt", (), write_lines),
    ("text.csv", TEXT, lambda scale, file: passages(scale).to_csv(file, index=False)),
    ("text.jsonl", TEXT, lambda scale, file: passages(scale).to_json(file, orient="records", lines=True)),
    ("events.csv", TRIPLES, lambda scale, file: events(scale).to_csv(file, index=False)),
    ("events.jsonl", TRIPLES, lambda scale, file: events(scale).to_json(file, orient="records", lines=True)),
    ("events.parquet", TRIPLES, lambda scale, file: events(scale).to_parquet(file)),
]


class Reading(NamedTuple):
    seconds: float
    peak_bytes: int
    rows: int


def inspect(svi: Svi, file: Path, flags: tuple[str, ...]) -> Reading:
    done = measured(svi.checkout / "scripts/svi", "inspect", "--input", file, *flags, *LOCAL, "--driver-memory", "2g")
    return Reading(done.seconds, done.peak_bytes, json.loads(done.output)["rows"])


def compare(then: Svi, now: Svi, work: Path, runs: int) -> None:
    install(*PACKAGES)
    rows = []
    for name, flags, write in KINDS:
        file = work / name
        write(1, file)
        size = f"{file.stat().st_size / 1e6:.0f} MB"
        # The first turn fills the caches of files and classes.
        turns = [(inspect(then, file, flags), inspect(now, file, flags)) for _ in range(runs + 1)][1:]
        if any(old.rows != new.rows for old, new in turns):
            sys.exit(f"bench: the two read different rows from {name}.")
        ratios = sorted(new.seconds / old.seconds for old, new in turns)
        seconds, peak = median(new.seconds for _, new in turns), median(new.peak_bytes for _, new in turns)
        write(10, file)
        large = inspect(now, file, flags)
        file.unlink()
        against = (f"{seconds:.1f} s", f"{median(ratios):.2f}", f"{ratios[0]:.2f} to {ratios[-1]:.2f}")
        rows.append((name, size, *against, f"{large.seconds / seconds:.1f}", f"{large.peak_bytes / peak:.1f}"))
    table(("File", "Size", "Time", "Over the release's", "Range", "Tenfold: time", "Tenfold: memory"), rows)
