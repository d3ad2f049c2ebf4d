"""Brackets as other tools and treebanks write them, respelled a line at a time as ours are.

>>> Dialects().plain(r"(S (VP[NUM='sg', +AUX] is) (X \\() (.)) (p=0.25)")
"(S (VP[NUM='sg',+AUX] is) (X -LRB-) (. .))"
"""

import re

from pcfg_tool.trees.sentences import escape

_WEIGHT = r"(?<=\))\s*\(p=[-+.\deE]+\)|^\s*\(p=[-+.\deE]+\)"
_LONE_MARK = r"\(\s*([^\w\s()]+)\s*\)"
_BEFORE_FEATURES = r"\((?=[^\s()\[\]]{0,200}\[[^\s()]*[ (])"
# A quoted value, a formula, or one character with the space that may follow a comma.
_LABEL_PIECE = r"""(?<==)(?:'[^']{0,200}'|"[^"]{0,200}"|<.{0,2000}?>(?=[],]))|, ?|."""
# A backslash may also be a word of its own, as in `(SYM \)`.
_ESCAPED_CLOSING = r"(?<!\\)\\\)(?=[^\s(])"
_SURELY_ESCAPED = r"\\\(|\\\)\w|RRB-? \\\)\)"


class Dialects:
    """Respells the lines of one file, in order."""

    def __init__(self) -> None:
        self._escapes_brackets = False

    def plain(self, line: str) -> str:
        """The line without NLTK's weights and spaces in labels, escapes, or marks with no tag."""
        if "[" in line:
            line = with_whole_labels(line)
        if "\\" in line:
            line = self._without_escapes(line)
        if "(p=" in line:
            line = re.sub(_WEIGHT, "", line)
        return re.sub(_LONE_MARK, r"(\1 \1)", line)

    def _without_escapes(self, line: str) -> str:
        self._escapes_brackets |= bool(re.search(_SURELY_ESCAPED, line))
        line = line.replace("\\(", "-LRB-")
        respelled = re.sub(_ESCAPED_CLOSING, "-RRB-", line)
        is_balanced = line.startswith("(") and respelled.count("(") == respelled.count(")")
        return respelled if self._escapes_brackets or is_balanced else line


def with_whole_labels(line: str) -> str:
    """With each label such as `VP[NUM='sg', SEM=<walk(x)>]` as one atom."""
    parts, copied, scanned = [], 0, 0
    for opening in re.finditer(_BEFORE_FEATURES, line):
        if opening.start() >= scanned:
            label, scanned = _feature_label(line, opening.end())
            if label:
                parts += [line[copied : opening.end()], label]
                copied = scanned
    return "".join([*parts, line[copied:]])


def _feature_label(line: str, start: int) -> tuple[str, int]:
    """The label that starts here, or '' if its square brackets do not close; and where it ends."""
    pieces: list[str] = []
    depth = 0
    for found in re.compile(_LABEL_PIECE).finditer(line, start):
        piece = found[0]
        if piece.isspace() or (not depth and piece in ("(", ")", ", ")):
            is_whole = not depth and piece != ", "
            return "".join(pieces) if is_whole else "", found.start()
        depth += (piece == "[") - (piece == "]")
        pieces.append("_".join(escape(piece).split()))
    return "" if depth else "".join(pieces), len(line)
