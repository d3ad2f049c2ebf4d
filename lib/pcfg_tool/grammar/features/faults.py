"""What is wrong with a feature grammar."""

from collections.abc import Iterator

from pcfg_tool.grammar.analysis.faults import Finding, recursion_facts, symbol_faults
from pcfg_tool.grammar.features.expansion import TooManyCategories, expand
from pcfg_tool.grammar.features.labels import ANY, labelled, skeleton
from pcfg_tool.grammar.features.notation import FeatureGrammar
from pcfg_tool.grammar.features.slips import slips
from pcfg_tool.grammar.rules import Rule, show_rule
from pcfg_tool.grammar.symbols import Productions, deriving, labels_in


def findings(grammar: FeatureGrammar) -> Iterator[Finding]:
    """Symbols are judged by their names; rules and recursion with their features, if that ends."""
    skeletons = [skeleton(rule) for rule in grammar.rules]
    by_name, start = _joined_to_any(skeletons), skeleton((grammar.start,))[0]
    yield from symbol_faults(by_name, start)
    yield from (Finding("warning", text, False) for text in slips(grammar.mentions))
    try:
        plain, used = expand(grammar)
    except TooManyCategories:
        text = "they combine in too many ways to follow, so the rest goes by names alone"
        yield Finding("features", text, False)
        yield from recursion_facts(by_name, start)
        return
    productive = deriving(list(by_name))
    for number, (rule, (_, children)) in enumerate(zip(grammar.rules, skeletons)):
        if number not in used and productive.issuperset(labels_in(children)):
            yield Finding(
                "unproductive",
                f"no phrases unify with the children of `{show_rule(*labelled(rule))}`",
            )
    productions = plain.productions()
    if start in productive and all(parent != plain.start for parent, _ in productions):
        yield Finding("unproductive", f"no phrase unifies with the start symbol {plain.start}")
    yield from recursion_facts(productions, str(plain.start))


def _joined_to_any(rules: list[Rule]) -> Productions:
    """A category without a name may stand for any other, as a parent and as a child."""
    productions = dict.fromkeys(rules, 1.0)
    labels = dict.fromkeys(s for rule in rules for s in (rule[0], *labels_in(rule[1])) if s != ANY)
    if any(parent == ANY for parent, _ in rules):
        productions |= {(name, (ANY,)): 1.0 for name in labels}
    if any(ANY in children for _, children in rules):
        productions |= {(ANY, (parent,)): 1.0 for parent, _ in rules if parent != ANY}
    return productions
