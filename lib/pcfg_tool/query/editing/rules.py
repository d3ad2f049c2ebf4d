"""Apply operations to a tree for as long as a pattern matches it."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError, quoted
from pcfg_tool.query.editing.nodes import Node
from pcfg_tool.query.editing.notation import OperationReader
from pcfg_tool.query.editing.operations import Site
from pcfg_tool.query.nodes_kernel import Index, index_of, shape_totals
from pcfg_tool.query.search import Pattern
from pcfg_tool.trees import Tree

_MOST_REPEATS = 1000  # of an edit at the very same nodes
_GROWTH, _ALLOWANCE = 10, 10_000  # a tree's text may grow by this factor, and these characters
_DEEPEST = 10_000


class Text(NamedTuple):
    """A pattern or an operation, and its place if it comes from a file."""

    text: str
    place: str | None = None


class Rule:
    """A pattern with its operations. InputError if one of them is bad."""

    def __init__(
        self,
        pattern: Text,
        operations: Sequence[Text],
        head_rules: HeadRules,
        warn: Callable[[str], None],
    ) -> None:
        self._text, self._warn, self._has_warned = pattern, warn, False
        place = pattern.place
        try:
            self.pattern = Pattern(pattern.text, head_rules, warn=warn)
            reader = OperationReader(self.pattern.names, self.pattern.variables)
            self._operations = []
            for operation in operations:
                place = operation.place
                self._operations.append((operation, reader.read(operation.text)))
        except InputError as error:
            raise InputError(error.cause, place) from None

    def applied(self, index: Index) -> Index | None:
        """The tree once the pattern no longer matches; None if nothing is left of it."""
        if (bindings := self.pattern.first_match(index)) is None:
            return index
        holder, watch = Node(Tree("", [index.tree])), _Watch(index)
        while bindings is not None:
            nodes, variables = {}, {}
            for name, bound in bindings.items():
                if isinstance(bound, str):
                    variables[name.removeprefix("%")] = bound
                else:
                    nodes[name] = holder.children[0].below(index.path(bound))
            named = tuple(nodes.values())
            self._operate(Site(holder, nodes, variables))
            if not holder.children:
                return None
            item = holder.children[0].item()
            index = index_of(Tree(str(item), ()) if isinstance(item, str) else item)
            bindings = self.pattern.first_match(index)
            if sign := watch.sign_of_no_end(index, named, bindings is not None):
                raise self._endless(sign)
        return index

    def _operate(self, site: Site) -> None:
        for text, operation in self._operations:
            try:
                operation(site)
            except InputError as error:
                raise InputError(f"{_named(text)}: {error.cause}") from None
            if site.warning and not self._has_warned:
                self._has_warned = True
                self._warn(f"{_named(text)}: {site.warning}")
            if not site.holder.children:
                return

    def _endless(self, sign: str) -> InputError:
        edit = ", ".join(quoted(text.text, 100) for text, _ in self._operations)
        cause = f"the edit {edit} on {_named(self._text)} would never end: {sign}"
        advice = "an edit is repeated while its pattern matches, so make that exclude the result"
        return InputError(f"{cause}; {advice}, as with !< or !>")


def edited(index: Index, rules: Sequence[Rule]) -> Index | None:
    """A tree after each rule in turn: the same index if none matches, None if nothing is left."""
    if index.label(0) == "NOPARSE":
        return index
    for rule in rules:
        if (result := rule.applied(index)) is None:
            return None
        index = result
    return index


class _Watch:
    """Looks for the signs that one rule will go on for ever in one tree."""

    def __init__(self, index: Index) -> None:
        self._earlier, self._steps = index.text(0), 0
        self._longest = _GROWTH * len(self._earlier) + _ALLOWANCE
        self._most_steps = index.size**2 + _ALLOWANCE
        self._repeats: Counter[tuple[Node, ...]] = Counter()

    def sign_of_no_end(self, index: Index, named: tuple[Node, ...], goes_on: bool) -> str:
        """What is wrong with the tree after an edit at some nodes, if anything."""
        if index.size > _DEEPEST and shape_totals(index)[1] + 2 > _DEEPEST:
            return f"the tree gets more than {_DEEPEST:,} levels deep"
        if not goes_on:
            return ""
        text, self._steps = index.text(0), self._steps + 1
        self._repeats[named] += 1
        if text == self._earlier:
            return "it leads back to the same tree"
        if self._steps.bit_count() == 1:  # Brent's way to find a cycle of any length
            self._earlier = text
        if len(text) > self._longest:
            return "the tree keeps growing"
        if self._repeats[named] > _MOST_REPEATS or self._steps > self._most_steps:
            return f"it still matches after {self._steps:,} times"
        return ""


def _named(text: Text) -> str:
    return quoted(text.text, 100) + (f" ({text.place})" if text.place else "")
