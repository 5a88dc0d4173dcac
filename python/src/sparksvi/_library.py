"""Reaches the Java library in the running session, or says why it cannot."""

import os
from functools import cache
from typing import Any

from py4j.java_gateway import JavaClass
from pyspark import SparkContext
from pyspark import __version__ as pyspark_version
from pyspark.sql.utils import is_remote as is_remote

from sparksvi._bundle import __version__, jar_path

_is_forked = False


def _note_fork() -> None:
    global _is_forked
    _is_forked = SparkContext._gateway is not None
    if SparkContext._gateway is not None:
        # Py4J would otherwise free the parent's Java objects, through the parent's socket, as the child drops them.
        SparkContext._gateway._gateway_client.is_connected = False


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


def is_remote_intended() -> bool:
    return is_remote() or "SPARK_REMOTE" in os.environ


def require() -> None:
    """Checks that a session is running and has the library. A Connect server shows that only when it is used."""
    if is_remote():
        if pyspark_version.startswith("3."):
            raise RuntimeError(f"PySpark {pyspark_version} has no MLlib through Spark Connect. Use Spark 4.")
    elif SparkContext._active_spark_context is None:
        raise RuntimeError("No Spark session is running. Start one with sparksvi.spark_session().")
    else:
        _checked_jvm()


def require_classic(what: str, remedy: str) -> None:
    if is_remote():
        raise NotImplementedError(f"{what} cannot be used through Spark Connect. {remedy}")
    require()


def java_class(name: str) -> Any:
    """Returns the class sparksvi.NAME."""
    return getattr(_checked_jvm(), f"sparksvi.{name}")


def refuse_if_forked() -> None:
    """It must come before any call of the JVM, whose socket a forked process shares with its parent."""
    if _is_forked:
        raise RuntimeError("This process was forked from one that runs Spark. Use the start method 'spawn'.")


def python_values() -> Any:
    """Returns Java's PythonValues, through which long lists cross as JSON."""
    return java_class("internal.python.PythonValues")


def _checked_jvm() -> Any:
    refuse_if_forked()
    _check(SparkContext._gateway)
    return SparkContext._jvm


@cache
def _check(gateway: Any) -> None:
    bridge = getattr(gateway.jvm, "sparksvi.internal.python.PythonParams")
    found = bridge.version().replace("-SNAPSHOT", ".dev0") if isinstance(bridge, JavaClass) else None
    if found != __version__:
        has_other = isinstance(getattr(gateway.jvm, "sparksvi.ml.SparseGammaDEF"), JavaClass)
        fault = "has the jar of another version of spark-svi" if has_other else "lacks the spark-svi jar"
        raise RuntimeError(
            f"This Spark session {fault}, and a running JVM cannot be given ours. Restart Python, and start the"
            ' session with sparksvi.spark_session(), or with .config("spark.jars", sparksvi.jar_path()).'
            f" With spark-submit or pyspark, pass --jars {jar_path()}"
        )
