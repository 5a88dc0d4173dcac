#!/usr/bin/env python3
"""Writes the tests' binary inputs with the libraries that users write them with.

Usage: scripts/data/binary_fixtures.py spark-svi/src/test/resources/binary
Needs: pip install anndata biom-format xlsxwriter
Every file holds COUNTS, but for those in absurd/, which claim or unpack to gigabytes. These, the 10x files and
the early AnnData file are laid out here, through h5py.
"""
import datetime
import sys
import zlib
from pathlib import Path

import anndata
import biom
import h5py
import numpy as np
import pandas as pd
import xlsxwriter
from scipy import sparse

COUNTS = np.array([[2, 1, 0], [0, 300, 0], [0, 0, 0], [1, 0, 2]])
CELLS = ["c1", "cé2", "c3", "c4"]
GENES = ["ALPHA", "BETA", "GAMMA"]
WITH_ANTIBODY = np.column_stack([COUNTS, [800, 35, 0, 60]])
TYPES = ["Gene Expression"] * 3 + ["Antibody Capture"]


def annotated(matrix: object) -> anndata.AnnData:
    return anndata.AnnData(matrix, obs=pd.DataFrame(index=CELLS), var=pd.DataFrame(index=pd.Index(GENES, name="gene")))


def write_anndata(folder: Path) -> None:
    annotated(sparse.csr_matrix(COUNTS, dtype="f4")).write_h5ad(folder / "csr.h5ad", compression="gzip")
    annotated(sparse.csc_matrix(COUNTS, dtype="u2")).write_h5ad(folder / "csc.h5ad", compression="lzf")
    annotated(COUNTS.astype(">f8")).write_h5ad(folder / "dense.h5ad", compression="gzip")

    whole = annotated(sparse.csr_matrix(COUNTS))
    whole.raw = whole
    normalized = whole[:, :2].copy()
    normalized.layers["counts"] = normalized.X.copy()
    normalized.X = np.log1p(COUNTS[:, :2])
    normalized.write_h5ad(folder / "normalized.h5ad")

    anndata.settings.allow_write_nullable_strings = True
    features = pd.DataFrame({"feature_types": pd.Categorical(TYPES)}, index=GENES + ["CD3"])
    cells = pd.DataFrame(index=pd.Index(CELLS, dtype="string"))
    anndata.AnnData(WITH_ANTIBODY, obs=cells, var=features).write_h5ad(folder / "antibody.h5ad")

    with h5py.File(folder / "early.h5ad", "w") as file:
        write_sparse(file.create_group("X"), COUNTS)
        file["X"].attrs.update({"h5sparse_format": "csr", "h5sparse_shape": COUNTS.shape})
        for table, names in ("obs", CELLS), ("var", GENES):
            fields = [("index", h5py.string_dtype(length=8)), ("n", "i4")]
            file[table] = np.array([(name.encode(), 1) for name in names], dtype=fields)


def write_sparse(group: h5py.Group, counts: np.ndarray) -> None:
    matrix = sparse.csr_matrix(counts)
    for name, kind in ("data", "i4"), ("indices", "i8"), ("indptr", "i8"):
        group.create_dataset(name, data=getattr(matrix, name), dtype=kind, compression="gzip", shuffle=True)


def write_ten_x(folder: Path) -> None:
    def fixed(names: list[str]) -> np.ndarray:
        return np.array([name.encode() for name in names], dtype=h5py.string_dtype(length=20))

    with h5py.File(folder / "10x-v3.h5", "w") as file:
        write_sparse(file.create_group("matrix"), WITH_ANTIBODY)
        file["matrix/shape"] = WITH_ANTIBODY.T.shape
        file["matrix/barcodes"] = fixed(CELLS)
        file["matrix/features/name"] = fixed(GENES + ["CD3"])
        file["matrix/features/feature_type"] = fixed(TYPES)
    with h5py.File(folder / "10x-v2.h5", "w") as file:
        for genome, counts in ("hg19", COUNTS), ("mm10", 2 * COUNTS):
            write_sparse(file.create_group(genome), counts)
            file[f"{genome}/barcodes"] = fixed(CELLS)
            file[f"{genome}/gene_names"] = fixed(GENES)


def write_biom(folder: Path) -> None:
    table = biom.Table(COUNTS, CELLS, GENES)
    (folder / "json.biom").write_text(table.to_json("spark-svi"))
    with h5py.File(folder / "hdf5.biom", "w") as file:
        table.to_hdf5(file, "spark-svi")


def write_numpy(folder: Path) -> None:
    sparse.save_npz(folder / "csc.npz", sparse.csc_array(COUNTS, dtype="u2"))
    repeats = sparse.coo_matrix(([1, 1, 1, 300, 1, 2], ([0, 0, 0, 1, 3, 3], [0, 1, 0, 1, 0, 2])), shape=COUNTS.shape)
    sparse.save_npz(folder / "coo.npz", repeats, compressed=False)
    np.savez_compressed(folder / "dense.npz", counts=np.asfortranarray(COUNTS, dtype=">f4"))
    np.save(folder / "dense.npy", COUNTS)


def write_workbook(folder: Path) -> None:
    with xlsxwriter.Workbook(folder / "survey.xlsx") as book:
        book.add_worksheet("old").hide()
        sheet = book.add_worksheet("counts")
        sheet.activate()
        sheet.write("B1", "Survey of 2024")
        sheet.write_row("B3", ["site", "visited"] + GENES + ["remarks"])
        sheet.write_row("D4", ["n"] * len(GENES))
        date = book.add_format({"num_format": "d mmm yyyy"})
        for row, (name, counts) in enumerate(zip(CELLS, COUNTS), start=4):
            sheet.write(row, 1, name)
            sheet.write_datetime(row, 2, datetime.date(2024, 5, row), date)
            sheet.write_row(row, 3, counts)
        sheet.write_formula("E6", "=100*3", None, 300)
        events = book.add_worksheet("events")
        for row, record in enumerate([["user", "item", "n"], ["ann", 'a "b"', 2], ["bo", "c", 1], ["ann", "c", 4]]):
            events.write_row(row, 0, record)


def write_absurd(folder: Path) -> None:
    def start(name: str) -> h5py.File:
        file = h5py.File(folder / "absurd" / name, "w")
        file["obs/_index"], file["var/_index"] = CELLS, GENES
        return file

    (folder / "absurd").mkdir(exist_ok=True)
    with start("unwritten.h5ad") as file:
        file.create_dataset("X", (10**9, 10**5), "f4", chunks=(100, 100))
    with start("shape.h5ad") as file:
        write_sparse(file.create_group("X"), COUNTS)
        file["X"].attrs.update({"encoding-type": "csr_matrix", "shape": (2 * 10**9, 3)})
    with start("chunk.h5ad") as file:
        file.create_dataset("X", COUNTS.shape, "f4", chunks=(10**8, 3), maxshape=(None, 3), compression="gzip")
    with start("swelling.h5ad") as file:
        matrix = file.create_dataset("X", COUNTS.shape, "f4", chunks=COUNTS.shape, compression="gzip")
        matrix.id.write_direct_chunk((0, 0), zlib.compress(bytes(10**7)))


if __name__ == "__main__":
    for write in write_anndata, write_ten_x, write_biom, write_numpy, write_workbook, write_absurd:
        write(Path(sys.argv[1]))
