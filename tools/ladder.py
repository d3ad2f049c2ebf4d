"""For `make ladder`: train every rung on a treebank, and show F1 against speed.

usage: ladder.py FOLDER TRAIN TEST

TRAIN and TEST name files, or shell patterns for them. Without TEST, every fifth tree is held out.
The folder gets the models, each rung's trees and the plot.
"""

import glob
import os
import resource
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pcfg_tool as pcfg
from pcfg_tool.trees.clean import ROOT_LABELS

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = ROOT / "data" / "sample.mrg"
PARSE = "pcfg_tool parse -q -j 1"
INDUCE = "pcfg_tool smooth -t 1 | pcfg_tool induce"


class Rung(NamedTuple):
    """Two shell pipelines: one reads the training trees, the other the test sentences."""

    name: str
    training: str  # empty if the rung below has made the model
    parsing: str


RUNGS = [
    Rung("plain grammar", f"{INDUCE} plain", f"{PARSE} -s plain"),
    Rung(
        "parent annotation",
        f"pcfg_tool binarise -v 2 --no-split | {INDUCE} parent",
        f"{PARSE} -s parent | pcfg_tool debinarise",
    ),
    Rung("lexicalised", "pcfg_tool train --kind lexicalised lex.model", f"{PARSE} lex.model"),
    Rung(
        "reranked",
        "pcfg_tool train --kind reranker --base lexicalised lex.reranker",
        f"{PARSE} -k 50 --tsv lex.model | pcfg_tool rerank lex.reranker",
    ),
    Rung("latent", "pcfg_tool train latent.model", f"{PARSE} latent.model"),
    Rung("transition", "pcfg_tool train --kind transition sr.model", f"{PARSE} sr.model"),
    Rung("transition, greedy", "", f"{PARSE} --fast sr.model"),
]


class Result(NamedTuple):
    """How a rung did."""

    name: str
    f1: float
    speed: float  # in sentences for a CPU second


def treebank(names: str) -> list[pcfg.Tree]:
    """Some files' trees, without empty elements or function tags, and each under ROOT."""
    patterns = [names] if os.path.exists(names) else names.split()
    paths = [
        path
        for pattern in map(os.path.expanduser, patterns)
        for path in ([] if os.path.exists(pattern) else sorted(glob.glob(pattern))) or [pattern]
    ]
    trees = [
        pcfg.Tree("ROOT", tree.children if tree.label in ROOT_LABELS else [tree])
        for path in paths
        for tree in pcfg.debinarise(pcfg.read_trees(path, drop_empty=True, strip_functions=True))
        if not tree.is_noparse
    ]
    if not trees:
        raise pcfg.InputError("there are no trees here", names)
    return trees


def divided(train: str, test: str) -> tuple[list[pcfg.Tree], list[pcfg.Tree]]:
    """The trees to train on, and those to score."""
    if test and not train:
        raise pcfg.InputError("TEST needs TRAIN, the treebank to learn from")
    trees = treebank(train or str(SAMPLE))
    if test:
        return trees, treebank(test)
    if len(trees) < 5:
        raise pcfg.InputError("these are too few trees to hold out every fifth; name a TEST", train)
    return [tree for number, tree in enumerate(trees, 1) if number % 5], trees[4::5]


def seconds(pipeline: str, source: str, target: str, folder: Path) -> float:
    """Run a pipeline from one file to another, and give the CPU time of all its processes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    script = f"({pipeline}) < {source} > {shlex.quote(target)}"
    env = os.environ | {"PATH": f"{ROOT}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=folder, env=env, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def climb(rung: Rung, gold: list[pcfg.Tree], folder: Path) -> Result:
    """Train, parse, score, and print a row."""
    parsed = rung.name.replace(",", "").replace(" ", "-") + ".parsed"
    training = rung.training and f"{seconds(rung.training, 'train.mrg', os.devnull, folder):.1f} s"
    speed = len(gold) / seconds(rung.parsing, "test.txt", parsed, folder)
    scores = pcfg.evaluate(gold, pcfg.read_trees(folder / parsed))
    print_row(rung.name, f"{scores.f1:.1f}", f"{scores.coverage:.1f}%", training, f"{speed:,.0f}")
    return Result(rung.name, scores.f1, speed)


def print_row(name: str, *cells: str) -> None:
    """One line of the table, as soon as it is known."""
    print(f"{name:<20}" + "".join(f"{cell:>13}" for cell in cells), flush=True)


def plot(results: list[Result], title: str, path: Path) -> None:
    """A point for each rung."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.add_subplot(xscale="log", title=title, ylabel="F1")
    for result, marker in zip(results, "osD^Pv*"):
        axes.plot(result.speed, result.f1, marker, markersize=9, label=result.name)
    axes.set_xlabel("sentences a second, one thread")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path)


def main(folder: Path, train_files: str, test_files: str) -> int:
    """A rung that fails does not stop the others, but makes the exit status 1."""
    train, test = divided(train_files, test_files)
    folder.mkdir(parents=True, exist_ok=True)
    sentences = [" ".join(tree.words()) for tree in test]
    for name, lines in ("train.mrg", train), ("test.mrg", test), ("test.txt", sentences):
        (folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
    title = f"{len(train):,} trees to train on, {len(test):,} to score"
    print(f"{title}. Times are CPU time, start-up included.\n")
    print_row("rung", "F1", "parsed", "training", "sentences/s")
    results = []
    for rung in RUNGS:
        try:
            results.append(climb(rung, test, folder))
        except subprocess.CalledProcessError:
            print_row(rung.name, "failed")
    plot(results, title, folder / "ladder.svg")
    print(f"\nThe plot is {folder / 'ladder.svg'}; the models and their trees lie beside it.")
    return int(len(results) < len(RUNGS))


if __name__ == "__main__":
    try:
        sys.exit(main(Path(sys.argv[1]), *sys.argv[2:4]))
    except pcfg.InputError as error:
        sys.exit(f"make ladder: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
