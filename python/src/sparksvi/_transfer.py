"""Moves matrices between NumPy and the JVM, through files. HandedRows and NumberFiles give their layouts."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyspark.sql import DataFrame, SparkSession

from sparksvi._errors import translated
from sparksvi._library import java_class

Floats = NDArray[np.float64]

# Of entries. Each takes eight bytes.
_MOST_IN_A_SLICE = 4_000_000

# Inference takes rows in blocks of this many, so fewer are not worth a task.
_FEWEST_ROWS = 256


@contextmanager
def handed_over(spark: SparkSession, rows: Any, column_names: Sequence[str], output_width: int = 1) -> Iterator[Any]:
    """Lends Spark a CSR matrix in canonical form, as Java's HandedRows. Its columns may have no names.

    The jobs that the block runs on them are this package's own, so their failures are translated.
    """
    most_rows = java_class("internal.python.NumberFiles").wavesOf(spark._jsparkSession, output_width).rowsEach()
    handed = java_class("internal.python.HandedRows")(spark._jsparkSession, rows.shape[1], json.dumps(column_names))
    try:
        with translated(), TemporaryDirectory(prefix="sparksvi-") as folder:
            file = Path(folder, "slice")
            for start, end in _slices(rows.indptr, spark.sparkContext.defaultParallelism, most_rows):
                entries = slice(rows.indptr[start], rows.indptr[end])
                with file.open("wb") as out:
                    for words in ([end - start], rows.indptr[start : end + 1] - entries.start, rows.indices[entries]):
                        np.asarray(words, "<i4").tofile(out)
                    rows.data[entries].astype("<f4").tofile(out)
                handed.add(str(file))
        with translated():
            yield handed
    finally:
        handed.close()


def _slices(offsets: NDArray[np.integer[Any]], cores: int, most_rows: int) -> Iterator[tuple[int, int]]:
    count = len(offsets) - 1
    most_rows = min(max(ceil(count / cores), _FEWEST_ROWS), most_rows)
    start = 0
    while start < count:
        fitting = int(np.searchsorted(offsets, int(offsets[start]) + _MOST_IN_A_SLICE, side="right")) - 1
        end = max(start + 1, min(start + most_rows, fitting))
        yield start, end
        start = end


def fetch_matrix(java_matrix: Any) -> Floats:
    return _fetch(lambda files, path: files.writeMatrix(java_matrix, path)).reshape(java_matrix.numRows(), -1)


def fetch_rows(vectors: DataFrame, width: int) -> Floats:
    """Returns a DataFrame's one Vector column, whose rows were handed over for this width."""
    return _fetch(lambda files, path: files.writeRows(vectors._jdf, width, path)).reshape(-1, width)


@translated()
def _fetch(write: Callable[[Any, str], None]) -> Floats:
    with TemporaryDirectory(prefix="sparksvi-") as folder:
        path = str(Path(folder, "numbers"))
        write(java_class("internal.python.NumberFiles"), path)
        return np.fromfile(path, "<f8")
