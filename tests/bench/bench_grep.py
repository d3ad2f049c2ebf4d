"""`grep` searches ten copies of gum/train.mrg (28 MB) and prints to a file; the best of three runs
counts. NLTK's tgrep, which runs once, also reads the trees and prints the nodes.
"""

import shlex
import sys

from bench.harness import Row

TITLE = "Searching trees"
ORDER = 12
PATTERNS = ["NP < PP", "S < (NP $.. (VP << (PP < IN))) !< CC", "VP < /^VB/ [< ADJP | < VP]"]
TGREP = """
import sys
from nltk import ParentedTree, tgrep
for nodes in tgrep.tgrep_nodes(sys.argv[1], map(ParentedTree.fromstring, sys.stdin)):
    for node in nodes:
        print(node.pformat(margin=sys.maxsize))
"""


def rows(bench):
    train = bench.data("gum/train.mrg")
    bench.run(f"cat {f'{train} ' * 10} > ten.mrg")
    cost = bench.run("pcfg_tool grep 'NP < PP' ten.mrg > found", repeat=3)
    yield bench.in_yards("`NP < PP`", cost, 0.1)
    for pattern in PATTERNS:
        ours = bench.run(f"pcfg_tool grep '{pattern}' < ten.mrg > found", repeat=3).cpu
        tgrep = shlex.join([sys.executable, "-c", TGREP, pattern])
        theirs = bench.run(f"{tgrep} < ten.mrg > expected").cpu
        agree = bench.read("found") == bench.read("expected")
        nodes = f"{'the same' if agree else 'different'} nodes"
        measured = f"{theirs / ours:.0f}×: {ours:.2f} s against {theirs:.1f} s, {nodes}"
        yield Row(f"`{pattern}` against tgrep", measured, "20×", agree and theirs >= 20 * ours)
