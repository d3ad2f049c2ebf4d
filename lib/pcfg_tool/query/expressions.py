r"""Regular expressions as Java writes them, respelled for Python.

>>> respelled(r"^(?i)\Qa.m.\E|(?<first>[a-z&&[^e]])\k<first>")
'^(?i:a\\.m\\.)|(?i:(?P<first>(?:(?=[a-z])(?:[^e])))(?P=first))'
"""

import re
import sys
import unicodedata
from collections import deque
from functools import cache
from itertools import groupby

from pcfg_tool.regexes import Regex

_PIECE = re.compile(
    r"\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP]\w|\\k<\w+>|\\.|\[\^?|&&|\(\?[-a-zU]+\)|\(\?<(?=\w)|.",
    re.DOTALL,
)
_ESCAPES = {r"\z": r"\Z", r"\e": r"\x1b", r"\h": r"\s", r"\H": r"\S"}  # labels hold no line ends
_POSIX = {
    "Alnum": "a-zA-Z0-9",
    "Alpha": "a-zA-Z",
    "ASCII": r"\x00-\x7f",
    "Blank": r" \t",
    "Cntrl": r"\x00-\x1f\x7f",
    "Digit": "0-9",
    "Graph": "!-~",
    "Lower": "a-z",
    "Print": " -~",
    "Punct": r"!-/:-@\[-`{-~",
    "Space": r"\s",
    "Upper": "A-Z",
    "XDigit": "0-9a-fA-F",
}
_CATEGORIES = {"Letter": "L", "Lowercase": "Ll", "Uppercase": "Lu", "Punctuation": "P"}
_LONGEST = 100_000  # once respelled


def compiled(text: str, ignores_case: bool, keeps_groups: bool) -> Regex:
    """What stands between slashes. ValueError if it is not well formed."""
    try:
        return Regex(respelled(text), re.IGNORECASE * ignores_case, keeps_groups)
    except re.error as error:
        raise ValueError(error.msg) from None
    except (RecursionError, OverflowError):
        raise ValueError("it is too large") from None


def respelled(text: str) -> str:
    """The same expression in Python's syntax."""
    pieces, done = deque(_PIECE.findall(text)), ""
    flags: list[list[str]] = [[]]  # for each open group; Java's hold from their place to its end
    while pieces:
        piece = pieces.popleft()
        if piece[0] == "[":
            done += _set(piece, pieces)
        elif piece[:2] in (r"\p", r"\P"):
            done += _set("[", deque([piece, "]"]))
        elif piece.startswith("(?") and piece.endswith(")"):
            flags[-1].append(re.sub("[Udu]", "", piece[:-1]) + ":")
            done += flags[-1][-1]
        elif piece[0] == "(":
            flags.append([])
            done += piece.replace("?<", "?P<")
        elif piece == "|":
            done += ")" * len(flags[-1]) + "|" + "".join(flags[-1])
        elif piece == ")" and flags[1:]:
            done += ")" * (len(flags.pop()) + 1)
        else:
            done += _plain(piece)
        if len(done) > _LONGEST + len(text):
            raise OverflowError
    return done + ")" * len(flags[-1])


def _plain(piece: str) -> str:
    if piece.startswith(r"\Q"):
        return re.escape(piece[2:].removesuffix(r"\E"))
    if piece.startswith(r"\x{"):
        return rf"\U{piece[3:-1]:0>8}"
    if piece.startswith(r"\k<"):
        return f"(?P={piece[3:-1]})"
    return _ESCAPES.get(piece, piece)


def _set(opening: str, pieces: deque[str]) -> str:
    """Read on to the closing bracket. Java's sets may hold sets, and `&&` intersects."""
    members = required = ""
    inner: list[str] = []
    while True:
        if not pieces:
            raise ValueError("a [ has no closing ]")
        piece = pieces.popleft()
        if piece == "&&" or (piece == "]" and (members or inner or required)):
            if piece == "]" and not (inner or required):
                return f"{opening}{members}]"
            choices = "|".join([f"[{members}]"] * bool(members) + inner)
            if piece == "]":
                whole = f"(?:{required}(?:{choices}))"
                return whole if opening == "[" else rf"(?:(?!{whole})[\s\S])"
            members, inner, required = "", [], required + f"(?={choices})"
        elif piece[0] == "[":
            inner.append(_set(piece, pieces))
        elif piece[:2] in (r"\p", r"\P"):
            inner.append(f"[{'^' * (piece[1] == 'P')}{_members(piece[2:].strip('{}'))}]")
        else:
            is_reserved = piece in "]^|~&" or (piece == "-" and members.endswith("-"))
            members += "\\" * is_reserved + _plain(piece)


@cache
def _members(name: str) -> str:
    """The ranges of a POSIX class, or of one of Unicode's general categories."""
    if name in _POSIX:
        return _POSIX[name]
    short = _CATEGORIES.get(name.removeprefix("Is"), name.removeprefix("Is")) or "?"
    ranges, start = "", 0
    for category, run in groupby(map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))):
        end = start + len(list(run))
        ranges += f"{re.escape(chr(start))}-{re.escape(chr(end - 1))}" * category.startswith(short)
        start = end
    if not ranges:
        raise ValueError(rf"\p{{{name}}} is not known; use one such as \p{{Lu}}, or a range: [α-ω]")
    return ranges
