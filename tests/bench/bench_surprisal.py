"""`surprisal` with `-j 1`. Perplexity is 2 to the mean of all rows' bits, the sentences' ends among
them, under the bundled grammar, which saw none of these sentences. A word outside its vocabulary
counts as its signature, so the figure compares only with those of the same vocabulary.
"""

import math
from collections import Counter

from bench.harness import Row
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.trees.sentences import escape

TITLE = "Surprisal"
ORDER = 66


def table(bench):
    return [line.split("\t") for line in bench.read("bits").splitlines()]


def course_rows(bench):
    files = f"{bench.data('course/grammar.rules')} {bench.data('course/grammar.lexicon')}"
    given = f"-j 1 -q {files} < {bench.data('course/sentences.txt')}"
    commands = [f"pcfg_tool surprisal {given} > bits", f"pcfg-parse --probability {given} > totals"]
    ours, theirs = map(min, zip(*[map(bench.run, commands) for _ in range(2)]))
    ratio = ours.cpu / theirs.cpu
    work = "the course's grammar and sentences, time against `parse --probability`"
    yield Row(work, f"{ratio:.2f}×, {ours.cpu:.1f} s", "3×", ratio <= 3)
    sums = Counter()
    for number, _, _, bits in table(bench):
        sums[number] -= float(bits) * math.log(2)
    totals = map(float, bench.read("totals").split())
    hits = [math.isclose(*both, abs_tol=1e-6) for both in zip(sums.values(), totals, strict=True)]
    yield Row(
        "sentences whose bits add up to that", f"{sum(hits)} of {len(hits)}", "all", all(hits)
    )


def rows(bench):
    yield from course_rows(bench)
    cost = bench.run(f"pcfg_tool surprisal -j 1 --parts < {bench.data('masc/dev.txt')} > bits")
    found, tables = table(bench), GrammarFiles(["generative"]).tables
    bits, syntactic, lexical = (
        sum(float(row[at]) for row in found) / len(found) for at in (3, 4, 5)
    )
    words = [row[2] for row in found if row[2] != "</s>"]
    unknown = sum(not tables.tags(escape(word)) for word in words) / len(words)
    yield Row(
        "perplexity on MASC's dev sentences", f"{2**bits:.0f}, with {unknown:.1%} unknown words"
    )
    yield Row("mean bits, syntactic and lexical", f"{syntactic:.2f} and {lexical:.2f}")
    yield Row("speed there", f"{len(words) / cost.cpu:.0f} words/s, {cost.megabytes:.0f} MB")
