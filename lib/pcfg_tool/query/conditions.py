"""The parts of a pattern. Each is a condition on a node, and is put to a whole set of them at once.

One that gives a name to a node, or a text to a variable, may hold in several ways. A way is its
bindings and the nodes for which it holds. Ways that the rest of the pattern cannot tell apart are
merged, so their number depends only on how many names are awaited at the same time.
"""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError
from pcfg_tool.query.heads import mark_heads
from pcfg_tool.query.labels import Description, Reading
from pcfg_tool.query.nodes_kernel import Axis, Filter, Index, Nodes, Test
from pcfg_tool.query.order import in_tregex_order
from pcfg_tool.query.relations import Step

Bindings = Mapping[str, int | str]  # a name's node; a variable's text, under `%` and its name
Way = tuple[Bindings, Nodes]
_MOST_WORK = 400_000_000  # for one tree, in nodes visited
_STEP_COST = 1000  # beside those
_LABELS_KEPT = 256
_MOST_NESTED = 20  # generators in one conjunction
_HEAD = Axis.HEAD


class Trial:
    """One pattern on one tree. `awaited` has, for a name, the last place that needs it.

    The `wanted` names are bound too, but only so that each node's first way shows them.
    """

    __slots__ = ("_work", "awaited", "head_rules", "index", "plain")

    def __init__(
        self,
        index: Index,
        awaited: Mapping[str, int],
        head_rules: HeadRules,
        wanted: Collection[str] = (),
    ) -> None:
        self.index, self.awaited, self._work = index, awaited, 0
        self.head_rules = head_rules
        self.plain: Trial | None = None  # this trial with no wanted names, if it has any
        if wanted:
            self.awaited = {**dict.fromkeys(wanted, -1), **awaited}
            self.plain = Trial(index, awaited, head_rules)

    def charge(self) -> None:
        """Count a step that is taken for each way."""
        if self.plain and not self.plain.awaited:
            return  # first ways alone are few
        self._work += self.index.size + _STEP_COST
        if self._work > _MOST_WORK:
            cause = "the pattern's names can be given to this tree's nodes in too many ways"
            raise InputError(f"{cause}; describe those nodes more closely, or refer to fewer")

    def awaited_of(self, bindings: Bindings, place: int) -> frozenset[tuple[str, int | str]]:
        """The bindings that are still needed after a place in the pattern."""
        return frozenset(b for b in bindings.items() if self.awaited.get(b[0], -1) >= place)

    def merged(self, ways: Iterable[Way], place: int) -> Iterator[Way]:
        """Keep each node's first way, of those that agree on what is awaited after `place`."""
        covered: dict[frozenset[tuple[str, int | str]], Nodes] = {}
        for bindings, nodes in ways:
            key = self.awaited_of(bindings, place)
            earlier = covered.get(key)
            if fresh := nodes - earlier if earlier else nodes:
                covered[key] = fresh | earlier if earlier else fresh
                yield bindings, fresh


class Condition:
    """A subclass has `narrow`, if it binds nothing, or `ways`, or both for speed."""

    binds: frozenset[str] = frozenset()

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        """The nodes, of some, for which the condition holds in some way."""
        found = Nodes(trial.index)
        for _, some in self.ways(nodes, bindings, trial):
            found |= some
        return found

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterable[Way]:
        """How it holds for some of the nodes."""
        found = self.narrow(nodes, bindings, trial)
        return [(bindings, found)] if found else []

    def filter(self) -> Filter:
        """`narrow` in the kernel, for a pattern with no references or variables."""
        return Filter(Test.ALL_OF)

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        """How it holds for one node, with all names bound, in the order in which Tregex tries."""
        if self.narrow(trial.index.of([node]), bindings, trial):
            yield bindings

    def binds_any(self, awaited: Container[str]) -> bool:
        """Whether its ways need to be told apart."""
        return any(name in awaited for name in self.binds)


class Labelled(Condition):
    """`NP|VP`, `/^N/`, `!@S`."""

    def __init__(self, description: Description) -> None:
        self._description = description

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        return self._description.among(nodes)

    def filter(self) -> Filter:
        return Filter(Test.LABELLED, verdicts=self._description.verdicts)


class IsRoot(Condition):
    """`_ROOT_`."""

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        return nodes & trial.index.of([0])

    def filter(self) -> Filter:
        return Filter(Test.IS_ROOT)


class IsLeaf(Condition):
    """What `<<<` asks beside dominance."""

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        return nodes & trial.index.leaves()

    def filter(self) -> Filter:
        return Filter(Test.IS_LEAF)


class Same(Condition):
    """`=name` alone: the node that has this name."""

    def __init__(self, name: str) -> None:
        self._name = name

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        named = bindings.get(self._name)
        return nodes & trial.index.of([named] if isinstance(named, int) else [])


class Alike(Condition):
    """`~name`: a node with the label of the one that has this name."""

    def __init__(self, name: str, reading: Reading) -> None:
        self._name, self._reading = name, reading
        self._like = lru_cache(_LABELS_KEPT)(lambda label: Description([label], [], reading))

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        if not isinstance(named := bindings.get(self._name), int):
            return Nodes(trial.index)
        label = self._reading.part(trial.index.label(named))
        return self._like(label).among(nodes)


class Named(Same):
    """`=name` after a description: it gives the name, unless a node has that already."""

    def __init__(self, name: str) -> None:
        self._name, self.binds = name, frozenset([name])

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        return super().narrow(nodes, bindings, trial) if self._name in bindings else nodes

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterator[Way]:
        if self._name in bindings or self._name not in trial.awaited:
            yield from super().ways(nodes, bindings, trial)
            return
        for number in nodes:
            trial.charge()
            yield {**bindings, self._name: number}, trial.index.of([number])

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        if bindings.get(self._name, node) == node:
            yield {**bindings, self._name: node}


class Captured(Condition):
    """`#1%variable`: a group's text is the variable's. A group that took no part sets none."""

    def __init__(self, description: Description, group: int, variable: str) -> None:
        self._description, self._group, self._variable = description, group, variable
        self.binds = frozenset([variable])

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterator[Way]:
        by_text: dict[str | None, list[int]] = {}
        for number in nodes:
            text = self._description.captured(trial.index.label(number), self._group)
            by_text.setdefault(text, []).append(number)
        for text, numbers in by_text.items():
            trial.charge()
            if bindings.get(self._variable, text) == text:
                sets_it = text is not None and self._variable in trial.awaited
                new = {self._variable: text or ""} if sets_it else {}
                yield {**bindings, **new}, trial.index.of(numbers)

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        text = self._description.captured(trial.index.label(node), self._group)
        if bindings.get(self._variable, text) == text:
            yield bindings if text is None else {**bindings, self._variable: text}


class Relation(NamedTuple):
    """Some steps, and for a chain such as `<+(VP)` the nodes that it may pass."""

    steps: Sequence[Step]
    chain: Condition | None = None

    def from_(self, nodes: Nodes, is_converse: bool, trial: Trial) -> Nodes:
        """Where it leads from some nodes."""
        found = None
        for axis, nth, is_back, repeats in self.steps:
            if axis is _HEAD:
                mark_heads(trial.head_rules, trial.index)
            through = trial.index.everything() if repeats else None
            if through and self.chain:
                through = self.chain.narrow(through, {}, trial)
            reached = nodes.step(axis, nth, is_back != is_converse, through)
            found = found | reached if found else reached
        return found or Nodes(trial.index)


class Related(Condition):
    """`< B`: go to all the nodes in this relation, try B there, and come back."""

    def __init__(self, relation: Relation, target: Condition) -> None:
        self._relation, self._follow = relation, relation.from_
        self._target, self.binds = target, target.binds

    def filter(self) -> Filter:
        steps, chain = self._relation
        return Filter(
            Test.RELATED, [part.filter() for part in (self._target, chain) if part], steps
        )

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        if bindings:
            trial.charge()
        found = nodes and self._target.narrow(self._follow(nodes, False, trial), bindings, trial)
        return found and nodes & self._follow(found, True, trial)

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterator[Way]:
        trial.charge()
        targets = self._follow(nodes, False, trial)
        if trial.plain:
            targets = self._target.narrow(targets, bindings, trial.plain)
        takes_first = trial.plain and not self.binds_any(trial.plain.awaited)
        if takes_first:
            nodes &= self._follow(targets, True, trial)
        for more, found in self._target.ways(targets, bindings, trial):
            if reached := nodes & self._follow(found, True, trial):
                yield more, reached
            if takes_first and not (nodes := nodes - reached):
                return

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        trial.charge()
        index, (steps, chain) = trial.index, self._relation
        targets = self._target.narrow(self._follow(index.of([node]), False, trial), bindings, trial)
        if self.binds:
            for target in in_tregex_order(targets, node, steps, bool(chain), index):
                yield from self._target.in_order(target, bindings, trial)
        elif targets:
            yield bindings


class Not(Condition):
    """`!< B`. What it binds stays inside."""

    def __init__(self, inner: Condition) -> None:
        self._inner = inner

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        return nodes - self._inner.narrow(nodes, bindings, trial)

    def filter(self) -> Filter:
        return Filter(Test.NOT, [self._inner.filter()])


class Maybe(Condition):
    """`?< B`: it binds where it can."""

    def __init__(self, inner: Condition) -> None:
        self._inner, self.binds = inner, inner.binds

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        return nodes

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterator[Way]:
        others = nodes
        for more, found in self._inner.ways(nodes, bindings, trial):
            others -= found
            yield more, found
        if others:
            yield bindings, others

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        ways = self._inner.in_order(node, bindings, trial)
        yield next(ways, bindings)
        yield from ways


class AnyOf(Condition):
    """`|` and `||`."""

    def __init__(self, parts: Sequence[Condition]) -> None:
        self._parts, self.binds = parts, frozenset().union(*(part.binds for part in parts))

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        others = nodes
        for part in self._parts:
            others = others and others - part.narrow(others, bindings, trial)
        return nodes - others

    def filter(self) -> Filter:
        return Filter(Test.ANY_OF, [part.filter() for part in self._parts])

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterator[Way]:
        for part in self._parts:
            yield from part.ways(nodes, bindings, trial)

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        for part in self._parts:
            yield from part.in_order(node, bindings, trial)


class AllOf(Condition):
    """Conditions from left to right, each with the place where it ends. With none, this is `__`."""

    def __init__(self, parts: Sequence[tuple[Condition, int]] = ()) -> None:
        self.parts, self.binds = parts, frozenset().union(*(part.binds for part, _ in parts))

    def filter(self) -> Filter:
        return Filter(Test.ALL_OF, [part.filter() for part, _ in self.parts])

    def narrow(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Nodes:
        if self.binds and self.binds_any(trial.awaited):
            return super().narrow(nodes, bindings, trial)
        for part, _ in self.parts:
            nodes = nodes and part.narrow(nodes, bindings, trial)
        return nodes

    def ways(self, nodes: Nodes, bindings: Bindings, trial: Trial) -> Iterable[Way]:
        ways: Iterable[Way] = [(bindings, nodes)] if nodes else []
        for count, (part, end) in enumerate(self.parts, 1):
            ways = _going_on(ways, part, trial)
            if part.binds_any(trial.awaited):
                ways = trial.merged(ways, end)
            if count % _MOST_NESTED == 0:
                ways = list(ways)
        return ways

    def in_order(self, node: int, bindings: Bindings, trial: Trial) -> Iterator[Bindings]:
        """Backtracking, which never goes on twice from ways that the rest cannot tell apart."""
        waiting: list[Iterator[Bindings]] = [iter([bindings])]
        seen: set[tuple[int, frozenset[tuple[str, int | str]]]] = set()
        while waiting:
            done = len(waiting) - 1
            if (way := next(waiting[-1], None)) is None:
                waiting.pop()
            elif done == len(self.parts):
                yield way
            elif (key := (done, trial.awaited_of(way, self.parts[done - 1][1]))) not in seen:
                seen.add(key)
                part, end = self.parts[done]
                matters = any(trial.awaited.get(name, -1) >= end for name in part.binds)
                waiting.append(islice(part.in_order(node, way, trial), None if matters else 1))


def _going_on(ways: Iterable[Way], part: Condition, trial: Trial) -> Iterator[Way]:
    """Lazily, since a caller may need only the first."""
    binds = part.binds_any(trial.awaited)
    for bindings, nodes in ways:
        if binds:
            yield from part.ways(nodes, bindings, trial)
        elif found := part.narrow(nodes, bindings, trial):
            yield bindings, found
