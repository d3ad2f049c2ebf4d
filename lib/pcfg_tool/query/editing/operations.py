"""What each of Tsurgeon's operations does to a tree in which a pattern has matched."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.query.editing.nodes import Node
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import escape

Path = tuple[int, ...]
_INDEX = re.compile(r"(?<=.)[-=]([0-9]{1,18})$")


class Template(NamedTuple):
    """A tree that an operation spells out, with the paths to its named nodes and to its foot."""

    item: Tree | str
    names: dict[str, Path]
    foot: Path | None = None


class Position(NamedTuple):
    """`$+`, `$-`, or `>` with a number; and the name of the node that it refers to."""

    relation: str
    name: str


class Site:
    """One match in one tree. `holder` stands above the root, so that the root has a parent too."""

    def __init__(self, holder: Node, nodes: dict[str, Node], variables: dict[str, str]) -> None:
        self.holder, self.nodes, self.variables = holder, nodes, variables
        self.warning = ""
        self._matched = holder.children[0].item()

    def node(self, name: str) -> Node:
        """The node of a name, which may have been taken out of the tree."""
        if name not in self.nodes:
            cause = f"this match names no node {quoted(name)}"
            raise InputError(f"{cause}; put `if exists {name}` before the operation")
        return self.nodes[name]

    def placed(self, name: str) -> tuple[Node, Node]:
        """The node of a name, and its parent."""
        if (parent := (node := self.node(name)).parent) is None:
            raise InputError(f"an earlier operation took {quoted(name)} out of the tree")
        return node, parent

    def made(self, source: str | Template) -> Node:
        """A copy of a named node; or a template's nodes, which get their names."""
        if isinstance(source, str):
            return Node(self.node(source).item())
        top = Node(source.item)
        self.nodes |= {name: top.below(path) for name, path in source.names.items()}
        return top

    def rename(self, old: Node, new: Node) -> None:
        """Let the names of a template's node that is left out stand for the node in its place."""
        self.nodes |= {name: new for name, node in self.nodes.items() if node is old}

    def fresh_index(self) -> int:
        """A number above all the indices that the tree has, or had when it matched."""
        labels: list[str] = []
        for item in (self._matched, self.holder.item()):
            if isinstance(item, str):
                labels.append(item)
            else:
                labels += [node.label for node in item.nodes()] + item.words()
        found = filter(None, map(_INDEX.search, labels))
        return 1 + max((int(index[1]) for index in found), default=0)


Operation = Callable[[Site], None]


def delete(names: Sequence[str], site: Site) -> None:
    """Remove nodes with all that is below them."""
    for name in names:
        site.node(name).give_way()


def prune(names: Sequence[str], site: Site) -> None:
    """Remove nodes, and then the nodes above that are left with no children."""
    for node in map(site.node, names):
        parent = node.parent
        node.give_way()
        _prune_childless(parent)


def excise(top_name: str, bottom_name: str, site: Site) -> None:
    """Put the children of the bottom node in the place of the top one."""
    (top, parent), bottom = site.placed(top_name), site.node(bottom_name)
    if not bottom.is_within(top):
        raise InputError(f"{quoted(top_name)} does not dominate {quoted(bottom_name)}")
    if parent is site.holder and bottom.children[1:]:
        site.warning = "a root with several children was excised, so its tree is dropped"
        top.give_way()
    else:
        top.give_way(bottom.take_children())


def relabel(name: str, new_label: Callable[[str, Site], str], site: Site) -> None:
    """Give a node what a function makes of its label."""
    node = site.node(name)
    node.relabel(writable(new_label(str(node.label), site)))


def insert(source: str | Template, position: Position, site: Site) -> None:
    """Add a copy of a node, or a new tree."""
    new = site.made(source)
    parent, place = _located(position, site)
    parent.splice(place, place, [new])


def move(name: str, position: Position, prunes: bool, site: Site) -> None:
    """Take a node out, and put it at a position in the tree that is left."""
    node = site.node(name)
    if site.node(position.name).is_within(node):
        raise InputError(f"{quoted(name)} cannot be moved into or beside itself")
    old_parent = node.parent
    node.give_way()
    parent, place = _located(position, site)
    parent.splice(place, place, [node])
    if prunes:
        _prune_childless(old_parent)


def replace(name: str, sources: Sequence[str | Template], site: Site) -> None:
    """Put copies of nodes, or new trees, in a node's place."""
    node, parent = site.placed(name)
    if parent is site.holder and sources[1:]:
        raise InputError("the root cannot be replaced by several trees")
    node.give_way([site.made(source) for source in sources])


def create_subtree(template: Template, first_name: str, last_name: str, site: Site) -> None:
    """Put a row of sisters under the foot of a new tree, which takes their place."""
    (first, parent), (last, other_parent) = site.placed(first_name), site.placed(last_name)
    if parent is not other_parent:
        raise InputError(f"{quoted(first_name)} and {quoted(last_name)} are not sisters")
    start, end = sorted(map(parent.children.index, (first, last)))
    top, foot = _with_foot(template, site)
    foot.splice(0, 0, parent.splice(start, end + 1, [top]))


def adjoin(template: Template, name: str, site: Site) -> None:
    """Put a new tree in a node's place, with the node's children under its foot."""
    target, _ = site.placed(name)
    top, foot = _with_foot(template, site)
    foot.splice(0, 0, target.take_children())
    target.give_way([top])


def adjoin_to_head(template: Template, name: str, site: Site) -> None:
    """Adjoin a tree, and keep the node as that tree's root."""
    target = site.node(name)
    top, foot = _with_foot(template, site)
    foot.splice(0, 0, target.take_children())
    target.splice(0, 0, top.take_children())
    site.rename(top, target)


def adjoin_to_foot(template: Template, name: str, site: Site) -> None:
    """Adjoin a tree, and keep the node as that tree's foot."""
    target, _ = site.placed(name)
    top, foot = _with_foot(template, site)
    if foot is not top:
        target.give_way([top])
        foot.give_way([target])
    site.rename(foot, target)


def coindex(names: Sequence[str], site: Site) -> None:
    """Add one new index to the labels of some nodes."""
    index = site.fresh_index()
    for node in map(site.node, names):
        node.relabel(f"{node.label}-{index}")


def if_exists(name: str, is_wanted: bool, operation: Operation, site: Site) -> None:
    """Do an operation only if a node has a name, or only if none has."""
    if (name in site.nodes) == is_wanted:
        operation(site)


def in_turn(operations: Sequence[Operation], site: Site) -> None:
    """Do operations, until no tree is left."""
    for operation in operations:
        if site.holder.children:
            operation(site)


def substituted(regex: Any, pieces: Sequence[tuple[str, Any]], label: str, site: Site) -> str:
    """A label with each match replaced. A piece is text, or a $group, =node or %variable."""

    def text(kind: str, value: Any, match: Any) -> str:
        if kind == "=":
            return site.node(value).label
        if kind == "%":
            return site.variables.get(value, "")
        return (match[value] or "") if kind == "$" else str(value)

    return str(regex.replace_all(label, lambda match: "".join(text(*p, match) for p in pieces)))


def writable(label: str) -> str:
    """A label as it can stand in brackets."""
    if not label:
        raise InputError("a label cannot be empty; `prune` and `excise` remove nodes")
    return re.sub(r"[\t-\r\x1c- ]", "_", escape(label))


def _with_foot(template: Template, site: Site) -> tuple[Node, Node]:
    top = site.made(template)
    return top, top.below(template.foot or ())


def _prune_childless(node: Node | None) -> None:
    while node and not node.children:
        parent = node.parent
        node.give_way()
        node = parent


def _located(position: Position, site: Site) -> tuple[Node, int]:
    relation, name = position
    if relation[0] == "$":
        node, parent = site.placed(name)
        if parent is site.holder:
            raise InputError(f"{quoted(name)} is the root, which can have no sister")
        return parent, parent.children.index(node) + (relation == "$-")
    parent = site.node(name)
    count, nth = len(parent.children), int(relation[1:])
    place = count + 1 + nth if relation[1] == "-" else nth - 1
    if place > count:
        raise InputError(f"{quoted(name)} has too few children for the position {relation}")
    return parent, max(place, 0)
