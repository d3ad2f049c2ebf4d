"""What all typed grammars share: statements, comments, quoted words, and common mistakes."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.rules import Child, Word
from pcfg_tool.trees.sentences import escape

ARROW = r"-?->|[–—]>|[→⟶⇒➔➝➞]|::=|:=|==?>"
WORD = r"""'[^']*'|"[^"]*\""""
PATTERN = r"/(?:\\.|\[(?:\\.|[^]\\])+\]|[^/\\[])+/i?(?![\w/])"
# NLTK's labels, and also PRP$, N' and letters with combining marks.
LABEL = r"""[\w/](?:[\w/^<>$-]|[^\x00-\x7f\s→‘’“”])*(?:'+(?!\S))?"""
NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+|/[0-9]+|%)?"
EPSILON = "ε"
# As a whole right side, and with no rule of their own, these stand for no children.
EMPTY_SIGNS = (EPSILON, "ϵ", "ɛ", "𝜀", "𝜖", "λ", "𝜆", "Λ", "∅")
# `export` leaves such a comment for each name that NLTK cannot spell.
STANDS_FOR = " stands for "

# Unicode's noncharacters stand for escaped quotes while a line is cut at the others.
_HIDDEN_QUOTES = {"\\'": "\ufdd0", '\\"': "\ufdd1", "\\\\": "\ufdd2"}
_SHOWN_QUOTES = {ord(hidden): escaped[1] for escaped, hidden in _HIDDEN_QUOTES.items()}
_COMMENT = rf"(?P<comment>#.*)|{WORD}|{PATTERN}|{LABEL}"

# Takes a line's number, and a warning about it.
Doubt = Callable[[int, str], None]
Statement = tuple[int, str, str]  # a line's number, and its rule's two sides


class Alternative(NamedTuple):
    """One right side of a rule, as it is typed."""

    line: int
    parent: str
    children: tuple[Child, ...]
    weight: float | None


class LineError(InputError):
    """A mistake in one line, whose number the reader turns into a place."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def with_escapes_hidden(text: str) -> str:
    r"""Hide the quotes in `'baker\'s'` and `"\""`, but not in `Slash -> '\' | '/'`."""
    if "\\'" not in text and '\\"' not in text:
        return text

    def is_sound(line: str) -> bool:
        return not re.search(
            "['\"]", re.sub(rf"#.*|(?:{WORD})(?![\w'\"])|{PATTERN}|{LABEL}", "", line)
        )

    def hidden(line: str) -> str:
        escaped = re.sub(r"\\['\"\\]", lambda found: _HIDDEN_QUOTES[found[0]], line)
        return escaped if not is_sound(line) and is_sound(escaped) else line

    return "\n".join(hidden(line) if "\\" in line else line for line in text.split("\n"))


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, each joined to those that continue it."""
    first, parts, is_open = 0, list[str](), False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line:
            is_open = False
        elif line[0] == "#" or (line[0] in "(`" and not is_open and _is_comment(line)):
            if line.startswith("#: "):
                yield number, line
        else:
            if parts and (
                is_open or line[0] == "|" or (" -> " not in line and _goes_on(parts, line))
            ):
                parts[-1] = without_comment(parts[-1])
                if not is_open and (arrow := re.match(ARROW, line)):
                    line = "|" + line[arrow.end() :]
            else:
                if parts:
                    yield first, " ".join(parts)
                first, parts = number, []
            is_open = line[-1] == "\\"
            parts.append(line[:-1] if is_open else line)
    if parts:
        yield first, " ".join(parts)


def _is_comment(line: str) -> bool:
    """One as in EBNF, or Markdown's fence. A label may begin with such marks too."""
    is_marked = re.fullmatch(r"\(\*.*\*\)|```\w*", line)
    return bool(is_marked) and not re.match(rf"\S+\s*(?:{ARROW})", line)


def _goes_on(before: list[str], line: str) -> bool:
    """A line may repeat the arrow alone, or bring what an arrow or a bar left open."""
    if arrow := re.search(ARROW, line):
        return arrow.start() == 0 and not re.search(ARROW, line[arrow.end() :])
    is_open = re.search(rf"(?:\||{ARROW})\s*$", without_comment(before[-1]))
    return line == ";" or bool(is_open and not re.match(r"%|\S+\s*[=:]\s", line))


def sides(line: str) -> tuple[str, str]:
    """What stands before a rule's arrow, and what after it."""
    parent, arrow, rest = line.partition(" -> ")
    if arrow and (parent.isidentifier() or parent.isalnum()):
        return parent, rest
    for shape in (rf"(\S+)\s+(?:{ARROW})(.*)", rf"(.*?)(?:{ARROW})(.*)"):
        if (found := re.match(shape, line)) and not re.search(r"[=:]\s", found[1]):
            return found[1].strip(), found[2]
    if found := re.match(r"([\w<>-]+)\s*[=:](\s.*)", line):
        return found[1], found[2]
    raise not_a_rule(line)


def without_comment(line: str) -> str:
    """A line up to its first `#` outside a terminal."""
    if "#" in line:
        for token in re.finditer(_COMMENT, line):
            if token["comment"]:
                return line[: token.start()]
    return line


def without_terminals(line: str) -> str:
    """A line without its comment, its quoted words and its patterns."""
    return re.sub(rf"#.*|{WORD}|{PATTERN}|({LABEL})", r"\1", line)


def start_directive(line: str) -> str:
    """What follows `%start`."""
    found = re.fullmatch(r"%\s*start\s+(\S.*)", without_comment(line))
    if not found:
        raise InputError(f"expected `%start SYMBOL`, but found {quoted(line)}")
    return found[1].strip()


def words_in(text: str, as_typed: bool = False) -> list[Word]:
    """The tokens of a terminal without its quotes: `New York` is two."""
    text = text if text.isascii() else text.translate(_SHOWN_QUOTES)
    return [Word(word if as_typed else escape(word)) for word in tokens(text)]


def not_a_rule(line: str) -> InputError:
    """The error for a line without an arrow."""
    found = f"expected a rule, `A -> B 'word' | C`, but found {quoted(line)}"
    if line.startswith("("):
        return InputError(f"{found}; `pcfg_tool induce` makes a grammar from trees")
    if re.fullmatch(r"\S+\s+\S+\s+[0-9.,e-]+", line):
        return InputError(f"{found}, a lexicon line; name both files, RULES LEXICON")
    return InputError(found)


def glued_comma(text: str) -> InputError:
    """The error for `dog,` or `Det,` among a rule's children."""
    return InputError(
        f"the comma in {quoted(text)} may be a word, or may part alternatives; "
        "put a space before it, or | in its place"
    )


def stray(text: str) -> InputError:
    """The error for what is neither a label nor a terminal."""
    if text[0] in "'\"[":
        return InputError(f"the {text[0]} in {quoted(text)} is never closed")
    if text[0] in "‘’“”":
        return InputError(f"{quoted(text)} has curly quotes; type straight ones")
    if re.match(ARROW, text):
        return InputError("a second arrow; give each rule a line of its own")
    return InputError(f"cannot read {quoted(text)}; if it is a word, put it in quotes")
