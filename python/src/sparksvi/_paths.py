"""Makes a relative path mean what it does in Python. The JVM's own folder cannot follow os.chdir."""

import inspect
import os
import re

from pyspark import SparkContext

from sparksvi import _library

PathLike = str | os.PathLike[str]


def from_here(path: PathLike) -> str:
    """Returns the path for the JVM. One on another file system, such as HDFS, is left to that."""
    text = os.fspath(path)
    context = SparkContext._active_spark_context
    if not text or os.path.isabs(text) or re.match("[^/:]*:/", text) or context is None or _library.is_remote():
        return text
    _library.require()
    hadoop = context._jsc.hadoopConfiguration()
    is_local = hadoop.get("fs.defaultFS", "file:///").startswith("file:")
    has_moved = context._gateway.jvm.System.getProperty("user.dir") != os.getcwd()  # type: ignore[union-attr]
    return os.path.join(os.getcwd(), text) if is_local and has_moved else text


def of_stage(path: PathLike) -> str:
    """As from_here, unless PySpark is saving or loading a whole pipeline, whose parts must stay together."""
    frame = inspect.currentframe()
    while frame is not None:
        is_composite = frame.f_globals.get("__name__") in ("pyspark.ml.pipeline", "pyspark.ml.tuning")
        if is_composite and frame.f_code.co_name in ("saveImpl", "load"):
            return os.fspath(path)
        frame = frame.f_back
    return from_here(path)
