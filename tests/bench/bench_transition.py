"""`train --kind transition` learns from gum/train.mrg, and is scored on gum/dev. With `--fast` it
takes turns on gum/dev.txt with the English model of release 14ac8d0, and the best of three counts.
MASC, whose trees people labelled, shows the same settings on a treebank a third the size.
"""

import json

from bench.harness import Row

TITLE = "Transition-based parsing"
ORDER = 44


def f1_row(bench, work, gold, least=None):
    bench.run(f"pcfg_tool eval --json {bench.data(gold)} parsed.new > scores")
    f1 = json.loads(bench.read("scores"))["f1"]
    return Row(f"{work}: F1", f"{f1:.2f}", str(least or ""), least and f1 >= least)


def rows(bench):
    train = "pcfg_tool train --kind transition m"
    yield bench.in_yards("training", bench.run(f"{train} {bench.data('gum/train.mrg')}"), 10)
    parse = f"pcfg_tool parse -j 1 < {bench.data('gum/dev.txt')} > parsed.$SIDE"
    yield bench.in_yards("beam: parsing", bench.run(f"{parse} m", repeat=3), 0.2)
    yield f1_row(bench, "beam", "gum/dev.mrg", 81)
    script = f"if [ $SIDE = new ]; then {parse} --fast m; else {parse}; fi"
    new, old = (cost.cpu for cost in bench.in_turns(script, 3))
    measured = f"{old / new:.1f}×: {new:.2f} s against {old:.2f} s"
    yield Row("`--fast`: against the release's English model", measured, "12×", old >= 12 * new)
    yield f1_row(bench, "`--fast`", "gum/dev.mrg", 77)

    yield bench.in_yards("MASC: training", bench.run(f"{train} {bench.data('masc/train.mrg')}"))
    for work, options in ("MASC, beam", ""), ("MASC, `--fast`", "--fast"):
        bench.run(f"pcfg_tool parse {options} m < {bench.data('masc/dev.txt')} > parsed.new")
        yield f1_row(bench, work, "masc/dev.mrg")
