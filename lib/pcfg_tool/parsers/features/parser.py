"""Parse by unification: fill a chart, and read its trees as those of a plain grammar."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import islice
from unicodedata import normalize

from pcfg_tool.errors import InputError, option, quoted
from pcfg_tool.grammar.analysis.ranking import ranked_trees
from pcfg_tool.grammar.features.labels import label
from pcfg_tool.grammar.features.matcher import instantiated
from pcfg_tool.grammar.features.notation import FeatureGrammar
from pcfg_tool.grammar.features.structures import DEEPEST, LARGEST, TooDeep, unifies
from pcfg_tool.grammar.graphs import components, cycles
from pcfg_tool.grammar.lookup import by_case, case_advice, folded
from pcfg_tool.grammar.rules import Rule, Word
from pcfg_tool.grammar.symbols import labels_in
from pcfg_tool.parsers.base import NoParse, Parse, PastLimit
from pcfg_tool.parsers.features.chart import Phrase, RuleIndex, child_sequences, find_phrases
from pcfg_tool.parsers.steps import MAX_STEPS, Steps

_STATES_KEPT = 200_000
_TOP = "top"
_AGAIN = "again"  # an empty, hidden child that tells apart two rules which give the same tree


class FeatureParser:
    """All trees weigh 1, and the smallest comes first. `trace` takes the lines of the chart."""

    def __init__(
        self,
        grammar: FeatureGrammar,
        max_steps: int = MAX_STEPS,
        trace: Callable[[str], None] | None = None,
    ) -> None:
        if not any(unifies(rule[0], grammar.start) for rule in grammar.rules):
            start = label(grammar.start)
            raise InputError(
                f"the start symbol {start} has no rule; {option('start')} names another"
            )
        self._grammar, self._max_steps, self._trace = grammar, max_steps, trace
        self._words = {
            normalize("NFC", child): child
            for rule in grammar.rules
            for child in rule
            if isinstance(child, str)
        }
        self._index = RuleIndex(grammar.rules)
        self._lock = threading.Lock()

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees (None: all); NoParse if there is none."""
        rules, phrases = self._forest(words)

        @cache
        def spell(symbol: str) -> str:
            return label(phrases[int(symbol)].category.frozen) if symbol.isdigit() else ""

        for tree, _ in islice(ranked_trees(dict.fromkeys(rules, 0.5), _TOP, label=spell), count):
            yield Parse(tree, 0.0)

    def count(self, words: Sequence[str]) -> int | float:
        """The number of trees, or infinity; NoParse if there is none."""
        ways: dict[str, list[list[str]]] = {}
        for parent, children in self._forest(words)[0]:
            ways.setdefault(parent, []).append(labels_in(children))
        below = {parent: [child for way in ways[parent] for child in way] for parent in ways}
        if cycles(below):
            return math.inf
        counts: dict[str, int] = {}
        for [parent] in components(below):
            counts[parent] = sum(math.prod(counts[child] for child in way) for way in ways[parent])
        return counts[_TOP]

    def _forest(self, words: Sequence[str]) -> tuple[list[Rule], list[Phrase]]:
        """The sentence's trees as rules, whose numeric symbols are places among the phrases."""
        steps = Steps(self._max_steps)
        phrases = self._roots(words, steps)
        numbers = {phrase: str(number) for number, phrase in enumerate(phrases)}
        rules: list[Rule] = [(_TOP, (number,)) for number in numbers.values()]
        rules.append((_AGAIN, ()))
        for phrase in phrases:
            for children, times in self._analyses(phrase, steps):
                for child in children:
                    if child.edges and child not in numbers:
                        numbers[child] = str(len(phrases))
                        phrases.append(child)
                spelled = tuple(numbers[c] if c.edges else Word(words[c.start]) for c in children)
                rules += [(numbers[phrase], spelled + (_AGAIN,) * n) for n in range(times)]
        return rules, phrases

    def _analyses(self, phrase: Phrase, steps: Steps) -> Iterator[tuple[tuple[Phrase, ...], int]]:
        """Each row of children, and how many rules that differ, once instantiated, join it."""
        users: dict[tuple[Phrase, ...], list[int]] = {}
        for edge in phrase.edges:
            for children in child_sequences(edge):
                steps.take()
                users.setdefault(children, []).append(edge.rule)
        for children, rules in users.items():
            if len(rules) == 1:
                yield children, 1
            else:
                found = [child.category for child in children]
                yield children, len({instantiated(self._grammar.rules[r], found) for r in rules})

    def _roots(self, words: Sequence[str], steps: Steps) -> list[Phrase]:
        for word in words:
            if normalize("NFC", word) not in self._words:
                advice = case_advice([word], [by_case(self._words).get(folded(word), ())])
                raise NoParse(f"the grammar lacks the word {quoted(word)}{advice and '; '}{advice}")
        with self._lock:
            if len(self._index.matcher) > _STATES_KEPT + len(self._grammar.rules):
                self._index = RuleIndex(self._grammar.rules)
            try:
                known = [self._words[normalize("NFC", word)] for word in words]
                phrases = find_phrases(self._index, known, steps)
            except TooDeep:
                limit = f"{DEEPEST} levels or {LARGEST:,} parts"
                raise PastLimit(f"a category grew past {limit}; does a rule feed itself?") from None
        if self._trace:
            for phrase in sorted(phrases, key=lambda p: (p.end - p.start, p.start)):
                self._trace(f"[{phrase.start},{phrase.end}] {_shown(phrase, words)}")
        roots = [
            phrase
            for phrase in phrases
            if phrase.end - phrase.start == len(words)
            and unifies(phrase.category.frozen, self._grammar.start)
        ]
        if not roots:
            pieces = " + ".join(_longest_pieces(phrases, words))
            raise NoParse(f"no {label(self._grammar.start)} unifies from these phrases: {pieces}")
        return roots


def _longest_pieces(phrases: list[Phrase], words: Sequence[str]) -> Iterator[str]:
    """From left to right, the longest phrase; of those the last found, which is the topmost."""
    start = 0
    while start < len(words):
        here = [phrase for phrase in reversed(phrases) if phrase.start == start < phrase.end]
        longest = max(here, key=lambda phrase: phrase.end, default=None)
        yield _shown(longest, words) if longest else quoted(words[start])
        start = longest.end if longest else start + 1


def _shown(phrase: Phrase, words: Sequence[str]) -> str:
    return f"{label(phrase.category.frozen)} {' '.join(words[phrase.start : phrase.end])!r}"
