"""Apply rules to categories, one child at a time, unifying as seldom as possible.

Equal categories are one object, and so are equal remainders of rules, so each pair is unified once
however often it meets. Most pairs never get that far: their atoms, kept as bits, show a clash.
"""

from typing import Generic, TypeVar

from pcfg_tool.grammar.features.notation import FeatureRule
from pcfg_tool.grammar.features.structures import (
    NAME,
    SLASH,
    Frozen,
    Node,
    Value,
    freeze,
    thaw,
    unify,
)

Item = TypeVar("Item")
_LEVELS_CHECKED = 3


class Category:
    """A category or a word, with one bit for each path that it fixes and one for the atom there."""

    __slots__ = ("atoms", "frozen", "name", "paths")

    def __init__(self, frozen: Frozen, name: str | None, paths: int, atoms: int) -> None:
        self.frozen = frozen
        self.name = name  # None if it is a variable
        self.paths = paths
        self.atoms = atoms

    def may_match(self, other: "Category") -> bool:
        """False if some path has different atoms in the two."""
        return (self.paths & other.paths).bit_count() == (self.atoms & other.atoms).bit_count()


class Shelves(Generic[Item]):
    """Things filed under categories, to be found by the categories that may match those."""

    def __init__(self) -> None:
        self._by_name: dict[str | None, dict[Category, list[Item]]] = {}

    def add(self, category: Category, item: Item) -> None:
        """File one thing."""
        self._by_name.setdefault(category.name, {}).setdefault(category, []).append(item)

    def matching(self, wanted: Category) -> list[Item]:
        """All that may match."""
        names = self._by_name if wanted.name is None else (wanted.name, None)
        return [
            item
            for name in names
            for category, items in self._by_name.get(name, {}).items()
            if wanted.may_match(category)
            for item in items
        ]


class State:
    """A rule's parent and the children still to find, as the children so far have left them."""

    __slots__ = ("after", "is_complete", "next", "rest")

    def __init__(self, rest: FeatureRule, following: Category) -> None:
        self.rest = rest
        self.is_complete = len(rest) == 1
        self.next = following  # the parent, once no child is left
        self.after: dict[Category, State | None] = {}


class Matcher:
    """The categories and states met so far."""

    def __init__(self) -> None:
        self._categories: dict[Frozen, Category] = {}
        self._states: dict[FeatureRule, State] = {}
        self._path_bits: dict[tuple[str, str], int] = {}
        self._atom_bits: dict[tuple[str, str, str], tuple[int, int]] = {}

    def __len__(self) -> int:
        return len(self._states)

    def category(self, frozen: Frozen) -> Category:
        """The one object for a category that was frozen on its own, or for a word."""
        if (known := self._categories.get(frozen)) is None:
            if isinstance(frozen, tuple):
                name = dict(frozen[1]).get(NAME)
                paths, atoms = self._bits(frozen, "", _LEVELS_CHECKED)
                known = Category(frozen, name if isinstance(name, str) else None, paths, atoms)
            else:
                known = Category(frozen, f"'{frozen}", 0, 0)
            self._categories[frozen] = known
        return known

    def state(self, rest: FeatureRule, values: list[Value] | None = None) -> State:
        """The one object for the rest of a rule. `values` is the same thawed, if at hand."""
        if (known := self._states.get(rest)) is None:
            following = rest[:1] if len(rest) == 1 else freeze((values or thaw(rest))[1:2])
            known = self._states[rest] = State(rest, self.category(following[0]))
        return known

    def advance(self, state: State, child: Category) -> State | None:
        """The state after one more child, if that child fits."""
        if child not in state.after:
            values = thaw(state.rest)
            fits = unify(values.pop(1), thaw([child.frozen])[0])
            state.after[child] = self.state(freeze(values), values) if fits else None
        return state.after[child]

    def _bits(self, frozen: Frozen, path: str, levels: int) -> tuple[int, int]:
        if not (levels and isinstance(frozen, tuple)):
            return 0, 0
        paths, atoms = self._bit_pair(path, "has a gap", str(SLASH in dict(frozen[1])))
        for name, value in frozen[1]:
            if type(value) is str:
                pair = self._atom_bits.get((path, name, value)) or self._bit_pair(path, name, value)
            else:
                pair = self._bits(value, f"{path} {name}", levels - 1)
            paths, atoms = paths | pair[0], atoms | pair[1]
        return paths, atoms

    def _bit_pair(self, path: str, name: str, atom: str) -> tuple[int, int]:
        path_bit = self._path_bits.setdefault((path, name), 1 << len(self._path_bits))
        return self._atom_bits.setdefault((path, name, atom), (path_bit, 1 << len(self._atom_bits)))


def instantiated(rule: FeatureRule, children: list[Category]) -> FeatureRule:
    """A rule with its variables set by some children that fit it."""
    copies: dict[Node, Node] = {}

    def with_same_variables(value: Value) -> Value:
        if isinstance(value, str) or value.features is None:
            return value
        if value not in copies:
            copy = copies[value] = Node()
            copy.features = {name: with_same_variables(v) for name, v in value.features.items()}
        return copies[value]

    values = thaw(rule)
    as_written = [with_same_variables(value) for value in values]
    for value, child in zip(values[1:], children):
        unify(value, thaw([child.frozen])[0])
    return freeze(as_written)
