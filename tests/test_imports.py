"""Imports run down the table in docs/architecture.md, and a filter loads only what it needs."""

import re
import subprocess
import sys

import pytest

from support import ROOT

PACKAGE = ROOT / "lib" / "pcfg_tool"
ROWS = re.findall(r"(?m)^\| (`\w+/`[^|]*)\|", (ROOT / "docs" / "architecture.md").read_text())
DEPTHS = {name: depth for depth, row in enumerate(ROWS) for name in re.findall(r"\w+", row)}
DEPTHS["errors"] = DEPTHS["kinds"] = DEPTHS["regexes"] = len(ROWS)


def imported(text):
    names = re.findall(r"(?:from |import |\")pcfg_tool\.([a-z]\w*)[ .]", text)
    for listed in re.findall(r"from pcfg_tool import (.*)", text):
        names += re.findall(r"\b[a-z]\w*", listed)
    return set(names)


def test_every_folder_has_its_row():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(DEPTHS) - {
        "errors",
        "kinds",
        "regexes",
    }


@pytest.mark.parametrize("folder", [name for name in DEPTHS if DEPTHS[name] < len(ROWS)])
def test_imports_run_one_way(folder):
    allowed = {folder} | {name for name, depth in DEPTHS.items() if depth > DEPTHS[folder]}
    sources = [path for path in (PACKAGE / folder).rglob("*.p*") if path.suffix != ".pyc"]
    wrong = {path.name: imported(path.read_text()) - allowed for path in sources}
    assert sources and not any(wrong.values()), {name: own for name, own in wrong.items() if own}


def test_no_import_is_relative():
    assert not [p for p in PACKAGE.rglob("*.py") if re.search(r"(?m)^\s*from \.", p.read_text())]


@pytest.mark.parametrize("command", ["read", "binarise", "debinarise", "unk", "words", "parse"])
def test_a_filter_imports_no_heavy_library(command):
    code = f"import sys, pcfg_tool.cli.main, pcfg_tool.cli.commands.{command}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert f"pcfg_tool.cli.commands.{command}" in modules
    assert not {"numpy", "tqdm", "msgspec", "pcfg_tool.api"} & set(modules)
