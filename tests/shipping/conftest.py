"""What one process gives, for the parallel recipes to be compared with."""

import pytest

from support import ROOT, shell


@pytest.fixture(scope="session")
def alone(tmp_path_factory):
    """A folder with trees.mrg and sentences.txt, and the g.* and parsed.mrg made from them."""
    folder = tmp_path_factory.mktemp("alone")
    script = f"""
        cp '{ROOT}/data/sample.mrg' trees.mrg
        pcfg_tool binarise -h 2 -v 2 trees.mrg | pcfg_tool smooth -t 1 | pcfg_tool induce g
        pcfg_tool compile g.rules g.lexicon > g.bin
        (pcfg_tool words trees.mrg; printf '\\nthe the\\nThe café ( closed ) .') > sentences.txt
        pcfg_tool parse -s g.bin < sentences.txt > parsed.mrg"""
    shell(script, cwd=folder)
    return folder
