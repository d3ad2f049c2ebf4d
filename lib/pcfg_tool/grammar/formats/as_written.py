"""A grammar as its author wrote it, for the work that prints its rules or words."""

from itertools import chain
from typing import TYPE_CHECKING

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.formats.loading import GrammarFiles, without_features
from pcfg_tool.grammar.formats.notation import read_any_notation
from pcfg_tool.grammar.rules import Grammar, Rule
from pcfg_tool.grammar.start import missing_start, with_start

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar


def as_written(
    files: GrammarFiles, start: str | None, patterns: bool = False
) -> "Grammar | FeatureGrammar":
    """The grammar with its brackets as they were typed, and with `start` if that is given."""
    is_text = files.is_notation and not files.is_held
    grammar = (
        read_any_notation(files.source, patterns, True, files.conventions)
        if is_text
        else files.written
    )
    if not isinstance(grammar, Grammar):
        return with_start(grammar, start)
    start = start or grammar.start or "ROOT"
    if all(parent != start for parent, _ in chain(grammar.rules, grammar.lexicon)):
        from pcfg_tool.grammar.transform.tabulate import tabulate

        raise missing_start(start, tabulate(grammar))
    return grammar.with_start(start)


def plain_productions(
    files: GrammarFiles, start: str | None, in_typed_order: bool = False
) -> tuple[dict[Rule, float], str]:
    """A grammar's rules as they were typed but without features, and their start symbol."""
    grammar = without_features(as_written(files, start))
    productions = grammar.in_typed_order() if in_typed_order else grammar.productions()
    if all(parent != grammar.start for parent, _ in productions):
        raise InputError(f"no phrase unifies with the start symbol {grammar.start}")
    return productions, str(grammar.start)
