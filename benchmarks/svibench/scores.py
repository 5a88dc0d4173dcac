"""One measure of prediction for every tool."""

from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Matrix: TypeAlias = NDArray[np.float64]
ENTRIES_AT_ONCE = 50_000
TOP_COLUMNS = 10


def entry_probabilities(rows: Matrix, topics: Matrix, held_out: csr_array) -> Matrix:
    """Each held-out entry's part of its row of `rows @ topics`."""
    entries, by_column = held_out.tocoo(), np.ascontiguousarray(topics.T, dtype=float)
    rates = np.empty(entries.nnz)
    for first in range(0, entries.nnz, ENTRIES_AT_ONCE):
        part = slice(first, first + ENTRIES_AT_ONCE)
        rates[part] = (rows[entries.row[part]] * by_column[entries.col[part]]).sum(axis=1)
    totals = np.maximum(rows @ by_column.sum(axis=0), np.finfo(float).tiny)
    return rates / totals[entries.row]


def perplexity_of(probabilities: Matrix, held_out: csr_array) -> float:
    return float(np.exp(-np.average(np.log(probabilities), weights=held_out.data)))


def perplexity(rows: Matrix, topics: Matrix, held_out: csr_array) -> float:
    return perplexity_of(entry_probabilities(rows, topics, held_out), held_out)


def smoothed_perplexity(rows: Matrix, topics: Matrix, train: csr_array, held_out: csr_array) -> float:
    """For a fit that can give a token no probability: its best mixture with the columns' frequencies."""
    frequencies = train.sum(axis=0) + 1.0
    common = (frequencies / frequencies.sum())[held_out.indices]
    own = entry_probabilities(rows, topics, held_out)
    return min(perplexity_of((1 - part) * own + part * common, held_out) for part in np.geomspace(1e-4, 0.8, 30))


def exported_perplexity(export: Path, held_out: csr_array) -> float:
    rows, topics = (np.loadtxt(export / f"{name}.mean.csv", delimiter=",", ndmin=2) for name in ("z0", "w0"))
    return perplexity(rows, topics, held_out)


def coherence(topics: Matrix, sizes: Matrix, train: csr_array) -> float:
    """The NPMI of each topic's ten strongest columns over the rows, averaged by the topics' sizes."""
    present = (train > 0).astype(float).tocsc()
    first, second = np.triu_indices(TOP_COLUMNS, 1)
    by_topic = []
    for columns in np.argsort(-topics, axis=1)[:, :TOP_COLUMNS]:
        # The added amount takes a pair that never meets towards -1, and keeps every logarithm finite.
        together = (present[:, columns].T @ present[:, columns]).toarray() / (train.shape[0] + 1) + 1e-100
        alone, pairs = np.diag(together), together[first, second]
        by_topic.append(np.mean(np.log(alone[first] * alone[second]) / np.log(pairs) - 1))
    return float(np.average(by_topic, weights=sizes))
