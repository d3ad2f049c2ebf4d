"""The TU Dresden practical's grammar (46,631 rules, from the Penn Treebank) on 300 sentences of 24
words on average, read from its text files, with `-j 1`. A weight is exact if it is within 0.001 of
the yardstick's. Short runs are the best of three, and first trees of ten; `-j 2` is the median
of five turns with `-j 1`. NLTK's `ViterbiParser` gets the shortest sentence,
and its time leaves out reading the grammar.
"""

import math
import re
import statistics
import time
from pathlib import Path

import nltk

from bench.harness import YARDSTICK, Row

TITLE = "Parsing with the course's grammar"
ORDER = 20


def exact_weights(bench, name):
    """Which of a file's best trees have the best weight."""
    best = bench.data("course/best-weights.txt").read_text().split()
    found = [line.split("\t") for line in bench.read(name).splitlines()]
    firsts = [float(weight) for _, rank, weight, _ in found if rank == "1"]
    return [abs(ours - float(theirs)) <= 1e-3 for ours, theirs in zip(firsts, best)]


def share_row(bench, name, least):
    hits = exact_weights(bench, name)
    measured = f"{sum(hits)} of {len(hits)}"
    return Row("its exact weights", measured, f"{least}%", 100 * sum(hits) >= least * len(hits))


def ratio_row(work, ratio, target, is_met):
    return Row(work, f"{ratio:.2f}×", target, is_met)


def searches(bench, files):
    def parse(options, jobs=1, repeat=3):
        sentences = bench.data("course/sentences.txt")
        return bench.run(
            f"pcfg-parse -j {jobs} --tsv {options} {files} < {sentences} > out", repeat
        )

    exact = parse("")
    yield bench.in_yards("exact CYK", exact, 0.33, 400)
    yield share_row(bench, "out", 100)
    turns = [[parse("", jobs, repeat=1).clock for jobs in (1, 2)] for _ in range(5)]
    gain = statistics.median(one / two for one, two in turns)
    yield ratio_row("`-j 2` against `-j 1`, speed by the clock", gain, "1.7×", gain >= 1.7)
    ratio = parse("-k 50").cpu / exact.cpu
    yield ratio_row("`-k 50` against `-k 1`, time", ratio, "2×", ratio <= 2)
    yield bench.in_yards("`--fast`", parse("--fast"), 0.05)
    yield share_row(bench, "out", 90)


def best_first(bench, files):
    bench.run(f"head -50 {bench.data('course/sentences.txt')} > fifty; pcfg_tool outside {files} c")
    baseline = bench.yardstick(bench.read("fifty")) if YARDSTICK.exists() else None
    costs = []
    for options in ("-p deductive", "-a c.outside"):
        cost = bench.run(f"pcfg-parse -j 1 --tsv --stats {options} {files} < fifty > out 2> stats")
        items = int(re.search(r"(\d+) items", bench.read("stats"))[1])
        measured = f"{cost.cpu:.1f} s, {cost.megabytes:.0f} MB, {items / 1e6:.1f} million items"
        is_met = cost.cpu <= 10 * baseline and cost.megabytes < 2000 if baseline else None
        measured = f"{cost.cpu / baseline:.1f}× the yardstick, {measured}" if baseline else measured
        yield Row(f"`{options}`, the first 50 sentences", measured, "10×, 2 GB", is_met)
        yield share_row(bench, "out", 100)
        costs.append(cost.cpu)
    yield ratio_row(
        "A* against deductive, time", costs[1] / costs[0], "below 1", costs[1] < costs[0]
    )


def first_tree(bench, files):
    words = min(
        map(str.split, bench.data("course/sentences.txt").read_text().splitlines()), key=len
    )
    (bench.folder / "short").write_text(" ".join(words) + "\n")
    bench.run(f"pcfg_tool compile {files} > course.bin")
    for name, grammar, limit in [("compiled", "course.bin", 0.1), ("from text", files, 0.4)]:
        clock = bench.run(f"pcfg-parse --tsv {grammar} < short > out", repeat=10).clock
        work = f"start to the first tree of {len(words)} words, {name}, by the clock"
        yield Row(work, f"{clock:.3f} s", f"{limit} s", clock <= limit)
    seconds, log_weight = nltk_viterbi(*files.split(), words)
    assert abs(log_weight - float(bench.read("out").split("\t")[2])) < 1e-3
    yield Row("NLTK on that sentence", f"{seconds:.1f} s")


def nltk_viterbi(rules, lexicon, words):
    productions = []
    for path, is_lexical in [(rules, False), (lexicon, True)]:
        for parent, *rest, weight in map(str.split, Path(path).read_text().splitlines()):
            children = rest if is_lexical else map(nltk.Nonterminal, rest[1:])
            productions.append(
                nltk.ProbabilisticProduction(
                    nltk.Nonterminal(parent), list(children), prob=float(weight)
                )
            )
    parser = nltk.ViterbiParser(nltk.PCFG(nltk.Nonterminal("ROOT"), productions), max_time=None)
    began = time.process_time()
    tree = next(parser.parse(words))
    return time.process_time() - began, math.log(tree.prob())


def rows(bench):
    files = f"{bench.data('course/grammar.rules')} {bench.data('course/grammar.lexicon')}"
    yield from searches(bench, files)
    yield from best_first(bench, files)
    yield from first_tree(bench, files)
