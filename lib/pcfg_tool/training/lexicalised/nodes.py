"""Trees as the lexicalised model sees them: with heads, and with two marks on their labels."""

from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import find_heads
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label, bare_tag

TOP, PHRASE, PARTIAL, TAG = range(4)  # the kinds of symbol, in the order of their numbers


class Symbol(NamedTuple):
    """A label, with what the model tells apart beyond it."""

    kind: int
    label: str
    mark: str = ""


class Node(NamedTuple):
    """A phrase or a tag. Its children are given by their places in the tree's list of nodes."""

    symbol: Symbol
    anchor: int  # the place of its head word in the sentence
    children: tuple[int, ...] = ()
    head: int = 0  # among the children


def nodes_of(tree: Tree, rules: HeadRules) -> list[Node]:
    """A clean tree's nodes, children first, with one more above its root."""
    nodes: list[Node] = []
    places: dict[Phrase, int] = {}
    for source, phrase in reversed(find_heads(tree, rules)):
        assert isinstance(source, Tree), "every word has a tag"
        places[phrase] = len(nodes)
        if phrase.children:
            symbol = Symbol(PHRASE, bare_label(source.label), _mark(phrase))
            children = tuple(map(places.__getitem__, phrase.children))
            head = phrase.children.index(phrase.head)
            nodes.append(Node(symbol, phrase.anchor.index, children, head))
        else:
            nodes.append(Node(Symbol(TAG, bare_tag(source.label)), phrase.index))
    return [*nodes, Node(Symbol(TOP, ""), nodes[-1].anchor, (len(nodes) - 1,))]


def is_verb(tag: str) -> bool:
    """Whether a tag is a verb's, as nearly every tag set spells those."""
    return tag.upper().startswith(("V", "AUX")) or tag == "MD"


def _mark(phrase: Phrase) -> str:
    """Set apart base noun phrases, and clauses with no subject, as Collins does."""
    if phrase.category == "NP" and phrase.head.word:
        return "base"
    if phrase.category == "S" and phrase.head.category == "VP":
        before = phrase.children[: phrase.children.index(phrase.head)]
        if not any(child.category in ("NP", "S", "SBAR") for child in before):
            return "no subject"
    return ""
