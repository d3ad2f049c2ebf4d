"""The grammar is `binarise -h 2 -v 2 | smooth -t 1 | induce` of GUM's training trees. Each setting
parses the 1,575 dev sentences with `-s -j 1`, and `eval` scores them. The bundled model learnt from
these trees and from many more. The width of `--fast` and the price in max-recall were chosen on
these sentences.

The plot goes to build/search.svg.
"""

import json

from bench.harness import Row
from support import ROOT

TITLE = "F1 against speed"
ORDER = 30
EXACT, FAST, MAX_RECALL = "exact", "--fast", "--decode max-recall"
CURVES = [
    [EXACT],
    ["-t 1e-3", "-t 1e-4", "-t 1e-5"],
    ["-r 30", "-r 100", "-r 200"],
    [FAST],
    [f"{FAST} {MAX_RECALL}", MAX_RECALL],
    ["bundled model"],
]


def measure(bench, setting):
    options = {EXACT: "-s g", "bundled model": ""}.get(setting, f"-s {setting} g")
    cost = bench.run(f"pcfg-parse -j 1 -q {options} < {bench.data('gum/dev.txt')} > parsed")
    gold = bench.data("gum/dev.mrg")
    bench.run(f"pcfg-debinarise parsed | pcfg_tool eval --json {gold} > scores")
    return bench.read("parsed").count("\n") / cost.cpu, json.loads(bench.read("scores"))["f1"]


def plot(points):
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter, StrMethodFormatter

    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    for curve in CURVES:
        (line,) = axes.plot(*zip(*map(points.get, curve)), marker="o", linewidth=1)
        for setting in curve:
            place = {"xytext": (0, 7), "textcoords": "offset points", "ha": "center"}
            label = setting.replace(" --decode", "\n--decode")
            axes.annotate(label, points[setting], fontsize=8, color=line.get_color(), **place)
    axes.set(xscale="log", xlabel="sentences a second, one thread", ylabel="F1 on GUM dev")
    axes.set_xticks([50, 100, 200, 500, 1000, 2000])
    axes.xaxis.set(major_formatter=StrMethodFormatter("{x:.0f}"), minor_formatter=NullFormatter())
    axes.margins(0.1)
    axes.grid(alpha=0.3)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "search"}):
        figure.savefig(ROOT / "build" / "search.svg", metadata={"Date": None})


def rows(bench):
    train = bench.data("gum/train.mrg")
    bench.run(f"pcfg-binarise -h 2 -v 2 {train} | pcfg-smooth -t 1 | pcfg_tool induce g")
    points = {}
    for setting in (setting for curve in CURVES for setting in curve):
        speed, f1 = points[setting] = measure(bench, setting)
        gain = f1 - points[EXACT][1]
        target = {
            FAST: ("at most 0.2 below exact", gain >= -0.2),
            MAX_RECALL: ("2 above exact", gain >= 2),
        }.get(setting, ())
        work = f"`{setting}`" if setting.startswith("-") else setting
        yield Row(work, f"F1 {f1:.2f}, {speed:,.0f} sentences/s", *target)
    plot(points)
