"""Gives the library's notes as Python warnings."""

import inspect
import json
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_NOT_THE_USERS = ("sparksvi", "pyspark", "sklearn", "contextlib")


class SviWarning(UserWarning):
    """Something that spark-svi assumed, left out or doubts, such as words that a model lacks."""


def warn(notes: Iterable[str]) -> None:
    """Warns of each note at the line of the user's that led to it."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(note, SviWarning, stacklevel=level)


@contextmanager
def notes_as_warnings() -> Iterator[None]:
    """Warns of what the JVM notes in this thread's calls. A Connect server keeps its notes in its own log."""
    from sparksvi import _library

    if _library.is_remote():
        yield
        return
    box = _library.java_class("internal.python.NoteBox")()
    try:
        yield
    finally:
        notes = json.loads(box.empty())
    warn(notes)
