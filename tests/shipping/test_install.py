"""The product, installed into a fresh environment outside the checkout."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
from importlib.metadata import distribution
from pathlib import Path

import pytest

from support import ROOT, shell

SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())
PYTHON = f"'{sys.executable}'"
PIP = f"{PYTHON} -m pip -q --disable-pip-version-check --python env/bin/python"
MAIN_JOB = """
pcfg-read sample.mrg | pcfg-binarise -h 2 -v 2 | pcfg-smooth -t 1 | pcfg-count | pcfg-normalise g
pcfg-parse -s g.rules g.lexicon < sample.txt | pcfg-debinarise
echo 'It rained last week.' | pcfg_tool tokenise | pcfg_tool match -o time
pcfg_tool draw --format html sample.mrg
"""
if (ROOT / "data/english.model").exists():
    MAIN_JOB += "pcfg_tool parse < sample.txt\n"


def files_under(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)) for path in found if path.suffix not in (".pyc", ".so")}


def check_installation(folder):
    """With env/bin alone on the PATH, so with no compiler, all works as in the checkout."""
    for name in ("sample.mrg", "sample.txt"):
        shutil.copy(ROOT / "data" / name, folder)
    expected = shell(MAIN_JOB, cwd=folder).out
    assert "(ROOT" in expected and "NOPARSE" not in expected
    alone = 'unset PYTHONPATH; export PATH="$PWD/env/bin" PCFG_TOOL_SIMD=portable\n'
    assert shell(alone + MAIN_JOB, cwd=folder).out == expected
    where = "python -c 'import pcfg_tool; print(pcfg_tool.__file__)'"
    package = Path(shell(alone + where, cwd=folder).out.strip()).parent
    assert package.is_relative_to(folder)
    assert files_under(package / "data") == files_under(ROOT / "data")
    share = folder / "env/share"
    assert files_under(share / "pcfg_tool/recipes") == files_under(ROOT / "recipes")
    for program in ["pcfg_tool", *os.listdir(ROOT / "bin")]:
        assert os.access(folder / "env/bin" / program, os.X_OK)
        assert (share / f"man/man1/{program}.1").exists()
        assert (share / "bash-completion/completions" / program).exists()


@pytest.fixture
def wheel(tmp_path_factory):
    """Built from the sdist, offline, with the kernels that `make` has already compiled."""
    folder = tmp_path_factory.mktemp("wheel")
    build = f"{PYTHON} -c 'import setuptools.build_meta as backend; backend.build_{{}}(\"..\")'"
    unbuilt = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__", "*.so")
    shutil.copytree(ROOT, folder / "checkout", ignore=unbuilt)
    reuse_build(folder / "checkout")
    shell(build.format("sdist"), cwd=folder / "checkout")
    with tarfile.open(next(folder.glob("*.tar.gz"))) as sdist:
        sdist.extractall(folder, filter="data")
    (sources,) = folder.glob("pcfg_tool-*/")
    assert files_under(sources / "lib/pcfg_tool") == files_under(ROOT / "lib/pcfg_tool")
    reuse_build(sources)
    shell(f"CC=false {build.format('wheel')}", cwd=sources)
    return next(folder.glob("*.whl"))


def reuse_build(sources):
    """The copies are made in the order of a build, so that each is newer than its source."""
    for path in [*ROOT.glob("build/cython/**/*.c"), *ROOT.glob("build/lib.*/**/*.so")]:
        copy = sources / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)


def test_the_wheel_runs_the_main_job(wheel, tmp_path):
    install = f"{PIP} install --no-index --no-deps --no-compile '{wheel}'"
    shell(f"{PYTHON} -m venv --without-pip env; {install}", cwd=tmp_path)
    # The declared requirements, and nothing else, are lent by this environment.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    for requirement in SETTINGS["project"]["dependencies"]:
        lender = distribution(re.match(r"[\w-]+", requirement)[0])
        for name in {file.parts[0] for file in lender.files} - {"..", "__pycache__"}:
            (packages / name).symlink_to(lender.locate_file(name))
    check_installation(tmp_path)
    if platform.machine() == "x86_64" and shutil.which("objdump"):
        check_that_only_kernels_chosen_at_run_time_use_avx(packages / "pcfg_tool")


def check_that_only_kernels_chosen_at_run_time_use_avx(package):
    script = """for kernel in $(find . -name '*.so' ! -name '*_avx512.*'); do
        objdump -d --no-show-raw-insn "$kernel" | grep -cE '\\sv[a-z0-9]+ .*%[xyz]mm' |
        sed "s|^|$kernel |" || true; done"""
    counts = dict(map(str.split, shell(script, cwd=package).out.splitlines()))
    with_avx = {kernel for kernel, count in counts.items() if int(count)}
    assert with_avx == {kernel for kernel in counts if "_avx2." in kernel} != set()


def test_the_man_pages_need_only_what_an_isolated_build_has(tmp_path):
    absent = set(SETTINGS["project"]["dependencies"]) - set(SETTINGS["build-system"]["requires"])
    for requirement in absent:
        name = re.match(r"\w+", requirement)[0]
        (tmp_path / f"{name}.py").write_text("raise SystemExit(f'the build lacks {__name__}')")
    shell(f"{PYTHON} -m pcfg_tool.cli.share share pcfg_tool", cwd=tmp_path)
    assert (tmp_path / "share/man/man1/pcfg_tool-train.1").exists()


@pytest.mark.install
@pytest.mark.parametrize("route", ["dist/*.whl", "dist/*.tar.gz", "git"])
def test_pip_installs(route, tmp_path):
    """As a user would, with the package index and a compiler: `make test-install`."""
    origin = f"git+{ROOT.as_uri()}" if route == "git" else next(ROOT.glob(route))
    install = f"{PYTHON} -m venv --without-pip env && {PIP} install '{origin}'"
    subprocess.run(install, shell=True, cwd=tmp_path, check=True)  # compiling may take minutes
    check_installation(tmp_path)
