"""Earley's item sets, on whole rules with a dot."""

from collections.abc import Iterator
from itertools import count

from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.traces.stream import Dotted


def items(task: Task, is_textbook: bool = False) -> Iterator[Dotted]:
    """Each item, set by set.

    The textbook starts from `S' -> • S`, and predicts every rule. Otherwise a rule for a single
    word is predicted only if that word comes next.
    """
    by_parent: dict[Child, list[Rule]] = {}
    for rule in task.rules:
        by_parent.setdefault(rule[0], []).append(rule)

    def predictions(symbol: Child, *asker: int) -> list[Dotted]:
        return [
            Dotted("predict", 0, rule, 0, position, position, asker)
            for rule in by_parent.get(symbol, ())
            if is_textbook or rule[1] == (word,) or [*map(type, rule[1])] != [Word]
        ]

    numbers = count(1)
    waiting: list[dict[Child, list[Dotted]]] = []
    scanned = [Dotted("start", 0, (_top(task), (task.start,)), 0, 0, 0)]
    for position, word in enumerate([*task.sentence, None]):
        agenda, scanned = scanned if position or is_textbook else predictions(task.start), []
        waiting.append({})
        known: set[tuple[Rule, int, int]] = set()
        empty: dict[Child, Dotted] = {}
        for item in agenda:  # which grows meanwhile
            if (item.rule, item.dot, item.origin) in known:
                continue
            known.add((item.rule, item.dot, item.origin))
            yield (item := item._replace(number=next(numbers)))
            if item.wanted is None:
                finished = waiting[item.origin].get(item.rule[0], [])
                agenda += [_advanced(other, position, item) for other in finished]
                if item.origin == position:
                    empty.setdefault(item.rule[0], item)
            elif item.wanted == word:
                scanned.append(_advanced(item, position + 1))
            else:
                if item.wanted not in waiting[position]:
                    agenda += predictions(item.wanted, item.number)
                waiting[position].setdefault(item.wanted, []).append(item)
                if item.wanted in empty:
                    agenda.append(_advanced(item, position, empty[item.wanted]))


def _top(task: Task) -> str:
    """`S'`, with more primes if the grammar has that symbol."""
    taken = {symbol for parent, children in task.rules for symbol in (parent, *children)}
    return next(top for n in count(1) if (top := task.start + "'" * n) not in taken)


def _advanced(item: Dotted, position: int, child: Dotted | None = None) -> Dotted:
    """The item with its dot past a complete child, or else past a word."""
    action = "complete" if child else "scan"
    sources = (item.number, child.number) if child else (item.number,)
    return Dotted(action, 0, item.rule, item.dot + 1, item.origin, position, sources)
