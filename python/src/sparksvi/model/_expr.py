"""The values of the model language, and their arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

Value: TypeAlias = "Expr | float | Sequence[Value] | NDArray[Any]"

_UNKNOWN = "A field or variable has no value while the model is traced, so"


class Step:
    """One operation of a model, which Java's Step describes."""

    def __init__(self, op: str, args: Sequence[Step] = (), **details: Any) -> None:
        self.op = op
        self.args = tuple(args)
        self.details = details


class Expr(Step):
    """A number, vector or matrix in a model: a field, a variable, or a formula of them.

    Arithmetic goes element by element and broadcasts, as NumPy's does, and ``@`` is the product of vectors and
    matrices. A comparison gives 1 or 0, and ``&``, ``|`` and ``~`` combine comparisons.
    """

    # It makes pandas leave an operation to this class.
    __pandas_priority__ = 5000

    def __add__(self, other: Value) -> Expr:
        return apply("add", self, other)

    def __radd__(self, other: Value) -> Expr:
        return apply("add", other, self)

    def __sub__(self, other: Value) -> Expr:
        return apply("subtract", self, other)

    def __rsub__(self, other: Value) -> Expr:
        return apply("subtract", other, self)

    def __mul__(self, other: Value) -> Expr:
        return apply("multiply", self, other)

    def __rmul__(self, other: Value) -> Expr:
        return apply("multiply", other, self)

    def __truediv__(self, other: Value) -> Expr:
        return apply("divide", self, other)

    def __rtruediv__(self, other: Value) -> Expr:
        return apply("divide", other, self)

    def __pow__(self, other: Value) -> Expr:
        return apply("power", self, other)

    def __rpow__(self, other: Value) -> Expr:
        return apply("power", other, self)

    def __matmul__(self, other: Value) -> Expr:
        return apply("matmul", self, other)

    def __rmatmul__(self, other: Value) -> Expr:
        return apply("matmul", other, self)

    def __neg__(self) -> Expr:
        return apply("negate", self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return apply("abs", self)

    def __lt__(self, other: Value) -> Expr:
        return apply("less", self, other)

    def __gt__(self, other: Value) -> Expr:
        return apply("less", other, self)

    def __le__(self, other: Value) -> Expr:
        return ~(self > other)

    def __ge__(self, other: Value) -> Expr:
        return ~(self < other)

    def __eq__(self, other: Value) -> Expr:  # type: ignore[override]
        return apply("equal", self, other)

    def __ne__(self, other: Value) -> Expr:  # type: ignore[override]
        return ~(self == other)

    def __invert__(self) -> Expr:
        return apply("equal", self, 0)

    def __and__(self, other: Value) -> Expr:
        return ~(~self | ~as_expr(other))

    def __or__(self, other: Value) -> Expr:
        return ~(~self * ~as_expr(other))

    __hash__ = Step.__hash__

    def __getitem__(self, index: Value | slice | tuple[Value | slice, Value | slice]) -> Expr:
        """An element, row or slice, counted from 0. An index may be a field."""
        if isinstance(index, tuple):
            rows, columns = index
            return self[rows].T[columns].T
        if not isinstance(index, slice):
            return apply("index", self, index)
        if index.step not in (None, 1):
            raise ValueError(f"A slice cannot have the step {index.step}. Index with a list, such as x[[0, 2]].")
        return apply("slice", self, index.start or 0, np.inf if index.stop is None else index.stop)

    @property
    def T(self) -> Expr:
        """The transpose of a matrix."""
        return apply("transpose", self)

    @property
    def size(self) -> Expr:
        """The length of the first axis, which can be a variable's shape."""
        return apply("size", self)

    def sum(self) -> Expr:
        """The sum of all the elements."""
        return apply("sum", self)

    def mean(self) -> NoReturn:
        """A model sees one row, and so cannot take a column's mean."""
        raise TypeError(f"{_UNKNOWN} it has no mean. Work that out from the frame first, and use the number.")

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{_UNKNOWN} if, while, and, or, not, min and max cannot use it. Write where(condition, a, b) for an if,"
            " &, | and ~ for conditions, and minimum or maximum, from sparksvi.model."
        )

    def __float__(self) -> NoReturn:
        raise TypeError(f"{_UNKNOWN} float and math cannot use it. Use exp, log and the others of sparksvi.model.")

    def __index__(self) -> NoReturn:
        raise TypeError(
            f"{_UNKNOWN} it cannot be a count or index a list. Write vector(values)[index], or for a variable of"
            ' each group, sample(..., by=row["group"]).'
        )

    def __len__(self) -> int:
        """Only a variable that was given a number for its shape knows its length."""
        lengths = [arg.details["values"][0] for arg in self.args[1:2] if arg.op == "constant"]
        if self.op != "sample" or not lengths:
            raise TypeError(f"{_UNKNOWN} its length is not known. Use x.size, x.sum(), x @ y or x[0].")
        return int(lengths[0])

    def __iter__(self) -> Iterator[Expr]:
        return (self[index] for index in range(len(self)))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *args: Value, **options: Any) -> Expr:
        function = _UFUNCS.get(ufunc.__name__)
        if function is None or method != "__call__" or options:
            raise TypeError(f"{_UNKNOWN} {ufunc.__name__} cannot use it. Write it with sparksvi.model's functions.")
        return function(*map(as_expr, args))

    def __array_function__(self, function: Callable[..., Any], types: Any, args: Any, options: Any) -> NoReturn:
        raise TypeError(
            f"{_UNKNOWN} numpy.{function.__name__} cannot use it. Use @, x.sum(), and where, vector and the others of"
            " sparksvi.model."
        )

    def __repr__(self) -> str:
        return f"<{self.op} {self.details['name']!r}>" if "name" in self.details else f"<{self.op} of a model>"


def apply(op: str, *args: Value) -> Expr:
    return Expr(op, [as_expr(arg) for arg in args])


def as_expr(value: Value) -> Expr:
    """Takes a number, or a list or array of numbers or formulas."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, Step):
        raise TypeError("A distribution is not a value. Draw from it with sample(name, distribution).")
    if isinstance(value, list | tuple) and _has_steps(value):
        return apply("stack", *value)
    array = np.asarray(value)
    if array.dtype.kind not in "biuf" or array.size == 0:
        raise TypeError(
            f'A model cannot compute with {value!r:.60}. Give a number or an array, or row["name"] for a field.'
            " Turn a column of text into numbers first, or use it as sample's by."
        )
    # JSON has no infinity, and Java reads these names.
    names = {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}
    values = [names.get(str(number), number) for number in array.astype(float).ravel().tolist()]
    return Expr("constant", shape=list(array.shape), values=values)


def _has_steps(values: Sequence[Value]) -> bool:
    return any(isinstance(each, Step) or (isinstance(each, list | tuple) and _has_steps(each)) for each in values)


def _op(name: str) -> Callable[..., Expr]:
    return lambda *args: apply(name, *args)


_SAME_NAMES = "add subtract multiply divide power matmul minimum maximum less equal sqrt exp expm1 log log1p"
_UFUNCS: dict[str, Callable[..., Expr]] = {
    **{name: _op(name) for name in [*_SAME_NAMES.split(), "tanh", "sin", "cos", "logit"]},
    "negative": _op("negate"),
    "absolute": _op("abs"),
    "expit": _op("sigmoid"),
    "gammaln": _op("log_gamma"),
    "ndtr": _op("normal_cdf"),
    "square": lambda x: x * x,
    "log2": lambda x: apply("log", x) / np.log(2),
    "log10": lambda x: apply("log", x) / np.log(10),
    "greater": Expr.__gt__,
    "less_equal": Expr.__le__,
    "greater_equal": Expr.__ge__,
    "not_equal": Expr.__ne__,
}
