"""Turns a pandas frame into Spark's."""

import warnings
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import (
    ArrayType,
    BooleanType,
    DataType,
    DoubleType,
    LongType,
    StringType,
    StructField,
    StructType,
)

from sparksvi._library import is_remote
from sparksvi._session import spark_session
from sparksvi._transfer import hand_over_frame


def as_spark_frame(frame: DataFrame | pd.DataFrame, enough: Collection[str] = ()) -> DataFrame:
    """Returns a Spark frame as it is. Of a pandas frame that has all of some columns, it converts only those."""
    if not isinstance(frame, pd.DataFrame):
        if not hasattr(frame, "sparkSession"):
            raise TypeError(f"The data must be a Spark or pandas DataFrame, not a {type(frame).__name__}.")
        return frame
    names = [str(name) for name in frame.columns]
    # Where one is missing, Java's message lists the columns that there are.
    kept = enough if enough and set(enough) <= set(names) else names
    if repeated := [name for name in kept if names.count(name) > 1]:
        raise ValueError(f"The frame has the column {repeated[0]!r} twice. Drop or rename one.")
    given = {name: frame.iloc[:, names.index(name)] for name in kept}
    spark = SparkSession.getActiveSession() or spark_session()
    if frame.size and not is_remote() and not any(map(_is_mixed, given.values())):
        return _handed_over(spark, given)
    columns = {name: _converted(column) for name, column in given.items()}
    schema = StructType([StructField(name, kind) for name, (kind, _) in columns.items()])
    table = pd.DataFrame({name: values for name, (_, values) in columns.items()})
    with warnings.catch_warnings():
        # The columns are of plain types by now, which every pandas has alike.
        warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
        return spark.createDataFrame(table if len(table) else [], schema)


def _handed_over(spark: SparkSession, columns: Mapping[str, pd.Series]) -> DataFrame:
    """Spark's own way would send each row through Python, in each pass."""
    fields, cells = [], []
    lists: list[list[object] | None] = []
    for name, column in columns.items():
        if pd.api.types.is_float_dtype(column):
            fields.append(StructField(name, DoubleType()))
            cells.append(column.to_numpy(float, na_value=np.nan))
            lists.append(None)
            continue
        places, distinct = pd.factorize(column)
        kind, values = _converted(pd.Series(distinct))
        is_double = kind == DoubleType()
        fields.append(StructField(name, kind))
        cells.append(np.append(values, np.nan)[places] if is_double else places)
        lists.append(None if is_double else values.tolist())
    return hand_over_frame(spark, StructType(fields), np.column_stack(cells), lists)


def _is_mixed(column: pd.Series) -> bool:
    """Such a column may hold vectors, or values such as 1 and True that are equal but spelled apart."""
    return pd.api.types.infer_dtype(column) in ("mixed", "mixed-integer")


def _converted(column: pd.Series) -> tuple[DataType, pd.Series]:
    """A missing value of any kind becomes a null, or in numbers NaN."""
    values = column.reset_index(drop=True)
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(object)
    kind = pd.api.types.infer_dtype(values)
    is_missing = values.isna()
    if kind in ("integer", "boolean"):
        exact = (LongType(), "int64") if kind == "integer" else (BooleanType(), "bool")
        return exact[0], values.astype(object).mask(is_missing, None) if is_missing.any() else values.astype(exact[1])
    if kind in ("floating", "mixed-integer-float", "decimal", "empty"):
        return DoubleType(), values.mask(is_missing, np.nan).astype(float)
    if kind == "mixed" and all(map(_is_vector, values[~is_missing])):
        return ArrayType(DoubleType()), _each(values, lambda cell: np.asarray(cell, dtype=float).tolist())
    # A date has the label that it would have in a Spark frame.
    midnight = " 00:00:00" if kind.startswith("datetime") else ""
    return StringType(), _each(values, lambda cell: str(cell).removesuffix(midnight))


def _each(values: pd.Series, convert: Callable[[Any], object]) -> pd.Series:
    cells = zip(values, values.isna(), strict=True)
    return pd.Series([None if is_missing else convert(cell) for cell, is_missing in cells], dtype=object)


def _is_vector(cell: Any) -> bool:
    """MLlib's vectors count too."""
    return np.ndim(cell) == 1 and np.asarray(cell).dtype.kind in "biuf"
