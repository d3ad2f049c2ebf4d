"""An automaton as a table, with a row for each state. `from_table` reads it back."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pcfg_tool.automata.characters import Characters, lowest, members, spelled
from pcfg_tool.automata.finite import Alphabet, Dfa, Letter, bits
from pcfg_tool.grammar.formats.typed.statements import EMPTY_SIGNS, EPSILON
from pcfg_tool.grammar.rules import show_child
from pcfg_tool.report.glyphs import padded, visible, width

IGNORE_CASE = "#: ignore case"
_WIDEST_GRID = 120
_FEW_CHARACTERS = 4  # so few get a column each, as in a textbook
_SIGNS = (" ", "|", "'", '"', "/", "#", "→", *EMPTY_SIGNS)  # these have a meaning in a table


class Row(NamedTuple):
    """A state, and what its cells say: for the letters of some masks, and for ε."""

    name: str
    is_start: bool
    accepts: bool
    cells: list[tuple[int, str]]
    jumps: str = ""


def label(letter: Letter) -> str:
    """A letter as a column's heading: `a`, `[0-9]`, `'word'` or `/pattern/`."""
    if not isinstance(letter, Characters):
        return visible(show_child(letter))
    text = spelled(letter.codes)
    return f"[{text}]" if text in _SIGNS else text[1] if text[1:] in list(".^$*+?()") else text


def dfa_table(dfa: Dfa) -> list[str]:
    """The lines of a DFA's table."""
    rows = (
        Row(str(at), at == 0, at in dfa.accepting, [(mask, str(to)) for to, mask in moves.items()])
        for at, moves in enumerate(dfa.moves)
    )
    return [IGNORE_CASE] * dfa.alphabet.ignores_case + table(dfa.alphabet, list(rows))


def table(alphabet: Alphabet, rows: Sequence[Row]) -> list[str]:
    """A grid with a column for each letter. If that is too wide, each row lists its moves."""
    marks = ["→" * row.is_start + "*" * row.accepts for row in rows]
    indent = max(map(len, marks))
    names = [f"{mark:>{indent}} {visible(row.name)}" for mark, row in zip(marks, rows)]
    columns = _columns(alphabet, rows)
    headings = [label(letter) for letter, _ in columns]
    if sum(width(heading) + 2 for heading in headings) > _WIDEST_GRID:
        return [f"{name}: {_listed(alphabet, row)}".rstrip() for name, row in zip(names, rows)]
    has_jumps = any(row.jumps for row in rows)
    grid = [["state", *headings, *[EPSILON] * has_jumps]]
    for name, row in zip(names, rows):
        cells = [next((to for mask, to in row.cells if mask & one), "-") for _, one in columns]
        grid.append([name, *map(visible, cells + [row.jumps or "-"] * has_jumps)])
    widths = [max(map(width, column)) for column in zip(*grid)]
    return ["  ".join(map(padded, line, widths)).rstrip() for line in grid]


def _columns(alphabet: Alphabet, rows: Iterable[Row]) -> list[tuple[Letter, int]]:
    """The letters that some move reads, with their masks. Characters that act alike are joined."""
    uses: dict[int, list[tuple[int, str]]] = {}
    for number, row in enumerate(rows):
        for mask, cell in row.cells:
            for at in bits(mask):
                uses.setdefault(at, []).append((number, cell))
    if not alphabet.has_characters:
        return [(alphabet.letters[at], 1 << at) for at in sorted(uses)]
    alike: dict[tuple[tuple[int, str], ...], int] = {}
    for at, cells in uses.items():
        alike[tuple(cells)] = alike.get(tuple(cells), 0) | 1 << at
    columns = [(letter, mask) for mask in alike.values() for letter in letters_of(alphabet, mask)]
    return sorted(columns, key=lambda column: lowest(int(column[0][0])))


def _listed(alphabet: Alphabet, row: Row) -> str:
    moves = [
        f"{' '.join(map(label, letters_of(alphabet, mask)))} → {visible(cell)}"
        for mask, cell in row.cells
    ]
    return ", ".join(moves + [f"{EPSILON} → {visible(row.jumps)}"] * bool(row.jumps))


def letters_of(alphabet: Alphabet, mask: int) -> list[Letter]:
    """What a move reads: its tokens, a few single characters, or one class of them."""
    if not alphabet.has_characters:
        return alphabet.among(mask)
    codes = alphabet.codes(mask)
    if codes.bit_count() > _FEW_CHARACTERS:
        return [Characters(codes)]
    return [Characters(1 << ord(one)) for one in members(codes)]
