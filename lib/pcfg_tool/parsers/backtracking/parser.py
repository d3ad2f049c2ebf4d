"""Turn a backtracking search's analyses into trees, the best first."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count as count_from
from itertools import islice
from typing import NamedTuple

from pcfg_tool.errors import option
from pcfg_tool.grammar.rules import Word, is_helper
from pcfg_tool.grammar.symbols import is_weighted
from pcfg_tool.parsers.backtracking.search import Analyses, Listener, Phrase
from pcfg_tool.parsers.base import Parse, PastLimit
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.plain import PlainGrammar, Task
from pcfg_tool.parsers.steps import Steps
from pcfg_tool.parsers.traces.tracer import tracing
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import rebuilt
from pcfg_tool.trees.sentences import EMPTY_TAG, NO_WORDS, escape

_Part = Phrase | Word | str
_Child = tuple[_Part, tuple[str, ...]]
_DEEPEST = 5000  # nested generators use the C stack


class _Filled(NamedTuple):
    trees: tuple[Tree | str, ...]
    log_weight: float
    laps: int


class BacktrackingParser:
    """With weights, it must find all trees to know the best."""

    def __init__(
        self,
        kind: Callable[[Task, Steps, Listener | None], Analyses],
        grammar: PlainGrammar,
        options: ParseOptions,
    ) -> None:
        self.workspace = grammar.workspace
        self._kind, self._grammar, self._options = kind, grammar, options

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees (None: all), best first; NoParse if there is none."""
        found = None
        with self._search(words) as search:
            ranked = (
                self._until_the_limit(search) if self._options.textbook else _best_first(search)
            )
            for found in islice(ranked, count):
                yield Parse(_as_typed(_without_helpers(_tree(found)), words), found.log_weight)
        if found is None:
            raise self.workspace.no_tree(is_exact=True)

    def count(self, words: Sequence[str]) -> int | float:
        """The number of trees, or infinity; NoParse if there is none."""
        with self._search(words) as search:
            total, cyclic = 0, set(map(escape, search.cyclic))
            for found in _round(search):
                if cyclic and any(node.label in cyclic for node in _tree(found).nodes()):
                    return math.inf
                total += 1
        if not total:
            raise self.workspace.no_tree(is_exact=True)
        return total

    @contextmanager
    def _search(self, words: Sequence[str]) -> Iterator[Analyses]:
        options = self._options
        steps = Steps(options.max_steps, f", and {option('paradigm', 'earley')} needs far fewer")
        if options.is_traced:
            with tracing(options.search, self._grammar, words, options) as tracer:
                yield self._kind(tracer.trace.task, steps, tracer.add)
        else:
            yield self._kind(self._grammar.task(words), steps, None)

    def _until_the_limit(self, search: Analyses) -> Iterator[_Filled]:
        """The textbook's trees, best first. One that is found before a runaway is not lost."""
        found, must_sort = [], is_weighted(search.rules)
        try:
            for tree in _round(search):
                found.append(tree)
                if not must_sort:
                    yield tree
        except PastLimit as reason:
            if not found:
                raise
            self._options.warn(
                f"{'better' if must_sort else 'more'} trees may be missing: {reason}"
            )
        if must_sort:
            yield from sorted(found, key=lambda tree: -tree.log_weight)


def _best_first(search: Analyses) -> Iterator[_Filled]:
    """A lap never adds weight, so no later round beats the best tree of this one."""
    waiting: list[_Filled] = []
    must_sort = is_weighted(search.rules)
    for search.laps in count_from():
        best = -math.inf
        for found in _round(search):
            if found.laps == search.laps:
                best = max(best, found.log_weight)
                waiting.append(found)
                if not must_sort:
                    yield waiting.pop()
        is_last = best == -math.inf or not search.cyclic
        waiting.sort(key=lambda found: -found.log_weight)
        yield from (found for found in waiting if is_last or found.log_weight >= best)
        if is_last:
            return
        waiting = [found for found in waiting if found.log_weight < best]


def _round(search: Analyses) -> Iterator[_Filled]:
    for phrase in search.phrases():
        yield from _filled(search, phrase, (), 0)


def _filled(search: Analyses, part: _Part, above: tuple[str, ...], depth: int) -> Iterator[_Filled]:
    """Each way to fill in a part's empty symbols. `above` is its chain, as in a State."""
    if isinstance(part, Word):
        yield _Filled((part.text,), 0.0, 0)
        return
    if isinstance(part, Phrase):
        symbol, options = part.rule[0], [part]
    else:
        rules = [rule for rule in search.by_parent[part] if search.nullable.issuperset(rule[1])]
        symbol, options = part, [Phrase(rule, tuple(map(str, rule[1]))) for rule in rules]
    laps = above.count(symbol)
    for rule, parts in options if laps <= search.laps else ():
        solid = sum(type(child) is not str for child in parts)
        chain = (*above, symbol) if symbol in search.cyclic else ()
        row = [(c, chain if solid == (type(c) is not str) else ()) for c in parts]
        for trees, below, inner_laps in _rows(search, row, depth + 1):
            search.steps.take()
            tree = Tree(escape(symbol), trees or NO_WORDS)
            yield _Filled((tree,), below + math.log(search.rules[rule]), max(laps, inner_laps))
        search.steps.take()


def _rows(search: Analyses, row: list[_Child], depth: int) -> Iterator[_Filled]:
    if depth > _DEEPEST:
        advice = f"{option('paradigm', 'earley')} takes more"
        raise PastLimit(f"a tree passes {_DEEPEST:,} levels or children; {advice}")
    if not row:
        yield _Filled((), 0.0, 0)
        return
    for first in _filled(search, *row[0], depth):
        for rest in _rows(search, row[1:], depth + 1):
            weight = first.log_weight + rest.log_weight
            yield _Filled(first.trees + rest.trees, weight, max(first.laps, rest.laps))


def _tree(found: _Filled) -> Tree:
    [tree] = found.trees
    assert isinstance(tree, Tree)
    return tree


def _without_helpers(tree: Tree) -> Tree:
    def spliced(node: Tree, children: list[Tree | str]) -> Tree:
        if isinstance(last := children[-1], Tree) and is_helper(last.label):
            children[-1:] = last.children
        return Tree(node.label, children)

    return rebuilt(tree, spliced) or tree


def _as_typed(tree: Tree, words: Sequence[str]) -> Tree:
    leaves, typed = tree.tagged(), iter(words)
    if len(leaves) == len(words):
        return tree.with_words(words)
    return tree.with_words(word if tag == EMPTY_TAG else next(typed, word) for word, tag in leaves)
