"""The cells of a treebank's binarised grammar, which hold too many items for a step each.

The best weights come from the kernel's chart, and each item's rule and split point from arrays.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.traces.spelling import Spelling


def cell_lines(
    task: Task, chart: Chart, symbols: Mapping[str, int], spelling: Spelling
) -> Iterator[str]:
    """A line for each cell with items. A rule has one word, or one or two of the symbols."""
    names = list(map(spelling.child, symbols))
    numbers: dict[object, int] = {label: at for at, label in enumerate(symbols)}
    numbers |= {word: at for at, word in enumerate(dict.fromkeys(task.sentence), len(symbols))}
    rules = sorted(task.rules, key=lambda rule: -len(rule[1]))
    binary = sum(len(children) == 2 for _, children in rules)
    parents, firsts, lasts = np.array([[numbers[s] for s in (p, c[0], c[-1])] for p, c in rules]).T
    weights = np.log([task.rules[rule] for rule in rules])
    sides = list(map(spelling.right_side, rules))
    scores = {}
    for length in range(1, len(task.sentence) + 1):
        for start, end in enumerate(range(length, len(task.sentence) + 1)):
            own = scores[start, end] = np.full(len(numbers), -math.inf)
            own[: len(symbols)] = [chart.score(symbol, start, end) for symbol in symbols.values()]
            if length == 1:
                own[numbers[task.sentence[start]]] = 0
            best, splits = own[firsts], np.zeros(len(rules), int)
            best[:binary] = -math.inf
            for split in range(start + 1, end):
                joined = scores[start, split][firsts[:binary]] + scores[split, end][lasts[:binary]]
                splits[:binary][joined > best[:binary]] = split
                np.maximum(best[:binary], joined, out=best[:binary])
            best += weights
            tops = np.full(len(numbers), -math.inf)
            np.maximum.at(tops, parents, best)
            won = np.flatnonzero((best == tops[parents]) & (best + own[parents] > -math.inf))
            found, first = np.unique(parents[won], return_index=True)
            columns = found, own[found], won[first], splits[won[first]]
            items = ", ".join(
                f"{f'{names[at]} {spelling.value(score)}'.rstrip()} {sides[rule]}"
                + (f" @{split}" if split else "")
                for at, score, rule, split in zip(*(column.tolist() for column in columns))
            )
            if items:
                words = " ".join(map(spelling.word, task.sentence[start:end]))
                yield f"[{start},{end}] {words}: {items}"
