"""What one process gives, for the parallel recipes to be compared with."""

import pytest

from pcfg_tool.grammar.formats.loading import GrammarFiles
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
        pcfg_tool parse -s g.bin < sentences.txt > parsed.mrg
        pcfg_tool reestimate -n 1 -s g.bin reestimated < sentences.txt"""
    shell(script, cwd=folder)
    return folder


@pytest.fixture
def reestimated(alone):
    """A check that the grammar of some stem has the weights of one pass in one process."""

    def check(stem):
        ours, theirs = (GrammarFiles([str(path)]).grammar for path in (stem, alone / "reestimated"))
        assert ours.productions() == pytest.approx(theirs.productions(), rel=1e-9, abs=1e-29)

    return check
