"""Brackets with no labels, round or square, as in SNLI: `( ( The owl ) ( hoots loudly ) )`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from pcfg_tool.errors import quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees.formats.base import Fault, Found, Settings
from pcfg_tool.trees.formats.penn import Brackets
from pcfg_tool.trees.formats.square import rounded

_PIECE = r"[()]|[^\s()]+"
# Capitals, but for the words A and I; and the labels that people also type in small letters.
_LABEL = (
    r"(?![AI]$)[A-Z][^a-z]*"
    r"|(?i:root|top|s|sbar|sentence|[nvp]p?|det|adjp?|advp?|aux|noun|verb|nom|nominal|prep|expr)"
)


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees, with the label X for each phrase and over each word."""
    is_square = source.first_line().startswith("[")

    def respelled(line: str) -> str:
        line = rounded(line) if is_square else line
        if not brackets.is_in_tree:
            if len(tokens(line)) == 1 and not re.search("[()]", line):
                return f"(X {line})"  # SNLI gives a sentence of one word no brackets
            if loose := _outside_brackets(line):
                raise Fault(f"{quoted(loose)} stands outside the tree's brackets")
        return re.sub(r"\(|[^\t-\r\x1c- ()]+", _labelled, line)

    brackets = Brackets(source, settings, respell=respelled)
    return iter(brackets)


def _outside_brackets(line: str) -> str | None:
    depth = 0
    for piece in re.finditer(_PIECE, line):
        if not depth and piece[0] not in "()":
            return piece[0]
        depth += (piece[0] == "(") - (piece[0] == ")")
    return None


def _labelled(piece: re.Match[str]) -> str:
    return "(X " if piece[0] == "(" else f"(X {piece[0]})"


def fits(text: str) -> bool:
    """Whether a tree in round brackets lacks labels, going by its shape and its would-be labels."""
    pieces = re.findall(_PIECE, text)
    widths, opened = [], [0]
    for piece in pieces:
        if piece != ")":
            opened[-1] += 1
            opened += [0] * (piece == "(")
        elif len(opened) > 1:
            widths.append(opened.pop())
    if min(widths, default=0) < 2:
        return False
    firsts = [piece for before, piece in pairwise(pieces) if before == "("]
    is_spaced = not re.search(r"\(\S|\S\)", text)
    if "(" not in firsts and not (is_spaced and max(widths) == 2):
        return False
    others = [first for first in firsts if not re.fullmatch(_LABEL, first)]
    labels = len(firsts) - len(others)
    words = sum(other != other.upper() or not other.isascii() for other in others)
    has_loose_word = re.search(r"\)\s*[^\s()]", text) and firsts[0] == "("
    return words > labels or (not labels and bool("(" in firsts[1:] or has_loose_word))
