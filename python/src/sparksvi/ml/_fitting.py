"""Follows a fit that runs on a thread of the JVM."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

from typing_extensions import Self

from sparksvi import _library
from sparksvi._notes import warn
from sparksvi._paths import from_here
from sparksvi.ml._results import TracePoint, trace_point
from sparksvi.ml._stage import Stage

_FIRST_WAIT_SECONDS = 0.005
_LONGEST_WAIT_SECONDS = 0.1


class Followed(Stage):
    """An estimator whose fit reports its progress, and can be interrupted."""

    _listener: Callable[[TracePoint], object] | None = None
    _shows_progress: bool | None = None

    def setListener(self, listener: Callable[[TracePoint], object]) -> Self:
        """Has each new estimate of the ELBO passed to a function, whose exception would end the fit."""
        _library.require_classic("setListener", "Its server does not pass on a fit's progress.")
        self._listener = listener
        return self

    def setShowProgress(self, value: bool) -> Self:
        """Turns the progress bar on or off. By default it is drawn in a notebook and on a terminal."""
        self._shows_progress = value
        return self

    def _fit_followed(self, *arguments: Any) -> Any:
        """Returns the Java model, given what BackgroundFit takes after the estimator."""
        twin = self._to_java()
        if folder := self.getOrDefault("checkpointDir"):
            twin.setCheckpointDir(from_here(folder))
        fit = _library.java_class("internal.python.BackgroundFit")(twin, *arguments)
        return follow(fit, type(self).__name__, self._shows_progress, self._listener)


def follow(fit: Any, title: str, shows_bar: bool | None, listener: Callable[[TracePoint], object] | None) -> Any:
    """Runs Java's BackgroundFit, and returns its model. Any exception here, an interrupt too, ends the fit."""
    try:
        fit.start()
        with _progress_bar(title, shows_bar) as bar:
            wait = _FIRST_WAIT_SECONDS
            while True:
                state = json.loads(fit.poll())
                warn(state["notes"])
                if listener is not None:
                    for point in state["points"]:
                        listener(trace_point(point))
                if state["ended"]:
                    # A notebook's bar that is closed short of its end stays, in red.
                    bar.n = bar.total
                    break
                bar.n = state["partDone"]
                bar.set_description_str(f"{title}: {state['text']}")
                time.sleep(wait)
                wait = min(2 * wait, _LONGEST_WAIT_SECONDS)
    except BaseException:
        fit.cancel()
        raise
    return fit.model()


def _progress_bar(title: str, is_shown: bool | None) -> Any:
    with warnings.catch_warnings():
        # Without ipywidgets, a notebook gets the bar as text, which needs no warning.
        warnings.filterwarnings("ignore", "IProgress not found")
        from tqdm.auto import tqdm

    if is_shown is None:
        is_shown = _is_notebook() or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(total=1.0, desc=title, bar_format="{bar} {desc}", leave=False, disable=not is_shown)


def _is_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")
