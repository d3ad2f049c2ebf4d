"""Imports run down the table in docs/architecture.md, and a filter loads only what it needs."""

import ast
import graphlib
import re
import subprocess
import sys

import pytest

from support import ROOT

PACKAGE = ROOT / "lib" / "pcfg_tool"
ROWS = re.findall(r"(?m)^\| (`\w+/`[^|]*)\|", (ROOT / "docs" / "architecture.md").read_text())
DEPTHS = {name: depth for depth, row in enumerate(ROWS) for name in re.findall(r"\w+", row)}
DEPTHS["errors"] = DEPTHS["memo"] = DEPTHS["kinds"] = DEPTHS["regexes"] = len(ROWS)


def imported(text):
    names = re.findall(r"(?:from |import |\")pcfg_tool\.([a-z]\w*)[ .]", text)
    for listed in re.findall(r"from pcfg_tool import (.*)", text):
        names += re.findall(r"\b[a-z]\w*", listed)
    return set(names)


def test_every_folder_has_its_row():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(DEPTHS) - {
        "errors",
        "kinds",
        "memo",
        "regexes",
    }


@pytest.mark.parametrize("folder", [name for name in DEPTHS if DEPTHS[name] < len(ROWS)])
def test_imports_run_one_way(folder):
    allowed = {folder} | {name for name, depth in DEPTHS.items() if depth > DEPTHS[folder]}
    sources = [path for path in (PACKAGE / folder).rglob("*.p*") if path.suffix != ".pyc"]
    wrong = {path.name: imported(path.read_text()) - allowed for path in sources}
    assert sources and not any(wrong.values()), {name: own for name, own in wrong.items() if own}


# What families of parsers, or their trainings, may have in common.
SHARED_PARTS = {"parsers": {"chart", "forest", "traces"}, "training": {"latent", "neural"}}


@pytest.mark.parametrize("layer", SHARED_PARTS)
def test_no_family_of_parsers_imports_a_sibling(layer):
    folders = {path.parent.name for path in (PACKAGE / layer).glob("*/__init__.py")}
    families = folders - SHARED_PARTS[layer]
    assert {"span", "lexicalised", "transition"} <= families
    wrong = {
        (str(path.relative_to(PACKAGE)), name)
        for folder in folders
        for path in (PACKAGE / layer / folder).rglob("*.p*")
        if path.suffix != ".pyc"
        for name in re.findall(rf"pcfg_tool\.{layer}(?:\.| c?import )(\w+)", path.read_text())
        if name in families - {folder}
    }
    assert not wrong


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for types alone count too, and so do the kernels'."""
    texts = {}
    for path in PACKAGE.rglob("*.p*"):
        if path.suffix in (".py", ".pyx", ".pxd", ".pxi"):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            name = name.removesuffix(".__init__")
            texts[name] = texts.get(name, "") + path.read_text()
    del texts["pcfg_tool"]  # it only hands out the API, when a name is first used
    needs = {
        name: set(modules_in(text, texts)) & set(texts) - {name} for name, text in texts.items()
    }
    assert "pcfg_tool.parsers.paradigms" in needs["pcfg_tool.parsers.build"]
    graphlib.TopologicalSorter(needs).prepare()


def modules_in(text, known):
    yield from re.findall(r'(?:import |")(pcfg_tool[\w.]*)', text)
    for module, names in re.findall(r"from (pcfg_tool[\w.]*) c?import (\([^)]*\)|.*)", text):
        for name in re.findall(r"(?<!as )\b(?!as\b)\w+", names.partition("#")[0]):
            yield f"{module}.{name}" if f"{module}.{name}" in known else module


def test_only_commands_know_of_argv_and_flags():
    wrong = []
    for path in set(PACKAGE.rglob("*.py")) - set((PACKAGE / "cli").rglob("*.py")):
        nodes = list(ast.walk(ast.parse(text := path.read_text())))
        passed = {node.value for node in nodes if isinstance(node, ast.Expr)}  # docstrings
        passed |= {part for n in nodes if isinstance(n, ast.JoinedStr) for part in n.values}
        for node in set(nodes) - passed:
            if isinstance(node, (ast.Constant, ast.JoinedStr)):
                message = re.sub("`[^`]*`?", "", ast.unparse(node))  # it may quote a whole command
                if re.search(r"[ '(]--[a-z]{2}| -[a-z](?![\w-])", message):
                    wrong.append(f"{path}:{node.lineno}: use errors.option")
        if re.search(r"import argparse|from argparse|sys\.argv", text):
            wrong.append(str(path))
    assert not wrong


def test_no_import_is_relative():
    assert not [p for p in PACKAGE.rglob("*.py") if re.search(r"(?m)^\s*from \.", p.read_text())]


@pytest.mark.parametrize("command", ["read", "binarise", "debinarise", "unk", "words", "parse"])
def test_a_filter_imports_no_heavy_library(command):
    code = f"import sys, pcfg_tool.cli.main, pcfg_tool.cli.commands.{command}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert f"pcfg_tool.cli.commands.{command}" in modules
    assert not {"numpy", "tqdm", "msgspec", "pcfg_tool.api"} & set(modules)
