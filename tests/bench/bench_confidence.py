"""`parse --json` with the bundled model on every second of MASC's development sentences (Ide et al.
2010), whose trees people labelled; its confidence was fitted on the others.
A phrase is right if the gold tree has its label over exactly its tokens. The
figure in brackets forgives punctuation at a phrase's edge, and a target must hold for both.

![How often phrases of each confidence are right](confidence.svg)
"""

import json
from bisect import bisect_right
from statistics import fmean

import pcfg_tool as pcfg
from bench.harness import Row, Skip
from pcfg_tool.trees.clean import bare_label
from support import ROOT

TITLE = "Confidence"
ORDER = 62
PUNCTUATION = {",", ":", ".", "``", "''"}
EDGES = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99]


def judged(gold, sentence):
    """For each phrase: its confidence, and whether it is right, strictly and leniently."""
    counted = [0]
    for _, tag in gold.tagged():
        counted.append(counted[-1] + (tag not in PUNCTUATION))
    strict = {(n.label, i, j) for n, i, j in gold.spans()[1:] if not n.is_preterminal}
    lenient = {(label, counted[i], counted[j]) for label, i, j in strict}
    for phrase in sentence["phrases"]:
        label, (i, j) = bare_label(phrase["label"]), phrase["tokens"]
        if (confidence := phrase["confidence"]) is not None:
            yield confidence, (label, i, j) in strict, (label, counted[i], counted[j]) in lenient


def means(phrases):
    return [fmean(column) for column in zip(*phrases)]


def plot(bins):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5, 5), layout="constrained")
    axes = figure.subplots()
    points = [means(phrases)[:2] for phrases in bins]
    axes.plot([0, 1], [0, 1], color="grey", linestyle="--", linewidth=1)
    axes.plot(*zip(*points), marker="o", linewidth=1)
    for point, phrases in zip(points, bins):
        place = {"xytext": (7, 0 if phrases is bins[-1] else -7), "textcoords": "offset points"}
        axes.annotate(f"{len(phrases):,}", point, fontsize=8, **place)
    axes.set(xlabel="mean confidence, with the number of phrases", ylabel="share that is right")
    axes.set(xlim=(0, 1.13), ylim=(0, 1.05))
    axes.grid(alpha=0.3)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "confidence"}):
        figure.savefig(ROOT / "docs" / "confidence.svg", metadata={"Date": None})


def band(work, phrases, target, holds):
    _, strict, lenient = means(phrases)
    measured = f"{strict:.1%} ({lenient:.1%}) of {len(phrases):,} right"
    return Row(work, measured, target, holds(strict) and holds(lenient))


def rows(bench):
    bench.run(f"pcfg_tool parse --json < '{bench.data('masc/dev.txt')}' > dev.jsonl")
    sentences = map(json.loads, bench.read("dev.jsonl").splitlines())
    pairs = zip(pcfg.read_trees(bench.data("masc/dev.mrg")), sentences, strict=True)
    phrases = [phrase for pair in list(pairs)[1::2] for phrase in judged(*pair)]
    if not phrases:
        raise Skip("the bundled model gives no posteriors")
    sure, doubtful = [p for p in phrases if p[0] >= 0.95], [p for p in phrases if p[0] < 0.6]
    yield band("phrases of 0.95 and above", sure, "at least 95%", lambda right: right >= 0.95)
    surest = [p for p in phrases if p[0] >= 0.99]
    yield band("phrases of 0.99 and above", surest, "at least 99%", lambda right: right >= 0.99)
    yield band("phrases below 0.6", doubtful, "at most 60%", lambda right: right <= 0.6)
    bins = [[] for _ in range(len(EDGES) + 1)]
    for phrase in phrases:
        bins[bisect_right(EDGES, phrase[0])].append(phrase)
    bins = [own for own in bins if own]
    gap = sum(abs(means(own)[0] - means(own)[1]) * len(own) for own in bins) / len(phrases)
    yield Row("expected calibration error, over the plot's bins", f"{gap:.3f}")
    plot(bins)
