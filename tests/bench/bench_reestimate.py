"""One pass of `reestimate` with `-j 1`, reading and writing the grammar included."""

from bench.harness import Row

TITLE = "Re-estimation"
ORDER = 67


def rows(bench):
    files = f"{bench.data('course/grammar.rules')} {bench.data('course/grammar.lexicon')}"
    sentences = bench.data("course/sentences.txt")
    learn = f"pcfg_tool reestimate -n 1 -j 1 -q {files} 2> passes > learned"
    total = f"pcfg-parse --probability -j 1 -q {files} > totals"
    commands = [f"{learn} < {sentences}", f"{total} < {sentences}"]
    ours, theirs = map(min, zip(*[map(bench.run, commands) for _ in range(2)]))
    ratio = ours.cpu / theirs.cpu
    work = "the course's grammar and sentences, time against `parse --probability`"
    yield Row(work, f"{ratio:.2f}×, {ours.cpu:.1f} s", "4×", ratio <= 4)
    longer = bench.run(f"cat {sentences} {sentences} {sentences} {sentences} | {learn}")
    figures = f"{ours.megabytes:.0f} MB and {longer.megabytes:.0f} MB"
    is_flat = longer.megabytes < 1.1 * ours.megabytes
    yield Row("memory for those, and for four times as many", figures, "flat", is_flat)
