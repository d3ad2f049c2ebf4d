"""Tell the story of each tree, and count its events and its unlexicalised rules."""

from collections import Counter
from collections.abc import Mapping, Sequence

from pcfg_tool.parsers.lexicalised.model import ADJACENT, APART, LEFT, NONE, PAST_VERB, RIGHT, STOP
from pcfg_tool.training.lexicalised.nodes import PARTIAL, TAG, Node, Symbol, is_verb

Fields = tuple[int, ...]  # those of an Event
Rule = tuple[int, int, int, int, tuple[int, ...]]  # parent, left, right, side, and a chain's inside


def partial(symbol: Symbol, side: int) -> Symbol:
    """The symbol for a part of a phrase, whose latest modifier is on one side."""
    return Symbol(PARTIAL, symbol.label, f"{symbol.mark} {side}")


def verbs(numbers: Mapping[Symbol, int]) -> list[int]:
    """The tags that count for PAST_VERB."""
    return [at for symbol, at in numbers.items() if symbol.kind == TAG and is_verb(symbol.label)]


class Tally:
    """The counts of some trees, whose symbols have been numbered."""

    def __init__(self, numbers: Mapping[Symbol, int]) -> None:
        self.heads: Counter[Fields] = Counter()
        self.stops: Counter[Fields] = Counter()
        self.modifiers: Counter[Fields] = Counter()
        self.rules: Counter[Rule] = Counter()
        self._numbers = numbers
        self._verbs = set(verbs(numbers))

    def add(self, nodes: Sequence[Node], words: Sequence[int]) -> None:
        """Count a tree over the numbers of its words."""
        labels = [self._numbers[node.symbol] for node in nodes]
        tags = {node.anchor: label for node, label in zip(nodes, labels) if not node.children}
        # Each node as a modifier: its label, its head tag and its head word.
        chosen = [(at, tags[node.anchor], words[node.anchor]) for node, at in zip(nodes, labels)]
        distances: list[list[int]] = []  # from each node's head word to its two ends
        for node, own in zip(nodes, chosen):
            distances.append(self._add_choices(node, own, chosen, distances))
        self.modifiers[(NONE,) * 7 + chosen[-1]] += 1
        self._add_rules(nodes, labels)

    def _add_choices(
        self, node: Node, own: Fields, chosen: Sequence[Fields], distances: Sequence[list[int]]
    ) -> list[int]:
        """The head child, and on each side the modifiers from the head outward, then STOP."""
        if not node.children:
            return [ADJACENT, ADJACENT]
        head = node.children[node.head]
        context, reached = (*own, chosen[head][0]), distances[head].copy()
        self.heads[context + (NONE,) * 6] += 1
        for side, children in _sides(node):
            previous = NONE
            for child in children:
                self.modifiers[(*context, side, previous, reached[side], *chosen[child])] += 1
                previous, its_tag, _ = chosen[child]
                least = PAST_VERB if its_tag in self._verbs else APART
                reached[side] = max(reached[side], least, *distances[child])
            self.stops[(*context, side, previous, reached[side], STOP, NONE, NONE)] += 1
        return reached

    def _add_rules(self, nodes: Sequence[Node], labels: Sequence[int]) -> None:
        """One for each modifier, and one for each whole chain of phrases with one child."""
        chains: dict[int, tuple[int, ...]] = {}  # the labels below the top of each
        for place, node in enumerate(nodes):
            if len(node.children) == 1:
                chains[place] = (labels[node.children[0]], *chains.pop(node.children[0], ()))
            elif node.children:
                built, left_over = labels[node.children[node.head]], len(node.children) - 1
                for side, children in _sides(node):
                    for child in children:
                        left_over -= 1
                        symbol = partial(node.symbol, side) if left_over else node.symbol
                        parent = self._numbers[symbol]
                        pair = (built, labels[child]) if side == RIGHT else (labels[child], built)
                        self.rules[parent, *pair, side, ()] += 1
                        built = parent
        for place, chain in chains.items():
            self.rules[labels[place], NONE, chain[-1], RIGHT, chain[:-1]] += 1


def _sides(node: Node) -> list[tuple[int, tuple[int, ...]]]:
    return [(RIGHT, node.children[node.head + 1 :]), (LEFT, node.children[: node.head][::-1])]
