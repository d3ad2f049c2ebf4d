"""A grammar without self-embedding, as networks in which recursion has become loops.

In a group of symbols that derive each other, the recursive child is always a rule's first or always
its last, so it can be a jump (Nederhof 2000). What is left are calls, and they only go downwards.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pcfg_tool.grammar.analysis.regular import Alternatives, Recursion, recursions
from pcfg_tool.grammar.rules import Child
from pcfg_tool.matching.terminals import Terminal


class Node:
    """A place in a network, and the ways on: past a token, past a phrase, or past nothing."""

    __slots__ = ("calls", "jumps", "reads")

    def __init__(self) -> None:
        self.reads: dict[Terminal, list[Node]] = {}
        self.calls: dict[str, list[Node]] = {}
        self.jumps: list[Node] = []


class Network(NamedTuple):
    """The paths from `first` to `last` spell a symbol's phrases. It calls only lower ranks."""

    first: Node
    last: Node
    rank: int
    may_be_empty: bool


def networks(rules: Alternatives) -> dict[str, Network]:
    """The network of each symbol, from essential rules."""
    found: dict[str, Network] = {}
    for group in recursions(rules):
        shared = Node()
        own = {symbol: Node() for symbol in group.symbols}
        _lay_rules(rules, group, shared, own)
        for symbol, node in own.items():
            first, last = (shared, node) if group.has_words_after else (node, shared)
            found[symbol] = Network(first, last, len(found), _passes_empty(first, last, found))
    return found


def _lay_rules(rules: Alternatives, group: Recursion, shared: Node, own: dict[str, Node]) -> None:
    """Left-recursive symbols share their first node, and all others their last."""
    prefixes: dict[tuple[Node, Child], Node] = {}

    def lay(node: Node, children: Sequence[Child], end: Node) -> None:
        for child in children[:-1]:
            if (node, child) not in prefixes:
                _link(node, child, prefixes.setdefault((node, child), Node()))
            node = prefixes[node, child]
        if children:
            _link(node, children[-1], end)
        else:
            node.jumps.append(end)

    for symbol, node in own.items():
        for body in rules[symbol]:
            if group.has_words_after and body and body[0] in own:
                lay(own[str(body[0])], body[1:], node)
            elif group.has_words_after:
                lay(shared, body, node)
            elif body and body[-1] in own:
                lay(node, body[:-1], own[str(body[-1])])
            else:
                lay(node, body, shared)


def _link(node: Node, child: Child, end: Node) -> None:
    if isinstance(child, str):
        node.calls.setdefault(child, []).append(end)
    else:
        node.reads.setdefault(child, []).append(end)


def _passes_empty(first: Node, last: Node, lower: dict[str, Network]) -> bool:
    seen = set()
    agenda = [first]
    while agenda:
        if (node := agenda.pop()) not in seen:
            seen.add(node)
            agenda += node.jumps
            for symbol, ends in node.calls.items():
                agenda += ends if lower[symbol].may_be_empty else []
    return last in seen
