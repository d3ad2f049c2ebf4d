r"""Trees in LaTeX, for the packages qtree, tikz-qtree and forest. Other text is passed over.

\Tree [.S [.NP owls ] \qroof{hoot loudly}.VP ]
\begin{forest} [S [NP [owls]] [VP [hoot loudly, roof]]] \end{forest}
"""

import re
from collections.abc import Iterator
from itertools import groupby

from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees.formats.base import (
    LARGEST_TREE,
    MISSING,
    TOO_LARGE,
    Found,
    Settings,
    failed,
    found,
)
from pcfg_tool.trees.formats.latex_text import plain
from pcfg_tool.trees.sentences import escape

_BOUNDARY = r"\\Tree\b|\\(?:begin|end) ?\{forest\}|\\Forest\*? ?\{"
_UNSEEN = r"%.*|\\edge\b[^;]{0,200};|\\node *(?:\[[^]]{0,200}\] *)?(?:\([^)]{0,200}\) *)?"
_TOKEN = (
    rf"(?a)(?P<boundary>{_BOUNDARY})|(?P<unseen>{_UNSEEN})"
    r"|\](?:\.(?:\{[^{}]*\}|[^][{}\s%]+))?|\\[A-Za-z]+|\\.|\s+|[^][{},\\%\s]+|."
)


class _Pending:
    """The tokens of a tree so far. Between braces, they lose their meaning and are text."""

    def __init__(self, line: int, command: str) -> None:
        self.line, self.command = line, command
        self.tokens: list[str] = []
        self.depth = self.size = self._braces = 0

    def add(self, token: str) -> None:
        self.size += len(token)
        if self._braces and not token.startswith(("\\", "{", "}")):
            token = f"{{{token}}}"
        self._braces = max(0, self._braces + (token == "{") - (token == "}"))
        if self.depth or token == "[":
            self.depth += (token == "[") - token.startswith("]")
            self.tokens.append(" " if token.isspace() else token)


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees. In a file that opens with a bracket, they need no command before them."""
    is_bare = source.first_line(comments=("%",)).startswith("[")
    tree, has_just_closed = None, False
    for number, token, is_boundary in _tokens(source):
        if is_boundary:
            if tree:
                yield failed(source, tree.line, MISSING if tree.depth else "expected a tree here")
            tree = _Pending(number, token) if token and not token.startswith("\\end") else None
        elif tree or (is_bare and token == "["):
            tree = tree or _Pending(number, "")
            tree.add(token)
            if tree.size > LARGEST_TREE:
                yield failed(source, tree.line, TOO_LARGE)
                tree = None
            elif tree.tokens and not tree.depth:
                yield found(source, tree.line, _brackets, tree)
                tree, has_just_closed = None, True
                continue
        elif (has_just_closed or is_bare) and token.startswith(("[", "]")):
            yield failed(source, number, "there is a closing bracket too many")
        has_just_closed &= token.isspace()


def _tokens(source: Source) -> Iterator[tuple[int, str, bool]]:
    """Each token with its line, and whether no tree goes on past it."""
    for number, line in enumerate(source.lines(), 1):
        for token in re.finditer(_TOKEN, line + "\n"):
            if not token["unseen"]:
                yield number, token[0], bool(token["boundary"])
    yield 0, "", True


def _brackets(tree: _Pending) -> str:
    runs: list[list[str]] = []  # each bracket, and the tokens up to the next
    for token in tree.tokens:
        if token.startswith(("[", "]")):
            runs.append([])
        runs[-1].append(token)
    has_dot = "".join(runs[0][1:]).startswith(".")
    is_qtree = tree.command == "\\Tree" or (has_dot and not tree.command)
    return " ".join(_qtree(runs) if is_qtree else _forest(runs))


def _qtree(runs: list[list[str]]) -> list[str]:
    """A label follows a dot, after the opening bracket or after the closing one."""
    parts: list[str] = []
    opened: list[int] = []
    for bracket, *rest in runs:
        chunks = ["".join(own) for is_gap, own in groupby(rest, " ".__eq__) if not is_gap]
        if bracket == "[":
            opened.append(len(parts))
            has_label = bool(chunks) and chunks[0].startswith(".") and chunks[0] != "."
            parts.append(_opening(chunks.pop(0)[1:] if has_label else ""))
        else:
            first = opened.pop()
            parts[first] = _opening(bracket[2:]) if bracket != "]" else parts[first]
            parts.append(")")
        for chunk in chunks:
            if roof := re.fullmatch(r"\\qroof(\{.*\})\.(.+)", chunk):
                parts += [_opening(roof[2]), _leaf(roof[1]), ")"]
            elif not chunk.startswith("!\\"):  # such as !\qsetw{2cm}
                parts.append(_leaf(chunk))
    return parts


def _forest(runs: list[list[str]]) -> Iterator[str]:
    """A node's options follow a comma, and a node with no children holds words."""
    is_leaf = False
    for (bracket, *rest), following in zip(runs, [*runs[1:], ["]"]]):
        if bracket == "[":
            content = "".join(rest[: rest.index(",") if "," in rest else None])
            is_leaf = following[0] != "["
            yield _leaf(content) if is_leaf else _opening(content)
        else:
            yield "" if is_leaf else ")"
            is_leaf = False


def _opening(label: str) -> str:
    return "(" + ("_".join(_words(label)) or "X")


def _leaf(text: str) -> str:
    r"""Words, which have a tag if one stands on a line above them: `N\\owl`."""
    tag, is_tagged, words = text.partition("\\\\")
    if is_tagged and _words(tag) and _words(words):
        return f"{_opening(tag)} {' '.join(_words(words))})"
    return " ".join(_words(text))


def _words(text: str) -> list[str]:
    return tokens(escape(plain(re.sub(r"(?<=\});$", "", text))))
