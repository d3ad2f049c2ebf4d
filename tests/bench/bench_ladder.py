"""The rungs of [the ladder](ladder.md) below the transition parser. Each is trained on
gum/train.mrg and scored on gum/dev; the rows for MASC, whose trees people labelled, use its 3,448
training and 648 dev trees. The settings were chosen on masc/dev. The two grammars come from
`smooth -t 1 | induce` and are parsed exactly, with `-s`. Lists have 50 trees, and the oracle takes
the one with the fewest wrong and missing brackets. Training sums its CPU time over all cores.
"""

from itertools import groupby

import pcfg_tool as pcfg
from bench.harness import Row
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.reranker.candidates import head_finder
from pcfg_tool.parsers.reranker.model import read_model
from pcfg_tool.training.reranker.run import Lists

TITLE = "The ladder"
ORDER = 42
ROWS = ["parents", "lexicalised", "reranked", "masc", "latent"]


def f1(bench, parsed, corpus="gum"):
    gold = pcfg.read_trees(bench.data(f"{corpus}/dev.mrg"))
    return pcfg.evaluate(gold, pcfg.read_trees(bench.folder / parsed)).f1


def gain_row(work, own, below, least=None):
    measured = f"{own:.2f}, {own - below:+.2f}"
    return Row(work, measured, f"+{least}" if least else "", least and own - below >= least)


def oracle_f1(bench, corpus):
    gold = list(pcfg.read_trees(bench.data(f"{corpus}/dev.mrg")))
    lists = Lists(head_finder(*[HeadRules.load("syntactic")] * 2))
    lines = (line.split("\t") for line in bench.read("lists").splitlines())
    for tree, (_, own) in zip(gold, groupby(lines, lambda columns: columns[0]), strict=True):
        parses = [pcfg.Parse(pcfg.read_tree(text), float(weight)) for *_, weight, text in own]
        lists.add([parse for parse in parses if not parse.tree.is_noparse], tree)
    return pcfg.evaluate(gold, lists.oracles).f1


def parents(bench):
    train, dev, scores = bench.data("gum/train.mrg"), bench.data("gum/dev.txt"), []
    for stage in ("cat", "pcfg_tool binarise -v 2 --no-split"):
        bench.run(
            f"{stage} < {train} | pcfg_tool smooth -t 1 | pcfg_tool induce g\n"
            f"pcfg_tool parse -qs g < {dev} | pcfg_tool debinarise > parsed"
        )
        scores.append(f1(bench, "parsed"))
    yield Row("plain grammar: F1", f"{scores[0]:.2f}")
    yield gain_row("parent annotation: F1, and gain", scores[1], scores[0], 3)


def lexicalised(bench):
    cost = bench.run(f"pcfg_tool train --kind lexicalised m < {bench.data('gum/train.mrg')}")
    yield bench.in_yards("lexicalised: training", cost, 1)
    cost = bench.run(f"pcfg_tool parse -j1 m < {bench.data('gum/dev.txt')} > parsed")
    yield bench.in_yards("lexicalised: parsing", cost, 1)
    yield Row("lexicalised: F1", f"{(score := f1(bench, 'parsed')):.2f}", "79", score >= 79)


def reranked(bench, base, corpus="gum", yards=None, least=None):
    work = f"reranked {base}" + ", MASC" * (corpus == "masc")
    train, dev = (bench.data(f"{corpus}/{name}") for name in ("train.mrg", "dev.txt"))
    cost = bench.run(f"pcfg_tool train --kind reranker --base {base} r < {train}")
    yield bench.in_yards(f"{work}: training", cost, yards)
    # The file holds the model that `train --kind BASE` makes, which spares a training.
    (bench.folder / "m").write_bytes(read_model(Stored(Source(bench.folder / "r"))).base.content)
    parsing = bench.run(f"pcfg_tool parse -j1 -k 50 --tsv m < {dev} > lists").cpu
    reranking = bench.run("pcfg_tool rerank r < lists > parsed").cpu
    measured, target = f"{reranking:.2f} s against {parsing:.2f} s", "less" if least else ""
    yield Row(
        f"{work}: `rerank` against its parse", measured, target, least and reranking < parsing
    )
    bench.run("awk -F '\\t' '$2 == 1 { print $4 }' lists > firsts")
    scores = (f1(bench, name, corpus) for name in ("parsed", "firsts"))
    yield gain_row(f"{work}: F1, and gain over its base", *scores, least)
    yield Row(f"{work}: oracle F1 of the lists", f"{oracle_f1(bench, corpus):.2f}")


def rows(bench, names=ROWS):
    parts = {
        "parents": parents(bench),
        "lexicalised": lexicalised(bench),
        "reranked": reranked(bench, "lexicalised", yards=15, least=1.3),
        "masc": reranked(bench, "lexicalised", "masc"),
        "latent": reranked(bench, "latent"),
    }
    for name in names:
        yield from parts[name]
