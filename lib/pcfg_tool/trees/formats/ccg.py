"""CCGbank's derivations, as its AUTO files and CCG parsers write them.

ID=wsj_0001.1 PARSER=GOLD NUMPARSE=1
(<T S[dcl] 1 2> (<L NP NNS NNS Dogs NP>) (<L S[dcl]\\NP VBP VBP bark S[dcl]\\NP>) )
"""

import re
from collections.abc import Iterator

from pcfg_tool.errors import quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees.formats.base import Fault, Found, Settings
from pcfg_tool.trees.formats.penn import Brackets
from pcfg_tool.trees.sentences import escape

_PIECE = (
    r"\(\s*<T\s+(?P<phrase>\S+)(?:\s+\S+)?\s+[0-9]+\s+[0-9]+\s*>"
    r"|\(\s*<L\s+(?P<leaf>(?:\S+\s+){4}(?:(?!\S+?\s*>\s*\))\S+\s+){0,2}\S+?)\s*>\s*\)"
    r"|(?P<other>[^\s)].*)"
)


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees, with categories as the labels of phrases and words alike."""
    return iter(Brackets(source, settings._replace(childless=False), respell=_brackets))


def _brackets(line: str) -> str:
    return "#" if line.lstrip().startswith("ID=") else re.sub(_PIECE, _respelled, line)


def _respelled(piece: re.Match[str]) -> str:
    if piece["phrase"]:
        return f"({escape(piece['phrase'])} "
    fields = tokens(piece["leaf"] or "")
    if len(fields) not in (5, 7):
        wanted = "CCGbank's (<T category head children> or (<L category tag tag word category>)"
        raise Fault(f"expected {wanted}, but found {quoted(piece[0])}")
    # EasyCCG's longer leaves have the word first, and then its lemma, tag, entity and chunk.
    word = fields[3] if len(fields) == 5 else fields[1]
    return f"({escape(fields[0])} {escape(word)})"
