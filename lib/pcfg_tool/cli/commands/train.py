"""Train a parser on a raw treebank, for `pcfg_tool parse MODEL`.

The default kind has latent variables, and settings that suit the treebank's size. If it is killed,
the same command goes on from MODEL.checkpoint.
"""

import argparse
import os

from pcfg_tool.cli.head_tables import add_heads, head_rules
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.monitor import ConsoleMonitor
from pcfg_tool.cli.options import UsageError, add_jobs, add_tree_input, at_least, jobs
from pcfg_tool.cli.tree_formats import FORMAT_HELP
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.kinds import BASES, DEFAULT_KIND, KINDS
from pcfg_tool.training.options import TrainOptions
from pcfg_tool.trees.formats import format_named

EXAMPLE = """
echo '(ROOT (NP (N dogs)) (VP (V chase) (NP (N cats))))' | pcfg_tool train pets.model
echo 'cats chase mice' | pcfg_tool parse pets.model
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="the file to write")
    add_tree_input(parser, formats=False)
    starts = f"adapt this model, such as `english`, to the trees; or {FORMAT_HELP}"
    add("--from", "--from-model", dest="sources", action="append", metavar="MODEL", help=starts)
    kinds = f"{', '.join(KINDS)} (default: {DEFAULT_KIND})"
    add("--kind", choices=list(KINDS), default=DEFAULT_KIND, metavar="NAME", help=kinds)
    bases = f"the parser that a reranker is for: {', '.join(BASES)} (default: {BASES[0]})"
    add("--base", choices=BASES, metavar="NAME", help=bases)
    add("--best", action="store_true", help="the most accurate settings, at eight times the cost")
    add("--rounds", type=at_least(0), metavar="N", help="rounds of splitting and merging")
    add("--grammars", type=at_least(1), metavar="N", help="train N, and parse with their product")
    add("--encoder", metavar="NAME", help="read words with this pretrained transformer")
    add("--seed", type=at_least(0), default=0, metavar="N", help="the random start (default: 0)")
    add("--dev", metavar="FILE", help="report F1 on these trees; latent keeps its best round")
    add_heads(parser, "syntactic")
    parser.set_defaults(heads=None)  # so that a kind that has no heads can refuse the option
    add_jobs(parser)


def run(args: argparse.Namespace) -> None:
    if args.model in ("", "-"):
        raise UsageError("MODEL must name a file; the trees come on stdin, or after it")
    if args.dev == "-" and "-" in (args.files or ["-"]):
        raise UsageError("--dev needs a file, as the training trees come on stdin")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's own threads would only spin
    from pcfg_tool.training.run import model_to_adapt, train

    for source in args.sources or ():
        if name := not os.path.isfile(source) and format_named(source):
            args.tree_format = name
        else:
            args.from_model = model_to_adapt(GrammarFiles([source]))

    with TreeInput(args) as trees:
        train(trees.parsed(), train_options(args), ConsoleMonitor(trees), args.model)


def train_options(args: argparse.Namespace) -> TrainOptions:
    """The record for `train`. An argument goes into the field of its own name."""
    same = {name: value for name, value in vars(args).items() if name in TrainOptions._fields}
    with TreeInput(args, [args.dev]) as trees:
        dev = list(trees.parsed()) if args.dev else None
    return TrainOptions(**same)._replace(
        dev=dev,
        heads=head_rules(args) if args.heads else None,
        jobs=jobs(args),
        checkpoint=f"{args.model}.checkpoint",
    )
