"""Turn a feature grammar into a plain one, with a symbol for each category that can arise."""

from collections import deque
from functools import cache
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.features.labels import label
from pcfg_tool.grammar.features.matcher import Category, Matcher, Shelves, State
from pcfg_tool.grammar.features.notation import FeatureGrammar
from pcfg_tool.grammar.features.structures import TooDeep, unifies
from pcfg_tool.grammar.formats.writing import Names
from pcfg_tool.grammar.rules import Child, Grammar, Word
from pcfg_tool.grammar.symbols import Productions

# Steps beyond one for each rule. A pair that must be unified takes far longer than a known one.
_MOST_STEPS, _STEPS_TO_UNIFY = 300_000, 20


class TooManyCategories(InputError):
    """A plain grammar would be huge or endless."""

    def __init__(self) -> None:
        super().__init__(
            "its features combine in too many ways to be spelled out as plain rules; "
            "`pcfg_tool parse` and `check` take it as it is"
        )


class Expansion(NamedTuple):
    """The plain grammar, and the numbers of the feature rules that gave any of its rules."""

    grammar: Grammar
    used: set[int]


class _Partial(NamedTuple):
    rule: int
    state: State
    children: tuple[Category, ...]


def expand(grammar: FeatureGrammar) -> Expansion:
    """If several categories fit the start symbol, a new one, START, stands above them."""
    try:
        complete = _complete_rules(grammar)
    except TooDeep:
        raise TooManyCategories from None

    @cache
    def symbol(category: Category) -> Child:
        frozen = category.frozen
        return Word(frozen) if isinstance(frozen, str) else label(frozen)

    productions: Productions = {
        (str(symbol(state.next)), tuple(map(symbol, children))): 1.0
        for _, state, children in sorted(complete, key=lambda partial: partial.rule)
    }
    parents = dict.fromkeys(partial.state.next for partial in complete)
    roots = {str(symbol(c)): None for c in parents if unifies(c.frozen, grammar.start)}
    start = next(iter(roots), label(grammar.start))
    if len(roots) > 1:
        start = Names(productions).new("START")
        productions = {(start, (root,)): 1.0 for root in roots} | productions
    return Expansion(Grammar.of_productions(productions, start), {part.rule for part in complete})


def _complete_rules(grammar: FeatureGrammar) -> list[_Partial]:
    """Give each rule every row of children that can arise, from the words upwards."""
    matcher = Matcher()
    words = [child for rule in grammar.rules for child in rule if isinstance(child, str)]
    known = dict.fromkeys(map(matcher.category, words))
    agenda = deque[Category | _Partial](known)
    agenda += [_Partial(at, matcher.state(rule), ()) for at, rule in enumerate(grammar.rules)]
    found, waiting = Shelves[Category](), Shelves[_Partial]()
    complete: list[_Partial] = []
    steps_left = _MOST_STEPS + _STEPS_TO_UNIFY * len(grammar.rules)
    while agenda:
        item = agenda.popleft()
        pairs = []
        if isinstance(item, Category):
            found.add(item, item)
            pairs = [(partial, item) for partial in waiting.matching(item)]
        elif not item.state.is_complete:
            waiting.add(item.state.next, item)
            pairs = [(item, child) for child in found.matching(item.state.next)]
        else:
            complete.append(item)
            if item.state.next not in known:
                known[item.state.next] = None
                agenda.append(item.state.next)
        for (rule, state, children), child in pairs:
            steps_left -= 1 if child in state.after else _STEPS_TO_UNIFY
            if steps_left < 0:
                raise TooManyCategories
            if after := matcher.advance(state, child):
                agenda.append(_Partial(rule, after, (*children, child)))
    return complete
