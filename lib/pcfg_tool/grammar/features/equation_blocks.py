"""Cut a text into rules and lexical entries, each with the path equations that follow it."""

import re
from typing import NamedTuple

from pcfg_tool.errors import quoted
from pcfg_tool.grammar.formats.typed.statements import ARROW, WORD, LineError, without_comment

_ANGLES = str.maketrans("⟨〈〈‹⟩〉〉›≐", "<<<<>>>>=")
_NAME = r"[\w$][\w$'-]*"
_PATH = rf"<\s*{_NAME}(?:[\s.,|]+{_NAME})*\s*>"
_BARE = rf"{_NAME}(?:[ \t.]+{_NAME})*"
_VALUE = rf"{WORD}|\[.*\]|[+−-](?!\w)|[^\s,;<>={{}}]+"
_ANGLED = rf"(?P<left>{_PATH})\s*=\s*(?P<right>{_PATH}|{_VALUE})"
_PLAIN = rf"(?P<left>{_BARE})\s*=\s*(?P<right>{_PATH}|(?:{_BARE}|{_VALUE})(?=\s*(?:[,;}}]|$)))"
_BETWEEN = " \t,;{}•"
_HEADING = r"(?i)(?:lexicon|lexical entries|entries|words|rules|grammar):|rule\s*\{[^{}]*\}"
_MARKED_ENTRY = r"(?:[Ww]ord|\\w)\s+([^\s:=]+)\s*:?|([^\s:=<]+)\s*:"


class Equation(NamedTuple):
    """A path, and either another path or a value."""

    line: int
    text: str
    left: tuple[str, ...]
    right: tuple[str, ...]
    value: str


class Block(NamedTuple):
    """A rule, a `%start` line or an entry's word, with its equations."""

    line: int
    head: str
    is_entry: bool
    equations: list[Equation]


def blocks_of(text: str) -> list[Block]:
    """The blocks; none unless an equation is unmistakable, as `=` may be an arrow or a word too."""
    blocks: list[Block] = []
    fault, is_sure, is_after_blank = None, False, True
    for number, typed in enumerate(text.translate(_ANGLES).split("\n"), 1):
        line = without_comment(typed).strip()
        if not line or line.startswith("```") or re.fullmatch(_HEADING, line):
            is_after_blank |= not typed.strip()
            continue
        head, rest = _head_and_rest(_tidied(line) if "=" in line else line)
        equations = _equations(number, rest)
        if equations is None:
            fault = fault or unexpected(number, line)
            continue
        is_rule = head.startswith("%") or bool(re.search(ARROW, head))
        last = blocks[-1] if blocks else None
        if last and not last.is_entry and head and (head[0] == "|" or re.match(ARROW, head)):
            parent = re.split(ARROW, last.head)[0]
            blocks.append(Block(number, parent + re.sub(r"^\|", "->", head), False, []))
        elif head or not last or _begins_entry(equations, last, is_after_blank):
            blocks.append(Block(number, head, not is_rule, []))
        blocks[-1].equations.extend(equations)
        is_sure |= any(_is_unmistakable(equation, blocks[-1]) for equation in equations)
        is_after_blank = False
    if is_sure and fault:
        raise fault
    return blocks if is_sure else []


def unexpected(line: int, text: str) -> LineError:
    """The error for a line that has no place in such a file."""
    expected = "expected a rule, a word or an equation such as `<NP NUM> = <VP NUM>`"
    return LineError(line, f"{expected}, but found {quoted(text)}")


def _tidied(line: str) -> str:
    """Without a list's mark, a last full stop, and brackets around equations."""
    line = re.sub(r"^[-*•]\s+|(?<=[\w>+-])\.$", "", line)
    line = re.sub(rf"\(({_BARE})\)(?=\s*=)|(?<==)\s*\(({_BARE})\)", r"<\1\2>", line)
    line = re.sub(r"(?<=[\w>\s])==(?=[\w<\s])", "=", line)
    return re.sub(rf"(?<![^\s])[([]((?:{_PATH}|{_NAME} {_BARE})\s*=.*)[])]$", r"{\1}", line)


def _head_and_rest(line: str) -> tuple[str, str]:
    """A line's rule or word, if it has one, and its equations."""
    if line[0] == "%":
        return line, ""
    if line[0] == "|" or re.search(ARROW, re.sub(rf"{WORD}|{_PATH}", "", line)):
        start = _first_equation(line)
        rule = line[:start].rstrip(_BETWEEN + ":")
        return re.sub(r"\s+(?:where|if)$", "", rule) if line[start:] else rule, line[start:]
    if marked := re.match(rf"(?:{_MARKED_ENTRY})(?!\s*=)(?=\s|$)", line):
        return marked[1] or marked[2], line[marked.end() :]
    if "=" not in line and line.strip(_BETWEEN):
        return line, ""
    return "", line


def _first_equation(rule: str) -> int:
    """Where the equations on a rule's own line begin: at a path from one of its symbols."""
    masked = re.sub(rf"{WORD}|\[.*?\]|{ARROW}", lambda found: "\0" * len(found[0]), rule)
    before, equals, after = masked.partition("=")
    if not equals:
        return len(rule)
    names = list(re.finditer(_NAME, before))
    if angled := re.search(rf"{_PATH}\s*$", before):
        first, *features = re.findall(_NAME, angled[0])
        symbols = {name[0] for name in names if name.end() <= angled.start()}
        is_path = (
            features and not rule.startswith("<") and (first in symbols or first[-1].isdigit())
        )
        return angled.start() if is_path else len(rule)
    for at in range(len(names) - 2, 1, -1):
        symbols = {name[0] for name in names[:at]}
        features = [name[0] for name in names[at + 1 :]]
        value = re.findall(_NAME, re.split("[,;]", _parted(f"{features[-1]} ={after}"))[0])[1:]
        is_shared = value[1:] and value[0] in symbols and value[-1] == features[-1]
        is_atom = not (value[1:] or symbols.intersection(value) or "".join(value)[:1].isupper())
        is_path = re.fullmatch(rf"{_BARE}\s*", before[names[at].start() :])
        if names[at][0] in symbols and symbols.isdisjoint(features) and is_path:
            is_set_off = re.search(r"(?:[\t{]|\s\s|\S[,;:]\s)\s*$", before[: names[at].start()])
            if is_shared or (is_atom and (is_set_off or features[-1].isupper())):
                return names[at].start()
    return len(rule)


def _equations(line: int, text: str) -> list[Equation] | None:
    """None if the text is anything but equations."""
    found, text = [], _parted(text)
    while text := text.lstrip(_BETWEEN):
        if not (equation := re.match(_ANGLED, text) or re.match(_PLAIN, text)):
            return None
        text, right = text[equation.end() :], equation["right"]
        is_path = re.fullmatch(_PATH, right) or re.fullmatch(rf"{_NAME}[ \t.]+{_BARE}", right)
        left, path = (tuple(re.findall(_NAME, side)) for side in (equation["left"], right))
        found.append(Equation(line, equation[0], left, *((path, "") if is_path else ((), right))))
    return found


def _parted(text: str) -> str:
    """With a comma between equations that have none: `NP NUM = VP NUM NP CASE = nom`."""
    sides = re.sub(r"\s(?:and|&|∧)\s(?=[^=,;]*\w[^=,;]*=)(?<!=\sand\s)", ", ", text).split("=")
    for at in range(1, len(sides) - 1):
        if re.fullmatch(rf"\s*[+-]?\s*{_BARE}\s*", sides[at]) and sides[at - 1].split():
            names, feature = sides[at].split(), sides[at - 1].split()[-1]
            end = names.index(feature, 1) + 1 if feature in names[1:-1] else 1
            sides[at] = " ".join([*names[:end], ",", *names[end:]])
    return "=".join(sides)


def _begins_entry(equations: list[Equation], last: Block, is_after_blank: bool) -> bool:
    """An entry needs no line of its own for its word, if it has `form = dog`."""
    if not equations or equations[0].left[1:]:
        return False
    if not last.is_entry:
        return equations[0].left[0].lower() in ("form", "word", "type", "cat")
    is_repeated = any(equations[0].left == earlier.left for earlier in last.equations)
    return bool(last.equations) and (is_after_blank or (is_repeated and not last.head))


def _is_unmistakable(equation: Equation, block: Block) -> bool:
    """EBNF has `S = NP VP` and `<noun phrase> = <name>`, but no rule with an arrow above them."""
    if not block.is_entry:
        is_bnf = block.head[0] in "%<"
        return len(equation.left) > 1 and not is_bnf
    if equation.left[-1].lower() not in ("type", "cat", "category", "pos") or equation.right:
        return False
    has_form = any(other.left[-1].lower() in ("form", "word") for other in block.equations)
    return len(block.head.split()) == 1 or (has_form and equation.value[0].isupper())
