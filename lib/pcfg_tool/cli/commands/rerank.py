"""Print the best tree of each list that `parse -k 50 --tsv` made, as a reranker judges it.

`pcfg_tool train --kind reranker` makes a reranker. `pcfg_tool parse RERANKER` does both steps.
"""

import argparse
from typing import TYPE_CHECKING

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import UsageError, add_encoding, at_least
from pcfg_tool.cli.sources import open_source
from pcfg_tool.cli.tree_lists import TreeList, tree_lists
from pcfg_tool.grammar.formats.loading import GrammarFiles

if TYPE_CHECKING:
    from pcfg_tool.parsers.reranker.reranker import Choice, Reranker

EXAMPLE = """
echo '(ROOT (N dogs) (V bark)) (ROOT (N cats) (VP (V chase) (N dogs)))' > pets.mrg
pcfg_tool train --kind lexicalised pets.model < pets.mrg
pcfg_tool train --kind reranker pets.reranker < pets.mrg
echo 'dogs chase cats' | pcfg_tool parse -k 50 --tsv pets.model | pcfg_tool rerank pets.reranker
"""
REASONS_SHOWN = 8


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("reranker", metavar="RERANKER", help="the file that `train --kind reranker` wrote")
    add("files", nargs="*", metavar="FILE", help="lists of trees (default: stdin)")
    add("-k", "--kbest", type=at_least(1), default=1, metavar="K", help="up to K trees, best first")
    add("--tsv", action="store_true", help="line, new rank, natural-log probability and tree")
    add("--explain", action="store_true", help="name the features that decided, on stderr")
    add_encoding(parser)
    parser.set_defaults(keep_blank=True, skip_bad=False)


def run(args: argparse.Namespace) -> None:
    from pcfg_tool.parsers.reranker import kind

    if args.reranker == "-" and "-" in (args.files or ["-"]):
        raise UsageError("the reranker and the lists cannot both come from stdin")
    files = GrammarFiles([args.reranker], lambda path: open_source(args, path, "a reranker"))
    reranker = kind.reranker(files)
    with TreeInput(args) as trees:
        for listed in tree_lists(trees):
            if listed.parses:
                _answer(listed, reranker, args)
            else:
                console.emit("")


def _answer(listed: TreeList, reranker: "Reranker", args: argparse.Namespace) -> None:
    parses = list(listed.parses.values())
    choices = reranker.ranked(parses)
    if args.explain:
        console.show(_explanation(listed, choices, reranker))
    for rank, (place, weight) in enumerate(choices[: args.kbest], 1):
        tree = parses[place].tree
        weight = parses[place].log_weight if tree.is_noparse else weight
        console.emit(f"{listed.number}\t{rank}\t{weight}\t{tree}" if args.tsv else tree)


def _explanation(listed: TreeList, choices: "list[Choice]", reranker: "Reranker") -> str:
    """Why the winner beat the list's first tree; if it is the first, why it beat the runner-up."""
    if len(choices) == 1:
        return f"sentence {listed.number}: there is nothing to choose"
    ranks, parses = zip(*listed.parses.items())
    winner = choices[0].place
    loser = 0 if winner else choices[1].place
    reasons = reranker.reasons(parses, winner, loser)
    lead = sum(share for _, share in reasons)
    if len(rest := reasons[REASONS_SHOWN:]) > 1:
        reasons[REASONS_SHOWN:] = [(f"{len(rest)} more features", sum(share for _, share in rest))]
    title = (
        f"sentence {listed.number}: tree {ranks[winner]} beats tree {ranks[loser]} by {lead:.2f}"
    )
    return "\n".join([title, *(f"  {share:+.2f}  {name}" for name, share in reasons)])
