"""Trees whose branches may cross, made continuous by raising (Kübler 2005).

Of a phrase with gaps, the part that holds its head stays. Its other children go up to its parent.
"""

from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats.base import Fault

_HEAD_EDGES = ("HD", "hd", "Head", "head")
_NO_EDGES = ("", "-", "--")


class Node:
    """A phrase, or a tag over the word at some position."""

    def __init__(self, label: str, edge: str = "", word: str = "", position: int = 0) -> None:
        self.label, self.edge, self.word = label, edge, word
        self.children: list[Node] = []
        self.parent: Node | None = None
        self.start, self.end = position, position + 1

    def adopt(self, child: "Node") -> None:
        """Add a child, in any order."""
        self.children.append(child)
        child.parent = self


class Untangler:
    """Spells the trees of one source, with one warning for all whose branches cross."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._has_warned = False

    def brackets(self, root: Node, line: int) -> str:
        """The tree with its words in order, which must have the positions 0, 1, 2 and so on."""
        nodes = [root]
        for node in nodes:
            nodes += node.children
            if not (node.word or node.children):
                raise Fault(f"the phrase {node.label!r} has no word or phrase in it")
        _lower_punctuation(root, sorted((n for n in nodes if n.word), key=lambda n: n.start))
        raised = [_keep_head_part(node) for node in reversed(nodes) if not node.word]
        if any(raised) and not self._has_warned:
            self._has_warned = True
            cause = "branches cross, so what stands apart from a phrase's head is raised"
            self._source.warn(f"{self._source.place(line)}: {cause}, here and in later trees")
        return _spelled(root)


def _lower_punctuation(root: Node, words: list[Node]) -> None:
    """Marks hang from the root in these treebanks. Put each into the lowest phrase around it."""
    marks: list[Node] = []
    before = None
    for word in words:
        if word.parent is root and (word.label[0] == "$" or not any(map(str.isalpha, word.word))):
            marks.append(word)
            continue
        if before and marks:
            around = _lowest_over(before, word)
            for mark in marks if around is not root else ():
                around.adopt(mark)
        before, marks = word, []
    root.children = [child for child in root.children if child.parent is root]


def _lowest_over(one: Node, other: Node) -> Node:
    ancestors = {one}
    while one.parent:
        ancestors.add(one := one.parent)
    while other not in ancestors and other.parent:
        other = other.parent
    return other


def _keep_head_part(phrase: Node) -> bool:
    """Sort a phrase's children, and raise those apart from its head. True if there were any."""
    children = sorted(phrase.children, key=lambda child: child.start)
    first = last = children.index(_head([c for c in children if c.parent is phrase], phrase.label))
    while first and children[first - 1].end == children[first].start:
        first -= 1
    while last + 1 < len(children) and children[last].end == children[last + 1].start:
        last += 1
    phrase.children = children[first : last + 1]
    phrase.start, phrase.end = children[first].start, children[last].end
    if phrase.parent:
        phrase.parent.children += children[:first] + children[last + 1 :]
    return len(phrase.children) < len(children)


def _head(children: list[Node], label: str) -> Node:
    """By its edge; else a tag, or failing that a phrase, of the same family, such as V for VP."""
    family = "V" if label.startswith("S") else "AP" if label.startswith("PP") else label[0]

    def rank(child: Node) -> tuple[bool, bool, bool]:
        is_marked = child.edge in _HEAD_EDGES or child.label.endswith("-HD")
        is_kin = child.label.startswith((family, label[:2]))
        return is_marked, is_kin, is_kin and bool(child.word)

    return max(children, key=rank)


def _spelled(root: Node) -> str:
    parts = []
    waiting: list[Node | None] = [root]
    while waiting:
        if (node := waiting.pop()) is None:
            parts.append(")")
        elif node.word:
            parts.append(f"({node.label} {node.word})")
        else:
            parts.append(f"({node.label}" + ("" if node.edge in _NO_EDGES else f"-{node.edge}"))
            waiting += [None, *reversed(node.children)]
    return " ".join(parts)


def rooted(nodes: list[Node]) -> Node:
    """A ROOT over the nodes that have no parent. It takes the place of a virtual root."""
    root = Node("ROOT")
    for node in nodes:
        if not node.parent:
            is_virtual = node.label in ("VROOT", "ROOT") and node.children
            for top in node.children if is_virtual else [node]:
                root.adopt(top)
    reached = [node for node in nodes if not node.parent or node.parent is root]
    seen = set(reached)
    for node in reached:
        reached += [child for child in node.children if child not in seen]
    if len(reached) < len(nodes):
        raise Fault("the phrases of this sentence form a cycle; all must lead to the root")
    if not nodes:
        raise Fault("this sentence has no words")
    return root
