"""`edit` reads ten copies of gum/train.mrg and prints to a file; the best of three runs counts.
Where nothing matches, `grep -v` does the same work.
"""

from bench.harness import Row

TITLE = "Editing trees"
ORDER = 15


def rows(bench):
    train = bench.data("gum/train.mrg")
    bench.run(f"cat {f'{train} ' * 10} > ten.mrg")
    pattern = "'NP < (PP=a < SINV < INTJ)' "
    edit = bench.run(f"pcfg_tool edit {pattern} 'prune a' ten.mrg > out", repeat=3).cpu
    grep = bench.run(f"pcfg_tool grep -v {pattern} ten.mrg > out", repeat=3).cpu
    measured = f"{edit / grep:.2f}× grep: {edit:.2f} s against {grep:.2f} s"
    yield Row("a pattern that never matches", measured, "1.1×", edit <= 1.1 * grep)
    cost = bench.run(f"pcfg_tool edit '/^[.,]$/=a < __' 'prune a' {train} > out", repeat=3)
    speed = train.read_text().count("\n") / cost.cpu
    yield Row("pruning commas and full stops, in one copy", f"{speed:,.0f} trees/s")
