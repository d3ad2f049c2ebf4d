"""Build what pyproject.toml cannot declare: the kernels, the bundled data and the man pages.

Every .pyx is compiled once, and those marked `# vectorised` once per vector set.
"""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py
from setuptools.command.install import install

GENERATED = "build/cython"
LANES = Path("lib/pcfg_tool/simd/lanes.h")
CORES = os.cpu_count() or 1
# No fused multiply-add: every vector set must round alike, so that all give the same trees.
FLAGS = ["-g0", "-ffp-contract=off", "-fno-strict-aliasing", "-Wno-psabi"]
FLAGS += ["-Wno-sign-compare"]  # inner loops run a size_t up to an int, which is never negative
ADDED_FLAGS = os.environ.get("KERNEL_FLAGS", "").split()  # unlike CFLAGS, these come last, and win
VECTOR_SETS = {"portable": []}
if platform.machine().lower() in ("x86_64", "amd64"):
    VECTOR_SETS["avx2"] = ["-mavx2"]
    VECTOR_SETS["avx512"] = ["-mavx512f", "-mavx512vl", "-mavx512bw", "-mavx512dq"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}


def extension(name: str, source: Path, folder: Path, flags: list[str]) -> Extension:
    """A module that sees the headers in its own folder, and the vector operations."""
    headers = [*sorted(folder.glob("*.h")), LANES]
    return Extension(
        name,
        [str(source)],
        include_dirs=[str(folder), "lib"],
        depends=[str(header) for header in headers],
        extra_compile_args=FLAGS + flags + ADDED_FLAGS,
        extra_link_args=ADDED_FLAGS,
    )


def variants(kernel: Extension, lines: list[str]) -> list[Extension]:
    """The same generated C under one module name for each vector set."""
    generated = Path(kernel.sources[0])
    tuning = ["-O3", *(["-fstrict-aliasing"] if "# strict aliasing" in lines else [])]
    found = []
    for name, flags in VECTOR_SETS.items():
        source = generated.with_stem(f"{generated.stem}_{name}")
        text = f"#define PyInit_{generated.stem} PyInit_{source.stem}\n{generated.read_text()}"
        if not source.exists() or source.read_text() != text:
            source.write_text(text)
        folder = Path(kernel.include_dirs[0])
        found.append(extension(f"{kernel.name}_{name}", source, folder, [*tuning, *flags]))
    return found


def kernels() -> list[Extension]:
    """Every extension module of the package."""
    sources = {
        ".".join(source.with_suffix("").parts[1:]): source
        for source in sorted(Path("lib").rglob("*.pyx"))
    }
    found = []
    for kernel in cythonize(
        [extension(name, source, source.parent, ["-O2"]) for name, source in sources.items()],
        build_dir=GENERATED,
        include_path=["lib"],
        compiler_directives=DIRECTIVES,
        nthreads=CORES,
        quiet=True,
    ):
        lines = sources[kernel.name].read_text().splitlines()
        found += variants(kernel, lines) if "# vectorised" in lines else [kernel]
    return found


class BuildWithData(build_py):
    """Puts all of data/ inside the package, where `files.bundled` looks first."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            target = Path(self.build_lib, "pcfg_tool", "data")
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree("data", target)


class InstallWithShare(install):
    """Adds the recipes, and the man pages and completions that the built package generates."""

    def run(self) -> None:
        super().run()
        share = Path(self.install_data, "share")
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree("recipes", share / "pcfg_tool/recipes", ignore=skipped, dirs_exist_ok=True)
        scripts = self.distribution.entry_points["console_scripts"]
        programs = [script.partition("=")[0].strip() for script in scripts]
        # An isolated build finds its requirements through PYTHONPATH.
        path = os.pathsep.join(filter(None, [self.build_lib, os.environ.get("PYTHONPATH")]))
        command = [sys.executable, "-B", "-m", "pcfg_tool.cli.share", share, *programs]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, check=True)


if __name__ == "__main__":
    setup(
        ext_modules=kernels(),
        cmdclass={"build_py": BuildWithData, "install": InstallWithShare},
        options={"build_ext": {"parallel": CORES}},
    )
