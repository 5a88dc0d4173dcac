"""Turns what scikit-learn's users have into checked sparse rows."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils import check_array
from sklearn.utils.validation import validate_data

_MAX_COUNT = 1e12

# So few new rows may well have no value above a threshold that suits their model.
_FEW_ROWS = 20


@dataclass(frozen=True)
class Domain:
    """The values that a model takes. They are checked here too, before Spark is started for them."""

    contains: Callable[[NDArray[Any]], NDArray[np.bool_]]
    allowed: str
    remedy: str


COUNTS = Domain(
    lambda values: (values >= 0) & (values <= _MAX_COUNT) & (values == np.rint(values)),
    "a whole number from 0 to 1e12",
    "The model needs raw counts, not weights such as TF-IDF or normalized expression.",
)
BINARY = Domain(lambda values: (values == 0) | (values == 1), "0 or 1", "Set binarize to a threshold.")


@dataclass(frozen=True)
class Rows:
    """A CSR matrix in canonical form, with the names that came with it."""

    matrix: Any
    row_names: Any
    column_names: Any

    def words(self) -> list[str]:
        """The columns' names as text, or none."""
        return [] if self.column_names is None else [str(name) for name in self.column_names]


def read_rows(estimator: Any, data: Any, *, reset: bool, threshold: float | None) -> Rows:
    """Checks the data as scikit-learn does, and then against the estimator's domain. It is not changed."""
    values, row_names, column_names = _unwrap(data, estimator.anndata_layer)
    checks = {"accept_sparse": "csr", "dtype": "numeric", "ensure_all_finite": "allow-nan"}
    values = check_array(values, estimator=estimator, input_name="X", **checks)
    if reset:
        named = pd.DataFrame(columns=_unique(column_names)) if _is_anndata(data) else data
        validate_data(estimator, named, skip_check_array=True)
    elif column_names is None and values.shape[1] == estimator.n_features_in_:
        # It warns if the model was fitted with names, which cannot be checked now.
        validate_data(estimator, values, reset=False, skip_check_array=True)
    if values.dtype == np.float16:  # SciPy lacks it.
        values = values.astype(np.float32)
    matrix = sparse.csr_array(values)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    if threshold is not None:
        bits = np.where(np.isnan(matrix.data), np.float32("nan"), matrix.data > threshold)
        matrix = sparse.csr_array((bits, matrix.indices, matrix.indptr), shape=matrix.shape)
        if not (bits == 1).any() and (reset or matrix.shape[0] > _FEW_ROWS):
            raise ValueError(
                f"No value is above {threshold:g}, so binarize leaves only zeros."
                " Lower it, or leave it unset if the data is 0 and 1 already."
            )
    rows = Rows(matrix, row_names, column_names)
    if not estimator.allow_missing and np.isnan(matrix.data).any():
        raise ValueError(
            f"{_fault_at(rows, int(np.argmax(np.isnan(matrix.data))), estimator._domain)}"
            " Write 0 if it means none, or set allow_missing if it is a missing value."
        )
    _check_values(rows, estimator._domain, _other_matrices(data) if _is_anndata(data) else [])
    return rows


def _is_anndata(data: Any) -> bool:
    return "anndata" in sys.modules and isinstance(data, sys.modules["anndata"].AnnData)


def _unwrap(data: Any, layer: str | None) -> tuple[Any, Any, Any]:
    if isinstance(data, pd.DataFrame):
        return _without_fill(data), _names(data.index), _names(data.columns)
    if not _is_anndata(data):
        return data, None, None
    if layer is None and data.X is not None:
        values, genes = data.X, data.var_names
    elif layer in data.layers:
        values, genes = data.layers[layer], data.var_names
    elif layer == "raw" and data.raw is not None:
        values, genes = data.raw.X, data.raw.var_names
    else:
        raise ValueError(
            f"The AnnData has no matrix {layer or 'X'!r}. Set anndata_layer to one of {_other_matrices(data)}."
        )
    # A backed AnnData's matrix is still in its file.
    return values.to_memory() if hasattr(values, "to_memory") else values, data.obs_names, genes


def _without_fill(frame: pd.DataFrame) -> pd.DataFrame:
    """scikit-learn would read what a sparse column leaves out as zero, whatever its fill value is."""
    kinds = {place: kind for place, kind in enumerate(frame.dtypes) if isinstance(kind, pd.SparseDtype)}
    for place, kind in kinds.items():
        if pd.isna(kind.fill_value) and frame.iloc[:, place].sparse.density < 1:
            raise ValueError(
                f"The sparse column {frame.columns[place]!r} has the fill value NaN, which pandas 3 gives even to a"
                " SciPy matrix's zeros. Pass X.fillna(0) if what it leaves out is zero. If that is missing, pass"
                " it as a dense frame, and set allow_missing."
            )
    if len(kinds) == frame.shape[1] and any(kind.fill_value != 0 for kind in kinds.values()):
        return frame.sparse.to_dense()
    return frame


def _names(index: pd.Index) -> pd.Index | None:
    return None if index.equals(pd.RangeIndex(len(index))) else index


def _unique(names: pd.Index) -> pd.Index:
    """Gene symbols repeat, and scikit-learn refuses that. Repeats are numbered as AnnData numbers them."""
    unique: pd.Index = names if names.is_unique else sys.modules["anndata"].utils.make_index_unique(names)
    return unique


def _other_matrices(data: Any) -> list[str]:
    return [name for name in data.layers if name is not None] + ([] if data.raw is None else ["raw"])


def _check_values(rows: Rows, domain: Domain, other_matrices: list[str]) -> None:
    values = rows.matrix.data
    is_bad = ~(domain.contains(values) | np.isnan(values))
    if not is_bad.any():
        return
    is_negative = values < 0
    entry = int(np.argmax(is_negative if is_negative.any() else is_bad))
    # scikit-learn's own estimators begin so.
    heading = "Negative values in data. " if is_negative.any() else ""
    hint = f" Or set anndata_layer to one of {other_matrices}." if other_matrices else ""
    raise ValueError(f"{heading}{_fault_at(rows, entry, domain)} {domain.remedy}{hint}")


def _fault_at(rows: Rows, entry: int, domain: Domain) -> str:
    row = _place(int(np.searchsorted(rows.matrix.indptr, entry, side="right")) - 1, rows.row_names)
    column = _place(int(rows.matrix.indices[entry]), rows.column_names)
    value = f"{rows.matrix.data[entry]:g}".replace("nan", "NaN")
    return f"Row {row} has {value} at column {column}, where {domain.allowed} is needed."


def _place(index: int, names: Any) -> str:
    return f"{index} (from 0)" if names is None else repr(str(names[index]))
