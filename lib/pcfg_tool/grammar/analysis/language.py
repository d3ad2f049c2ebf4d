"""A grammar's sentences and trees: drawn at random, or listed from the most probable on."""

import math
from collections.abc import Iterator

from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.analysis.ranking import ranked_sentences, ranked_trees
from pcfg_tool.grammar.analysis.sampling import derivations, tree_of, words_of
from pcfg_tool.grammar.rules import show_rule
from pcfg_tool.grammar.symbols import Productions, fewest_words, is_weighted, normalised, useful
from pcfg_tool.trees import Tree


class Language:
    """What `start` derives within `max_length` words; InputError if that is nothing."""

    def __init__(self, productions: Productions, start: str, max_length: float = math.inf) -> None:
        rules = useful(productions, start)
        if not rules:
            raise InputError(f"{start} derives no sentence; `pcfg_tool check` says why")
        if (shortest := fewest_words(rules)[start]) > max_length:
            advice = f"raise {option('max_length')}"
            raise InputError(f"the shortest sentence has {shortest} words; {advice}")
        self._rules = rules if is_weighted(productions) else normalised(rules)
        self._start, self._max_length = start, max_length

    def samples(self, seed: int, trees: bool) -> Iterator[Tree | list[str]]:
        """Endlessly many sentences, or trees. The length must have a limit."""
        drawn = derivations(self._rules, self._start, int(self._max_length), seed)
        return map(tree_of, drawn) if trees else map(words_of, drawn)

    def ranked(self, trees: bool) -> Iterator[tuple[Tree | list[str], float]]:
        """Each sentence, or each tree, with its log weight."""
        rules = self._rules
        heaviest = max(rules, key=rules.__getitem__)
        if rules[heaviest] > 1:
            raise InputError(
                f"`{show_rule(*heaviest)}` has the weight {rules[heaviest]:g}, and "
                f"{option('all', True)} needs weights of at most 1; `pcfg_tool export` scales them"
            )
        return (ranked_trees if trees else ranked_sentences)(rules, self._start, self._max_length)
