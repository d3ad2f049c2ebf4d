"""Choose among a parser's best trees."""

from collections.abc import Iterable, Iterator, Sequence
from math import isfinite

from pcfg_tool.api.arguments import Path, several
from pcfg_tool.api.grammars import Model, opened
from pcfg_tool.errors import InputError
from pcfg_tool.parsers.base import Parse
from pcfg_tool.trees import Tree


def rerank(reranker: Model | Path, lists: Iterable[Sequence[Parse]]) -> Iterator[Tree]:
    """The best tree of each list that `Parser.parses` gave, as `pcfg_tool rerank` prints it."""
    from pcfg_tool.parsers.reranker import kind

    judge = kind.reranker(opened(reranker))
    numbered = enumerate(several(lists, "lists of parses"), 1)
    return (judge.reranked(_checked(parses, f"list {at}"))[0].tree for at, parses in numbered)


def _checked(parses: Sequence[Parse], place: str) -> Sequence[Parse]:
    if not all(isinstance(parse, Parse) for parse in parses):
        raise TypeError(
            "expected a list of parses for each sentence, as parser.parses(s, 50) gives"
        )
    if len({tuple(parse.tree.words()) for parse in parses}) != 1:
        raise InputError("expected one tree or more, all over the same words", place)
    if len(parses) > 1 and not all(isfinite(parse.log_weight) for parse in parses):
        raise InputError("a log weight is not finite", place)
    return parses
