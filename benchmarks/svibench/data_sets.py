"""The data sets. Each is written to a folder that every tool can read: train.mtx and, for some counts, test.mtx."""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.io
from scipy.sparse import csr_array
from sklearn.datasets import load_svmlight_file

from .commands import ROOT

HELD_OUT_FRACTION = 0.2
IDX_HEADER_BYTES = 16
Split = tuple[csr_array, csr_array | None]


@dataclass(frozen=True)
class DataSet:
    """A matrix, with our model of it and the peers that do best on it.

    The source is relative to the user's folder of data, unless it is one of the project's samples.
    """

    model: str
    source: Path
    read: Callable[[Path], Split]
    strongest_peers: tuple[str, ...]

    def write(self, data: Path, folder: Path, most_rows: int) -> None:
        folder.mkdir()
        for name, matrix in zip(("train", "test"), self.read(data / self.source)):
            if matrix is not None:
                scipy.io.mmwrite(folder / f"{name}.mtx", matrix[:most_rows].astype(np.int64), symmetry="general")
        labels = data / self.source / "labels.txt"
        if labels.exists():
            (folder / labels.name).write_text("".join(labels.read_text().splitlines(keepends=True)[:most_rows]))


def load(folder: Path) -> Split:
    """Reads what DataSet.write wrote."""
    test = folder / "test.mtx"
    return read_market(folder / "train.mtx"), read_market(test) if test.exists() else None


def read_market(path: Path) -> csr_array:
    return csr_array(scipy.io.mmread(path))


def market_pair(folder: Path) -> Split:
    return read_market(folder / "train.mtx.gz"), read_market(folder / "test.mtx.gz")


def read_table(path: Path) -> csr_array:
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    return csr_array(np.loadtxt(lines, delimiter="," if "," in lines[0] else None))


def table_pair(folder: Path) -> Split:
    return read_table(folder / "train.csv.gz"), read_table(folder / "test.csv.gz")


def thinned_svmlight(path: Path) -> Split:
    return thinned(load_svmlight_file(str(path))[0])


def thinned(matrix: csr_array) -> Split:
    """Holds out each token by the toss of a coin."""
    counts = csr_array(matrix, dtype=np.int64)
    test = counts.copy()
    test.data = np.random.default_rng(0).binomial(counts.data, HELD_OUT_FRACTION)
    test.eliminate_zeros()
    return counts - test, test


def images(rows: int, threshold: int) -> Callable[[Path], Split]:
    def read(path: Path) -> Split:
        raw = gzip.decompress(path.read_bytes())
        pixels = np.frombuffer(raw, np.uint8, offset=IDX_HEADER_BYTES).reshape(int.from_bytes(raw[4:8], "big"), -1)
        return csr_array(pixels[:rows] > threshold), None

    return read


def lone_table(path: Path) -> Split:
    return read_table(path), None


def planted(rows: int, columns: int) -> Callable[[Path], Split]:
    """Each row draws on the topics of one of four areas, and a little on the others'. Columns follow Zipf's law."""

    def make(_: Path) -> Split:
        random, areas, topics, tokens = np.random.default_rng(1), 4, 64, 140
        words = random.gamma(0.05, 1, (topics, columns)) / np.arange(10, columns + 10)
        is_own = random.integers(areas, size=(rows, 1)) == np.arange(topics) % areas
        mixes = random.gamma(0.2, 1, (rows, topics)) * np.where(is_own, 1, 0.02)
        by_topic = random.poisson(tokens * mixes / mixes.sum(axis=1, keepdims=True)).T
        row = np.repeat(np.tile(np.arange(rows), topics), by_topic.ravel())
        column = np.concatenate([random.choice(columns, n.sum(), p=p / p.sum()) for n, p in zip(by_topic, words)])
        return thinned(csr_array((np.ones(len(row)), (row, column)), shape=(rows, columns)))

    return make


FASHION = ROOT / "data/fashion-mnist/images-idx3-ubyte.gz"
MNIST = Path("mnist/train-images-idx3-ubyte.gz")
DATA_SETS = {
    "sotu": DataSet("def", ROOT / "data/sotu/passages.svm.gz", thinned_svmlight, ("nmf", "tomotopy")),
    "fashion-mnist": DataSet("beta-gamma", FASHION, images(5000, 0), ("pyro",)),
    "newsgroups": DataSet("def", Path("newsgroups"), market_pair, ("tomotopy", "bigartm")),
    "titles": DataSet("def", Path("titles"), market_pair, ("tomotopy",)),
    "pbmc": DataSet("def", Path("pbmc"), market_pair, ("nmf",)),
    "nips": DataSet("def", Path("nips"), table_pair, ("pyro",)),
    "planted": DataSet("def", ROOT, planted(30_000, 10_000), ("tomotopy",)),
    "olivetti": DataSet("def", Path("olivetti/train.csv.gz"), lone_table, ("pyro",)),
    "mnist-5000": DataSet("beta-gamma", MNIST, images(5000, 127), ("pyro",)),
    "mnist": DataSet("beta-gamma", MNIST, images(60000, 127), ("pyro",)),
}
SAMPLES = ["sotu", "fashion-mnist"]
# The rows of the manual's table, which take about twenty minutes on two cores.
MANUAL = ["sotu", "newsgroups", "titles", "nips", "olivetti", "mnist-5000"]
