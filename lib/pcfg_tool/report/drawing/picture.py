"""What a drawing of a tree shows, in any format: its texts, weights, doubts and marks."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pcfg_tool.grammar.conventions import show_weight
from pcfg_tool.report.glyphs import shown, shown_label
from pcfg_tool.trees import Tree
from pcfg_tool.trees.records import Origin
from pcfg_tool.trees.sentences import EMPTY_TAG

if TYPE_CHECKING:
    from pcfg_tool.grammar.analysis.weigh import Scales
    from pcfg_tool.query.search import Pattern

DOUBTFUL = 0.8
NO_ORIGIN = Origin("", 0)
_DIGITS = 6
_TRIANGLE_CHARACTERS = 28  # on a line under it


class Look(NamedTuple):
    """What is asked of the drawings of trees."""

    doubtful: float = DOUBTFUL  # a confidence below this is marked
    scales: "Scales | None" = None
    log_base: float | None = None
    triangles: Sequence["Pattern"] = ()
    highlights: Sequence["Pattern"] = ()
    hides_tags: bool = False
    is_mono: bool = False
    warn: Callable[[str], None] = lambda _: None


class Node:
    """A word, tag, phrase or doubtful phrase, as its `role` says. Its text is visible."""

    __slots__ = (
        "children",
        "confidence",
        "is_highlighted",
        "is_triangle",
        "role",
        "text",
        "weight",
    )

    def __init__(self, text: str, role: str) -> None:
        self.text, self.role = text, role
        self.children: list[Node] = []
        self.weight = ""
        self.confidence: float | None = None
        self.is_triangle = self.is_highlighted = False

    def descendants(self) -> list["Node"]:
        """This node and all below it, parents first and from left to right."""
        found, waiting = [], [self]
        while waiting:
            found.append(node := waiting.pop())
            waiting += reversed(node.children)
        return found


class Picture(NamedTuple):
    """A tree's nodes, and a line to stand above them."""

    root: Node
    heading: str = ""


def annotated(tree: Tree, look: Look, origin: Origin = NO_ORIGIN, weight: str = "") -> Picture:
    """All nodes of a tree, with what is known of them. `weight` is a column of `parse --tsv`."""
    pairs = _nodes(tree, origin, look.doubtful)
    if look.triangles or look.highlights:
        from pcfg_tool.query.nodes_kernel import index_of

        index = index_of(tree)
        for node in (pairs[at][1] for own in look.triangles for at in own.matches(index)):
            node.is_triangle = bool(node.children)
        for node in (pairs[at][1] for own in look.highlights for at in own.matches(index)):
            node.is_highlighted = True
    if tree.is_noparse:
        return Picture(pairs[0][1])
    return Picture(pairs[0][1], _weighed(pairs, look) if look.scales else _typed_weight(weight))


def printed(tree: Tree, look: Look, origin: Origin = NO_ORIGIN, weight: str = "") -> Picture:
    """The picture for a page that cannot fold: with triangles closed, and doubts in the labels."""
    picture = annotated(tree, look, origin, weight)
    waiting = [picture.root]
    while waiting:
        node = waiting.pop()
        if node.role == "doubtful":
            node.text += f"?{percent(node.confidence or 0)}%"
        if node.is_triangle:
            node.children = [_joined_words(node)]
        elif look.hides_tags:
            node.children = list(map(_without_tag, node.children))
        waiting += node.children
    return picture


def broken(words: str) -> list[str]:
    """The words under a triangle, in short lines."""
    from textwrap import wrap

    return wrap(words, _TRIANGLE_CHARACTERS, break_long_words=False, break_on_hyphens=False)


def percent(confidence: float) -> int:
    """A confidence in whole per cent, rounded down, so that no doubt reads as 100."""
    return int(round(confidence * 100, 4))


def _nodes(tree: Tree, origin: Origin, doubtful: float) -> list[tuple[Tree | str, Node]]:
    """Each subtree and word with its node, parents first."""
    pairs: list[tuple[Tree | str, Node]] = []
    waiting: list[tuple[Tree | str, list[Node]]] = [(tree, [])]
    while waiting:
        own, sisters = waiting.pop()
        if isinstance(own, str) or not own.children:
            node = Node(shown(own if isinstance(own, str) else own.label), "word")
        else:
            node = Node(shown_label(own.label), "tag" if own.is_preterminal else "phrase")
            waiting += [(child, node.children) for child in reversed(own.children)]
        sisters.append(node)
        pairs.append((own, node))
    if origin.confidences:
        positions = [0]
        for _, tag in tree.tagged():
            positions.append(positions[-1] + (tag != EMPTY_TAG))
        nodes = [node for own, node in pairs if isinstance(own, Tree)]
        for node, (own, start, end) in zip(nodes[1:], tree.spans()[1:]):
            known = origin.confidences.get((own.label, positions[start], positions[end]), -1)
            if node.role == "phrase" and 0 <= known < math.inf:
                node.confidence, node.role = known, "doubtful" if known < doubtful else "phrase"
    return pairs


def _weighed(pairs: list[tuple[Tree | str, Node]], look: Look) -> str:
    """Give each node its rule's weight, and tell the tree's."""
    from pcfg_tool.grammar.rules import show_rule

    def spelled(log_weight: float) -> str:
        return show_weight(log_weight, look.log_base, look.log_base is None, _DIGITS)

    tree, later, logs = pairs[0][0], iter(pairs), []
    assert look.scales and isinstance(tree, Tree)
    for factor in look.scales.factors(tree):
        next(node for own, node in later if own is factor.node).weight = spelled(factor.log_weight)
        logs.append(factor.log_weight)
        if factor.log_weight == -math.inf:
            look.warn(f"the grammar lacks the rule {show_rule(*factor.rule)}")
    return f"weight {spelled(math.fsum(logs))}"


def _typed_weight(weight: str) -> str:
    """Only a natural logarithm is printed in full, so any other weight is shown as it stands."""
    weight = weight.replace(",", ".")  # as a spreadsheet may have saved it
    try:
        number = float(weight)
    except ValueError:
        return ""
    if weight != str(number) or weight == f"{number:.12g}":
        return f"weight {shown(weight)}"
    return f"weight {show_weight(number, linear=True, digits=_DIGITS)} (ln {number:.{_DIGITS}g})"


def _joined_words(phrase: Node) -> Node:
    below = phrase.descendants()
    words = [node for node in below if not node.children]
    silent = {word for node in below if node.text == EMPTY_TAG for word in node.children}
    spoken = [word for word in words if word not in silent] or words
    return Node(" ".join(word.text for word in spoken), "word")


def _without_tag(node: Node) -> Node:
    if node.role != "tag" or node.is_triangle:
        return node
    [word] = node.children
    word.weight, word.is_highlighted = node.weight, word.is_highlighted or node.is_highlighted
    return word
