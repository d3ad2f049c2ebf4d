"""`train --from english` learns from every 70th of CRAFT's training trees, 300 in all, with NML
flattened as in the development trees.
`train`'s memory is its peak on one and on ten copies of GUM's training trees, with one round.
"""

import gzip

from bench.harness import Row
from pcfg_tool import Tree, evaluate, read_tree, read_trees
from pcfg_tool.training.gold import cleaned

TITLE = "Adapting and streaming"
ORDER = 41
ROWS = ["adapting", "memory"]


def flattened(tree):
    if tree.is_preterminal:
        return [tree]
    children = [part for child in tree for part in flattened(child)]
    return children if tree.label == "NML" else [Tree(tree.label, children)]


def adapting(bench):
    lines = gzip.decompress(bench.data("craft/train.full.mrg.gz").read_bytes()).splitlines()
    trees = cleaned(read_tree(line.decode()) for line in lines[::70][:300])
    (bench.folder / "own.mrg").write_text("".join(f"{flattened(tree)[0]}\n" for tree in trees))
    base = bench.release / "data/english.model"  # which has read no science
    cost = bench.run(f"pcfg_tool train -j1 --from {base} own.model own.mrg")
    yield Row("adapting the release's `english`", f"{cost.cpu:.1f} s", "60 s", cost.cpu < 60)
    for name, least in ("craft", 3), ("masc", -1):
        scores = []
        for model in base, "own.model":
            bench.run(f"pcfg_tool parse {model} < {bench.data(f'{name}/dev.txt')} > parsed")
            gold = read_trees(bench.data(f"{name}/dev.mrg"))
            scores.append(evaluate(gold, read_trees(bench.folder / "parsed")).f1)
        measured = "from {:.2f} to {:.2f}".format(*scores)
        yield Row(f"F1 on {name.upper()}", measured, f"{least:+}", scores[1] - scores[0] >= least)


def memory(bench):
    train = "pcfg_tool train -j1 --rounds 1 --grammars 1 m {}"
    one = bench.run(train.format(bench.data("gum/train.mrg")))
    ten = bench.run(train.format(" ".join([str(bench.data("gum/train.mrg"))] * 10)))
    measured = f"{one.megabytes:.0f} MB, then {ten.megabytes:.0f} MB"
    yield Row(
        "`train` at ten times the trees", measured, "1.2×", ten.megabytes < 1.2 * one.megabytes
    )


def rows(bench, names=ROWS):
    for name in names:
        yield from globals()[name](bench)
