"""Learning a grammar's weights from sentences without trees."""

import warnings
from collections.abc import Callable, Iterable

from pcfg_tool.api.arguments import Sentence, Unknown, check_choice, check_least, several, tokens_of
from pcfg_tool.api.grammars import AnyGrammar, LogBase, opened
from pcfg_tool.grammar.conventions import rebased
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.base import MAX_LENGTH, MAX_MEMORY, NoParse
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.training.reestimation import PASSES, Reestimation
from pcfg_tool.trees.unknown import STAND_INS


def reestimate(
    grammar: AnyGrammar,
    sentences: Iterable[Sentence],
    passes: int = PASSES,
    *,
    on_pass: Callable[[float], object] | None = None,
    start: str | None = None,
    unknown: Unknown = None,
    log_weights: LogBase = None,
    characters: bool = False,
    jobs: int = 1,
    max_length: int = MAX_LENGTH,
    max_memory: int = MAX_MEMORY,
) -> Grammar:
    """The grammar after some passes of inside-outside EM. `on_pass` gets each log likelihood."""
    check_choice("unknown", unknown, STAND_INS)
    check_least(1, passes=passes, jobs=jobs, max_length=max_length, max_memory=max_memory)
    files = opened(grammar, log_weights=log_weights, characters=characters)
    options = ParseOptions(start, unknown, max_length=max_length, max_memory=max_memory)
    learner = Reestimation(files, options, jobs)
    lines = (" ".join(tokens_of(sentence)) for sentence in several(sentences, "sentences"))
    reasons: list[str] = []

    def note(number: int, reason: NoParse | None) -> None:
        if reason and not reasons:
            reasons.append(f"the first is number {number}: {reason}")

    for at, found in enumerate(learner.passes(map(files.conventions.tokens, lines), passes, note)):
        if found.unparsed and not at:
            left_out = f"{found.unparsed:,} of {found.parsed + found.unparsed:,} sentences"
            warnings.warn(f"left out {left_out}; {reasons[0]}", stacklevel=2)
        if on_pass:
            on_pass(rebased(found.log_likelihood, files.conventions.log_base))
    return learner.grammar()
