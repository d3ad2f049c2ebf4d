"""Each command takes turns with the release. The text is the first 1.8 MB of the novels. `deps` and
`lexicalise` remember their rules, so ten copies of GUM's training trees (28 MB) flatter them;
CRAFT's training trees (546,000 words) are all different.
"""

from bench.harness import Row

TITLE = "Speed of tokens, heads and dependencies"
ORDER = 66


def race(bench, work, script, least=None, turns=1):
    new, old = bench.in_turns(f"pcfg_tool {script} > /dev/null 2>&1", turns)
    times = old.cpu / new.cpu
    measured = f"{times:.1f} times the release's speed: {new.cpu:.2f} s, {new.megabytes:.0f} MB"
    return Row(work, measured, f"{least} times", times >= least) if least else Row(work, measured)


def rows(bench):
    bench.run(f"gzip -dc '{bench.data('text/novels.txt.gz')}' > all; head -c 1800000 all > novels")
    yield race(bench, "`tokenise`", "tokenise novels", least=5, turns=5)
    bench.run(f"for _ in $(seq 10); do cat '{bench.data('gum/train.mrg')}'; done > gum")
    bench.run(f"gzip -dc '{bench.data('craft/train.full.mrg.gz')}' > craft")
    for command in ("deps", "lexicalise"):
        yield race(bench, f"`{command}`, the 28 MB", f"{command} gum", least=10)
        yield race(bench, f"`{command}`, CRAFT", f"{command} craft")
