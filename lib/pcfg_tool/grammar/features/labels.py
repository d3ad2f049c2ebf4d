"""Spell a category as a tree's label, without spaces or round brackets: `VP[NUM=sg,-AUX]/NP`."""

from collections import Counter
from collections.abc import Callable, Sequence

from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.features.structures import (
    FALSE,
    LENGTH,
    NAME,
    SLASH,
    TRUE,
    Frozen,
    Node,
    Value,
    freeze,
    thaw,
)
from pcfg_tool.grammar.rules import Rule, Word
from pcfg_tool.trees.sentences import escape

ANY = "?"  # in place of a name that is missing or a variable
_SIGNS = {TRUE: "+", FALSE: "-"}


def label(category: Frozen) -> str:
    """Unknown values are left out. A shared part has a number, and is spelled out once."""
    [root] = thaw([category])
    uses: Counter[Node] = Counter()
    agenda = [root]
    while agenda:
        if isinstance(node := agenda.pop(), Node):
            uses[node] += 1
            agenda += node.features.values() if node.features and uses[node] == 1 else []
    numbers: dict[Node, int] = {}

    def is_unknown(value: Value) -> bool:
        return isinstance(value, Node) and value.features is None and uses[value] == 1

    def spelled(value: Value) -> str:
        if isinstance(value, str):
            return _SIGNS.get(value) or escape("_".join(tokens(value)))
        if value in numbers:
            return f"?{numbers[value]}"
        if uses[value] == 1:
            return "?" if value.features is None else structure(value.features)
        mark = f"?{numbers.setdefault(value, len(numbers) + 1)}"
        return mark if value.features is None else f"{mark}:{structure(value.features)}"

    def structure(features: dict[str, Value]) -> str:
        if LENGTH in features:
            items = [spelled(features[str(at)]) for at in range(len(features) - 1)]
            return f"[{','.join(items)}]"
        name = spelled(features[NAME]) if NAME in features else ""
        inside = ",".join(
            _SIGNS[value] + feature if value in _SIGNS else f"{feature}={spelled(value)}"
            for feature, value in features.items()
            if feature not in (NAME, SLASH) and not is_unknown(value)
        )
        gap = f"/{spelled(features[SLASH])}" if SLASH in features else ""
        return (f"{name}[{inside}]" if inside or not name else name) + gap

    return spelled(root)


def labelled(rule: Sequence[Frozen], spell: Callable[[Frozen], str] = label) -> Rule:
    """A rule with each category spelled on its own."""
    parent, *children = (freeze([value])[0] for value in thaw(rule))
    return spell(parent), tuple(Word(c) if isinstance(c, str) else spell(c) for c in children)


def skeleton(rule: Sequence[Frozen]) -> Rule:
    """A rule with its categories' names alone."""
    return labelled(rule, _name)


def _name(category: Frozen) -> str:
    name = dict(category[1]).get(NAME) if isinstance(category, tuple) else None
    return name if isinstance(name, str) else ANY
