"""This version and release 9294b1b take turns, with `-j 1`, and a figure is how many times as fast
this one is. The release is built from git, unless `RELEASE` names a folder where it is built.
Short runs are the best of three turns. The course's grammar is read from its text files and parses
300 sentences; deductive and A* search get the first 50, and outside weights that the release wrote.
A search's F1 is measured as in "F1 against speed", and that of `train` as in "Trained models". The
English model parses masc/dev.txt ten times over, and is scored on it. 0.95× means no slower.
"""

import json
import math
import random
import statistics
from functools import cached_property

from bench.bench_course import exact_weights
from bench.harness import Row
from support import ROOT

TITLE = "Against the last release"
ORDER = 15
PARSE = "pcfg_tool parse -q"


def speed_row(work, costs, least):
    new, old = costs
    measured = f"{old.cpu / new.cpu:.2f}×: {new.cpu:.2f} s against {old.cpu:.2f} s"
    return Row(work, f"{measured}, {new.megabytes:.0f} MB", f"{least}×", old.cpu >= least * new.cpu)


def f1_row(new, old, most_loss, most_gain=math.inf, work="its F1"):
    target = f"at most {most_loss} lower" if most_gain == math.inf else f"within {most_loss}"
    return Row(work, f"{new:.2f} against {old:.2f}", target, -most_loss <= new - old <= most_gain)


class Turns:
    """The comparisons, and what several of them need."""

    def __init__(self, bench):
        self.bench = bench
        self.course = " ".join(str(bench.data(f"course/grammar.{e}")) for e in ("rules", "lexicon"))
        self.sentences = bench.data("course/sentences.txt")

    @cached_property
    def gum_grammar(self):
        train = self.bench.data("gum/train.mrg")
        self.bench.run(f"pcfg-binarise -h 2 -v 2 {train} | pcfg-smooth -t 1 | pcfg_tool induce g")
        return "g"

    @cached_property
    def english_costs(self):
        self.bench.run(f"for _ in {{1..10}}; do cat {self.bench.data('masc/dev.txt')}; done > ten")
        return self.bench.in_turns(f"{PARSE} -j 1 < ten > english.$SIDE")

    def on_course(self, options, turns=1, sentences=None):
        source = sentences or self.sentences
        script = f"{PARSE} -j 1 {options} {self.course} < {source} > out.$SIDE"
        return self.bench.in_turns(script, turns)

    def f1(self, parsed, gold):
        """The F1 of as many of a file's trees as there are gold ones."""
        gold = self.bench.data(gold)
        trees = f"head -n {len(gold.read_text().splitlines())} {parsed} | pcfg-debinarise"
        self.bench.run(f"{trees} | pcfg_tool eval --json {gold} > scores")
        return json.loads(self.bench.read("scores"))["f1"]

    def both_f1(self, name, gold="gum/dev.mrg"):
        return [self.f1(f"{name}.{side}", gold) for side in ("new", "release")]

    def gum_f1(self, arguments):
        self.bench.in_turns(f"{PARSE} {arguments} < {self.bench.data('gum/dev.txt')} > gum.$SIDE")
        return self.both_f1("gum")

    def exactness(self, count):
        hits = sum(exact_weights(self.bench, "out.new"))
        return Row("its exact weights", f"{hits} of {count}", "all", hits == count)

    def cyk(self):
        yield speed_row("exact CYK", self.on_course("--tsv", turns=3), 1.5)
        yield self.exactness(300)

    def fast(self):
        yield speed_row("`--fast`", self.on_course("--fast", turns=3), 1.5)
        new, old = self.gum_f1(f"-s --fast {self.gum_grammar}")
        yield f1_row(new, old, 0)
        skew(self.bench.folder, self.gum_grammar, "skewed")
        self.bench.run(f"{PARSE} -s --fast skewed < {self.bench.data('gum/dev.txt')} > skewed.out")
        work = "its F1 with weights far from probabilities, which rank trees as before"
        yield f1_row(self.f1("skewed.out", "gum/dev.mrg"), old, 0.2, work=work)

    def max_recall(self):
        options = "--fast --decode max-recall"
        yield speed_row(f"`{options}`", self.on_course(options, turns=3), 0.95)
        yield f1_row(*self.gum_f1(f"-s {options} {self.gum_grammar}"), 0.2)

    def best_first(self, work, options, least):
        self.bench.run(f"head -50 {self.sentences} > fifty")
        yield speed_row(work, self.on_course(f"--tsv {options}", sentences="fifty"), least)
        yield self.exactness(50)

    def deductive(self):
        return self.best_first("`-p deductive`", "-p deductive", 0.95)

    def astar(self):
        self.bench.run(f"pcfg_tool outside {self.course} course", side="release")
        return self.best_first("`-a`", "-a course.outside", 0.95)

    def beam(self, options):
        costs = self.on_course(options, turns=2)
        yield speed_row(f"`{options}`", costs, 0.95)
        exact = self.bench.run(f"{PARSE} -j 1 {self.course} < {self.sentences} > out", repeat=2)
        ratio = exact.cpu / costs[0].cpu
        yield Row("its speed against this version's exact CYK", f"{ratio:.2f}×", "goal: above 1×")
        yield f1_row(*self.gum_f1(f"-s {options} {self.gum_grammar}"), 0.1, 0.1)

    def threshold(self):
        return self.beam("-t 1e-5")

    def rank(self):
        return self.beam("-r 500")

    def english(self):
        yield speed_row("the English model", self.english_costs, 1.3)
        yield f1_row(*self.both_f1("english", "masc/dev.mrg"), 0.1)

    def english_fast(self):
        self.bench.run(f"for _ in {{1..10}}; do cat {self.bench.data('masc/dev.txt')}; done > ten")
        costs = self.bench.in_turns(f"{PARSE} -j 1 --fast < ten > out.$SIDE", 3)
        yield speed_row("the English model with `--fast`", costs, 1.5)
        yield f1_row(*self.both_f1("out", "masc/dev.mrg"), 0.1)

    def threads(self):
        self.bench.run(f"for _ in {{1..5}}; do cat {self.bench.data('masc/dev.txt')}; done > five")
        (self.bench.folder / "tiny").write_text("fish people fish tanks\n" * 20_000)
        for name, arguments, least in [
            ("the course's grammar", f"{self.course} < {self.sentences}", 1.7),
            ("the English model", "< five", 1.7),
            ("its `--fast`", "--fast < five", 1.7),
            ("a tiny grammar", f"{ROOT / 'data/grammars/fish.pcfg'} < tiny", 1),
        ]:
            turns = [
                [self.bench.run(f"{PARSE} -j {jobs} {arguments} > out").clock for jobs in (1, 2)]
                for _ in range(3)
            ]
            gain = statistics.median(one / two for one, two in turns)
            work = f"`-j 2` against this version's `-j 1`, by the clock: {name}"
            yield Row(work, f"{gain:.2f}×", f"{least}×", gain >= least)

    def train(self):
        trees = self.bench.data("gum/train.mrg")
        yield speed_row("`train`", self.bench.in_turns(f"pcfg_tool train -j 1 m$SIDE < {trees}"), 1)
        yield f1_row(*self.gum_f1("m$SIDE"), 0.3)


def skew(folder, grammar, copy):
    """Copy a grammar with a factor for each symbol, which cancels in a tree, and one for a word."""

    def factor(label):
        return 1 if label == "ROOT" else 10 ** random.Random(label).uniform(-2, 2)

    for ending in ("rules", "lexicon"):
        with open(folder / f"{copy}.{ending}", "w") as lines:
            for line in (folder / f"{grammar}.{ending}").read_text().splitlines():
                parent, *rest, weight = line.split()
                below = math.prod(map(factor, rest[1:])) if ending == "rules" else 1000
                print(parent, *rest, float(weight) * below / factor(parent), file=lines)


ROWS = [
    *("cyk", "fast", "max_recall", "deductive", "astar", "threshold", "rank"),
    *("english", "english_fast", "threads", "train"),
]


def rows(bench, names=ROWS):
    turns = Turns(bench)
    for name in names:
        yield from getattr(turns, name)()
