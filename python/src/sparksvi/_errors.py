"""Turns the library's BadInputException into a ValueError, and its IOException into an OSError.

That happens only within this package's calls. A transform is lazy, so a bad row that the user's own
collect() meets is raised by PySpark, like the failure of any other job.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException

from sparksvi._bundle import jar_path

_Class = TypeVar("_Class", bound=type)

_MOST_CAUSES = 20


class _Cause(NamedTuple):
    kind: str
    message: str
    thrower: str


@contextmanager
def translated() -> Iterator[None]:
    """Translates the failures of a block, or of a function that it decorates. Any other is left as it is."""
    try:
        yield
    except (Py4JJavaError, PySparkException) as failure:
        for cause in _causes(failure):
            if cause.kind == "sparksvi.BadInputException":
                raise ValueError(cause.message) from None
            if cause.kind == "java.io.IOException" and cause.thrower.startswith("sparksvi."):
                raise OSError(cause.message) from None
        if "CONNECT_ML.UNSUPPORTED" in str(failure) and "sparksvi.ml." in str(failure):
            remedy = f"Start it with --jars {jar_path()}"
            raise RuntimeError(f"The Connect server lacks the spark-svi jar. {remedy}") from None
        raise


def translating(cls: _Class) -> _Class:
    """Has each method and property that a class itself defines translate its failures."""
    for name, member in list(vars(cls).items()):
        if isinstance(member, FunctionType):
            setattr(cls, name, translated()(member))
        elif isinstance(member, classmethod | staticmethod):
            setattr(cls, name, type(member)(translated()(member.__func__)))
        elif isinstance(member, property) and member.fget is not None:
            setattr(cls, name, member.getter(translated()(member.fget)))
    return cls


def _causes(failure: Any) -> Iterator[_Cause]:
    """Yields the JVM's exception, and then each that lies behind it."""
    # PySpark raises its own types while it handles Py4J's.
    for raised in (failure, failure.__context__):
        if isinstance(raised, Py4JJavaError):
            return _java_causes(raised.java_exception)
    return _remote_causes(failure) if hasattr(failure, "getStackTrace") else iter(())


def _java_causes(failure: Any) -> Iterator[_Cause]:
    for _ in range(_MOST_CAUSES):
        if failure is None:
            return
        frames = failure.getStackTrace()
        yield _Cause(failure.getClass().getName(), failure.getMessage(), frames[0].getClassName() if frames else "")
        failure = failure.getCause()


def _remote_causes(failure: Any) -> Iterator[_Cause]:
    """Of a Connect server's exception, the client keeps only a stack trace, which lacks the first message."""
    for trace in (failure.getStackTrace() or "").split("\nCaused by: "):
        heading, _, frames = trace.partition("\n\tat ")
        kind, _, message = heading.partition(": ")
        first = str(failure).partition("\n\nJVM stacktrace:")[0].removeprefix(f"({kind}) ")
        yield _Cause(kind, message or first, frames.partition("(")[0])
