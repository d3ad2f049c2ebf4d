"""The course's text files: RULES (`A -> B C 0.5`), LEXICON (`N ball 0.5`) and the word list."""

import re
from typing import Any

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.grammar.formats.course_files_kernel import add_lines
from pcfg_tool.grammar.rules import Grammar, weight_fault

_ARROWS = ("->", "→", "-->")
_NUMBER = r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?"


def format_weight(weight: float) -> str:
    """The shortest decimal that reads back as the same double, with no exponent; 1 is `1`."""
    digits, _, exponent = repr(float(weight)).partition("e")
    if not exponent:
        return digits.removesuffix(".0")
    digits, power = digits.replace(".", ""), int(exponent)
    return "0." + "0" * (-power - 1) + digits if power < 0 else digits.ljust(power + 1, "0")


def parse_weight(text: str) -> float:
    """A finite weight of at least 0, with a decimal point or comma; else InputError."""
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"expected a weight at the end, but found {quoted(text)}")
    weight = float(text.replace(",", "."))
    if cause := weight_fault(weight):
        raise InputError(cause)
    return weight


def repeated_rule(rule: str, first_line: int, first_weight: float, weight: float) -> str:
    """The message for a rule that a file has twice: a warning if the two weights are the same."""
    earlier = f"`{rule}` already has the weight {format_weight(first_weight)}, on line {first_line}"
    outcome = "it counts once" if weight == first_weight else "keep one of the two"
    return f"{earlier}; {outcome}"


def grammar_texts(grammar: Grammar) -> dict[str, str]:
    """The three files by their endings. The grammar's `rules` must hold labels alone."""
    grammar.check_weights()
    rules = (
        f"{parent} -> {' '.join(map(str, children))} {format_weight(weight)}\n"
        for (parent, children), weight in grammar.rules.items()
    )
    lexicon = (
        f"{tag} {word} {format_weight(weight)}\n" for (tag, word), weight in grammar.lexicon.items()
    )
    words = (f"{word}\n" for word in sorted({word for _, word in grammar.lexicon}))
    return {"rules": "".join(rules), "lexicon": "".join(lexicon), "words": "".join(words)}


def save_grammar(grammar: Grammar, stem: str) -> None:
    """Write the three files, all or none."""
    texts = grammar_texts(grammar)
    write_files({f"{stem}.{ending}": text.encode() for ending, text in texts.items()})


def read_grammar(rules: Source, lexicon: Source) -> Grammar:
    """The grammar in a pair of files."""
    grammar = Grammar(_read_table(rules, _ARROWS), _read_table(lexicon, ()))
    if not grammar.lexicon:
        raise InputError("the lexicon is empty, so no sentence can be parsed", lexicon.name)
    return grammar


class _Weights(dict[str, float | None]):
    """Each distinct spelling is checked once: a treebank grammar has few of them."""

    def __missing__(self, text: str) -> float | None:
        try:
            return self.setdefault(text, parse_weight(text))
        except InputError:
            return None


def _read_table(source: Source, arrows: tuple[str, ...]) -> dict[Any, float]:
    text = source.text()
    table: dict[Any, float] = {}
    if number := add_lines(text, table, arrows, _Weights()):
        lines = text.split("\n", number)[:number]
        cause = _fault(tokens(lines[-1]), bool(arrows)) or _repeats(lines, bool(arrows))[-1][1]
        raise InputError(cause, source.place(number))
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
                weights = parse_weight(weight), parse_weight(fields[-1])
                found.append((number, repeated_rule(quoted(rule, 80)[1:-1], first, *weights)))
    return found


def _fault(fields: list[str], is_rule: bool) -> str:
    if is_rule and not (len(fields) > 3 and fields[1] in _ARROWS):
        return _not_a_rule(fields)
    if not is_rule and len(fields) != 3:
        return _not_an_entry(fields)
    try:
        parse_weight(fields[-1])
    except InputError as error:
        return error.cause
    return ""


def _not_a_rule(fields: list[str]) -> str:
    found = f"expected a rule, `A -> B C weight`, but found {quoted(' '.join(fields))}"
    if fields[0].startswith("("):
        return f"{found}; `pcfg_tool induce` makes a grammar from trees"
    if len(fields) > 1 and fields[1] in _ARROWS:
        return f"{found}; a child or the weight is missing"
    if len(fields) == 3 and re.fullmatch(_NUMBER, fields[2]):
        return f"{found}, a lexicon line; are RULES and LEXICON swapped?"
    return found


def _not_an_entry(fields: list[str]) -> str:
    found = f"expected a lexicon line, `TAG word weight`, but found {quoted(' '.join(fields))}"
    if len(fields) > 3 and fields[1] in _ARROWS:
        return f"{found}, a rule; are RULES and LEXICON swapped?"
    return f"{found}; is the weight missing?" if len(fields) == 2 else found
