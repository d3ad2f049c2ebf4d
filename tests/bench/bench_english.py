"""The English models on the development sentences of MASC, which people labelled, and of GUM. Their
settings were chosen with these at hand. The time is that of the whole process on MASC's 15,000
words, on one core, beside that of release 14ac8d0's model. `deps` is scored on GUM's hand-made
Universal Dependencies, from its words alone. `english-large` needs `make large`.
"""

import json
from importlib.util import find_spec

from bench.harness import Row
from pcfg_tool import evaluate, read_trees

TITLE = "The English models"
ORDER = 38
LEAST_F1 = {"english": (89.0, 88.5), "english --fast": (84.6, None), "english-large": (93.0, 92.0)}


def rows(bench):
    masc = bench.data("masc/dev.txt")
    release = bench.run(f"pcfg_tool parse -j1 < {masc} > parsed", repeat=3, side="release")
    for model, least in LEAST_F1.items():
        is_large = model == "english-large"
        if is_large and not find_spec("onnxruntime"):
            yield Row(f"`{model}`", "not measured: it needs `make large`")
            continue
        line = f"echo 'Fruit flies like bananas .' | pcfg_tool parse {model} > parsed"
        first, most = bench.run(line, repeat=4).clock, 2 if is_large else 0.3
        yield Row(
            f"`{model}`: first tree, by the clock", f"{first:.2f} s", f"{most} s", first <= most
        )
        cost = bench.run(
            f"pcfg_tool parse -j1 {model} < {masc} > masc", repeat=1 if is_large else 3
        )
        ratio, most = cost.cpu / release.cpu, 15 if is_large else 1
        measured = f"{cost.cpu:.2f} s, {ratio:.2f} times the release's; {cost.megabytes:.0f} MB"
        is_met = ratio <= most and cost.megabytes <= 1500
        yield Row(f"`{model}`: MASC's time", measured, f"{most} times, 1500 MB", is_met)
        bench.run(f"pcfg_tool parse {model} < {bench.data('gum/dev.txt')} > gum")
        for name, target in zip(("masc", "gum"), least):
            f1 = evaluate(
                read_trees(bench.data(f"{name}/dev.mrg")), read_trees(bench.folder / name)
            ).f1
            work = f"`{model}`: F1 on {name.upper()}"
            yield Row(work, f"{f1:.2f}", str(target or ""), target and f1 >= target)
        bench.run(
            f"pcfg_tool deps gum | pcfg_tool eval {bench.data('gum/dev.conllu')} --json > scores"
        )
        found = json.loads(bench.read("scores"))
        measured = f"{found['uas']:.2f}%; with relations {found['las']:.2f}%"
        yield Row(f"`{model}`: the heads of `deps` on GUM", measured)
