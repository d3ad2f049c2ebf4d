"""The extra `large`, in a fresh environment that gets its requirements and no others."""

import subprocess
import sys
import tomllib

import pytest

from support import ROOT

pytestmark = pytest.mark.encoder

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
COMMAND = "import sys; from pcfg_tool.cli.main import main; sys.exit(main())"


def test_english_large_parses_where_there_is_no_torch(tmp_path, monkeypatch):
    python = tmp_path / "env/bin/python"
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "lib"))
    monkeypatch.setenv("PCFG_TOOL_CACHE", str(tmp_path / "cache"))

    def install(requirements):
        pip = [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check", "--python", python]
        subprocess.run([*pip, "install", "--no-compile", *requirements], check=True)

    def run(*arguments):
        line = [python, "-c", *arguments]
        return subprocess.run(line, input="The dog barks .\n", capture_output=True, text=True)

    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    install(PROJECT["dependencies"])
    assert "pip install '.[large]'" in run(COMMAND, "parse", "english-large").stderr
    install(PROJECT["optional-dependencies"]["large"])
    tree = "(ROOT (S (NP (DT The) (NN dog)) (VP (VBZ barks)) (. .)))\n"
    assert run(COMMAND, "parse", "english-large").stdout == tree
    for library in ("torch", "transformers", "onnx"):
        assert "ModuleNotFoundError" in run(f"import {library}").stderr
    assert (
        "pip install '.[encoder]'"
        in run(COMMAND, "train", "--encoder", "x", tmp_path / "m", ROOT / "data/sample.mrg").stderr
    )
