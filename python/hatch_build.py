"""Gives the package the pom's version, and puts the jar and the launcher inside it.

In a checkout, that takes Maven and a JDK. A source distribution has both already.
"""

import shutil
import subprocess
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

PACKAGE = Path(__file__).resolve().parent
CHECKOUT = PACKAGE.parent
BUNDLED = PACKAGE / "src/sparksvi/_bundled"
SOURCES = (
    "spark-svi/target/spark-svi.jar",
    "spark-svi/src/main/resources/sparksvi/cli/quiet-log4j2.properties",
    "scripts/runtime/launch.sh",
    "scripts/runtime/class-sharing.sh",
    "scripts/runtime/without-notices.sh",
    "scripts/runtime/jit.json",
)


def needs_building() -> bool:
    if (PACKAGE / "PKG-INFO").exists():
        return False
    if not (CHECKOUT / "spark-svi/pom.xml").exists():
        raise SystemExit(f"{PACKAGE} is not within a checkout of spark-svi, whose jar it needs. Install it from one.")
    return True


class PomVersion(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        if needs_building():
            version = ElementTree.parse(CHECKOUT / "pom.xml").findtext("{*}version", "")
            metadata["version"] = version.replace("-SNAPSHOT", ".dev0")


class BundledJar(BuildHookInterface[BuilderConfig]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not needs_building():
            return
        goal = ["-Dquick", "-Dmaven.test.skip=true", "--projects", "spark-svi", "--also-make", "package"]
        if subprocess.call([CHECKOUT / "scripts/mvn", "--batch-mode", "--quiet", *goal], cwd=CHECKOUT) != 0:
            raise SystemExit("Maven could not build the jar. It needs a JDK, 17 or later. A wheel needs only Java.")
        BUNDLED.mkdir(exist_ok=True)
        for source in SOURCES:
            shutil.copy(CHECKOUT / source, BUNDLED)
