"""The files that the build puts inside the package."""

from importlib.metadata import version
from pathlib import Path

__version__ = version("sparksvi")

_BUNDLED = Path(__file__).resolve().with_name("_bundled")
LAUNCHER = _BUNDLED / "launch.sh"
NOTICE_FILTER = _BUNDLED / "without-notices.sh"
QUIET_LOG = _BUNDLED / "quiet-log4j2.properties"


def jar_path() -> str:
    """Returns the path of the library's jar, for ``spark.jars`` or ``--jars``."""
    return str(_BUNDLED / "spark-svi.jar")
