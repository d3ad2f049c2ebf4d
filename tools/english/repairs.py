"""Bring three treebanks to the Penn Treebank's guidelines, where they stray by habit.

The trees keep their function tags, so `kind` is the way to ask what a node is.
"""

import re
from collections.abc import Iterable, Iterator

from pcfg_tool.training.gold import cleaned
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label

_PHRASES = """ADJP ADVP CONJP FRAG INTJ LST NAC NP NX PP PRN PRT QP RRC S SBAR SBARQ SINV SQ UCP VP
    WHADJP WHADVP WHNP WHPP X"""
# HYPH came with the guidelines' revision, for text whose words are parted at hyphens.
_PENN_TAGS = """CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP
    SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB $ # , . : `` '' -LRB- -RRB- HYPH"""
_FUNCTIONS = "NOM ADV LOC TMP DIR MNR PRP EXT BNF DTV LGS PUT VOC SBJ PRD CLR TPC"
PHRASES, TAGS = frozenset(_PHRASES.split()), frozenset(_PENN_TAGS.split())
FUNCTIONS = _FUNCTIONS.split()  # in the order in which a label has them

_RENAMED = {"CIT": "PRN"}
_TAGS = {"NNS-4": "NNS", "NFP": ":", "AFX": "JJ", "-LSB-": "-LRB-", "-RSB-": "-RRB-"}
_TAGS_OF_MARKS = {";": ":", ":": ":", ",": ",", "?": ".", "!": ".", ".": "."}
_WH_WORDS = {"NP": {"WP", "WDT", "WP$"}, "ADVP": {"WRB"}, "PP": {"WHNP"}}
_CLAUSES_WITH_WH = {"SBAR", "SBARQ"}
_OVER_ONE_WORD = {("ADVP", "UH"): "INTJ", ("ADVP", "RP"): "PRT"}
_PHRASE_OF_TAG = {"JJ": "ADJP", "RB": "ADVP"}
_NOMINAL = re.compile(r"((NN\w*|CD|JJ|,|HYPH|SYM) )*(NN\w*|CD)")


def kind(node: Tree) -> str:
    """A node's label without its function tags."""
    return bare_label(node.label)


def repaired(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees cleaned and repaired, but for those that are beyond repair."""
    for tree in cleaned(trees, keeps_functions=True):
        tree = _with_stop_on_top(_with_paired_quotes(_repaired(tree)))
        if is_well_formed(tree):
            yield tree


def is_well_formed(tree: Tree) -> bool:
    """Whether a tree has one phrase under its root, Penn's labels, and no clause without an S."""
    if len(tree) != 1 or tree[0].is_preterminal:
        return False
    for node in tree[0].nodes():
        if node.label not in TAGS if node.is_preterminal else kind(node) not in PHRASES:
            return False
        if kind(node) == "SBAR" and any(kind(child) == "VP" for child in node.children):
            return False
    return True


def _repaired(tree: Tree) -> Tree:
    if tree.is_preterminal:
        return Tree(_tag(tree.label, tree[0]), tree.children)
    own = _RENAMED.get(kind(tree), kind(tree))
    children = [part for child in tree.children for part in _in_place(_repaired(child), own)]
    if own in _CLAUSES_WITH_WH:
        children = _with_wh_phrase(children)
    if own == "SBAR":
        children = [Tree("S", [child]) if kind(child) == "VP" else child for child in children]
    if own == "PRN":
        children = children if kind(tree) == "CIT" else _with_inner_phrase(children)
    elif own != "NML":
        children = _with_parentheticals(children)
    if own != "NX" and sum(child.label == "NX" for child in children) == 1:
        children = [part for child in children for part in _without_lone_nx(child)]
    if own == "UCP":
        own = _coordination(children)
    if len(children) == 1:
        own = _OVER_ONE_WORD.get((own, children[0].label), own)
    functions = re.split("[-=]", tree.label)[1:]
    return Tree("-".join([own, *(name for name in FUNCTIONS if name in functions)]), children)


def _tag(tag: str, word: str) -> str:
    if tag in (",", ".", ":"):
        return _TAGS_OF_MARKS.get(word, tag)
    return "TO" if tag == "IN" and word.lower() == "to" else _TAGS.get(tag, tag)


def _in_place(child: Tree, parent: str) -> tuple[Tree, ...]:
    """Nouns before a noun have no phrase: neither NML, nor GUM's ADJP over "long - term"."""
    if kind(child) == "NML":
        return child.children
    if (parent, child.label) == ("NP", "ADJP"):
        labels = [own.label for own in child.children]
        if "HYPH" in labels and labels[-1].startswith("NN"):
            return child.children
    return (child,)


def _with_wh_phrase(children: list[Tree]) -> list[Tree]:
    """The phrase that opens a relative clause or a question is a WHNP, not an NP."""
    at = next((at for at, child in enumerate(children) if not child.is_preterminal), 0)
    return [*children[:at], _as_wh(children[at]), *children[at + 1 :]]


def _as_wh(tree: Tree) -> Tree:
    if kind(tree) not in _WH_WORDS:
        return tree
    children = [_as_wh(child) for child in tree.children]
    if _WH_WORDS[kind(tree)].isdisjoint(child.label for child in children):
        return tree
    return Tree(f"WH{kind(tree)}", children)


def _with_parentheticals(children: list[Tree]) -> list[Tree]:
    """Sisters in brackets are a PRN, unless they open their parent."""
    tags = [child.label for child in children]
    if "-LRB-" not in tags[1:]:
        return children
    start = tags.index("-LRB-", 1)
    if "-RRB-" not in tags[start:]:
        return children
    end = tags.index("-RRB-", start) + 1
    bracketed = Tree("PRN", _with_inner_phrase(children[start:end]))
    return _with_parentheticals([*children[:start], bracketed, *children[end:]])


def _with_inner_phrase(children: list[Tree]) -> list[Tree]:
    """Nouns and numbers in brackets are an NP."""
    tags = [child.label for child in children]
    if (tags[0], tags[-1]) == ("-LRB-", "-RRB-") and _NOMINAL.fullmatch(" ".join(tags[1:-1])):
        return [children[0], Tree("NP", children[1:-1]), children[-1]]
    return children


def _without_lone_nx(tree: Tree) -> tuple[Tree, ...]:
    """NX is for the heads of a coordination alone."""
    is_lone = tree.label == "NX" and all(child.label != "NX" for child in tree.children)
    return tree.children if is_lone else (tree,)


def _coordination(children: list[Tree]) -> str:
    """UCP is for unlike conjuncts alone."""
    kinds = {_PHRASE_OF_TAG.get(kind(child), kind(child)) for child in children} - {"CC", ","}
    return kinds.pop() if len(kinds) == 1 and kinds <= PHRASES else "UCP"


def _with_paired_quotes(tree: Tree) -> Tree:
    """Straight quotes open and close in turn: MASC tags most of them as closing."""
    words = tree.words()
    count = words.count('"')
    if count % 2 and (count > 1 or words[0] != '"'):
        return tree
    tags = iter(["``", "''"] * count)

    def retagged(node: Tree) -> Tree:
        if node.is_preterminal:
            return Tree(next(tags), node.children) if node[0] == '"' else node
        return Tree(node.label, [retagged(child) for child in node.children])

    return retagged(tree) if count else tree


def _with_stop_on_top(tree: Tree) -> Tree:
    """The last stop belongs to the top phrase: MASC often has it in the lowest."""
    path = [tree]
    while not path[-1].is_preterminal:
        path.append(path[-1][-1])
    *above, stop = path
    if stop.label != "." or len(above) < 3 or len(above[-1]) == 1:
        return tree
    lowered = Tree(above[-1].label, above[-1].children[:-1])
    for node in reversed(above[2:-1]):
        lowered = Tree(node.label, [*node.children[:-1], lowered])
    top = Tree(above[1].label, [*above[1].children[:-1], lowered, stop])
    return Tree(tree.label, [*tree.children[:-1], top])
