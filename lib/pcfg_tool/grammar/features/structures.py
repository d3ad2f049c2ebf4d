"""Feature structures, and their unification.

At rest a structure is frozen: nested tuples, equal exactly when the structures are. To be unified
it is thawed into nodes, which are merged in place as in union-find, and frozen again.
"""

from collections.abc import Iterable

NAME, SLASH, LENGTH = "(name)", "(slash)", "(length)"
TRUE, FALSE = "(+)", "(-)"
DEEPEST, LARGEST = 100, 5000

# An atom; the number of a variable, or of a structure met before; or (number, features).
Frozen = str | int | tuple[int, tuple[tuple[str, "Frozen"], ...]]


class TooDeep(Exception):
    """Structures are nested more than DEEPEST levels, or have more than LARGEST parts."""


class Node:
    """A structure, or a variable if `features` is None. Once merged, it stands for `forward`."""

    __slots__ = ("features", "forward")

    def __init__(self, features: "dict[str, Value] | None" = None) -> None:
        self.features = features
        self.forward: Value | None = None


Value = str | Node


def resolved(value: Value) -> Value:
    """What a value has been merged into."""
    while type(value) is Node and value.forward is not None:
        value = value.forward
    return value


def unify(one: Value, other: Value) -> bool:
    """Merge two values in place. After a failure both are spoilt."""
    one, other = resolved(one), resolved(other)
    if one == other:
        return True
    if isinstance(other, Node) and other.features is None:
        other.forward = one
        return True
    if isinstance(one, str):
        return False
    if one.features is None:
        one.forward = other
        return True
    if isinstance(other, str) or other.features is None:
        return False
    # A category with no slash has no gap; any other missing feature is merely unknown.
    if any((name in one.features) != (name in other.features) for name in (SLASH, LENGTH)):
        return False
    other.forward = one
    shared = [(one.features.setdefault(name, v), v) for name, v in other.features.items()]
    return all(known == value or unify(known, value) for known, value in shared)


def unifies(one: Frozen, other: Frozen) -> bool:
    """Whether two values that share nothing could be merged."""
    return unify(thaw([one])[0], thaw([other])[0])


def freeze(values: Iterable[Value]) -> tuple[Frozen, ...]:
    """Some values that may share parts. Nodes are numbered in the order they are met."""
    numbers: dict[Node, int] = {}

    def frozen(value: Value, depth: int) -> Frozen:
        value = resolved(value)
        if isinstance(value, str):
            return value
        if value in numbers:
            return numbers[value]
        number = numbers[value] = len(numbers)
        if value.features is None:
            return number
        if depth > DEEPEST or number > LARGEST:
            raise TooDeep
        features = sorted(value.features.items())
        return number, tuple(
            [(name, v if type(v) is str else frozen(v, depth + 1)) for name, v in features]
        )

    return tuple([frozen(value, 0) for value in values])


def thaw(values: Iterable[Frozen]) -> list[Value]:
    """The reverse of `freeze`, with fresh nodes."""
    nodes: list[Node] = []

    def thawed(value: Frozen) -> Value:
        if isinstance(value, str):
            return value
        if isinstance(value, int):
            if value == len(nodes):
                nodes.append(Node())
            return nodes[value]
        nodes.append(node := Node())
        node.features = {name: v if type(v) is str else thawed(v) for name, v in value[1]}
        return node

    return [thawed(value) for value in values]
