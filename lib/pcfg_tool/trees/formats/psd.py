"""The Penn historical corpora and their kin, whose brackets hold more than the sentence.

    ( (IP-MAT (NP-SBJ *con*) (VBD sold) (CODE <P_13>) (NP (N corn))) (ID MILL,1.3))

Notes such as ID and CODE go, and each empty element gets the tag -NONE-.
"""

import re
from collections.abc import Iterator

from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import rebuilt
from pcfg_tool.trees.formats.base import Found, Settings
from pcfg_tool.trees.formats.penn import Brackets
from pcfg_tool.trees.sentences import EMPTY_TAG

_OPENING = r"\s*\(\s*(?:\(|[IC]P[-=\s])"  # an unlabelled root, or a clause
_NOTES = ("ID", "CODE", "METADATA")
_NOTES_AT_THE_ROOT = ("AUTHOR", "RECIPIENT", "LETTER", "VERSION")
_TRACE = r"\*[A-Za-z]+\*(?:[-=]\S+)?|\*(?:-[0-9]+)+"
_TAGS_OF_A_WRITTEN_STAR = r"SYM|PU|PUNC\w*|PON\w*|NFP|LS|FW|X|\W+"
_LABELS_OF_AN_EMPTY_ZERO = r"(?:C|W[A-Z]*|P|CONJ|TO|NP|PP|QP|ADJP|ADVP)(?:[-=]\S*)?"


def read(source: Source, settings: Settings, is_sure: bool = True) -> Iterator[Found]:
    """The trees without their notes. Unless it `is_sure`, from the first that shows marks."""
    has_shown = is_sure

    def revise(tree: Tree, text: str) -> Tree | None:
        nonlocal has_shown
        has_shown = has_shown or shows_marks(tree, text)
        return _sentence(tree) if is_sure or (has_shown and re.match(_OPENING, text)) else tree

    return iter(Brackets(source, settings, revise=revise, is_plain=lambda: not has_shown))


def shows_marks(tree: Tree, text: str) -> bool:
    """Whether a tree, which was read from this text, is surely from such a corpus."""
    if not ("*" in text or "ID" in text or "CODE" in text) or not re.match(_OPENING, text):
        return False
    is_wrapped = re.match(r"\s*\(\s*\(", text)
    tops = [child for child in tree.children if isinstance(child, Tree)] if is_wrapped else [tree]
    if any(top.label in ("ID", "CODE") and top.is_preterminal for top in tops):
        return True
    return any(top.label.startswith(("IP", "CP")) for top in tops) and any(
        word[0] == "*" and tag != EMPTY_TAG and re.fullmatch(_TRACE, word)
        for word, tag in tree.tagged()
    )


def _sentence(tree: Tree) -> Tree | None:
    tops = [top for top in tree if isinstance(top, str) or top.label not in _NOTES_AT_THE_ROOT]
    return rebuilt(Tree(tree.label, tops), _revised)


def _revised(node: Tree, children: list[Tree | str]) -> Tree | None:
    label = node.label
    if not children or label in _NOTES or label.startswith("CODING"):
        return None
    if label == EMPTY_TAG:
        return node
    marked = (Tree(EMPTY_TAG, c) if _is_empty(c, label) else c for c in children)
    return Tree(label, marked)


def _is_empty(child: Tree | str, label: str) -> bool:
    if not isinstance(child, str) or child[0] not in "0*":
        return False
    if child == "0":
        return bool(re.fullmatch(_LABELS_OF_AN_EMPTY_ZERO, label))
    if child == "*":
        return not re.fullmatch(_TAGS_OF_A_WRITTEN_STAR, label)
    return bool(re.fullmatch(_TRACE, child))
