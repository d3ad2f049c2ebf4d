"""The earlier release that speeds are measured against."""

import os
import subprocess
from pathlib import Path

from support import ON_PATH, ROOT

COMMIT = "9294b1b"


def built_release():
    """The folder that RELEASE names, or else one built from git. None if git lacks the commit."""
    if named := os.environ.get("RELEASE"):
        if not Path(named, ".venv", "has-kernels").exists():
            raise SystemExit(f"RELEASE names {named}, where `make` has not been run")
        return Path(named).resolve()
    folder = ROOT / "build" / f"release-{COMMIT}"
    if not (folder / "Makefile").exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
        if archive.returncode:
            return None
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    subprocess.run(["make", "-s"], cwd=folder, env=ON_PATH, check=True)
    return folder
