"""A tree that can be changed. A node is made when it is looked at, so an edit costs little."""

from collections.abc import Iterable, Sequence

from pcfg_tool.trees import Tree


class TrackedWord(str):
    """A word that keeps its `position` in the sentence when it is moved, copied or relabelled."""

    position: int

    @classmethod
    def at(cls, word: str, position: int) -> "TrackedWord":
        """A word with its position."""
        tracked = cls(word)
        tracked.position = position
        return tracked


class Node:
    """A phrase or a word. As in Tsurgeon, a phrase that loses all its children is a word."""

    __slots__ = ("_children", "_item", "label", "parent")

    def __init__(self, item: Tree | str, parent: "Node | None" = None) -> None:
        self.label, self.parent = item if isinstance(item, str) else item.label, parent
        self._item: Tree | str | None = item  # None here and above, once this node is changed
        self._children: list[Node] | None = None

    @property
    def children(self) -> list["Node"]:
        """To be read only: `splice` changes them."""
        if self._children is None:
            below = self._item.children if isinstance(self._item, Tree) else ()
            self._children = [Node(child, self) for child in below]
        return self._children

    def below(self, path: Iterable[int]) -> "Node":
        """The node that some places among sisters lead down to."""
        node = self
        for place in path:
            node = node.children[place]
        return node

    def is_within(self, other: "Node") -> bool:
        """Whether this is the other node, or stands below it."""
        node: Node | None = self
        while node and node is not other:
            node = node.parent
        return node is other

    def relabel(self, label: str) -> None:
        """Give it a new label or word."""
        old = self.label
        self.label = TrackedWord.at(label, old.position) if isinstance(old, TrackedWord) else label
        self._changed()

    def splice(self, start: int, end: int, new: Sequence["Node"] = ()) -> list["Node"]:
        """Put nodes that have no parent in the place of some children, and give those."""
        old = self.children[start:end]
        self.children[start:end] = new
        for child in old:
            child.parent = None
        for child in new:
            child.parent = self
        self._changed()
        return old

    def take_children(self) -> list["Node"]:
        """Remove all its children, and give them."""
        return self.splice(0, len(self.children))

    def give_way(self, new: Sequence["Node"] = ()) -> None:
        """Leave the parent, if there is one, with some nodes in its place."""
        if parent := self.parent:
            place = parent.children.index(self)
            parent.splice(place, place + 1, new)

    def item(self) -> Tree | str:
        """The node as it now stands."""
        changed = [self] if self._item is None else []
        for node in changed:
            changed += [child for child in node.children if child._item is None]
        for node in reversed(changed):
            below = [child._item for child in node.children if child._item is not None]
            node._item = Tree(str(node.label), below) if below else node.label
        return self.label if self._item is None else self._item

    def _changed(self) -> None:
        node: Node | None = self
        while node and node._item is not None:
            node._children, node._item = node.children, None
            node = node.parent
