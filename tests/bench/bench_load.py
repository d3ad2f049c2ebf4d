"""One process at two sizes of input: memory should stay flat, and time grow in proportion.

`parse -j 1 -s` has a grammar from `data/sample.mrg` and that file's sentences, each with a word
that it has never seen, so that a cache without a bound would show. The cost of a billion words is
worked out from the rate on GUM, and leaves out a cluster's own overhead.
"""

from itertools import cycle, islice

from bench.harness import Row
from processes import side_by_side
from support import ROOT

TITLE = "Load"
ORDER = 90
MODEL = ROOT / "data/english.model"


def growth(name, small, large):
    """For an input ten times as large."""
    time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
    measured = f"{time:.1f}× the time, {memory:.2f}× the memory"
    is_met = time <= 12 and memory <= 1.1
    return Row(f"{name}, from the smaller to the larger", measured, "at most 12× and 1.1×", is_met)


def spent(work, cost):
    return Row(work, f"{cost.cpu:.1f} s, {cost.megabytes:.0f} MB")


def billion(work, words, cost):
    rate = words / cost.cpu
    hours = 1e9 / rate / 3600
    return Row(f"a billion words: {work}", f"{hours:,.1f} core-hours, at {rate:,.0f} words/s")


def parsing(bench):
    sample = ROOT / "data/sample.mrg"
    bench.run(f"pcfg_tool smooth -t 1 {sample} | pcfg_tool induce small")
    bench.run(f"pcfg_tool words {sample} > sample.txt")
    sentences = [line.split() for line in bench.read("sample.txt").splitlines()]
    costs = []
    for count in (100_000, 1_000_000):
        with (bench.folder / "load.txt").open("w") as file:
            for number, words in enumerate(islice(cycle(sentences), count)):
                print(*words[:-2], f"word{number}", words[-1], file=file)
        costs.append(bench.run("pcfg_tool parse -j 1 -s -q small < load.txt | wc -l > lines"))
        assert int(bench.read("lines")) == count
        yield spent(f"`parse`, {count:,} sentences", costs[-1])
    yield growth("`parse`", *costs)


def induction(bench):
    train = bench.data("gum/train.mrg")
    costs = []
    for copies in (10, 100):
        stream = f"for _ in $(seq {copies}); do cat {train}; done"
        costs.append(bench.run(f"{stream} | pcfg_tool induce x{copies}"))
        yield spent(f"`induce`, {copies} copies of GUM's training trees", costs[-1])
    assert bench.read("x10.rules") == bench.read("x100.rules")
    yield growth("`induce`", *costs)


def at_scale(bench):
    train, dev = bench.data("gum/train.mrg"), bench.data("gum/dev.txt")
    bench.run(f"pcfg_tool words {train} > train.txt")
    # Ten copies, so a word that was seen once is seen ten times.
    cost = bench.run(f"JOBS=1 T=10 {ROOT}/recipes/induce-shards gum {f'{train} ' * 10}")
    words = 10 * len(bench.read("train.txt").split())
    yield billion("induction in two passes, as over shards", words, cost)

    bench.run("pcfg_tool compile gum.rules gum.lexicon > gum.bin")
    words = len(dev.read_text().split())
    cost = bench.run(f"pcfg_tool parse -j 1 -s -q gum.bin < {dev} > /dev/null")
    yield billion("exact parsing with that grammar", words, cost)
    if MODEL.exists():
        cost = bench.run(f"pcfg_tool parse -j 1 -q < {dev} > /dev/null")
        yield billion("parsing with the bundled model", words, cost)
        usage = side_by_side(MODEL, "The old dog watched the children .", processes=4)
        measured = f"{usage.shared:.0f} MB of the model shared, {usage.heap:.0f} MB private to each"
        yield Row("four `parse -j 1` side by side, after a short sentence", measured)


def rows(bench):
    yield from parsing(bench)
    yield from induction(bench)
    yield from at_scale(bench)
