"""Calls the bundled launch.sh, which decides how the JVM starts, for the command, a session and a gateway."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import IO, NoReturn

from sparksvi._bundle import LAUNCHER, NOTICE_FILTER, QUIET_LOG, jar_path

_BAD_USAGE = 2


class LaunchError(RuntimeError):
    """Spark cannot be started on this machine as it is set up."""


def run_command() -> NoReturn:
    """Becomes the svi command."""
    try:
        if os.name != "posix":
            raise LaunchError("The command needs Linux or macOS. On Windows, use WSL.")
        if shutil.which("bash") is None:
            raise LaunchError("There is no bash, which Spark needs. Install it.")
        command = _launcher("svi", *sys.argv[1:])
    except LaunchError as failure:
        print(f"svi: {failure}", file=sys.stderr)
        sys.exit(_BAD_USAGE)
    # Python ignores it, and the programs that follow would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execvp(command[0], command)


def session_variables(master: str, settings: Mapping[str, str], for_fits: bool) -> dict[str, str]:
    """Returns the variables under which PySpark should start its JVM, given the Spark settings in force."""
    if os.name != "posix":
        return {}
    flags = ["fit"] * for_fits + ["--verbose"] * ("spark.log.level" in settings) + [f"--conf=spark.master={master}"]
    # Other settings may be secrets, which a list of processes would show.
    flags += [f"--conf={key}={value}" for key, value in settings.items() if key.startswith("spark.driver.")]
    run = subprocess.run(_launcher("session", *flags), stdin=subprocess.DEVNULL, capture_output=True)
    if run.returncode != 0:
        raise LaunchError(os.fsdecode(run.stderr).strip().removeprefix("svi: "))
    return dict(variable.split("=", 1) for variable in os.fsdecode(run.stdout).split("\0")[:-1])


def start_gateway() -> tuple[IO[bytes], int, str]:
    """Starts a JVM with no Spark. It returns the pipe whose closing ends that JVM, its port and its secret."""
    # In its own session, a Ctrl-C that interrupts Python leaves it running.
    jvm = subprocess.Popen(_launcher("gateway"), stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
    threading.Thread(target=jvm.wait, daemon=True).start()
    assert jvm.stdin is not None
    assert jvm.stdout is not None
    with jvm.stdout:
        port, secret = jvm.stdout.readline().strip(), jvm.stdout.readline().strip()
    if not port.isdigit():
        jvm.stdin.close()
        raise LaunchError("The JVM did not start. Its own message is on standard error.")
    return jvm.stdin, int(port), secret.decode()


@contextmanager
def errors_without_notices() -> Iterator[IO[bytes] | None]:
    """Gives the standard error for a JVM that starts meanwhile. The filter behind it ends with that JVM."""
    if os.name != "posix":
        yield None
        return
    # In its own session, no Ctrl-C can reach it before it is ready to ignore one.
    copier = subprocess.Popen(["bash", NOTICE_FILTER], stdin=subprocess.PIPE, stdout=2, start_new_session=True)
    threading.Thread(target=copier.wait, daemon=True).start()
    assert copier.stdin is not None
    with copier.stdin:
        yield copier.stdin


def spark_home() -> Path:
    return Path(os.environ.get("SPARK_HOME") or _own_spark()).resolve()


def require_same_spark(pyspark_version: str) -> None:
    """PySpark calls Spark's private classes, which change from one minor version to the next."""
    home = spark_home()
    for jar in home.glob("jars/spark-core_*.jar"):
        found = re.search(r"-((\d+\.\d+\.)\d+)", jar.name)
        if found and str(home) != _own_spark() and not pyspark_version.startswith(found[2]):
            raise LaunchError(
                f"SPARK_HOME is {home}, which has Spark {found[1]}, but PySpark is {pyspark_version}."
                f" Unset SPARK_HOME, or run: pip install pyspark=={found[1]}"
            )


def _launcher(*arguments: str) -> list[str]:
    # For a user with no home this stays relative, and the launcher then keeps no cache.
    cache = os.path.expanduser(os.path.join(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "sparksvi"))
    return ["bash", str(LAUNCHER), _own_spark(), cache, jar_path(), str(QUIET_LOG), *arguments]


def _own_spark() -> str:
    """The folder of the installed PySpark. It may lack a Spark, or be missing, only if SPARK_HOME is set."""
    # Importing PySpark would take the command half a second.
    spec = find_spec("pyspark")
    folder = Path(spec.origin).resolve().parent if spec and spec.origin else None
    if folder and (folder / "bin/spark-submit").exists():
        return str(folder)
    if os.environ.get("SPARK_HOME"):
        return ""
    raise LaunchError("No PySpark with a Spark of its own is installed. Set SPARK_HOME, or run: pip install pyspark")
