"""Calls a model once, and writes down the steps that it takes."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

from sparksvi.model._distributions import Distribution
from sparksvi.model._expr import Expr, Step, Value, as_expr
from sparksvi.model._functions import vector


class Row:
    """Any one row of the data. ``row["x"]`` is a field, and ``row[["x", "y"]]`` is several in one vector."""

    def __init__(self) -> None:
        self._steps: list[dict[str, Any]] = []
        self._positions: dict[int, int] = {}
        # An id stands for a step only while the step lives.
        self._kept: list[Step] = []

    def __getitem__(self, name: str | Sequence[str]) -> Expr:
        if isinstance(name, str):
            return Expr("field", name=name)
        if isinstance(name, int):
            raise TypeError(f'A field has a name, and no number such as {name}. Write row["name"].')
        return vector(*(self[each] for each in name))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f'A row has no attribute {name!r}. For a field, write row["{name}"].')

    def _add(self, statement: Step) -> None:
        """It keeps its own stack, since a sum of a thousand terms is deeper than Python's."""
        waiting = [statement]
        while waiting:
            step = waiting[-1]
            unseen = [arg for arg in step.args if id(arg) not in self._positions]
            for variable in (arg for arg in unseen if arg.op == "sample"):
                raise ValueError(f"{variable.details['name']!r} belongs to another model. Declare it in this one.")
            waiting.extend(reversed(unseen))
            if not unseen and id(waiting.pop()) not in self._positions:
                self._positions[id(step)] = len(self._steps)
                self._kept.append(step)
                self._steps.append({"op": step.op, "args": [self._positions[id(a)] for a in step.args], **step.details})


_traced: ContextVar[Row] = ContextVar("traced")


def trace(model: Callable[[Row], object]) -> str:
    """Returns a model's steps as JSON, which Java's ``ModelSpec.fromJson`` also reads."""
    row = Row()
    token = _traced.set(row)
    try:
        model(row)
    finally:
        _traced.reset(token)
    return json.dumps({"steps": row._steps}, separators=(",", ":"))


def as_json(model: Callable[[Row], object] | str) -> str:
    """Takes a model, or one that has been traced."""
    return model if isinstance(model, str) else trace(model)


def sample(
    name: str, prior: Distribution, *, shape: int | Expr | tuple[int | Expr, ...] = (), by: Expr | Row | None = None
) -> Expr:
    """Declares a variable, and returns its value for this row.

    Args:
        name: What the summary calls it.
        prior: Its distribution, whose parameters may use other variables.
        shape: A vector's length, or a matrix's two. By default it is the shape of the prior's parameters.
        by: A field, for a variable for each of that field's values, or the row itself, for one for each row.
            By default all rows share one.
    """
    if not isinstance(name, str):
        raise TypeError('sample takes a name and then a prior, as in sample("mu", Normal(0, 5)).')
    details: dict[str, Any] = {"name": name}
    if isinstance(by, Row):
        details["perRow"] = True
    elif isinstance(by, Expr) and by.op == "field":
        details["by"] = by.details["name"]
    elif by is not None:
        raise TypeError(
            f'{name!r} is declared by {by!r}. Give one field, as in by=row["group"], or by=row for each row.'
            " For groups that a formula or two fields make, add a column to the frame."
        )
    lengths = shape if isinstance(shape, tuple | list) else (shape,)
    return _state(Expr("sample", [_distribution(prior, "sample"), *map(as_expr, lengths)], **details))


def observe(value: Value, distribution: Distribution, *, name: str = "", weight: Value | None = None) -> None:
    """Says how a field, or a formula of fields, is distributed. A name is for the outcome's predictions.

    A weight multiplies the log density, so that a row of weight 2 counts as two rows.
    """
    weights = [] if weight is None else [as_expr(weight)]
    _state(Expr("observe", [as_expr(value), _distribution(distribution, "observe"), *weights], name=name))


def term(log_density: Value) -> None:
    """Adds a term of your own to the log joint.

    It counts once for each row if it uses a field, once for each group if it uses only groups' variables and globals,
    and otherwise once.
    """
    _state(Expr("term", [as_expr(log_density)]))


def derive(name: str, value: Value) -> Expr:
    """Names a formula, which the summary then has or, if it differs by row, the predictions."""
    return _state(Expr("derive", [as_expr(value)], name=name))


def _distribution(given: object, caller: str) -> Distribution:
    if not isinstance(given, Distribution):
        raise TypeError(f"{caller} needs one of sparksvi.model's distributions, such as Normal(0, 1), not {given!r}.")
    return given


def _state(statement: Expr) -> Expr:
    row = _traced.get(None)
    if row is None:
        raise RuntimeError(f"{statement.op} works only inside a model. Pass the function itself: fit(model, frame).")
    row._add(statement)
    return statement
