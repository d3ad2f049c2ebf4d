"""Cut a pattern into tokens, and show a fault at its place."""

import re
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.query.relations import CHAINS, NUMBERED, RELATIONS

_SYMBOLS = sorted([*RELATIONS, *CHAINS, "<..."], key=len, reverse=True)
_NOT_IN_WORDS = r"\s()@!#%&=?\[\]><~.,$:{};|"
_TOKEN = re.compile(
    r"(?P<expression>/(?:\\.|[^/\\\n])*/)"
    r"|(?P<group>#\s*[0-9]+\s*%)"
    rf"|(?P<numbered>(?:{'|'.join(NUMBERED)})(?:-?[0-9]+|\s+-?[0-9]+(?=\s+[\w(/@])))"
    rf"|(?P<relation>{'|'.join(map(re.escape, _SYMBOLS))})"
    rf"|(?P<word>[^{_NOT_IN_WORDS}/][^{_NOT_IN_WORDS}]*)"
    r"|\|\||\S"
)
_COMMENT = re.compile(r"^[ \t]*#(?![0-9]+%).*", re.MULTILINE)
_SHOWN = 60  # characters on either side of a fault


class Token(NamedTuple):
    """A token's kind is one of the names in the expression above, "end", or else its own text."""

    kind: str
    text: str
    start: int

    @property
    def end(self) -> int:
        """The place just after it."""
        return self.start + len(self.text)


def tokens_of(text: str) -> list[Token]:
    """A pattern's tokens, and one for the end. A line that starts with `#` is a comment."""
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), text)
    found = [Token(m.lastgroup or m[0], m[0], m.start()) for m in _TOKEN.finditer(text)]
    return [*found, Token("end", "", len(text.rstrip()))]


def fault(cause: str, text: str, place: int, file: str | None, kind: str = "pattern") -> InputError:
    """An error that shows the line of a pattern or an operation, with a mark under the place."""
    from wcwidth import wcswidth

    *lines, before = text[:place].split("\n")
    after = text[place:].partition("\n")[0]
    if len(before) > _SHOWN:
        before = "…" + before[-_SHOWN:]
    line = before + after[:_SHOWN] + "…" * (len(after) > _SHOWN)
    line = "".join(c if c.isprintable() else " " for c in line)
    mark = " " * wcswidth(line[: len(before)]) + "^"
    where = f"{file}:{len(lines) + 1}" if file else None
    return InputError(f"bad {kind}: {cause}\n  {line.rstrip()}\n  {mark}", where)
