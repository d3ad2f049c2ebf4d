"""The data of the page of steps: a record for each sentence."""

import math
from itertools import takewhile

from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.grammar.symbols import is_weighted
from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Dotted, Inference, Item, Move, Step, Trace
from pcfg_tool.report.drawing.pages.assembly import record
from pcfg_tool.report.glyphs import shown, shown_label

_MOST_RULES = 300  # of a larger grammar, the page lists only the rules that it uses


def sentence_record(trace: Trace) -> str:
    """The words, the rules and the steps. A word is a list of one string, and a label a string."""
    task, remarks = trace.task, list(trace.remarks)
    deepest = 50 + 10 * len(task.sentence)  # only a runaway goes further
    steps = list(takewhile(lambda s: not isinstance(s, Move) or s.depth <= deepest, trace.steps))
    if len(steps) < len(trace.steps) and not remarks:
        remarks.append(f"the page ends at a depth of {deepest} moves")
    writer = _Writer(trace)
    fields = list(map(writer.step, steps))
    return record(
        {
            "paradigm": trace.paradigm,
            "measure": trace.measure,
            "start": shown_label(task.start),
            "words": [shown(word.text) for word in task.sentence],
            "rules": writer.rules(),
            "steps": fields,
            "remarks": remarks,
        }
    )


class _Writer:
    def __init__(self, trace: Trace) -> None:
        self._weights = trace.task.rules
        self._spelling = Spelling(True, trace.measure, trace.task.log_base)
        listed = self._weights if len(self._weights) <= _MOST_RULES else ()
        self._numbers = {rule: number for number, rule in enumerate(listed)}

    def rules(self) -> list[dict[str, object]]:
        """The rules that the steps have numbered. Earley's start rule is not the grammar's."""
        has_weights = is_weighted(self._weights)
        return [
            {
                "parent": shown_label(rule[0]),
                "children": list(map(_symbol, rule[1])),
                "weight": self._weight(rule) if has_weights and rule in self._weights else "",
                "isAdded": rule not in self._weights,
            }
            for rule in self._numbers
        ]

    def step(self, step: Step) -> dict[str, object]:
        """A step's fields, less those that are empty."""
        fields: dict[str, object] = {"action": step.action}
        rule: Rule | None
        if isinstance(step, Inference):
            rule = step.rule
            fields |= {"item": _item(step.item), "value": self._spelling.value(step.value)}
            if rule:
                parts = list(map(_item, step.parts))
                fields |= {"parts": parts, "product": self._spelling.product(step)}
        elif isinstance(step, Dotted):
            rule = step.rule
            fields |= {"dot": step.dot, "span": [step.origin, step.position], "from": step.sources}
        else:
            rule = step.use.rule if step.use else None
            fields |= {"depth": step.depth, "position": step.position, "why": step.why}
            if step.use and not all(step.use.is_solid):
                fields["isSolid"] = step.use.is_solid
        if rule:
            fields["rule"] = self._numbers.setdefault(rule, len(self._numbers))
        return {name: value for name, value in fields.items() if value != ""}

    def _weight(self, rule: Rule) -> str:
        return self._spelling.weight(math.log(self._weights[rule]))


def _symbol(child: Child) -> object:
    return [shown(child.text)] if isinstance(child, Word) else shown_label(str(child))


def _item(item: Item) -> object:
    return _symbol(item.symbol), item.start, item.end
