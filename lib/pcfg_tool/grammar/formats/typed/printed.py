"""Read what NLTK prints for a grammar: a rule a line, any labels, words as Python spells them."""

import ast
import re
import warnings
from collections.abc import Iterator

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.formats.typed.statements import Alternative, LineError, not_a_rule, words_in
from pcfg_tool.grammar.formats.typed.weights import weight_of
from pcfg_tool.grammar.rules import Child

_RULE = r"(\S+) +->(.*?)(?: \[([0-9.e+-]+)\])?"
_CHILD = r"""u?('(?:\\.|[^'\\])+'|"(?:\\.|[^"\\])+")(?!\S)|(\S+)"""


def printed_rules(text: str, as_typed: bool) -> Iterator[Alternative]:
    """The rules after the heading. Nothing is a comment or a sign, as `#` and `|` may be labels."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    parents = {line.split()[0] for _, line in lines if line}
    for number, line in lines:
        found = re.fullmatch(_RULE, line)
        try:
            if found:
                weight = weight_of(found[3]) if found[3] else None
                children = tuple(_children(found[2], parents, as_typed))
                yield Alternative(number, found[1], children, weight)
            elif line and line[0] != "#":
                raise not_a_rule(line)
        except InputError as error:
            raise LineError(number, error.cause) from None


def _children(text: str, parents: set[str], as_typed: bool) -> Iterator[Child]:
    if parents.issuperset(chunks := text.split()):
        yield from chunks
        return
    for word, label in re.findall(_CHILD, text):
        yield from words_in(_unquoted(word), as_typed) if word else [label]


def _unquoted(word: str) -> str:
    if "\\" not in word:
        return word[1:-1]
    try:
        with warnings.catch_warnings(action="ignore"):
            text: str = ast.literal_eval(word)
        text.encode()
    except (SyntaxError, ValueError):
        raise InputError(f"{quoted(word)} has a bad escape; write a backslash twice") from None
    return text
