"""What is wrong with a feature grammar."""

from collections.abc import Iterator

from pcfg_tool.grammar.faults import Finding, recursion_facts, symbol_faults
from pcfg_tool.grammar.features.expansion import TooManyCategories, expand
from pcfg_tool.grammar.features.labels import label
from pcfg_tool.grammar.features.notation import FeatureGrammar, FeatureRule
from pcfg_tool.grammar.features.structures import NAME, Frozen, freeze, thaw
from pcfg_tool.grammar.rules import Child, Rule, Word, show_rule
from pcfg_tool.grammar.symbols import Productions, deriving, labels_in

_ANY = "?"


def findings(grammar: FeatureGrammar) -> Iterator[Finding]:
    """Symbols are judged by their names; rules and recursion with their features, if that ends."""
    skeletons = [_skeleton(rule) for rule in grammar.rules]
    by_name, start = _joined_to_any(skeletons), str(_name(grammar.start))
    yield from symbol_faults(by_name, start)
    try:
        plain, used = expand(grammar)
    except TooManyCategories:
        text = "they combine in too many ways to follow, so the rest goes by names alone"
        yield Finding("features", text, False)
        yield from recursion_facts(by_name, start)
        return
    productive = deriving(list(by_name))
    for number, (rule, skeleton) in enumerate(zip(grammar.rules, skeletons)):
        if number not in used and productive.issuperset(labels_in(skeleton[1])):
            yield Finding("unproductive", f"no phrases unify with the children of `{_shown(rule)}`")
    productions = plain.productions()
    if start in productive and all(parent != plain.start for parent, _ in productions):
        yield Finding("unproductive", f"no phrase unifies with the start symbol {plain.start}")
    yield from recursion_facts(productions, str(plain.start))


def _name(category: Frozen) -> Child:
    if isinstance(category, str):
        return Word(category)
    name = dict(category[1]).get(NAME) if isinstance(category, tuple) else None
    return name if isinstance(name, str) else _ANY


def _alone(rule: FeatureRule) -> list[Frozen]:
    return [freeze([value])[0] for value in thaw(rule)]


def _skeleton(rule: FeatureRule) -> Rule:
    parent, *children = map(_name, _alone(rule))
    return str(parent), tuple(children)


def _joined_to_any(rules: list[Rule]) -> Productions:
    """A category without a name may stand for any other, as a parent and as a child."""
    productions = dict.fromkeys(rules, 1.0)
    labels = dict.fromkeys(s for rule in rules for s in (rule[0], *labels_in(rule[1])) if s != _ANY)
    if any(parent == _ANY for parent, _ in rules):
        productions |= {(name, (_ANY,)): 1.0 for name in labels}
    if any(_ANY in children for _, children in rules):
        productions |= {(_ANY, (parent,)): 1.0 for parent, _ in rules if parent != _ANY}
    return productions


def _shown(rule: FeatureRule) -> str:
    parent, *children = (Word(c) if isinstance(c, str) else label(c) for c in _alone(rule))
    return show_rule(str(parent), tuple(children))
