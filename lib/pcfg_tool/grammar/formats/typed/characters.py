"""Grammars in which every character is a symbol, as books on automata have them: `S -> aSb | ab`.

Each right side is spelled again with spaces and quotes. A symbol that has a rule may be longer,
as `S'` and `S0` are; the longest that fits is taken.
"""

import re

from pcfg_tool.errors import listed
from pcfg_tool.grammar.conventions import Conventions, characters_of
from pcfg_tool.grammar.formats.typed.statements import (
    EMPTY_SIGNS,
    EPSILON,
    NUMBER,
    PATTERN,
    Doubt,
    Statement,
)

_QUOTED = r"""'[^'\s]+'|"[^"\s]+"|''|""|(?<!\S)'[^'|]+'(?!\S)"""
_ENDS = r"(?=\s*(?:\||#|$))"
_WEIGHT = rf"(?<!\S)\[\s*-?{NUMBER}\s*\]{_ENDS}|\[-?[0-9]*[./][0-9]+\]{_ENDS}"
# A lone `#` is a symbol, as in `S -> 0S0 | #`.
_COMMENT = r"(?<=\]\s)\s*#.*|(?<=\s)#\s*[^|]*[a-z]{3}.*"
_LAST = rf"(?<=[^\s|])\s+(-?{NUMBER}){_ENDS}"
_SIGNS = "()[]{}*+?"

_Token = tuple[str, str]  # its kind, and its text


def spaced_out(
    typed: list[Statement], doubt: Doubt, patterns: bool, conventions: Conventions
) -> list[Statement]:
    """The statements in the usual notation."""
    parents = sorted({left for _, left, _ in typed if left}, key=lambda left: (-len(left), left))
    shapes = {
        "weight": _WEIGHT,
        "bar": r"\|",
        "empty": rf"(?:^|(?<=\|))\s*(?:epsilon|eps|[{''.join(EMPTY_SIGNS)}∊Ɛ])(?=\s*(?:\||$|\s\[))",
        "parent": "|".join(map(re.escape, parents)) or "(?!)",
        "quoted": _QUOTED,
        "pattern": rf"(?<!\S){PATTERN}(?!\S)" if patterns else "(?!)",
        "bare": "\\S[\u0300-\u036f]*",
    }
    token = re.compile("|".join(f"(?P<{kind}>{shape})" for kind, shape in shapes.items()))
    rights = [re.sub(_COMMENT, "", right).strip() for _, _, right in typed]
    if _end_in_weights(rights, conventions):
        rights = [re.sub(_LAST, r" [\1]", right) for right in rights]
    rows = [[(str(t.lastgroup), t[0]) for t in token.finditer(right)] for right in rights]
    capitals = _forgotten_capitals(typed, rows, doubt)
    bare = {text for row in rows for kind, text in row if kind == "bare"} - capitals - {EPSILON}
    # Where all words are quoted, brackets and stars keep their usual meaning.
    has_signs = bare <= set(_SIGNS) and any(kind == "quoted" for row in rows for kind, _ in row)

    def spelled(kind: str, text: str) -> str:
        if kind == "empty" and text.strip() not in parents:
            return f" {EPSILON} "
        if kind == "bare" and has_signs and text in _SIGNS:
            return text
        if kind == "quoted" or (kind == "bare" and text in bare):
            letters = characters_of(text[1:-1] if kind == "quoted" else text)
            words = " ".join(f'"{c}"' if "'" in c else f"'{c}'" for c in letters)
            return f" {words}"
        return f" {text}"

    return [
        (line, left, "".join(spelled(*part) for part in row))
        for (line, left, _), row in zip(typed, rows)
    ]


def _end_in_weights(rights: list[str], conventions: Conventions) -> bool:
    """`S -> aSb 0.4` has a weight, and `S -> 0 S 1` has none."""
    if any(re.search(_WEIGHT, right) for right in rights):
        return False
    numbers = [number for right in rights for number in re.findall(_LAST, right)]
    if conventions.promise_numbers or not all(map(str.isdigit, numbers)):
        return True
    alternatives = [part.split() for right in rights for part in right.split("|")]
    is_glued = any(len(chunk) > 1 for chunks in alternatives for chunk in chunks[:-1])
    return len(numbers) == len(alternatives) and is_glued


def _forgotten_capitals(typed: list[Statement], rows: list[list[_Token]], doubt: Doubt) -> set[str]:
    """Among small letters or digits, a capital is a nonterminal even if it has no rule."""
    lines: dict[str, int] = {}
    has_small = False
    for (line, _, _), row in zip(typed, rows):
        is_alphabet = sum(kind == "bare" and text.isupper() for kind, text in row) > 5
        for kind, text in row:
            if kind == "bare" and text.isupper() and not is_alphabet:
                lines.setdefault(text, line)
            has_small |= kind == "quoted" or (kind == "bare" and (text.islower() or text.isdigit()))
    if not (
        lines
        and has_small
        and all(left[:1].isupper() and not left[1:2].isalpha() for _, left, _ in typed)
    ):
        return set()
    doubt(
        min(lines.values()),
        f"there is no rule for {listed(list(lines))}; a capital is taken as a forgotten "
        "nonterminal. If it is a word, put it in quotes",
    )
    return set(lines)
