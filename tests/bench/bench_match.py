"""`match time` on GUM's dev sentences, against the dates and time entities that its annotators
marked. A match and a marked span overlap if they share a token. The grammar was developed with
these sentences at hand. Speed is on one thread, with start-up, over the sentences of train and dev.
"""

import json

from bench.harness import Row

TITLE = "Matching"
ORDER = 70
COPIES = 20


def overlaps(span, others):
    return any(span[0] < end and start < span[1] for start, end in others)


def share(work, hits, least):
    percent = 100 * sum(hits) / len(hits)
    return Row(work, f"{percent:.1f}% of {len(hits)}", f"{least}%", percent >= least)


def rate(bench, work, grammar, name, least=None):
    cost = bench.run(f"pcfg_tool match -o {grammar} {name} > /dev/null", repeat=3)
    speed = bench.read(name).count("\n") / cost.cpu
    measured = f"{speed:,.0f} sentences/s, {cost.megabytes:.0f} MB"
    return Row(work, measured, f"{least:,}", speed >= least) if least else Row(work, measured)


def rows(bench):
    dev, train = bench.data("gum/dev.txt"), bench.data("gum/train.mrg")
    bench.run(f"pcfg_tool match --json time {dev} > found")
    marked = map(json.loads, bench.data("gum/dev.times.jsonl").read_text().splitlines())
    found = (json.loads(line)["spans"] for line in bench.read("found").splitlines())
    lines = list(zip(marked, found, strict=True))
    dates = [overlaps(date, spans) for gold, spans in lines for date in gold["dates"]]
    right = [overlaps(s, gold["dates"] + gold["times"]) for gold, spans in lines for s in spans]
    yield share("dates that overlap a match", dates, 88)
    yield share("matches that overlap a date or a time", right, 88)

    bench.run(f"pcfg_tool words {train} | cat - {dev} > once.txt")
    (bench.folder / "many.txt").write_text(bench.read("once.txt") * COPIES)
    yield rate(bench, f"{COPIES} copies of the text", "time", "many.txt", 50_000)
    yield rate(bench, "one copy, where start-up and new words weigh most", "time", "once.txt")
