"""The Sinica Treebank: a tree on each line, between its number and the mark that ended its text.

    #1:1.[7] S(agent:NP(Head:Nhaa:我們)|Head:VC2:看)#。(PERIODCATEGORY)

A phrase is `role:label(child|child)`, and a word `role:tag:word`.
"""

import re
from collections.abc import Iterator

from pcfg_tool.errors import quoted
from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats.base import HEADERS, Fault, Found, Settings, found
from pcfg_tool.trees.formats.markup import SINICA_NUMBER
from pcfg_tool.trees.records import NO_RECORD
from pcfg_tool.trees.sentences import BLANK, atom


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees, with each phrase's role as its function tag."""
    for number, line in enumerate(map(str.strip, source.lines()), 1):
        if start := re.match(rf"{SINICA_NUMBER}|#[0-9]\S*\s(?=\S+\()|(?=%\()", line):
            yield found(source, number, _brackets, line[start.end() :])
        elif line and not line.startswith(HEADERS):
            yield found(source, number, _brackets, line)
        elif not line and settings.blanks:
            yield number, BLANK, NO_RECORD


def _brackets(text: str) -> str:
    parts = []
    tree = re.split(r"(?<=\))\s*#", text, maxsplit=1)[0]
    pieces = re.split(r"([(|)])", tree)
    for name, sign in zip(map(str.strip, pieces[::2]), [*pieces[1::2], ""]):
        if sign == "(" and name:
            *roles, label = map(atom, name.split(":"))
            parts.append(f"({'-'.join([label, *roles])} ")
            continue
        if name:
            parts.append(_word(name))
        parts.append(sign.strip("|"))
    return "".join(parts)


def _word(text: str) -> str:
    *_, tag, word = ["", *re.split(":(?=.)", text)]
    if not tag or not word:
        raise Fault(f"expected Sinica's role:tag:word, but found {quoted(text)}")
    return f"({atom(tag)} {atom(word)})"
