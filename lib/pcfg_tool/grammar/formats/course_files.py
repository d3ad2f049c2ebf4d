"""The course's text files: RULES (`A -> B C 0.5`), LEXICON (`N ball 0.5`) and the word list."""

import re
from typing import Any

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.grammar.conventions import USUAL, Conventions
from pcfg_tool.grammar.formats.course_files_kernel import add_lines
from pcfg_tool.grammar.formats.numbers import DECIMAL, Extreme, chained, parse_number
from pcfg_tool.grammar.formats.numbers import format_weight as format_weight
from pcfg_tool.grammar.formats.numbers import parse_weight as parse_weight
from pcfg_tool.grammar.rules import Grammar

_ARROWS = ("->", "→", "-->")


def repeated_rule(rule: str, first_line: int, first_weight: float, weight: float) -> str:
    """The message for a rule that a file has twice: a warning if the two weights are the same."""
    earlier = f"`{rule}` already has the weight {first_weight:.15g}, on line {first_line}"
    outcome = "it counts once" if weight == first_weight else "keep one of the two"
    return f"{earlier}; {outcome}"


def grammar_texts(grammar: Grammar, log_base: float | None = None) -> dict[str, str]:
    """The three files by their endings. The grammar's `rules` must hold labels alone."""
    grammar.check_weights()
    rules = (
        f"{parent} -> {' '.join(map(str, children))} {format_weight(weight, log_base)}\n"
        for (parent, children), weight in grammar.rules.items()
    )
    lexicon = (
        f"{tag} {word} {format_weight(weight, log_base)}\n"
        for (tag, word), weight in grammar.lexicon.items()
    )
    words = (f"{word}\n" for word in sorted({word for _, word in grammar.lexicon}))
    return {"rules": "".join(rules), "lexicon": "".join(lexicon), "words": "".join(words)}


def save_grammar(grammar: Grammar, stem: str, log_base: float | None = None) -> None:
    """Write the three files, all or none."""
    texts = grammar_texts(grammar, log_base)
    write_files({f"{stem}.{ending}": text.encode() for ending, text in texts.items()})


def read_grammar(rules: Source, lexicon: Source, conventions: Conventions = USUAL) -> Grammar:
    """The grammar in a pair of files."""
    of_rules, of_entries = _Weights(conventions.log_base), _Weights(conventions.log_base)
    grammar = Grammar(_read_table(rules, _ARROWS, of_rules), _read_table(lexicon, (), of_entries))
    if not (grammar.lexicon or conventions.tagged):
        raise InputError("the lexicon is empty, so no sentence can be parsed", lexicon.name)
    if of_rules.extremes or of_entries.extremes:
        return Grammar.of_productions(chained(grammar.productions()))
    return grammar


class _Weights(dict[str, float | None]):
    """Each distinct spelling is checked once: a treebank grammar has few of them."""

    def __init__(self, log_base: float | None) -> None:
        self.log_base = log_base
        self.extremes: dict[str, Extreme] = {}

    def __missing__(self, text: str) -> float | None:
        try:
            weight = self.setdefault(text, parse_weight(text, self.log_base))
        except InputError:
            return None
        if isinstance(weight, Extreme):
            self.extremes[text] = weight
        return weight


def _read_table(source: Source, arrows: tuple[str, ...], weights: _Weights) -> dict[Any, float]:
    text = source.text()
    table: dict[Any, float] = {}
    if number := add_lines(text, table, arrows, weights):
        lines = text.split("\n", number)[:number]
        cause = _fault(tokens(lines[-1]), bool(arrows), weights.log_base)
        raise InputError(cause or _repeats(lines, bool(arrows))[-1][1], source.place(number))
    if weights.extremes:
        spelling, weight = next(iter(weights.extremes.items()))
        ends = [tokens(line)[-1:] for line in text.split("\n")]
        source.warn(f"{source.place(ends.index([spelling]) + 1)}: {weight.doubt()}")
    has_more_lines = text.count("\n") + (not text.endswith("\n")) > len(table)
    if has_more_lines and (repeats := _repeats(text.split("\n"), bool(arrows))):
        number, message = repeats[0]
        more = f" ({len(repeats):,} lines are repeats)" if repeats[1:] else ""
        source.warn(f"{source.place(number)}: {message}{more}")
    return table


def _repeats(lines: list[str], is_rule: bool) -> list[tuple[int, str]]:
    """The number and the message of each line whose rule came before."""
    firsts: dict[str, tuple[int, str]] = {}
    found = []
    for number, fields in enumerate(map(tokens, lines), 1):
        if fields:
            rule = " ".join([fields[0], "->", *fields[2:-1]] if is_rule else fields[:-1])
            first, weight = firsts.setdefault(rule, (number, fields[-1]))
            if first != number:
                weights = parse_number(weight), parse_number(fields[-1])
                found.append((number, repeated_rule(quoted(rule, 80)[1:-1], first, *weights)))
    return found


def _fault(fields: list[str], is_rule: bool, log_base: float | None) -> str:
    if is_rule and not (len(fields) > 3 and fields[1] in _ARROWS):
        return _not_a_rule(fields)
    if not is_rule and len(fields) != 3:
        return _not_an_entry(fields)
    try:
        parse_weight(fields[-1], log_base)
    except InputError as error:
        return error.cause
    return ""


def _not_a_rule(fields: list[str]) -> str:
    found = f"expected a rule, `A -> B C weight`, but found {quoted(' '.join(fields))}"
    if fields[0].startswith("("):
        return f"{found}; `pcfg_tool induce` makes a grammar from trees"
    if len(fields) > 1 and fields[1] in _ARROWS:
        return f"{found}; a child or the weight is missing"
    if len(fields) == 3 and re.fullmatch(DECIMAL, fields[2]):
        return f"{found}, a lexicon line; are RULES and LEXICON swapped?"
    return found


def _not_an_entry(fields: list[str]) -> str:
    found = f"expected a lexicon line, `TAG word weight`, but found {quoted(' '.join(fields))}"
    if len(fields) > 3 and fields[1] in _ARROWS:
        return f"{found}, a rule; are RULES and LEXICON swapped?"
    return f"{found}; is the weight missing?" if len(fields) == 2 else found
