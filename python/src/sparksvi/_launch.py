"""How the JVM is started, for the command and for a session.

The checkout's scripts/runtime/submit.sh gives the reason for each option. A test keeps the two alike.
"""

import os
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from sparksvi._bundle import COMPILER_DIRECTIVES, QUIET_LOG
from sparksvi._class_sharing import ClassArchive, quoted

_DEFAULT_HEAP_MEGABYTES = 4096
_OLDEST_JAVA = 17
_JAVA_VARIABLES = ("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
_HUGE_PAGES = Path("/sys/kernel/mm/transparent_hugepage/enabled")


class LaunchError(RuntimeError):
    """Spark cannot be started on this machine as it is set up."""


@dataclass(frozen=True)
class Launch:
    """One start of spark-submit.

    Attributes:
        purpose: Starts with one purpose load much the same classes.
        settings: The Spark settings that the user gave.
        for_fits: Whether the JVM will do little but fit.
    """

    purpose: str
    master: str
    settings: Mapping[str, str]
    for_fits: bool
    quiet: bool

    def environment(self) -> dict[str, str]:
        """Returns the variables to set. SPARK_HOME is among them."""
        java = _java_version()
        home = spark_home()
        variables = {"SPARK_HOME": str(home)}
        options = ["--add-modules=jdk.incubator.vector", "-Djava.awt.headless=true"]
        if self.quiet:
            variables["LOG4J_CONFIGURATION_FILE"] = str(QUIET_LOG)
        # Any other Spark has an administrator, whose settings stand.
        if home == _pyspark_folder():
            variables |= self._own_variables()
            options += self._own_options(variables["SPARK_DRIVER_MEMORY"])
            if not re.search("-javaagent|-agentlib|-agentpath|FlightRecord|-Xshare|SharedArchive", self._asked()):
                options += ClassArchive(home, f"{self.purpose} {java}").options(_without_java_options())
        variables["SPARK_SUBMIT_OPTS"] = " ".join([*options, os.environ.get("SPARK_SUBMIT_OPTS", "")])
        return variables

    def _asked(self) -> str:
        """All that the user asks of the JVM."""
        settings = [f"{key}={value}" for key, value in self.settings.items()]
        return " ".join([*(os.environ.get(name, "") for name in ("SPARK_SUBMIT_OPTS", *_JAVA_VARIABLES)), *settings])

    def _own_variables(self) -> dict[str, str]:
        heaps = re.findall(r"-Xm[sx]([1-9]\d*)([mMgG])", self._asked())
        megabytes = [int(size) * (1024 if unit in "gG" else 1) for size, unit in heaps]
        defaults = {
            "SPARK_DRIVER_MEMORY": f"{max([_DEFAULT_HEAP_MEGABYTES, *megabytes])}m",
            "SPARK_LAUNCHER_OPTS": "-XX:TieredStopAtLevel=1",
        }
        if self.master.startswith(("local", "spark://127.0.0.1:")):
            defaults["SPARK_LOCAL_IP"] = "127.0.0.1"
        return {name: os.environ.get(name) or value for name, value in defaults.items()}

    def _own_options(self, heap: str) -> list[str]:
        options = []
        if self.master.startswith("local"):
            options.append("-Dspark.ui.enabled=false")
            if self.for_fits:
                options += self._fit_options(heap)
        if not re.search(r"-XX:\+Use\w*GC\b", self._asked()):
            options.append("-XX:+UseParallelGC")
        return options

    def _fit_options(self, heap: str) -> list[str]:
        options = [
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:+DisplayVMOutputToStderr",
            quoted(f"-XX:CompilerDirectivesFile={COMPILER_DIRECTIVES}"),
            "-XX:Tier3InvocationThreshold=60",
            "-XX:Tier3MinInvocationThreshold=30",
            "-XX:Tier0InvokeNotifyFreqLog=5",
        ]
        if heap == f"{_DEFAULT_HEAP_MEGABYTES}m" and not re.search("-Xm[nsx]|NewSize|driver.memory", self._asked()):
            options.append("-XX:MaxNewSize=384m")
        if _HUGE_PAGES.exists() and "[madvise]" in _HUGE_PAGES.read_text():
            options.append("-XX:+UseTransparentHugePages")
        return options


def copy_without_notices(source: int, target: int) -> None:
    """Copies the JVM's standard error until it ends, less the notices that cannot be turned off."""
    notice = re.compile(rb"^(WARNING: Using incubator modules.*|\d+ compiler directives added)\r?\n", re.MULTILINE)
    with open(source, "rb") as errors, open(target, "wb", buffering=0, closefd=False) as out:
        while line := errors.readline():
            out.write(notice.sub(b"", line))
            if not notice.match(line) and b"Picked up " not in line:
                break
            # A progress bar has no line break to wait for.
            if errors.peek(1).startswith(b"\r"):
                break
        while chunk := errors.read1():
            out.write(chunk)


def _pyspark_folder() -> Path:
    # Importing PySpark would take the command half a second.
    spec = find_spec("pyspark")
    if spec is None or spec.origin is None:
        raise LaunchError("PySpark is not installed. Run: pip install pyspark")
    return Path(spec.origin).resolve().parent


def spark_home() -> Path:
    named = os.environ.get("SPARK_HOME")
    home = Path(named).resolve() if named else _pyspark_folder()
    if (home / "bin/spark-submit").exists():
        return home
    if named:
        raise LaunchError(f"SPARK_HOME is {named}, which has no bin/spark-submit. Correct it or unset it.")
    raise LaunchError(f"The PySpark in {home} has no Spark of its own. Set SPARK_HOME, or run: pip install pyspark")


def require_same_spark(home: Path, pyspark_version: str) -> None:
    """PySpark calls Spark's private classes, which change from one minor version to the next."""
    for jar in home.glob("jars/spark-core_*.jar"):
        found = re.search(r"-((\d+\.\d+\.)\d+)", jar.name)
        if found and home != _pyspark_folder() and not pyspark_version.startswith(found[2]):
            raise LaunchError(
                f"SPARK_HOME is {home}, which has Spark {found[1]}, but PySpark is {pyspark_version}."
                f" Unset SPARK_HOME, or run: pip install pyspark=={found[1]}"
            )


def _without_java_options() -> dict[str, str]:
    """The environment for a helper JVM, which the options meant for Spark's could upset."""
    return {name: value for name, value in os.environ.items() if name not in _JAVA_VARIABLES}


def _java_version() -> str:
    """Describes the build of the Java that Spark will use, having checked that it will do."""
    java = str(Path(os.environ["JAVA_HOME"], "bin", "java")) if os.environ.get("JAVA_HOME") else "java"
    remedy = f"Install Java {_OLDEST_JAVA} or later, or point JAVA_HOME to it."
    try:
        run = subprocess.run([java, "-version"], capture_output=True, text=True, env=_without_java_options())
    except OSError:
        raise LaunchError(f"There is no {java}. {remedy}") from None
    found = re.search(r'version "(?:1\.)?(\d+)', run.stderr)
    if found is None:
        raise LaunchError(f"{java} does not run: {run.stderr.strip()} {remedy}")
    if int(found[1]) < _OLDEST_JAVA:
        raise LaunchError(f"{java} is Java {found[1]}. {remedy}")
    return run.stderr
