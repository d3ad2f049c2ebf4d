"""Read a .gr file: `1 S NP VP`, with no arrow. Symbols that have no rule are words."""

import re
from collections.abc import Iterator

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.formats.typed.statements import NUMBER, Alternative, LineError, words_in
from pcfg_tool.grammar.formats.typed.weights import weight_of
from pcfg_tool.grammar.rules import Child

USUAL_STARTS = ("ROOT", "START", "TOP")


def weight_first_rules(text: str, as_typed: bool) -> Iterator[Alternative]:
    """`#` begins a comment, unless it has a rule, as in the Penn Treebank."""
    rows = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    rows = [(number, fields) for number, fields in rows if fields and fields[0][0] != "#"]
    parents = {fields[1] for _, fields in rows if fields[1:]}
    for number, fields in rows:
        if len(fields) < 2 or not re.fullmatch(f"[+-]?{NUMBER}", fields[0]):
            found = quoted(" ".join(fields))
            raise LineError(number, f"expected a weight and a rule, `1 S NP VP`, but found {found}")
        children: list[Child] = []
        for field in fields[2:]:
            if field in parents:
                children.append(field)
            elif field[0] == "#" and "#" not in parents:
                break
            else:
                children += words_in(field, as_typed)
        try:
            yield Alternative(number, fields[1], tuple(children), weight_of(fields[0]))
        except InputError as error:
            raise LineError(number, error.cause) from None
