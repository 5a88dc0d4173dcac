"""Starts a Spark session that has the jar."""

from __future__ import annotations

import os
import shlex
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparksvi._bundle import jar_path
from sparksvi._configured import SUBMIT_ARGUMENTS, configured_settings, submit_arguments
from sparksvi._launch import errors_without_notices, require_same_spark, session_variables, spark_home

# PySpark is imported where it is used, so that the command starts without it.
if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_starting = threading.Lock()


def spark_session(
    master: str | None = None, config: Mapping[str, Any] | None = None, *, for_fits: bool = False
) -> SparkSession:
    """Returns a Spark session that has the library, and starts one if none is running.

    Under spark-submit, that command chooses the master and must be given the jar.

    Args:
        master: Where Spark runs, such as ``"local[4]"`` or ``"yarn"``, or the ``"sc://"`` address of a
            Connect server. The default is the one in spark-defaults.conf, or else all of this machine's cores.
        config: Spark settings, such as ``{"spark.driver.memory": "8g"}``.
        for_fits: Whether a local JVM optimizes the library's code alone, as the command's does. Fits are
            then faster, and heavy Spark SQL queries slower.

    Raises:
        RuntimeError: If there is no suitable Java, or the running session lacks the jar or has another master.
    """
    from pyspark import SparkContext
    from pyspark.sql import SparkSession

    from sparksvi import _library
    from sparksvi._errors import translated

    _library.refuse_if_forked()
    settings = {
        key: str(value).lower() if isinstance(value, bool) else str(value) for key, value in (config or {}).items()
    }
    master = master or settings.get("spark.master")
    with _starting, translated():
        if (master or "").startswith("sc://") or (master is None and _library.is_remote_intended()):
            return _connect(master, settings)
        if SparkContext._gateway is not None:
            _warn_of_fixed_settings(settings)
        running = SparkContext._active_spark_context
        if running is None:
            _start_context(master, settings, for_fits)
        elif master not in (None, running.master):
            raise RuntimeError(f"Spark is running on {running.master}, not on {master}. Call its stop() first.")
        _library.require()
        return SparkSession.builder.config(map=settings).getOrCreate()  # type: ignore[arg-type]


def _warn_of_fixed_settings(settings: Mapping[str, str]) -> None:
    """Spark's own warning would go to its log, which is off."""
    from pyspark import SparkConf

    in_force = SparkConf()
    for key in ("spark.driver.memory", "spark.driver.extraJavaOptions", "spark.driver.extraClassPath"):
        if key in settings and settings[key] != in_force.get(key):
            warnings.warn(f"{key} has no effect, since the JVM is running. Restart Python first.", stacklevel=3)


def _connect(address: str | None, settings: Mapping[str, str]) -> SparkSession:
    from pyspark.sql import SparkSession

    from sparksvi import _library

    builder = SparkSession.builder.config(map={key: settings[key] for key in settings.keys() - {"spark.master"}})
    session = (builder if address is None else builder.remote(address)).getOrCreate()
    _library.require()
    return session


def _start_context(master: str | None, settings: Mapping[str, str], for_fits: bool) -> None:
    from pyspark import SparkConf, SparkContext

    from sparksvi import _library

    if "PYSPARK_GATEWAY_PORT" in os.environ:
        SparkContext(master, conf=SparkConf().setAll(list(settings.items())))
        return
    is_first = SparkContext._gateway is None
    configured = configured_settings(spark_home(), submit_arguments()) if is_first else dict(SparkConf().getAll())
    master = master or configured.get("spark.master", "local[*]")
    jars = [*settings.get("spark.jars", configured.get("spark.jars", "")).split(","), Path(jar_path()).as_uri()]
    defaults = {"spark.app.name": "sparksvi", "spark.ui.showConsoleProgress": "false"}
    settings = {
        **{key: configured.get(key, value) for key, value in defaults.items()},
        **settings,
        "spark.master": master,
        "spark.jars": ",".join(dict.fromkeys(jar for jar in jars if jar)),
    }
    if is_first:
        _start_jvm(master, configured, settings, for_fits)
    conf = SparkConf().setAll(list(settings.items()))
    local_settings = _library.java_class("internal.frontend.LocalSettings")
    variables = {}
    if local_settings.isLocal(master):
        local_settings.addTo(conf._jconf)
        _library.java_class("internal.frontend.ScratchFolders").requireUsable(conf._jconf)
        variables["PYSPARK_PYTHON"] = os.environ.get("PYSPARK_PYTHON", sys.executable)
    with _environment(variables):
        context = SparkContext(conf=conf)
    _library.java_class("internal.frontend.ScratchFolders").makePrivate(context._jsc.sc())
    if for_fits:
        _library.java_class("internal.spark.SparkInternals").dropUnreadStatus(context._jsc.sc())


def _start_jvm(master: str, configured: Mapping[str, str], settings: Mapping[str, str], for_fits: bool) -> None:
    from pyspark import SparkConf, SparkContext, __version__
    from pyspark.java_gateway import launch_gateway

    require_same_spark(__version__)
    variables = session_variables(master, {**configured, **settings}, for_fits)
    conf = SparkConf().setAll(list(settings.items()))
    # A flag overrides a setting, and the last flag overrides the others.
    *flags, application = submit_arguments()
    arguments = [*flags, "--master", master, "--jars", settings["spark.jars"], application]
    with errors_without_notices() as errors, _environment({**variables, SUBMIT_ARGUMENTS: shlex.join(arguments)}):
        gateway = launch_gateway(conf, {"stderr": errors})  # type: ignore[no-untyped-call]
    SparkContext._ensure_initialized(gateway=gateway)


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """PySpark takes these from the process alone, and the user's own subprocesses must not inherit them."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
