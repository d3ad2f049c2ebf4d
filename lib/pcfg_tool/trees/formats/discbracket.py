"""Discontinuous brackets, as disco-dop writes them: each word has its position in the sentence.

    (S (VP (N 0=Bücher) (V 2=gelesen)) (V 1=hat))

In the older form the leaves are the positions alone, and the words follow the tree after a tab.
"""

import re
from collections.abc import Iterator

from pcfg_tool.errors import quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets_kernel import parse_tree, scan
from pcfg_tool.trees.formats.base import Fault, Found, Settings
from pcfg_tool.trees.formats.crossing import Node, Untangler
from pcfg_tool.trees.formats.penn import Brackets
from pcfg_tool.trees.sentences import escape

_LEAF = r"([0-9]{1,9})=(.+)"
_BARE_POSITION = r"(?<=\s)[0-9]{1,9}(?=\s*\))"


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees, with their words in order."""
    untangler = Untangler(source)

    def revise(tree: Tree, _text: str) -> Tree:
        return parse_tree(untangler.brackets(_graph(tree), brackets.line), settings.unlabelled)

    settings = settings._replace(childless=False)
    brackets = Brackets(source, settings, respell=_with_words, revise=revise)
    return iter(brackets)


def fits(text: str) -> bool:
    """Whether most words of a tree have positions, which start at 0 or count from 1."""
    try:
        words = re.findall(r"([^\s()]+)\s*\)", _with_words(text))
    except Fault:
        return False
    leaves = [re.fullmatch(_LEAF, word) for word in words]
    positions = sorted(int(leaf[1]) for leaf in leaves if leaf)
    if 2 * len(positions) <= len(words):
        return False
    return positions[0] == 0 or (len(words) > 1 and positions == list(range(1, len(words) + 1)))


def _with_words(line: str) -> str:
    """The line with any words after a tab moved into the tree, and without a comment there."""
    end, depth = scan(line, 0, 0)
    if depth or not line.startswith("(") or not line[end:].lstrip(" ").startswith("\t"):
        return line
    if re.match(r"\s*\(\S+\s.*[0-9]=", line[end:]):
        return line  # another tree
    words = tokens(line[end:].strip().partition("\t")[0])

    def leaf(position: re.Match[str]) -> str:
        if int(position[0]) >= len(words):
            raise Fault(f"the sentence after the tab has no word {position[0]}")
        return f"{position[0]}={escape(words[int(position[0])])}"

    tree, filled = re.subn(_BARE_POSITION, leaf, line[:end])
    if 0 < filled < len(words):
        raise Fault("the sentence after the tab has more words than the tree")
    return tree


def _graph(tree: Tree) -> Node:
    top, words = Node(""), []
    waiting = [(top, tree)]
    for parent, item in waiting:
        parent.adopt(node := Node(item.label or "ROOT"))
        for child in item.children:
            if isinstance(child, Tree):
                waiting.append((node, child))
            elif item.is_preterminal and (leaf := re.fullmatch(_LEAF, child)):
                node.start, node.word = int(leaf[1]), leaf[2]
                words.append(node)
            else:
                raise Fault(f"expected a tag over position=word, but found {quoted(child)}")
    words.sort(key=lambda word: word.start)
    first = min(words[0].start, 1)
    for due, word in enumerate(words):
        if word.start != due + first:
            raise Fault(f"expected one word at position {due + first}, and each position once")
        word.start, word.end = due, due + 1
    (root,) = top.children
    root.parent = None
    return root
