"""Find each phrase's head word, mark the labels with it, and undo that.

`(NP (DT the) (NN dog))` becomes `(NP[dog/NN] (DT the) (NN dog))`.
"""

import re
from collections.abc import Callable, Iterable, Iterator

from pcfg_tool.dependency.functions import add_functions
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.phrases import Phrase, phrases
from pcfg_tool.dependency.steps import CHILDREN_FIRST, PARENTS_FIRST, Step, apply
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import debinarise
from pcfg_tool.trees.clean import ROOT_LABELS, rebuilt

NO_HEAD_WORD = "[*/-NONE-]"  # the mark of a phrase of empty elements
_MARK = re.compile(r"(?<=.)\[[^\[\]/]+/[^\[\]]*\]$")
_UNSAFE = re.compile(r"[\[\]/]|(?<=[|^])<")
# So that a mark's ends can be found, and debinarise never mistakes it for one of its own.
_SPELLED = {"[": "-LSB-", "]": "-RSB-", "/": "-SLASH-", "<": "-LAB-"}


def find_heads(tree: Tree, rules: HeadRules) -> list[tuple[Tree | str, Phrase]]:
    """The tree's `phrases`, with the table's categories, their heads and their head words."""
    found = categorised(tree, rules)
    apply(head_steps(rules, rules.reads_functions), [phrase for _, phrase in found])
    return found


def categorised(tree: Tree, rules: HeadRules) -> list[tuple[Tree | str, Phrase]]:
    """The tree's `phrases`, with the table's names for their categories."""
    found = phrases(tree)
    for _, phrase in found:
        phrase.category = rules.category(phrase.category)
    return found


def head_steps(rules: HeadRules, with_functions: bool) -> list[Step]:
    """What finds the heads, perhaps after the function tags are worked out."""
    heads = Step(CHILDREN_FIRST, lambda phrase: phrase.take_head(rules.head(phrase)))
    return [Step(PARENTS_FIRST, add_functions), heads] if with_functions else [heads]


def without_marks(tree: Tree) -> Tree:
    """The tree as it was before any lexicalising and binarising, in either order."""
    return next(debinarise(unlexicalise(debinarise([tree]))))


def mark(word: str, tag: str) -> str:
    """What is added to the label of a phrase with this head word."""
    return f"[{_spelled(word)}/{_spelled(tag)}]"


def lexicalise(trees: Iterable[Tree], rules: HeadRules) -> Iterator[Tree]:
    """Mark the phrases. ROOT stays as it is, so that a grammar keeps its one start symbol."""
    for tree in trees:
        yield tree if tree.is_noparse else _lexicalised(tree, rules)


def unlexicalise(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees without their marks."""
    for tree in trees:
        is_marked = is_lexicalised(tree)
        yield _relabelled(tree, lambda node: _MARK.sub("", node.label)) if is_marked else tree


def is_lexicalised(tree: Tree) -> bool:
    """Whether any phrase bears a head word."""
    marked = (node for node in tree.nodes() if node.label.endswith("]"))
    return any(_MARK.search(node.label) and not node.is_preterminal for node in marked)


def _lexicalised(tree: Tree, rules: HeadRules) -> Tree:
    found = find_heads(tree, rules)
    tags = {phrase: node.label for node, phrase in found if isinstance(node, Tree) and phrase.word}
    anchors = {id(node): phrase.anchor for node, phrase in found}

    def marked(node: Tree) -> str:
        anchor = anchors[id(node)]
        if node is tree and node.label in ROOT_LABELS:
            return node.label
        # A word with a sibling has no tag.
        return node.label + (
            mark(anchor.word, tags.get(anchor, "")) if anchor.word else NO_HEAD_WORD
        )

    return _relabelled(tree, marked)


def _spelled(text: str) -> str:
    return text if text.isalnum() else _UNSAFE.sub(lambda found: _SPELLED[found[0]], text)


def _relabelled(tree: Tree, label: Callable[[Tree], str]) -> Tree:
    """A copy of a tree with new labels on its phrases."""

    def changed(node: Tree, children: list[Tree | str]) -> Tree:
        return node if node.is_preterminal else Tree(label(node), children)

    return rebuilt(tree, changed) or tree
