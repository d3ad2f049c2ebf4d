"""An aarch64 build under qemu-user gives the same bytes as this machine's: `make test-arm`."""

import os

import pytest

from support import ROOT, TOOL, shell

pytestmark = pytest.mark.arm

WITH_SDOT, WITHOUT_SDOT = "neoverse-n1", "cortex-a72"
NETWORKS = {
    "english": "head -5 sample.txt | $tool parse -j 1 --tsv",
    "training": "head -12 sample.mrg | $tool train -j 1 m 2> log; cksum < m",
}
CHARTS = """
    $tool binarise -h 2 -v 2 sample.mrg | $tool smooth -t 1 | $tool induce g
    $tool outside g | tee g.outside
    for search in --fast '-k 3' '-r 20' '-a g.outside' '--decode max-recall'; do
        head -8 sample.txt | $tool parse -j 1 -s $search g
    done
    printf 'ROOT -> A B 1e-200\\nB -> A C 1e-200\\n' > tiny.rules
    printf 'A a 1\\nC c 1\\n' > tiny.lexicon
    $tool outside tiny > tiny.outside
    echo a a c | $tool parse -a tiny.outside tiny"""


def outputs(script, folder, processors):
    """What a script prints here, and then on each emulated processor."""
    shell(f"cp '{ROOT}'/data/sample.* .", cwd=folder)
    tools = [(TOOL, ""), *((os.environ["ARM_TOOL"], name) for name in processors)]
    return [shell(script, cwd=folder, env={"tool": at, "QEMU_CPU": cpu}).out for at, cpu in tools]


@pytest.mark.parametrize("processor", [WITH_SDOT, WITHOUT_SDOT])
@pytest.mark.parametrize("job", NETWORKS)
def test_networks_give_the_same_bytes(job, processor, tmp_path):
    here, there = outputs(NETWORKS[job], tmp_path, [processor])
    assert here == there != ""


def test_charts_give_the_same_trees(tmp_path):
    here, there = outputs(CHARTS, tmp_path, [WITHOUT_SDOT])
    assert here == there and here.endswith("(ROOT (A a) (B (A a) (C c)))\n")
