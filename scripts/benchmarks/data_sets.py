"""The data of a race, as a folder that every tool can read: train.mtx and, for some counts, test.mtx."""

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
    """The source is relative to the user's folder of data, unless it is one of the project's samples."""

    model: str
    source: Path
    read: Callable[[Path], Split]

    def write(self, data: Path, folder: Path) -> None:
        folder.mkdir()
        for name, matrix in zip(("train", "test"), self.read(data / self.source)):
            if matrix is not None:
                scipy.io.mmwrite(folder / f"{name}.mtx", matrix.astype(np.int64), symmetry="general")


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
    """Holds out each token by the toss of a coin."""
    counts = csr_array(load_svmlight_file(str(path))[0], dtype=np.int64)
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


MNIST = Path("mnist/train-images-idx3-ubyte.gz")
DATA_SETS = {
    "sotu": DataSet("def", ROOT / "data/sotu/passages.svm.gz", thinned_svmlight),
    "fashion-mnist": DataSet("beta-gamma", ROOT / "data/fashion-mnist/images-idx3-ubyte.gz", images(5000, 0)),
    "newsgroups": DataSet("def", Path("newsgroups"), market_pair),
    "titles": DataSet("def", Path("titles"), market_pair),
    "pbmc": DataSet("def", Path("pbmc"), market_pair),
    "nips": DataSet("def", Path("nips"), table_pair),
    "olivetti": DataSet("def", Path("olivetti/train.csv.gz"), lambda path: (read_table(path), None)),
    "mnist-5000": DataSet("beta-gamma", MNIST, images(5000, 127)),
    "mnist": DataSet("beta-gamma", MNIST, images(60000, 127)),
}
