"""Which vector sets are built, and with which flags."""

import runpy
import sys
import sysconfig

import pytest

from pcfg_tool import simd
from pcfg_tool.errors import InputError
from pcfg_tool.simd import building
from support import ROOT


@pytest.fixture
def setup(monkeypatch):
    for name in ("ARCHFLAGS", "VECTOR_SETS"):
        monkeypatch.delenv(name, raising=False)
    return runpy.run_path(str(ROOT / "setup.py"))


def test_make_builds_what_this_machine_runs_and_a_wheel_gets_all(setup, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["setup.py", "build_ext", "--inplace"])
    assert setup["wanted_sets"]() == simd.supported()[:1]
    monkeypatch.setattr(sys, "argv", ["setup.py", "bdist_wheel"])
    assert set(setup["wanted_sets"]()) >= set(simd.supported())


def test_the_arm_half_of_a_universal_build_gets_no_flags_for_x86(setup, monkeypatch):
    monkeypatch.setenv("ARCHFLAGS", "-arch arm64 -arch x86_64")
    assert setup["vector_sets"]()["avx2"][:2] == ["-Xarch_x86_64", "-mavx2"]
    monkeypatch.setenv("ARCHFLAGS", "-arch arm64")
    assert setup["vector_sets"]() == {"portable": []}
    monkeypatch.delenv("ARCHFLAGS")
    monkeypatch.setattr(sysconfig, "get_config_var", lambda _: "-O3")
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "linux-aarch64")
    assert setup["vector_sets"]() == {"portable": []}


def test_a_kernel_that_make_left_out_is_built_when_it_is_needed(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "_CHECKOUT", tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="no kernels for portable"):
        simd.load("late_kernel", "portable")
    name = "'{ONLY_KERNEL}_{VECTOR_SETS}.py'.format_map(os.environ)"
    (tmp_path / "setup.py").write_text(f"import os; print('built = 1', file=open({name}, 'w'))")
    assert simd.load("late_kernel", "portable").built == 1


def test_no_kernel_leans_on_the_range_of_long_double():
    """On Apple's chips it is a double. LogSum is one too, and only Cython is told otherwise."""
    sources = [
        path for ending in ("pyx", "pxd", "pxi", "h") for path in ROOT.glob(f"lib/**/*.{ending}")
    ]
    lines = [line for path in sources for line in path.read_text().splitlines()]
    assert [line.split()[3] for line in lines if "long double" in line] == ["LogSum"]
