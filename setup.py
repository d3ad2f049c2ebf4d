"""Build what pyproject.toml cannot declare: the kernels, the bundled data and the man pages.

Every .pyx is compiled once, and those marked `# vectorised` once per vector set. A wheel gets all
the sets of its architecture, and a build in place only the best that this machine runs.
VECTOR_SETS=all, or a set's name, chooses otherwise.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py
from setuptools.command.install import install

GENERATED = "build/cython"
LANES = Path("lib/pcfg_tool/simd/lanes.h")
CORES = os.cpu_count() or 1
# No fused multiply-add: every vector set must round alike, so that all give the same trees.
FLAGS = ["-g0", "-ffp-contract=off", "-fsigned-char", "-fno-strict-aliasing", "-Wno-psabi"]
FLAGS += ["-Wno-sign-compare"]  # inner loops run a size_t up to an int, which is never negative
ADDED_FLAGS = os.environ.get("KERNEL_FLAGS", "").split()  # unlike CFLAGS, these come last, and win
X86_FEATURES = {"avx2": ["avx2", "bmi", "bmi2"]}
X86_FEATURES["avx512"] = [*X86_FEATURES["avx2"], "avx512f", "avx512vl", "avx512bw", "avx512dq"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}


def vector_sets() -> dict[str, list[str]]:
    """The flags of each set that the target may have, the widest last. On ARM, portable is NEON."""
    settings = os.environ.get("ARCHFLAGS") or sysconfig.get_config_var("CFLAGS") or ""
    # Apple's compiler builds for each `-arch` in one run, and a flag may be meant for only one.
    halves = re.findall(r"-arch\s+(\w+)", settings)
    is_x86 = (
        "x86_64" in halves if halves else sysconfig.get_platform().endswith(("x86_64", "amd64"))
    )
    only_x86 = ["-Xarch_x86_64"] if halves else []
    return {"portable": []} | {
        name: [flag for feature in features for flag in (*only_x86, f"-m{feature}")]
        for name, features in (X86_FEATURES.items() if is_x86 else ())
    }


def wanted_sets() -> list[str]:
    """The vector sets to build now."""
    wish, known = os.environ.get("VECTOR_SETS"), list(vector_sets())
    if wish and wish not in ("all", *known):
        sys.exit(f"VECTOR_SETS={wish}: expected all, or one of {', '.join(known)}")
    if wish or "--inplace" not in sys.argv or len(known) == 1:
        return [wish] if wish in known else known
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    probe = [*compiler, "-march=native", "-dM", "-E", "-x", "c", os.devnull]
    macros = subprocess.run(probe, capture_output=True, text=True).stdout
    return [
        name
        for name in known
        if all(f"__{feature.upper()}__" in macros for feature in X86_FEATURES.get(name, ()))
    ][-1:]


def extension(name: str, source: Path, folder: Path, flags: list[str]) -> Extension:
    """A module that sees the headers in its own folder, and the vector operations."""
    headers = [*sorted(folder.glob("*.h")), LANES]
    return Extension(
        name,
        [str(source)],
        include_dirs=[str(folder), "lib"],
        libraries=["m"],  # or calls go through the slow wrappers that glibc keeps for old programs
        depends=[str(header) for header in headers],
        extra_compile_args=FLAGS + flags + ADDED_FLAGS,
        extra_link_args=ADDED_FLAGS,
    )


def variants(kernel: Extension, lines: list[str], wanted: list[str]) -> list[Extension]:
    """A kernel's generated C, under a module name for each of the wanted vector sets."""
    generated = Path(kernel.sources[0])
    tuning = ["-O3", *(["-fstrict-aliasing"] if "# strict aliasing" in lines else [])]
    found = []
    for name, flags in vector_sets().items():
        source = generated.with_stem(f"{generated.stem}_{name}")
        text = f"#define PyInit_{generated.stem} PyInit_{source.stem}\n{generated.read_text()}"
        if not source.exists() or source.read_text() != text:
            source.write_text(text)
        folder = Path(kernel.include_dirs[0])
        variant = extension(f"{kernel.name}_{name}", source, folder, [*tuning, *flags])
        if name in wanted:
            found.append(variant)
        else:
            remove_if_stale(variant, folder)
    return found


def remove_if_stale(variant: Extension, folder: Path) -> None:
    """A build that is older than its source must not be loaded; `simd.load` will make it anew."""
    changed = max(os.path.getmtime(path) for path in [*variant.sources, *variant.depends])
    for module in folder.glob(f"{variant.name.rpartition('.')[2]}.*.so"):
        if module.stat().st_mtime < changed:
            module.unlink()


def kernels() -> list[Extension]:
    """Every extension module of the package, the largest first, so that no core ends up alone."""
    sources = {
        ".".join(source.with_suffix("").parts[1:]): source
        for source in sorted(Path("lib").rglob("*.pyx"))
    }
    if only := os.environ.get("ONLY_KERNEL"):
        sources = {only: sources[only]}
    found, wanted = [], wanted_sets()
    for kernel in cythonize(
        [extension(name, source, source.parent, ["-O2"]) for name, source in sources.items()],
        build_dir=GENERATED,
        include_path=["lib"],
        compiler_directives=DIRECTIVES,
        nthreads=CORES,
        quiet=True,
    ):
        lines = sources[kernel.name].read_text().splitlines()
        found += variants(kernel, lines, wanted) if "# vectorised" in lines else [kernel]
    return sorted(found, key=lambda module: -os.path.getsize(module.sources[0]))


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
