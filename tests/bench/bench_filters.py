"""Each filter reads ten copies of GUM's training trees (28 MB), in turns with the release, and each
side's best CPU time of three counts. Both must print the same bytes. `unk` and `smooth` get
`-t 10`, so that a word which one copy has once is rare. A start is by the clock, for one small
tree, the best of twenty, with the filters taking turns.
"""

from bench.harness import Row

TITLE = "Tree filters"
ORDER = 10
TRAIN = "gum/train.mrg"
# Each with its input, and how many times as fast as the release it must be.
RACES = [
    ("read", "ten.mrg", 3),
    ("read --strip-functions --drop-empty", "ten.mrg", 6),
    ("binarise", "ten.mrg", 3),
    ("binarise -h 2 -v 2", "ten.mrg", 3),
    ("debinarise", "ten.binarised", 3),
    ("unk -t 10", "ten.mrg", 3),
    ("smooth -t 10", "ten.mrg", 3),
    ("count", "ten.mrg", 3),
    ("induce", "ten.mrg", 3),
    ("words", "ten.mrg", 3),
]


def rows(bench):
    bench.run(
        f"cat {f'{bench.data(TRAIN)} ' * 10} > ten.mrg; pcfg-binarise ten.mrg > ten.binarised"
    )
    for command, trees, least in RACES:
        new, old = bench.in_turns(f"pcfg_tool {command} < {trees} > $SIDE.out", turns=3)
        is_same = bench.read("new.out") == bench.read("release.out")
        measured = f"{old.cpu / new.cpu:.1f} times as fast: {new.cpu:.2f} s, {new.megabytes:.0f} MB"
        is_met = is_same and old.cpu >= least * new.cpu and new.megabytes <= 150
        measured += "" if is_same else "; THE OUTPUT DIFFERS"
        yield Row(f"`{command}`", measured, f"{least} times, 150 MB", is_met)
    bench.run("echo '(S (N dogs) (V bark))' > one.mrg")
    commands = ("read", "binarise", "debinarise", "unk -t 1", "smooth -t 1")
    turns = [
        [bench.run(f"pcfg-{c} < one.mrg > /dev/null").clock for c in commands] for _ in range(20)
    ]
    for command, clock in zip(commands, map(min, zip(*turns))):
        yield Row(f"start of `{command}`", f"{clock * 1000:.0f} ms", "50 ms", clock <= 0.05)
