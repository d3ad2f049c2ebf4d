"""Choose between the automaton and the chart, and give both one face."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from pcfg_tool.errors import InputError, option, quoted
from pcfg_tool.grammar.analysis.regular import embedded, essential_rules
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.matching.automaton import Automaton
from pcfg_tool.matching.terminals import Kind, Kinds, Span, terminals
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import drop_empty
from pcfg_tool.trees.sentences import escape

if TYPE_CHECKING:
    from pcfg_tool.matching.chart import ChartMatcher


class Matcher:
    """Finds what a grammar's start symbol derives in lines of tokens. For one thread at a time."""

    def __init__(
        self,
        grammar: Grammar,
        start: str | None = None,
        ignore_case: bool = False,
        max_length: int = MAX_LENGTH,
    ) -> None:
        self._grammar = grammar
        self._start = start or grammar.start or "ROOT"
        self._max_length = max_length
        _check_start(grammar, self._start)
        self._kind = Kinds(terminals(grammar), ignore_case).__getitem__
        rules = essential_rules(grammar, self._start)
        self.is_regular = not embedded(rules)
        self._route: Automaton | ChartMatcher = (
            Automaton(rules, self._start) if self.is_regular else self._chart
        )

    def spans(self, tokens: Sequence[str]) -> list[Span]:
        """The leftmost longest spans, each from its first token to past its last. None is empty."""
        return self._route.spans(self._kinds(tokens))

    def sees_all(self, tokens: Sequence[str]) -> bool:
        """Whether spans of any length are found in this line, and not only up to `max_length`."""
        return self.is_regular or self._chart.sees_all(self._kinds(tokens))

    def prepare_trees(self) -> None:
        """Do now what the first `tree` would; InputError if the grammar has no best trees."""
        _ = self._chart

    def tree(self, tokens: Sequence[str]) -> Tree:
        """The best tree of a span's tokens, without the phrases that cover none of them."""
        tree = self._chart.tree(self._kinds(tokens), list(map(escape, tokens)))
        return drop_empty(tree) or tree

    def _kinds(self, tokens: Sequence[str]) -> list[Kind]:
        return list(map(self._kind, tokens))

    @cached_property
    def _chart(self) -> "ChartMatcher":
        from pcfg_tool.matching.chart import ChartMatcher

        return ChartMatcher(self._grammar, self._start, self._max_length)


def _check_start(grammar: Grammar, start: str) -> None:
    parents = dict.fromkeys(parent for parent, _ in grammar.productions())
    if start not in parents:
        from difflib import get_close_matches

        children = {child for _, body in grammar.rules for child in body}
        unused = [parent for parent in parents if parent not in children]
        likely = dict.fromkeys(get_close_matches(start, parents) + unused) or parents
        raise InputError(
            f"the grammar has no start symbol {quoted(start)}; "
            f"name one with {option('start')} (likely: {', '.join(list(likely)[:5])})"
        )
