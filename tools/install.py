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
    _announce(project.get("entry-points", {}), packages)
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    return subprocess.call([*pip, "install", "-qq", *wanted])


def _announce(groups: dict[str, dict[str, str]], packages: Path) -> None:
    """Let other packages find the entry points, as they would those of an installed one."""
    folder = packages / "pcfg_tool_checkout-0.dist-info"
    folder.mkdir(exist_ok=True)
    (folder / "METADATA").write_text(
        "Metadata-Version: 2.1\nName: pcfg_tool_checkout\nVersion: 0\n"
    )
    lines = [
        line
        for group, points in groups.items()
        for line in (f"[{group}]\n", *(f"{name} = {target}\n" for name, target in points.items()))
    ]
    (folder / "entry_points.txt").write_text("".join(lines))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
