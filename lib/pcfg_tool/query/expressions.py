r"""Regular expressions as Java writes them, respelled where the library `regex` differs.

>>> respelled(r"\Qa.m.\E|(?<first>[\p{Lower}&&[^e]])\k<first>")
'a\\.m\\.|(?<first>[[a-z]&&[^e]])\\g<first>'
"""

import re

from pcfg_tool.regexes import Regex

_PIECE = re.compile(
    r"\\Q.*?(?:\\E|$)|\\[pPxN]\{[^}]*\}|\\[pPc].|\\k<|\\0(?:[0-3][0-7]{2}|[0-7]{1,2})"
    r"|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\.|\[\^?\]?|\{[0-9,]+\}|--|\(\?[-a-zU]+[:)]|.",
    re.DOTALL,
)
_ESCAPES = {r"\e": r"\x1b", r"\z": r"\Z", r"\k<": r"\g<", "{": r"\{"}
_ESCAPES |= {r"\h": r"\s", r"\H": r"\S"}  # labels hold no line ends
_ESCAPES |= {r"\v": r"[\n-\r\x85\u2028\u2029]", r"\V": r"[^\n-\r\x85\u2028\u2029]"}
_CLASSES = {"LD": r"\p{L}\p{Nd}", "L1": r"\x00-\xff", "all": r"\s\S", "Titlecase": r"\p{Lt}"}
_CLASSES |= {"LetterOrDigit": _CLASSES["LD"], "SpaceChar": r"\p{Z}", "ISOControl": r"\p{Cc}"}
_ASCII_CLASSES = {
    "Alnum": "a-zA-Z0-9",
    "Alpha": "a-zA-Z",
    "Blank": r"\x20\t",
    "Cntrl": r"\x00-\x1f\x7f",
    "Digit": "0-9",
    "Graph": "!-~",
    "Lower": "a-z",
    "Print": r"\x20-~",
    "Punct": r"!-/:-@\[-`{-~",
    "Upper": "A-Z",
    "XDigit": "0-9a-fA-F",
}


def compiled(text: str, ignores_case: bool = False) -> Regex:
    """What stands between slashes. ValueError if it is not well formed."""
    try:
        # Version 1 has Java's sets within sets, and its flags that hold from their place on.
        return Regex(f"(?V1)(?-f){respelled(text)}", ignores_case, shown=text)
    except re.error as error:
        raise ValueError(error.msg) from None


def respelled(text: str) -> str:
    """An expression of Java's in the library's syntax."""
    done, open_sets, is_unicode = [""], 0, False
    for piece in _PIECE.findall(text):
        if piece[0] == "[":
            open_sets += 1
        elif piece == "]" and open_sets:
            open_sets -= 1
        elif piece == "--" and open_sets:  # a range from or to a hyphen, not a difference of sets
            piece = r"\--" if done[-1] in ("[", "[^") else r"-\-"
        elif piece in "|~:" and open_sets:
            piece = "\\" + piece
        elif piece.startswith("(?") and not open_sets:
            is_unicode |= "U" in piece.partition("-")[0]
            piece = re.sub(r"[Udu]|-[Udu]*(?=[:)])", "", piece).replace("(?)", "")
        elif piece[:2] in (r"\p", r"\P"):
            members = _members(piece[2:].strip("{}"), is_unicode)
            piece = f"[{'^' * (piece[1] == 'P')}{members}]"
        else:
            piece = _literal(piece)
        done.append(piece)
    if open_sets:
        raise ValueError("a [ has no closing ]")
    return "".join(done)


def _literal(piece: str) -> str:
    start, rest = piece[:2], piece[2:]
    if start == r"\Q":
        return re.escape(rest.removesuffix(r"\E"))
    if start == r"\x" and rest:
        return rf"\U{rest[1:-1]:0>8}"
    if start == r"\u" and rest:
        return bytes.fromhex(rest.replace(r"\u", "")).decode("utf-16-be")
    if start in (r"\0", r"\c") and rest:
        return rf"\U{int(rest, 8) if start[1] == '0' else ord(rest) ^ 64:08x}"
    return _ESCAPES.get(piece, piece)


def _members(name: str, is_unicode: bool) -> str:
    """What a set holds for one of Java's classes, such as `Punct`, `IsGreek` or `javaLetter`."""
    if name in _ASCII_CLASSES and not is_unicode:
        return _ASCII_CLASSES[name]
    name = re.sub("^(Is|java)", "", name).replace("TitleCase", "Titlecase")
    return _CLASSES.get(name, rf"\p{{{name}}}")
