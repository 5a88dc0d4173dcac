"""Reads the settings that spark-submit would find by itself, so that our defaults do not override them."""

import os
import re
import shlex
from itertools import pairwise
from pathlib import Path

SUBMIT_ARGUMENTS = "PYSPARK_SUBMIT_ARGS"

_FLAGS = {"--master": "spark.master", "--jars": "spark.jars", "--driver-memory": "spark.driver.memory"}


def submit_arguments() -> list[str]:
    """Returns what PySpark passes to spark-submit. The last word names the application."""
    return shlex.split(os.environ.get(SUBMIT_ARGUMENTS, "")) or ["pyspark-shell"]


def configured_settings(spark_home: Path, arguments: list[str]) -> dict[str, str]:
    """Returns those of spark-defaults.conf, and over them those of spark-submit's arguments."""
    words = [part for word in arguments for part in (word.split("=", 1) if word.startswith("--") else [word])]
    pairs = list(pairwise(words))
    defaults = Path(os.environ.get("SPARK_CONF_DIR") or spark_home / "conf", "spark-defaults.conf")
    settings = _properties(Path(dict(pairs).get("--properties-file", defaults)))
    settings |= {value.partition("=")[0]: value.partition("=")[2] for flag, value in pairs if flag in ("--conf", "-c")}
    return settings | {_FLAGS[flag]: value for flag, value in pairs if flag in _FLAGS}


def _properties(file: Path) -> dict[str, str]:
    """Reads Spark's keys from a file of Java properties, in which a backslash escapes or continues."""
    if not file.is_file():
        return {}
    text = re.sub(r"(?m)^\s*[#!].*", "", file.read_text(encoding="utf-8", errors="replace"))
    found = re.findall(r"(?m)^[ \t]*(spark\.[^\s=:]+)[ \t]*[=:]?(.*)", re.sub(r"\\\n[ \t]*", "", text))
    return {key: re.sub(r"\\(.)", r"\1", value).strip() for key, value in found}
