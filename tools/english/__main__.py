"""Train both English models: `python -m english GUM MASC TEXT WORK OUT`.

GUM and MASC are folders with a train.mrg, and TEXT has text with no trees. Each step leaves its
result in WORK, where a run that was stopped finds it again. The models are then copied to OUT.
"""

import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from random import Random

from english import plans, text, variants
from english.repairs import repaired
from pcfg_tool import Tree, load, parse, read_trees
from pcfg_tool.cli.monitor import ConsoleMonitor
from pcfg_tool.cli.progress import Progress
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.training.latent.plan import Plan
from pcfg_tool.training.latent.run import train
from pcfg_tool.training.options import TrainOptions

JOBS = int(os.environ.get("JOBS") or os.cpu_count() or 1)
TESTS = Path(__file__).parents[2] / "tests/english"


def large_model(gum: list[Tree], masc: list[Tree], path: Path) -> bytes:
    """Trained on both treebanks. A parser made GUM's trees, so its habits are kept apart."""
    random, both = Random(0), gum + masc
    short = [tree for tree in both if len(tree.words()) <= variants.SHORT]
    copies = [variants.careless(tree, random) for tree in random.sample(short, len(short) // 4)]
    clauses = list(variants.short_clauses(both, 1, random))
    made = [*filter(None, copies), *random.sample(clauses, len(clauses) // 3)]
    made += variants.headings(both, len(clauses) // 9, random)
    return trained(both + made, plans.LARGE._replace(foreign=len(gum)), path, plans.ENCODER)


def labelled(sentences: list[list[str]], model: Path) -> bytes:
    """A model's trees for some sentences. They are model-labelled: nobody has checked them."""
    trees = parse(load(model), sentences, JOBS)
    lines = []
    with Progress("sentences", len(sentences), "labelling") as progress:
        for tree in trees:
            lines.append(f"{tree}\n")
            progress.advance()
    return "".join(lines).encode()


def bundled_model(gold: list[Tree], silver: list[Tree], held_out: set[str], path: Path) -> bytes:
    """Trained on the treebanks, on the large model's trees, and on variants of both."""
    random = Random(0)
    trees = gold + [tree for tree in silver if len(tree) == 1]  # the others were glued together
    made = [*variants.short_clauses(trees, 10, random)]
    made += [*variants.headings(trees, 15_000, random), *variants.compounds(trees, 2, random)]
    typed = [variants.as_typed(tree, random) for tree in trees]
    kept = [tree for tree in typed[len(gold) :] + made if key(tree.words()) not in held_out]
    return trained(typed[: len(gold)] + kept, plans.BUNDLED, path)


def key(words: Iterable[str]) -> str:
    """What a sentence has in common with its variants."""
    return "".join(filter(str.isalnum, "".join(words).lower()))


def trained(trees: Iterable[Tree], plan: Plan, path: Path, encoder: str | None = None) -> bytes:
    """A model's bytes, with a checkpoint beside its path."""
    options = TrainOptions(encoder=encoder, jobs=JOBS, checkpoint=f"{path}.checkpoint")
    return train(trees, options, ConsoleMonitor(), plan)


def step(path: Path, make: Callable[[Path], bytes]) -> Path:
    """Make a file, unless an earlier run has."""
    if not path.exists():
        print(f"making {path}", file=sys.stderr)
        write_files({str(path): make(path)})
    return path


def main(gum_folder: Path, masc_folder: Path, text_folder: Path, work: Path, out: Path) -> None:
    """Run every step."""
    work.mkdir(parents=True, exist_ok=True)
    gum, masc = (list(repaired(read_trees(f / "train.mrg"))) for f in (gum_folder, masc_folder))
    held_out = {key([line]) for f in TESTS.glob("*.txt") for line in f.read_text().splitlines()}
    for path in filter(Path.exists, [gum_folder / "dev.mrg", masc_folder / "dev.mrg"]):
        held_out |= {key(tree.words()) for tree in read_trees(path)}
    large = step(work / "english-large.model", lambda path: large_model(gum, masc, path))
    trees = step(work / "labelled.mrg", lambda _: labelled(text.sentences(text_folder), large))
    bundled = step(
        work / "english.model",
        lambda path: bundled_model(gum + masc, list(read_trees(trees)), held_out, path),
    )
    write_files({str(out / model.name): model.read_bytes() for model in (large, bundled)})


if __name__ == "__main__":
    try:
        main(*map(Path, sys.argv[1:]))
    except InputError as error:
        sys.exit(str(error))
