"""The svi command: it submits the jar to the installed PySpark."""

import locale
import os
import re
import signal
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from sparksvi._bundle import jar_path
from sparksvi._configured import configured_settings
from sparksvi._launch import Launch, LaunchError, copy_without_notices, spark_home

_BAD_USAGE = 2


@dataclass
class _SparkFlags:
    """What spark-submit must know before the JVM starts."""

    arguments: list[str] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)

    @classmethod
    def among(cls, words: Sequence[str]) -> "_SparkFlags":
        flags = cls()
        remaining = iter(words)
        for word in remaining:
            flag, equals, attached = word.partition("=")
            if flag not in ("--master", "--conf", "--driver-memory"):
                flags.others.append(word)
            elif (value := attached if equals else next(remaining, None)) is None:
                raise LaunchError(f"{flag} needs a value.")
            else:
                flags._add(flag, value)
        return flags

    def _add(self, flag: str, value: str) -> None:
        """A malformed master or setting is left to the application, whose message is the clearer."""
        if flag == "--driver-memory":
            if not re.fullmatch(r"[1-9]\d*[mMgGtT]", value):
                raise LaunchError(f"--driver-memory must be a size such as 800m or 8g, not '{value}'.")
            self.settings["spark.driver.memory"] = value
        elif flag == "--master" and re.match("local|yarn$|(spark|k8s|mesos)://", value):
            self.settings["spark.master"] = value
        elif flag == "--conf" and (setting := re.fullmatch(r"(spark\..*?)=(.*)", value, re.DOTALL)):
            self.settings[setting[1]] = setting[2]
        else:
            return
        self.arguments += [flag, value]


def main() -> NoReturn:
    words = sys.argv[1:]
    try:
        if os.name != "posix":
            raise LaunchError("The command needs Linux or macOS. On Windows, use WSL.")
        flags = _SparkFlags.among(words)
        settings = configured_settings(spark_home(), []) | flags.settings
        launch = Launch(
            purpose="command",
            master=settings.get("spark.master", "local"),
            settings=settings,
            for_fits=flags.others[:1] == ["fit"],
            quiet="--verbose" not in words,
        )
        environment = {**os.environ, **launch.environment()}
    except LaunchError as failure:
        print(f"svi: {failure}", file=sys.stderr)
        sys.exit(_BAD_USAGE)
    # In the C locale, Java 17 cannot open a file whose name is not ASCII.
    if locale.nl_langinfo(locale.CODESET) == "ANSI_X3.4-1968":
        environment["LC_ALL"] = "C.UTF-8"
    # The JVM sees only the pipe, so it is told where that leads.
    if sys.stderr.isatty():
        environment["SVI_TERMINAL"] = "1"
    _filter_standard_error()
    submit = f"{environment['SPARK_HOME']}/bin/spark-submit"
    os.execve(submit, [submit, *flags.arguments, "--class", "sparksvi.cli.Main", jar_path(), *words], environment)


def _filter_standard_error() -> None:
    """The filter is the child, so that the JVM takes over this process, with its signals and status."""
    source, sink = os.pipe()
    if os.fork() == 0:
        try:
            os.close(sink)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            copy_without_notices(source, sys.stderr.fileno())
        finally:
            os._exit(0)
    os.dup2(sink, sys.stderr.fileno())
    # Python ignores it, and the programs that follow would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
