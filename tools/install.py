"""Install pyproject.toml's requirements, or those of the extras named, into this environment."""

import os
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main(extras: list[str]) -> int:
    """Run pip, and put lib/ on the environment's path."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    project = settings["project"]
    wanted = [name for extra in extras for name in project["optional-dependencies"][extra]]
    wanted = wanted or settings["build-system"]["requires"] + project["dependencies"]
    packages = Path(sysconfig.get_path("purelib")).resolve()
    # Relative, so that the checkout can be moved.
    (packages / "pcfg_tool.pth").write_text(os.path.relpath(ROOT / "lib", packages) + "\n")
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    return subprocess.call([*pip, "install", "-qq", *wanted])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
