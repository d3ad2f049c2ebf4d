"""`measure --by sentence` on MASC's dev trees, against the counts of the L2 Syntactic Complexity
Analyzer's patterns. Speed is with start-up, and the best of three runs: on five copies of
gum/train.mrg, and on twenty of what `parse --json` makes of gum/dev.txt.
"""

import csv

from bench.harness import Row

TITLE = "Measuring complexity"
ORDER = 14


def rate(bench, work, name):
    cost = bench.run(f"pcfg_tool measure {name} > table", repeat=3)
    bench.run(f"pcfg_tool words {name} > words")
    speed = len(bench.read("words").split()) / cost.cpu
    return Row(work, f"{speed:,.0f} words/s, {cost.megabytes:.0f} MB", "200,000", speed >= 200_000)


def rows(bench):
    bench.run(f"pcfg_tool measure --by sentence {bench.data('masc/dev.mrg')} > table")
    ours = csv.DictReader(bench.read("table").splitlines())
    lines = bench.data("masc/dev.complexity.tsv").read_text().splitlines()
    theirs = csv.DictReader(lines, delimiter="\t")
    same = [counts.items() <= row.items() for row, counts in zip(ours, theirs, strict=True)]
    share = 100 * sum(same) / len(same)
    yield Row("trees with all counts the same", f"{share:.1f}% of {len(same)}", "99%", share >= 99)

    train = bench.data("gum/train.mrg")
    bench.run(f"cat {f'{train} ' * 5} > five.mrg")
    yield rate(bench, "trees", "five.mrg")
    bench.run(f"pcfg_tool parse --json < {bench.data('gum/dev.txt')} > a; cat {'a ' * 20} > json")
    yield rate(bench, "JSON", "json")
