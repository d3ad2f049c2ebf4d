"""The automaton in a file, which may hold a grammar or a table."""

from pcfg_tool.automata.finite import MAX_STATES, Nfa
from pcfg_tool.automata.from_grammar import grammar_nfa
from pcfg_tool.automata.from_table import is_table, table_nfa
from pcfg_tool.errors import OptionError, option
from pcfg_tool.grammar.formats.as_written import as_written
from pcfg_tool.grammar.formats.loading import GrammarFiles, without_features
from pcfg_tool.matching.loading import ignores_case


def read_nfa(files: GrammarFiles, start: str | None = None, *, max_states: int = MAX_STATES) -> Nfa:
    """The NFA of a table, or of what a grammar's start symbol derives."""
    text = files.source.text() if files.is_notation and not files.is_held else ""
    ignore_case, characters = ignores_case(text), files.conventions.characters
    if is_table(text):
        if start:
            raise OptionError(
                f"{option('start')} names a grammar's symbol; a table marks its start"
            )
        return table_nfa(
            files.source, characters=characters, ignore_case=ignore_case, max_states=max_states
        )
    grammar = without_features(as_written(files, start, patterns=True))
    return grammar_nfa(
        grammar,
        str(grammar.start),
        characters=characters,
        ignore_case=ignore_case,
        max_states=max_states,
    )
