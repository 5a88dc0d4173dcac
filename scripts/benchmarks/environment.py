"""The Python environment of the races, and the last release. Making them needs only the standard library."""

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


def last_release() -> Path:
    """Returns a checkout of it, which is kept, since its launcher builds there."""
    commit = (ROOT / ".ci/releases").read_text().split()[-1]
    checkout = ROOT / ".runtime/releases" / commit / "checkout"
    if not checkout.exists():
        archive, draft = checkout.with_suffix(".tar"), checkout.with_suffix(".draft")
        checkout.parent.mkdir(parents=True, exist_ok=True)
        run("git", "-C", ROOT, "archive", "--output", archive, commit)
        shutil.unpack_archive(archive, draft)
        archive.unlink()
        draft.rename(checkout)
    return checkout
