"""Reads files as matrices."""

import json
import os
from collections.abc import Iterable
from typing import Any, Literal

from pyspark.sql import DataFrame, SparkSession
from typing_extensions import Self

from sparksvi import _library
from sparksvi._errors import translating
from sparksvi._notes import notes_as_warnings
from sparksvi._paths import PathLike, from_here
from sparksvi.ml._models import SviModel, as_words


@translating
class InputMatrix:
    """A matrix that MatrixReader has parsed, checked and cached. Closing it releases the cache.

    Attributes:
        nonZeros: The number of entries that are neither zero nor missing.
        missing: The number of missing entries, which are NaN in the rows.
        total: The sum of the entries that are not missing.
        imageSize: The height and width of a row, if the input is pictures.
        notes: What the reader assumed, each with the option that settles it. Each is a warning too.
    """

    def __init__(self, java_matrix: Any, spark: SparkSession) -> None:
        bridge = _library.python_values()
        self._java = java_matrix
        self._spark = spark
        self.format: str = java_matrix.format().toString()
        self.rows: int = java_matrix.rows()
        self.columns: int = java_matrix.columns()
        self.nonZeros: int = java_matrix.nonZeros()
        self.missing: int = java_matrix.missing()
        self.total: float = java_matrix.total()
        self.hasRowNames: bool = java_matrix.hasRowNames()
        self.columnNames: list[str] | None = json.loads(bridge.json(java_matrix.columnNames().orElse(None)))
        image = java_matrix.imageSize().orElse(None)
        self.imageSize: tuple[int, int] | None = None if image is None else (image.height(), image.width())
        self.notes: list[str] = json.loads(bridge.json(java_matrix.notes()))

    def dataFrame(self) -> DataFrame:
        """Returns the rows in order: a Vector column "features", after a column "name" if they have names."""
        return DataFrame(self._java.dataFrame(), self._spark)

    def close(self) -> None:
        """Releases the cache. The rows can still be used, at the cost of parsing them again."""
        self._java.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<InputMatrix: {self.rows:,} x {self.columns:,} from {self.format}>"


@translating
class MatrixReader:
    """Reads a matrix from a file, a folder or a glob, in any format that the svi command takes.

    Whatever is not set is worked out from the content, and each assumption is an SviWarning. A setting that
    does not apply to the input is an error. Messages name a setting by its flag on the command line:
    ``--first-id`` is ``firstId``. A column of a table is given by its name or its position from 1.

    Examples:
        >>> with MatrixReader(spark).textColumn("review").minRows(5).read("reviews.csv") as counts:
        ...     model = SparseGammaDEF().fit(counts.dataFrame())
    """

    def __init__(self, spark: SparkSession) -> None:
        _library.require_classic("MatrixReader", "It needs a SparkContext. Read the data with spark.read instead.")
        self._spark = spark
        self._reads_table = False
        self._java = _library.java_class("io.MatrixReader")(spark._jsparkSession)

    def read(self, source: PathLike | DataFrame) -> InputMatrix:
        """Parses and checks a path, or a DataFrame with triples or a textColumn.

        Raises:
            ValueError: For the first fault in the input, with its place.
        """
        place = os.fspath if self._reads_table else from_here
        java_source = source._jdf if isinstance(source, DataFrame) else place(source)
        with notes_as_warnings():
            return InputMatrix(self._java.read(java_source), self._spark)

    def format(self, name: str) -> Self:
        """Sets the format, by the name that ``--format`` takes."""
        self._reads_table = name.lower() == "table"
        return self._with("format", _library.java_class("io.MatrixFormat").named(name))

    def vocabulary(self, path: PathLike) -> Self:
        """Names the columns from a file with one name a line. "none" ignores one that lies beside the data."""
        return self._with("vocabulary", "none" if path == "none" else from_here(path))

    def transpose(self, transpose: bool = True) -> Self:
        """Swaps rows and columns, with their names."""
        return self._with("transpose", bool(transpose))

    def limit(self, rows: int) -> Self:
        """Keeps only the first rows."""
        return self._with("limit", int(rows))

    def binarize(self, threshold: float) -> Self:
        """Turns values above the threshold into 1 and the rest into 0."""
        return self._with("binarize", float(threshold))

    def allow(self, values: Literal["any", "counts", "binary"]) -> Self:
        """Refuses other values than these."""
        if values.lower() not in ("any", "counts", "binary"):
            raise ValueError(f"The allowed values cannot be '{values}'. They are any, counts or binary.")
        return self._with("allow", _library.java_class("io.AllowedValues").valueOf(values.upper()))

    def missing(self, allowed: bool = True) -> Self:
        """Reads NA, NaN, null and empty cells as NaN. By default they are refused."""
        return self._with("missing", bool(allowed))

    def alignTo(self, model: SviModel) -> Self:
        """Gives the matrix a fitted model's columns, matched by name, and splits text as its fit did."""
        return self._with("alignTo", model._to_java())

    def triples(self, row: str | int, column: str | int, value: str | int | None = None) -> Self:
        """Reads a long table, in which each record adds its value, or 1, to one entry."""
        return self._with("triples", *(str(field) for field in (row, column, value) if field is not None))

    def skipEmptyIds(self, skip: bool = True) -> Self:
        """Leaves out a long table's records with no id, such as guests' orders, instead of refusing them."""
        return self._with("skipEmptyIds", bool(skip))

    def textColumn(self, column: str | int) -> Self:
        """Counts the words in one field of each record."""
        return self._with("textColumn", str(column))

    def quotes(self, enclose: bool) -> Self:
        """Says whether double quotes enclose cells, as by default, or are ordinary characters."""
        return self._with("quotes", bool(enclose))

    def quote(self, mark: str) -> Self:
        """Sets the mark that encloses a table's cells."""
        return self._with("quote", _one_character("quote", mark))

    def layer(self, name: str) -> Self:
        """Chooses a matrix: AnnData's X, raw or a layer, a 10x genome, or a NumPy array."""
        return self._with("layer", name)

    def sheet(self, name: str) -> Self:
        """Chooses a workbook's sheet. The default is the first that is visible."""
        return self._with("sheet", name)

    def keepBookkeeping(self, keep: bool = True) -> Self:
        """Keeps a table's totals, and what sequencing tools write beside their counts."""
        return self._with("keepBookkeeping", bool(keep))

    def encoding(self, charset: str) -> Self:
        """Sets the encoding of text files that have no byte-order mark."""
        return self._with("encoding", _library.python_values().charset(charset))

    def delimiter(self, delimiter: str) -> Self:
        """Sets what separates a table's cells. A space stands for any run of spaces and tabs."""
        return self._with("delimiter", _one_character("delimiter", delimiter))

    def decimal(self, mark: str) -> Self:
        """Sets the decimal mark, a point or a comma. The other then groups thousands."""
        return self._with("decimal", _one_character("decimal mark", mark))

    def header(self, present: bool = True) -> Self:
        """Says whether a table's first row names its columns."""
        return self._with("header", bool(present))

    def rowNames(self, present: bool = True) -> Self:
        """Says whether a table's first column names its rows."""
        return self._with("rowNames", bool(present))

    def dropColumns(self, columns: Iterable[str | int]) -> Self:
        """Leaves out columns of a table."""
        return self._with("dropColumns", as_words(columns))

    def firstId(self, first: int) -> Self:
        """Says whether the ids of a sparse format count from 0 or from 1."""
        return self._with("firstId", int(first))

    def featuresColumn(self, column: str) -> Self:
        """Chooses the vector or array column of a Parquet file."""
        return self._with("featuresColumn", column)

    def nameColumn(self, column: str | int) -> Self:
        """Chooses the column that names the rows."""
        return self._with("nameColumn", str(column))

    def documentPerLine(self, perLine: bool = True) -> Self:
        """Says whether a document of raw text is a line or a whole file."""
        return self._with("documentPerLine", bool(perLine))

    def stopWords(self, languageOrPath: PathLike) -> Self:
        """Sets the words to leave out of text: a language, a file of words, or "none"."""
        given = os.fspath(languageOrPath)
        return self._with("stopWords", given if given.isalpha() and not os.path.isfile(given) else from_here(given))

    def addStopWords(self, path: PathLike) -> Self:
        """Leaves out the words in a file too, beside the stop words."""
        return self._with("addStopWords", from_here(path))

    def phrases(self, join: bool = True) -> Self:
        """Joins words that go together, as in new_york. A model saves these phrases."""
        return self._with("phrases", bool(join))

    def maxWords(self, words: int) -> Self:
        """Sets how many of the most frequent words or items become columns. For text it is 10,000."""
        return self._with("maxWords", int(words))

    def minRows(self, rows: int) -> Self:
        """Leaves out the columns that are non-zero in fewer rows than this."""
        return self._with("minRows", int(rows))

    def maxRowFraction(self, fraction: float) -> Self:
        """Leaves out the columns that are non-zero in more than this share of the rows."""
        return self._with("maxRowFraction", float(fraction))

    def tokens(self, kind: Literal["words", "whitespace"]) -> Self:
        """Sets what a word is. "whitespace" is for text that is already split."""
        return self._with("tokens", kind)

    def language(self, language: str) -> Self:
        """Sets the language of text, by English name or ISO code, for its case, elisions and stop words."""
        return self._with("language", language)

    def _with(self, setting: str, *values: Any) -> Self:
        getattr(self._java, setting)(*values)
        return self


def _one_character(what: str, value: str) -> str:
    if len(value) != 1:
        raise ValueError(f"The {what} cannot be {value!r}. It must be one character.")
    return value
