"""Bring GUM's and MASC's trees to the Penn Treebank's guidelines, where they stray by habit."""

from collections.abc import Iterable, Iterator

from pcfg_tool.training.gold import cleaned
from pcfg_tool.trees import Tree

_TAGS = {"NNS-4": "NNS", "NFP": ":", "-LSB-": "-LRB-", "-RSB-": "-RRB-"}
_STRAY_TAGS = {"XX", "GW"}  # for broken words
_WH_WORDS = {"NP": {"WP", "WDT", "WP$"}, "ADVP": {"WRB"}, "PP": {"WHNP"}}
_CLAUSES_WITH_WH = {"SBAR", "SBARQ"}
_OVER_ONE_WORD = {("ADVP", "UH"): "INTJ", ("ADVP", "RP"): "PRT"}


def repaired(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees cleaned and repaired, but for those with a stray tag."""
    for tree in cleaned(trees):
        if _STRAY_TAGS.isdisjoint(tag for _, tag in tree.tagged()):
            yield _repaired(tree)


def _repaired(tree: Tree) -> Tree:
    if tree.is_preterminal:
        is_semicolon = (tree.label, tree[0]) == (",", ";")
        return Tree(":" if is_semicolon else _TAGS.get(tree.label, tree.label), tree.children)
    children = [_repaired(child) for child in tree.children]
    if tree.label in _CLAUSES_WITH_WH:
        children = _with_wh_phrase(children)
    if tree.label != "PRN":
        children = _with_parentheticals(children)
    if tree.label != "NX" and sum(child.label == "NX" for child in children) == 1:
        children = [part for child in children for part in _flattened(child)]
    only = children[0].label if len(children) == 1 else None
    return Tree(_OVER_ONE_WORD.get((tree.label, only), tree.label), children)


def _with_wh_phrase(children: list[Tree]) -> list[Tree]:
    """The phrase that opens a relative clause or a question is a WHNP, not an NP."""
    at = next((at for at, child in enumerate(children) if not child.is_preterminal), 0)
    return [*children[:at], _as_wh(children[at]), *children[at + 1 :]]


def _as_wh(tree: Tree) -> Tree:
    if tree.label not in _WH_WORDS:
        return tree
    children = [_as_wh(child) for child in tree.children]
    if _WH_WORDS[tree.label].isdisjoint(child.label for child in children):
        return tree
    return Tree(f"WH{tree.label}", children)


def _with_parentheticals(children: list[Tree]) -> list[Tree]:
    """Sisters in round brackets are a PRN, unless they open their parent."""
    words = [child[0] if child.is_preterminal else None for child in children]
    if "-LRB-" not in words[1:]:
        return children
    start = words.index("-LRB-", 1)
    if "-RRB-" not in words[start:]:
        return children
    end = words.index("-RRB-", start) + 1
    bracketed = Tree("PRN", children[start:end])
    return _with_parentheticals([*children[:start], bracketed, *children[end:]])


def _flattened(tree: Tree) -> tuple[Tree, ...]:
    """NX is for the heads of a coordination alone."""
    is_lone = tree.label == "NX" and all(child.label != "NX" for child in tree.children)
    return tree.children if is_lone else (tree,)
