"""How a trace writes symbols, rules and weights."""

import math
from functools import cache

from pcfg_tool.grammar.conventions import show_weight
from pcfg_tool.grammar.rules import Child, Rule, Word, show_child
from pcfg_tool.parsers.traces.stream import Dotted, Inference, Item, Measure, Use
from pcfg_tool.trees.sentences import label_as_written, unescape


class Spelling:
    """With `is_typeset`, as on a slide: with → and ε, brackets as brackets, and more digits.

    With a `log_base`, weights are written as logarithms, which add up.
    """

    def __init__(
        self, is_typeset: bool, measure: Measure = "plain", log_base: float | None = None
    ) -> None:
        self.arrow = "→" if is_typeset else "->"
        self.measure = measure
        self._is_typeset, self._log_base = is_typeset, log_base
        self._digits = 6 if is_typeset or measure == "sum" else 4
        self.child = cache(self._child)

    def word(self, word: Word) -> str:
        """A word of the sentence, with no quotes."""
        return unescape(word.text) if self._is_typeset else word.text

    def rule(self, rule: Rule) -> str:
        """`VP -> 'gave' NP NP`."""
        return f"{self.child(rule[0])} {self.right_side(rule)}"

    def right_side(self, rule: Rule) -> str:
        """`-> 'gave' NP NP`."""
        children = list(map(self.child, rule[1])) or ["ε"] * self._is_typeset
        return " ".join([self.arrow, *children])

    def use(self, use: Use) -> str:
        """A rule, with `NP=ε` for a child that stays empty."""
        if all(use.is_solid):
            return self.rule(use.rule)
        children = zip(map(self.child, use.rule[1]), use.is_solid)
        shown = (child if is_solid else f"{child}=ε" for child, is_solid in children)
        return " ".join([self.child(use.rule[0]), self.arrow, *shown])

    def dotted(self, item: Dotted) -> str:
        """`VP -> V • NP`."""
        children = list(map(self.child, item.rule[1]))
        children.insert(item.dot, "•")
        return " ".join([self.child(item.rule[0]), self.arrow, *children])

    def item(self, item: Item) -> str:
        """`NP [1,3]`."""
        return f"{self.child(item.symbol)} [{item.start},{item.end}]"

    def way(self, step: Inference) -> str:
        """`-> V NP PP @2,3`: a rule's right side, and the points where its children meet."""
        assert step.rule
        splits = ",".join(str(part.start) for part in step.parts[1:])
        return self.right_side(step.rule) + f" @{splits}" * bool(splits)

    def value(self, value: float) -> str:
        """An item's weight or count; nothing if the measure is plain."""
        if self.measure == "count":
            return "∞" if value == math.inf else str(value)
        return "" if self.measure == "plain" else self.weight(value)

    def weight(self, log_weight: float) -> str:
        """A weight, given its natural logarithm."""
        return show_weight(log_weight, self._log_base, self._log_base is None, self._digits)

    def product(self, step: Inference) -> str:
        """`0.6 · 0.6 · 0.14 = 0.0504`, for one way to build an item."""
        factors = step.factors[1:] if self.measure == "count" else step.factors
        if self.measure == "plain" or len(factors) < 2:
            return self.value(step.product)
        times = " + " if self._log_base and self.measure != "count" else " · "
        return f"{times.join(map(self.value, factors))} = {self.value(step.product)}"

    def _child(self, child: Child) -> str:
        if isinstance(child, Word):
            return show_child(Word(self.word(child)))
        return label_as_written(show_child(child))
