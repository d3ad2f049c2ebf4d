"""Models are trained on gum/train.mrg and scored on gum/dev.txt by labelled brackets. The settings
were chosen with these dev sentences at hand. Training uses all cores, and its CPU time is summed
over them; parsing uses one. The smaller treebanks are every n-th tree. The Berkeley Parser's F1 is
that of its stored output, after five rounds on the same trees; it was not timed in this run.
"""

from bench.harness import Row
from pcfg_tool.files.source import Source
from pcfg_tool.report.scoring import evaluate
from pcfg_tool.trees.brackets import TreeReader

TITLE = "Trained models"
ORDER = 40


def f1_row(bench, work, parsed, least=None):
    gold, test = (TreeReader(Source(p), None, True) for p in (bench.data("gum/dev.mrg"), parsed))
    f1 = evaluate(gold, test).f1
    return Row(f"{work}: F1", f"{f1:.2f}", str(least or ""), least and f1 >= least)


def parsing(bench, work, model, least=None, *limits):
    cost = bench.run(f"pcfg_tool parse -j1 {model} < {bench.data('gum/dev.txt')} > parsed")
    yield bench.in_yards(f"{work}: parsing", cost, *limits)
    yield f1_row(bench, work, bench.folder / "parsed", least)


def rows(bench):
    train = bench.data("gum/train.mrg")
    yield f1_row(bench, "Berkeley Parser 1.7", bench.data("gum/dev.berkeley.mrg"))
    yield bench.in_yards("default: training", bench.run(f"pcfg_tool train m < {train}"), 4.7, 1000)
    yield from parsing(bench, "default", "m", 83.5, 0.36, 400)
    yield bench.in_yards("`--best`: training", bench.run(f"pcfg_tool train --best m < {train}"), 47)
    yield from parsing(bench, "`--best`", "m", 86.0, 2.4)

    trees = train.read_text().splitlines(keepends=True)
    for step in (100, 10, 3):
        (bench.folder / "part.mrg").write_text("".join(trees[::step]))
        work = f"default, {len(trees[::step]):,} trees"
        yield bench.in_yards(f"{work}: training", bench.run("pcfg_tool train m < part.mrg"))
        yield list(parsing(bench, work, "m"))[-1]
