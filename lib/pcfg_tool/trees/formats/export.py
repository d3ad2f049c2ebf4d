"""NEGRA's export format (Brants 1997), versions 3 and 4: a row for each word, then for each phrase.

    #BOS 1
    Es      PPER   --  SB  500
    regnet  VVFIN  --  HD  500
    #500    S      --  --  0
    #EOS 1

The columns are word, lemma (from version 4), tag, morphology, edge and parent. Pairs of secondary
edges and parents may follow, so a row's version shows in whether its columns are odd or even.
"""

import re
from collections.abc import Iterator

from pcfg_tool.errors import quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees.formats.base import (
    LARGEST_TREE,
    TOO_LARGE,
    Fault,
    Found,
    Settings,
    failed,
    found,
)
from pcfg_tool.trees.formats.crossing import Node, Untangler, rooted
from pcfg_tool.trees.sentences import escape

_UNENDED = "the sentence that starts here has no #EOS"
_Row = tuple[int, list[str]]


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees under ROOT, with each phrase's edge label as its function tag."""
    untangler = Untangler(source)
    rows: list[_Row] = []
    start = size = 0
    is_passing = False  # over a table of the header, or the rest of a bad sentence

    def brackets() -> str:
        return untangler.brackets(rooted(_nodes(rows)), start)

    for number, line in enumerate(source.lines(), 1):
        fields = tokens(line)
        key = fields[0] if fields else "%%"
        if key == "#BOS":
            if start:
                yield failed(source, start, _UNENDED)
            rows, start, size, is_passing = [], number, 0, False
        elif key == "#EOS" and start:
            yield found(source, start, brackets)
            start = 0
        elif key.startswith("%%") or key == "#FORMAT":
            continue
        elif start and (size := size + len(line)) <= LARGEST_TREE:
            rows.append((number, fields))
        elif start:
            yield failed(source, start, TOO_LARGE)
            start, is_passing = 0, True
        elif key in ("#BOT", "#EOT") or is_passing:
            is_passing = key not in ("#EOT", "#EOS")
        elif key == "#EOS" or not key.startswith("#"):
            yield failed(source, number, f"expected #BOS, but found {quoted(line)}")
            is_passing = key != "#EOS"
    if start:
        yield failed(source, start, _UNENDED)


def _nodes(rows: list[_Row]) -> list[Node]:
    phrases: dict[str, Node] = {}
    links: list[tuple[int, Node, str]] = []
    for number, fields in rows:
        comment = next((at for at, field in enumerate(fields) if field.startswith("%%")), None)
        fields = fields[:comment]
        if len(fields) < 5:
            cause = "expected a word, tag, morphology, edge and parent"
            raise Fault(f"{cause}, but found {quoted(' '.join(fields))}", number)
        label, _, edge, parent = map(escape, fields[2:6] if len(fields) % 2 == 0 else fields[1:5])
        if not re.fullmatch("#[0-9]{3,}", fields[0]):
            node = Node(label, edge, escape(fields[0]), len(links) - len(phrases))
        elif fields[0][1:] in phrases:
            raise Fault(f"there are two phrases {fields[0]}", number)
        else:
            node = phrases[fields[0][1:]] = Node(label, edge)
        links.append((number, node, parent))
    for number, node, parent in links:
        if parent in phrases:
            phrases[parent].adopt(node)
        elif parent != "0":
            raise Fault(f"the parent {quoted(parent)} is no phrase of this sentence, nor 0", number)
    return [node for _, node, _ in links]
