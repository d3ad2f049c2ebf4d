"""Earley's item sets, by the algorithm as textbooks have it: on whole rules, with a dot."""

from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.grammar.rules import Child, Rule, Word, show_child
from pcfg_tool.parsers.plain import Task


class Item(NamedTuple):
    """A rule that began at `origin`, and has its children up to the dot."""

    rule: Rule
    dot: int
    origin: int

    @property
    def wanted(self) -> Child | None:
        """The child after the dot."""
        return self.rule[1][self.dot] if self.dot < len(self.rule[1]) else None

    def advanced(self) -> "Item":
        """With the dot moved on."""
        return self._replace(dot=self.dot + 1)

    def __str__(self) -> str:
        children = list(map(show_child, self.rule[1]))
        return " ".join([self.rule[0], "->", *children[: self.dot], "•", *children[self.dot :]])


def item_sets(task: Task) -> Iterator[str]:
    """Each set under a heading, and each item with its span and the step that made it."""
    words = [word.text for word in task.sentence]
    shown = -1
    for position, item, step in items(task):
        if position > shown:
            yield f"Set {position}: {' '.join([*words[:position], '•', *words[position:]])}"
            shown = position
        yield f"  {item!s:<40} {f'[{item.origin},{position}]':<8} {step}"


def items(task: Task) -> Iterator[tuple[int, Item, str]]:
    """Each item with its position and its step. A tag is predicted only with the next word."""
    by_parent: dict[Child, list[Rule]] = {}
    for rule in task.rules:
        by_parent.setdefault(rule[0], []).append(rule)

    def predictions(symbol: Child) -> list[tuple[Item, str]]:
        return [
            (Item(rule, 0, position), "predict")
            for rule in by_parent.get(symbol, ())
            if rule[1] == (word,) or len(rule[1]) != 1 or not isinstance(rule[1][0], Word)
        ]

    waiting: list[dict[Child, list[Item]]] = []
    scanned: list[tuple[Item, str]] = []
    for position, word in enumerate([*task.sentence, None]):
        agenda, scanned = scanned if position else predictions(task.start), []
        waiting.append({})
        known, empty = set[Item](), set[Child]()
        for item, step in agenda:  # which grows meanwhile
            if item in known:
                continue
            known.add(item)
            yield position, item, step
            if item.wanted is None:
                finished = waiting[item.origin].get(item.rule[0], [])
                agenda += [(other.advanced(), "complete") for other in finished]
                if item.origin == position:
                    empty.add(item.rule[0])
            elif item.wanted == word:
                scanned.append((item.advanced(), "scan"))
            else:
                if item.wanted not in waiting[position]:
                    agenda += predictions(item.wanted)
                waiting[position].setdefault(item.wanted, []).append(item)
                if item.wanted in empty:
                    agenda.append((item.advanced(), "complete"))
