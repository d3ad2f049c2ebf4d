"""Train a parser on a raw treebank, for `pcfg_tool parse MODEL`.

The defaults suit the treebank's size. A run that was killed goes on from its last finished round,
which MODEL.checkpoint holds, when the same command is given again.
"""

import argparse
import os

from pcfg_tool.cli.options import UsageError, add_jobs, add_tree_input, at_least
from pcfg_tool.errors import InputError
from pcfg_tool.files.decoding import STORED_MAGIC

EXAMPLE = """
echo '(ROOT (NP (N dogs)) (VP (V chase) (NP (N cats))))' | pcfg_tool train pets.model
echo 'cats chase mice' | pcfg_tool parse pets.model
"""
MOST_ROUNDS = 12
MOST_GRAMMARS = 64


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="the file to write")
    add_tree_input(parser)
    add("--best", action="store_true", help="the most accurate settings, at ten times the cost")
    add("--rounds", type=at_least(0), metavar="N", help="rounds of splitting and merging")
    add("--grammars", type=at_least(1), metavar="N", help="train N, and parse with their product")
    add("--seed", type=at_least(0), default=0, metavar="N", help="the random start (default: 0)")
    add("--dev", metavar="FILE", help="report F1 on these trees each round, and keep the best")
    add_jobs(parser)


def run(args: argparse.Namespace) -> None:
    for name, most in (("rounds", MOST_ROUNDS), ("grammars", MOST_GRAMMARS)):
        if (getattr(args, name) or 0) > most:
            raise UsageError(f"--{name} may be at most {most}")
    if args.model in ("", "-"):
        raise UsageError("MODEL must name a file; the trees come on stdin, or after it")
    if args.dev == "-" and "-" in (args.files or ["-"]):
        raise UsageError("--dev needs a file, as the training trees come on stdin")
    checkpoint = f"{args.model}.checkpoint"
    _check_place(args.model, "model")
    _check_place(checkpoint, "checkpoint")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's own threads would only spin
    from pcfg_tool.cli.train_rounds import train

    train(args, checkpoint)


def _check_place(path: str, kind: str) -> None:
    """Refuse, before any work, a path that cannot be written or that holds something else."""
    if not os.path.exists(path):
        pass
    elif not os.path.isfile(path):
        raise InputError("cannot write it: this is not a plain file", path)
    elif os.path.getsize(path) and not _starts_as(path, kind):
        advice = "name a new file, and give the trees on stdin"
        raise InputError(f"this is not a {kind}, so it will not be overwritten; {advice}", path)
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder) or path.endswith("/"):
        raise InputError("cannot write it: there is no such folder", path)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError("cannot write it: its folder is read-only", path)


def _starts_as(path: str, kind: str) -> bool:
    """Judge by the head alone, so that a damaged model can be made again."""
    from msgspec.msgpack import encode

    head = STORED_MAGIC + encode(kind)
    with open(path, "rb") as file:
        return file.read(len(head)) == head
