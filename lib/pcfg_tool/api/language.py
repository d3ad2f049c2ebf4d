"""What a grammar says beside its parses: samples, weights of trees and matches."""

import math
import warnings
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from pcfg_tool.api.arguments import (
    Sentence,
    Unknown,
    all_trees,
    check_choice,
    check_least,
)
from pcfg_tool.api.grammars import AnyGrammar, LogBase, opened
from pcfg_tool.api.sentences import all_sentences, words_of
from pcfg_tool.errors import option
from pcfg_tool.grammar.analysis.language import Language
from pcfg_tool.grammar.analysis.weigh import MissingRule, Scales
from pcfg_tool.grammar.conventions import LARGEST_LOG, rebased, show_weight
from pcfg_tool.grammar.formats.as_written import plain_productions
from pcfg_tool.matching.loading import grammar_path, read_patterns
from pcfg_tool.matching.matcher import Matcher
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.trees import Tree
from pcfg_tool.trees.unknown import STAND_INS


class Match(NamedTuple):
    """The tokens `words` of a sentence, from `start` to before `end`, and perhaps their tree."""

    start: int
    end: int
    words: list[str]
    tree: Tree | None


def generate(
    grammar: AnyGrammar,
    number: int | None = 10,
    *,
    seed: int = 0,
    trees: bool = False,
    all: bool = False,
    start: str | None = None,
    max_length: int | None = None,
    log_weights: LogBase = None,
    characters: bool = False,
) -> Iterator[Any]:
    """`number` samples (None: no end), each a list of tokens or with `trees` a Tree.

    With `all`, they are listed instead, the most probable first, as (it, its log weight).
    """
    check_least(0, number=number)
    check_least(1, max_length=max_length)
    limit = max_length or (math.inf if all else MAX_LENGTH)
    files = opened(grammar, log_weights=log_weights, characters=characters)
    language, base = Language(*plain_productions(files, start), limit), files.conventions.log_base
    if not all:
        return islice(language.samples(seed, trees), number)
    return islice(((found, rebased(log, base)) for found, log in language.ranked(trees)), number)


def score(
    grammar: AnyGrammar,
    trees: Iterable[Tree],
    *,
    unknown: Unknown = None,
    log_weights: LogBase = None,
    characters: bool = False,
    linear: bool = False,
    explain: bool = False,
) -> Iterator[Any]:
    """Each tree's log weight. It is -inf, with a warning, if the grammar lacks one of its rules.

    `linear` gives the weight itself, as a Decimal if no float holds it. `explain` gives a text:
    the product written out, rule by rule.
    """
    check_choice("unknown", unknown, STAND_INS)
    files = opened(grammar, log_weights=log_weights, characters=characters)
    scales = Scales(files.grammar, files.tables, STAND_INS[unknown])
    base = files.conventions.log_base

    def answer(tree: Tree) -> float | Decimal | str:
        try:
            log_weight = -math.inf if tree.is_noparse else scales.log_weight(tree)
        except MissingRule as rule:
            warnings.warn(f"the grammar lacks the rule {rule}", stacklevel=2)
            log_weight = -math.inf
        if explain:
            return scales.explanation(tree, base, linear)
        if not linear:
            return rebased(log_weight, base)
        is_extreme = LARGEST_LOG < abs(log_weight) < math.inf
        return (Decimal if is_extreme else float)(show_weight(log_weight, linear=True))

    return map(answer, all_trees(trees))


def match(
    grammar: AnyGrammar,
    sentences: Iterable[Sentence],
    *,
    trees: bool = False,
    start: str | None = None,
    ignore_case: bool = False,
    max_length: int = MAX_LENGTH,
    log_weights: LogBase = None,
    characters: bool = False,
) -> Iterator[list[Match]]:
    """Each sentence's leftmost longest phrases. "time" names the bundled grammar."""
    check_least(1, max_length=max_length)
    named = grammar_path(grammar) if isinstance(grammar, str) else grammar
    files = opened(named, log_weights=log_weights, characters=characters)
    rules, ignores_case = read_patterns(files)
    matcher = Matcher(rules, start, ignore_case or ignores_case, max_length)

    def matches(words: list[str]) -> list[Match]:
        if not matcher.sees_all(words):
            cause = f"a span of more than {max_length} tokens may be cut short or missed"
            warnings.warn(f"{cause}; {option('max_length')} changes that", stacklevel=2)
        found = ((first, end, words[first:end]) for first, end in matcher.spans(words))
        return [Match(*span, matcher.tree(span[2]) if trees else None) for span in found]

    return (matches(words_of(sentence, files.conventions)) for sentence in all_sentences(sentences))
