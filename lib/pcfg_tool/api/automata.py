"""Regular grammars, finite automata and regular expressions."""

import warnings

from pcfg_tool.api.arguments import check_choice, check_least
from pcfg_tool.api.grammars import AnyGrammar, opened
from pcfg_tool.automata.finite import MAX_STATES
from pcfg_tool.errors import OptionError
from pcfg_tool.files.source import Source
from pcfg_tool.matching.loading import grammar_path, ignores_case


def automaton(
    grammar: AnyGrammar | None = None,
    format: str = "table",
    *,
    regex: str | None = None,
    table: str | None = None,
    start: str | None = None,
    characters: bool = False,
    max_states: int = MAX_STATES,
) -> str:
    """The minimal automaton of a grammar, a `regex` or a `table`'s text, in some format."""
    from pcfg_tool.automata.formats import FORMATS, formatted
    from pcfg_tool.automata.from_regex import regex_nfa
    from pcfg_tool.automata.from_table import table_nfa
    from pcfg_tool.automata.loading import read_nfa
    from pcfg_tool.automata.minimal import minimal

    check_choice("format", format, FORMATS)
    check_least(1, max_states=max_states)
    if [grammar, regex, table].count(None) != 2 or (start and grammar is None):
        raise OptionError("give one of a grammar (with any start=), regex= and table=")
    if regex is not None:
        nfa = regex_nfa(regex, max_states=max_states)
    elif table is not None:
        source, ignore_case = Source.of_text(table, "table"), ignores_case(table)
        nfa = table_nfa(
            source, characters=characters, ignore_case=ignore_case, max_states=max_states
        )
    else:
        named = grammar_path(grammar) if isinstance(grammar, str) else grammar
        nfa = read_nfa(opened(named, characters=characters), start, max_states=max_states)
    return formatted(minimal(nfa), format, warnings.warn).removesuffix("\n")
