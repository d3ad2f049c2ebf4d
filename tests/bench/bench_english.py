"""The English models on the development sentences of MASC and CRAFT, which people labelled, and of
GUM. Their settings were chosen with these at hand. The time is that of the whole process on MASC's
15,000 words, on one core, in turns with the release's model of the same name. `deps` is scored on
GUM's hand-made Universal Dependencies, from its words alone. `english-large` needs `make large`.
"""

import json
from collections import Counter
from importlib.util import find_spec

from bench.harness import Row
from pcfg_tool import evaluate, read_trees
from pcfg_tool.neural.heads.functions import function_tags
from pcfg_tool.training.gold import cleaned
from pcfg_tool.trees.clean import bare_label

TITLE = "The English models"
ORDER = 38
TREEBANKS = ("masc", "craft", "gum")
# The tags for grammatical roles, form and adverbials, without CLR and those for topics and titles.
SCORED = frozenset(
    ["ADV", "DIR", "DTV", "EXT", "LGS", "LOC", "MNR", "NOM", "PRD", "PRP", "SBJ", "TMP", "VOC"]
)
# The least F1 on each treebank, and then of the function tags on MASC.
LEAST_F1 = {
    "english": (90.5, 87.5, 88.5, 87.0),
    "english --fast": (87.2, None, None, None),
    "english-large": (93.7, 91.8, 91.5, 89.5),
}


def f1_row(work, f1, target):
    return Row(work, f"{f1:.2f}", str(target or ""), target and f1 >= target)


def functions_by_phrase(tree):
    found = {}
    for node, start, end in tree.spans():
        if not node.is_preterminal:
            tags = SCORED.intersection(function_tags(node.label).split("-"))
            found.setdefault((bare_label(node.label), start, end), set()).update(tags)
    return found


def function_f1(gold, parsed):
    """Over the phrases that both trees have (Blaheta and Charniak 2000)."""
    counts = Counter()
    for pair in zip(cleaned(gold, keeps_functions=True), parsed, strict=True):
        wanted, found = map(functions_by_phrase, pair)
        for phrase in wanted.keys() & found.keys():
            counts["right"] += len(wanted[phrase] & found[phrase])
            counts["all"] += len(wanted[phrase]) + len(found[phrase])
    return 200 * counts["right"] / counts["all"]


def times(bench, model, is_large):
    line = f"echo 'Fruit flies like bananas .' | pcfg_tool parse {model} > parsed"
    first, most = bench.run(line, repeat=4).clock, 2 if is_large else 0.3
    yield Row(f"`{model}`: first tree, by the clock", f"{first:.2f} s", f"{most} s", first <= most)
    script = f"pcfg_tool parse -j1 {model} < {bench.data('masc/dev.txt')} > parsed"
    cost, release = bench.in_turns(script, 1 if is_large else 3)
    ratio, most = cost.cpu / release.cpu, 1.3 if is_large else 1
    measured = f"{cost.cpu:.2f} s, {ratio:.2f} times the release's; {cost.megabytes:.0f} MB"
    is_met = ratio <= most and cost.megabytes <= 1500
    yield Row(f"`{model}`: MASC's time", measured, f"{most} times, 1500 MB", is_met)


def scores(bench, model, least):
    for name, target in zip(TREEBANKS, least):
        bench.run(f"pcfg_tool parse --functions {model} < {bench.data(f'{name}/dev.txt')} > {name}")
        trees = read_trees(bench.data(f"{name}/dev.mrg")), read_trees(bench.folder / name)
        yield f1_row(f"`{model}`: F1 on {name.upper()}", evaluate(*trees).f1, target)
    trees = read_trees(bench.data("masc/dev.full.mrg")), read_trees(bench.folder / "masc")
    yield f1_row(f"`{model}`: F1 of function tags on MASC", function_f1(*trees), least[-1])
    for how, trees in [("with", "cat gum"), ("without", "pcfg_tool read --strip-functions gum")]:
        gold = bench.data("gum/dev.conllu")
        bench.run(f"{trees} | pcfg_tool deps | pcfg_tool eval {gold} --json > scores")
        found = json.loads(bench.read("scores"))
        measured = f"{found['uas']:.2f}%; with relations {found['las']:.2f}%"
        yield Row(f"`{model}`: the heads of `deps` on GUM, {how} function tags", measured)


def rows(bench, models=LEAST_F1):
    for model in models:
        is_large = model == "english-large"
        if is_large and not find_spec("onnxruntime"):
            yield Row(f"`{model}`", "not measured: it needs `make large`")
            continue
        yield from times(bench, model, is_large)
        yield from scores(bench, model, LEAST_F1[model])
