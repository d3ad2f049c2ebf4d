"""What all typed grammars share: statements, comments, quoted words, and common mistakes."""

import re
from collections.abc import Iterator

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.rules import Word
from pcfg_tool.trees.sentences import escape

ARROW = r"-?->|→"
WORD = r"""'[^']*'|"[^"]*\""""
EPSILON = "ε"
# `export` leaves such a comment for each name that NLTK cannot spell.
STANDS_FOR = " stands for "

# NLTK's labels, and also PRP$, N' and letters with combining marks.
LABEL = r"""[\w/](?:[\w/^<>$-]|[^\x00-\x7f\s→‘’“”])*(?:'+(?!\S))?"""
TOKEN = rf"""(?x)\s*(?:
    (?P<comment>\#.*) | (?P<bar>\|) | (?P<word>{WORD}) | \[(?P<weight>[^][]*)\]
    | (?P<pattern>/(?:\\.|\[(?:\\.|[^]\\])+\]|[^/\\[])+/i?(?![\w/]))
    | (?P<label>{LABEL}) | (?P<stray>\S+))"""


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, each joined to the next if it ends in `\\` or the next begins with `|`."""
    first, parts, is_open = 0, list[str](), False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line:
            is_open = False
        elif line[0] == "#":
            if line.startswith("#: "):
                yield number, line
        else:
            if parts and (is_open or line[0] == "|"):
                parts[-1] = without_comment(parts[-1])
            else:
                if parts:
                    yield first, " ".join(parts)
                first, parts = number, []
            is_open = line[-1] == "\\"
            parts.append(line[:-1] if is_open else line)
    if parts:
        yield first, " ".join(parts)


def without_comment(line: str) -> str:
    """A line up to its first `#` outside a terminal."""
    if "#" in line:
        for token in re.finditer(TOKEN, line):
            if token["comment"]:
                return line[: token.start()]
    return line


def start_directive(line: str) -> str:
    """What follows `%start`."""
    found = re.fullmatch(r"%\s*start\s+(\S.*)", without_comment(line))
    if not found:
        raise InputError(f"expected `%start SYMBOL`, but found {quoted(line)}")
    return found[1].strip()


def words_in(terminal: str, as_typed: bool = False) -> list[Word]:
    """The tokens between a pair of quotes: `'New York'` is two, and `''` is none."""
    return [Word(word if as_typed else escape(word)) for word in tokens(terminal[1:-1])]


def not_a_rule(line: str) -> InputError:
    """The error for a line without an arrow."""
    found = f"expected a rule, `A -> B 'word' | C`, but found {quoted(line)}"
    if line.startswith("("):
        return InputError(f"{found}; `pcfg_tool induce` makes a grammar from trees")
    if re.fullmatch(r"\S+\s+\S+\s+[0-9.,e-]+", line):
        return InputError(f"{found}, a lexicon line; name both files, RULES LEXICON")
    return InputError(found)


def stray(text: str) -> InputError:
    """The error for what is neither a label nor a terminal."""
    if text[0] in "'\"[":
        return InputError(f"the {text[0]} in {quoted(text)} is never closed")
    if text[0] in "‘’“”":
        return InputError(f"{quoted(text)} has curly quotes; type straight ones")
    if re.match(ARROW, text):
        return InputError("a second arrow; give each rule a line of its own")
    return InputError(f"cannot read {quoted(text)}; if it is a word, put it in quotes")
