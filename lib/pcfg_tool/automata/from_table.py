"""Read an automaton's table: as `to_table` prints it, or as a textbook has it, with sets and ε."""

import ast
import re
import warnings
from typing import NamedTuple

from pcfg_tool.automata.characters import Characters, matched_by
from pcfg_tool.automata.finite import MAX_STATES, Letter, Nfa, alphabet_of, characters_of
from pcfg_tool.automata.from_regex import CLASS
from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.typed.statements import ARROW, EMPTY_SIGNS, PATTERN
from pcfg_tool.grammar.rules import Pattern, Word

_START = r"-?->|=>|[→⟶⇒>]"
_MARKS = rf"(?:(?:{_START}|\*)\s*)*"
_CORNER = r"(?i:states?|delta|δ)"
_QUOTED = r"""'(?:\\.|[^'\\])+'|"(?:\\.|[^"\\])+\""""
_LABEL = re.compile(rf"(?:{_QUOTED}|{CLASS}|(?!/\s){PATTERN})(?![^\s|])|\\\||[^\s|]+")
_STATES = r"\{[^{}]*\}|\[[^][]*\]|[^\s|,]+(?:,\s*[^\s|,]+)*"
_NO_STATE = ("", "-", "--", "–", "—", "−", "∅", "Ø", "ø", "φ", "ϕ", "Φ")
_EMPTY = (*EMPTY_SIGNS, "eps", "epsilon", "lambda", "''", '""')


class _Row(NamedTuple):
    line: int
    marks: str
    name: str
    moves: list[tuple[str, str]]  # a label and a cell, as typed


def is_table(text: str) -> bool:
    """Whether a text is an automaton's table, and not a grammar."""
    lines = [line.lstrip("| \t") for _, line in _lines(text)] or [""]
    if re.match(rf"{_MARKS}\S+:(\s|$)", lines[0]) and re.match(rf"\*?\s*(?:{_START})", lines[0]):
        return True
    if re.search(rf"{ARROW}|^%|\s[=:]\s.*[;|]", lines[0]):
        return False
    has_corner = re.match(rf"{_CORNER}\b", lines[0])
    return bool(has_corner) or any(re.match(rf"{_START}|\*", line) for line in lines[1:])


def _lines(text: str) -> list[tuple[int, str]]:
    """Numbered lines, without comments and without the rules that a table may be drawn with."""
    lines = enumerate((line.strip() for line in re.sub("[│┃║]", "|", text).split("\n")), 1)
    return [(at, line) for at, line in lines if not re.fullmatch(r"#.*|[-+=|:\s─-╿]*", line)]


def table_nfa(
    source: Source,
    *,
    characters: bool = False,
    ignore_case: bool = False,
    max_states: int = MAX_STATES,
) -> Nfa:
    """The automaton in a table. It reads characters, unless some label is a word or a pattern."""
    if not (lines := _lines(source.text())):
        raise InputError("the table is empty", source.name)
    is_grid = not re.match(rf"\*?\s*(?:{_START})", lines[0][1])
    rows = _grid_rows(lines, source) if is_grid else [_list_row(*line, source) for line in lines]
    places = {text: lines[0][0] if is_grid else row.line for row in rows for text, _ in row.moves}
    letters = {text: _letter(text, source.place(line)) for text, line in places.items()}
    if characters or all(isinstance(one, Characters | None) for one in letters.values()):
        characters, paths = True, {t: characters_of(one) for t, one in letters.items() if one}
    else:
        paths = {t: [_token(t, one, source.place(places[t]))] for t, one in letters.items() if one}
    used = (letter for path in paths.values() for letter in path)
    alphabet, masks = alphabet_of(used, characters, ignore_case)
    nfa = Nfa(alphabet, max_states)
    states = _add_states(nfa, rows, source)
    for state, row in enumerate(rows):
        for text, cell in row.moves:
            for target in _targets(cell, states, source.place(row.line)):
                if text in paths:
                    nfa.add_path(state, [masks[letter] for letter in paths[text]], target)
                else:
                    nfa.jumps[state].append(target)
    return nfa


def _grid_rows(lines: list[tuple[int, str]], source: Source) -> list[_Row]:
    (first, heading), *body = lines
    labels = _LABEL.findall(heading)
    if labels and re.fullmatch(rf"{_CORNER}|Q|\w+[/\\][^\W\d]+", labels[0]):
        del labels[0]
    if not body:
        raise InputError("the table has a heading, but no row for any state", source.place(first))
    rows = []
    for number, line in body:
        marks, name, rest = _row_start(line.removeprefix("|").lstrip(), source.place(number))
        cells = re.findall(_STATES, rest)
        if len(cells) < len(labels) and "|" in rest:  # between bars, a cell may be left empty
            cells = [cell.strip() for cell in rest.split("|")[1 : len(labels) + 1]]
        if len(cells) != len(labels):
            raise InputError(
                f"expected {len(labels)} cell{'s' * (len(labels) != 1)} after {quoted(name)}, one "
                f"for each letter of line {first}, but found {len(cells)}; - stands for no move",
                source.place(number),
            )
        rows.append(_Row(number, marks, name, list(zip(labels, cells))))
    return rows


def _list_row(number: int, line: str, source: Source) -> _Row:
    marks, name, rest = _row_start(line, source.place(number))
    moves: list[tuple[str, str]] = []
    labels: list[str] = []
    parts = iter(_LABEL.findall(rest))
    for part in parts:
        if part not in ("→", "->"):
            labels.append(part)
        elif labels and (cell := next(parts, "")):
            moves += [(text, cell.removesuffix(",")) for text in labels]
            labels = []
        else:
            labels = [part]
            break
    if labels:
        cause = f"expected moves such as `a b → 1, c → 2`, but found {quoted(rest.strip())}"
        raise InputError(cause, source.place(number))
    return _Row(number, marks, name, moves)


def _row_start(line: str, place: str) -> tuple[str, str, str]:
    """A row's marks, its state, and the rest."""
    found = re.fullmatch(rf"({_MARKS})(\{{[^{{}}]*\}}|\[[^][]*\]|[^\s|*:]+)(\*?):?(.*)", line)
    if not found:
        raise InputError(f"expected a state's name, but found {quoted(line)}", place)
    return found[1] + found[3], found[2], found[4]


def _letter(text: str, place: str) -> Letter | None:
    """What a label reads; None for ε."""
    if text in _EMPTY:
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if re.fullmatch(_QUOTED, text):
                return Word(ast.literal_eval(text))
            if re.fullmatch(PATTERN, text):
                regex, _, flags = text[1:].rpartition("/")
                return Pattern(re.compile(regex).pattern, flags == "i")
            if re.fullmatch(rf"{CLASS}|\\(?:[xuU][0-9a-fA-F]+|.)", text):
                return Characters(matched_by(text))
    except (re.error, SyntaxError, ValueError) as error:
        raise InputError(f"cannot read the letter {quoted(text)}: {error.args[0]}", place) from None
    return Word(text) if text[1:] else Characters(1 << ord(text))


def _token(text: str, letter: Letter, place: str) -> Letter:
    """A letter among words."""
    if not isinstance(letter, Characters):
        return letter
    if text[1:]:
        raise InputError(f"{text} stands for characters, but other letters are words", place)
    return Word(text)


def _key(name: str) -> str:
    return "".join(name.split())


def _add_states(nfa: Nfa, rows: list[_Row], source: Source) -> dict[str, int]:
    states: dict[str, int] = {}
    for row in rows:
        state = nfa.add_state()
        if (earlier := states.setdefault(_key(row.name), state)) != state:
            cause = f"the state {quoted(row.name)} has a row already, in line {rows[earlier].line}"
            raise InputError(
                f"{cause}; a cell may hold several, as {{1,2}}", source.place(row.line)
            )
        nfa.names[state] = row.name
        if re.search(_START, row.marks):
            nfa.starts.append(state)
        if "*" in row.marks:
            nfa.accepting.add(state)
    if not nfa.starts:
        raise InputError("no state is the start; put → or -> before it", source.place(rows[0].line))
    return states


def _targets(cell: str, states: dict[str, int], place: str) -> list[int]:
    if _key(cell) in states:
        return [states[_key(cell)]]
    names = [name for name in re.split(r"[\s,]+", cell.strip("{}[]")) if name not in _NO_STATE]
    for name in names:
        if name not in states:
            raise InputError(f"a move leads to the state {quoted(name)}, which has no row", place)
    return [states[name] for name in names]
