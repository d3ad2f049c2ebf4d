"""Each filter reads ten copies of GUM's training trees (28 MB), and the best of three runs counts.
`unk` and `smooth` get `-t 10`, so that a word which one copy has once is rare. A start is by the
clock, for one small tree, the best of twenty, with the filters taking turns.
"""

from bench.harness import Row

TITLE = "Tree filters"
ORDER = 10
TRAIN = "gum/train.mrg"


def rows(bench):
    bench.run(
        f"cat {f'{bench.data(TRAIN)} ' * 10} > ten.mrg; pcfg-binarise ten.mrg > ten.binarised"
    )
    for command in ("read", "binarise", "debinarise", "unk -t 10", "smooth -t 10", "induce"):
        trees = "ten.binarised" if command == "debinarise" else "ten.mrg"
        cost = bench.run(f"pcfg_tool {command} < {trees} > /dev/null", repeat=3)
        yield bench.in_yards(f"`{command}`", cost, 0.1, 150)
    bench.run("echo '(S (N dogs) (V bark))' > one.mrg")
    commands = ("read", "binarise", "debinarise", "unk -t 1", "smooth -t 1")
    turns = [
        [bench.run(f"pcfg-{c} < one.mrg > /dev/null").clock for c in commands] for _ in range(20)
    ]
    for command, clock in zip(commands, map(min, zip(*turns))):
        yield Row(f"start of `{command}`", f"{clock * 1000:.0f} ms", "50 ms", clock <= 0.05)
