"""Moves matrices between NumPy and the JVM, through files. HandedRows and NumberFiles give their layouts."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType

from sparksvi._errors import translated
from sparksvi._library import java_class
from sparksvi._notes import warn

Floats = NDArray[np.float64]

# Of entries, or of results. Each takes eight bytes.
_MOST_IN_A_SLICE = 4_000_000

# Fewer are not worth a task.
_FEWEST_ROWS = 256


@contextmanager
def handed_over(spark: SparkSession, rows: Any, column_names: Sequence[str]) -> Iterator[Any]:
    """Lends Spark a CSR matrix in canonical form, as Java's HandedRows. Its columns may have no names.

    The jobs that the block runs on them are this package's own, so their failures are translated.
    """
    most_rows = max(ceil(rows.shape[0] / spark.sparkContext.defaultParallelism), _FEWEST_ROWS)
    handed = java_class("internal.python.HandedRows")(spark._jsparkSession, rows.shape[1], json.dumps(column_names))
    try:
        with translated():
            with _scratch_file() as file:
                for _ in _write_slices(rows, most_rows, file):
                    handed.add(file)
            yield handed
    finally:
        handed.close()


@translated()
def hand_over_frame(spark: SparkSession, schema: StructType, cells: Floats, values: Sequence[Any]) -> DataFrame:
    """Returns a frame that lives in the JVM. Java's HandedFrame explains the cells and the values."""
    handed = java_class("internal.python.HandedFrame")(spark._jsparkSession, schema.json(), json.dumps(values))
    slots = min(spark.sparkContext.defaultParallelism, ceil(len(cells) / _FEWEST_ROWS))
    with _scratch_file() as file:
        for piece in np.array_split(cells, max(slots, ceil(cells.size / _MOST_IN_A_SLICE))):
            piece.astype("<f8").tofile(file)
            handed.add(file)
    return DataFrame(handed.dataFrame(), spark)


@translated()
def fetch_rows(frame: DataFrame) -> Floats:
    """Collects a frame of doubles. A null becomes NaN."""
    with _scratch_file() as file:
        java_class("internal.python.NumberFiles").writeFrame(frame._jdf, file)
        return np.fromfile(file, "<f8").reshape(-1, len(frame.columns))


@translated()
def infer(model: Any, rows: Any, column_names: Sequence[str], output: str, array: int, width: int) -> Floats:
    """Has Java's LocalRows infer a CSR matrix, and returns one array of an Output, of this width, for each row."""
    inferred = np.empty((rows.shape[0], width))
    with _scratch_file() as file:
        for start, end in _write_slices(rows, max(_MOST_IN_A_SLICE // width, 1), file):
            if start == 0:
                lined_up = model.lineUp(rows.shape[1], json.dumps(column_names), file, end == rows.shape[0])
                warn(json.loads(lined_up.notes()))
            lined_up.infer(file, output, array)
            inferred[start:end] = np.fromfile(file, "<f8").reshape(-1, width)
    return inferred


@translated()
def fetch_matrix(java_matrix: Any) -> Floats:
    with _scratch_file() as file:
        java_class("internal.python.NumberFiles").writeMatrix(java_matrix, file)
        return np.fromfile(file, "<f8").reshape(java_matrix.numRows(), -1)


def fetch_draws(model: Any, variable: str) -> Floats:
    """Returns each element's draws in turn."""
    with _scratch_file() as file:
        java_class("internal.python.PosteriorValues").writeDraws(model, variable, file)
        return np.fromfile(file, "<f8")


def _write_slices(rows: Any, most_rows: int, file: str) -> Iterator[tuple[int, int]]:
    """Writes each slice over the last, and yields its range of rows."""
    offsets, start = rows.indptr, 0
    while start < rows.shape[0]:
        fitting = int(np.searchsorted(offsets, int(offsets[start]) + _MOST_IN_A_SLICE, side="right")) - 1
        end = max(start + 1, min(start + most_rows, fitting))
        entries = slice(offsets[start], offsets[end])
        with open(file, "wb") as out:
            for words in ([end - start], offsets[start : end + 1] - entries.start, rows.indices[entries]):
                np.asarray(words, "<i4").tofile(out)
            rows.data[entries].astype("<f4").tofile(out)
        yield start, end
        start = end


@contextmanager
def _scratch_file() -> Iterator[str]:
    with TemporaryDirectory(prefix="sparksvi-") as folder:
        yield str(Path(folder, "numbers"))
