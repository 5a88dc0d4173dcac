"""The Python environment of the races. Making it needs only the standard library."""

import shutil
import sys
from pathlib import Path

from .commands import ROOT, run

REQUIREMENTS = Path(__file__).with_name("requirements.txt")
FOLDER = ROOT / ".runtime/peers"


def python() -> Path:
    """Returns the interpreter, having installed the pinned packages if they are not there."""
    interpreter, installed = FOLDER / "bin/python", FOLDER / REQUIREMENTS.name
    if not installed.exists() or installed.read_text() != REQUIREMENTS.read_text():
        run(sys.executable, "-m", "venv", "--clear", FOLDER)
        run(interpreter, "-m", "pip", "install", "--requirement", REQUIREMENTS)
        shutil.copyfile(REQUIREMENTS, installed)
    return interpreter
