"""Square brackets, as in textbooks: `[S [NP [D the] [N owl]] [VP hoots]]`.

A backslash keeps `[`, `]` or another backslash as text. A node with no children is a word.
"""

import re
from collections.abc import Iterator

from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats.base import Found, Settings
from pcfg_tool.trees.formats.penn import Brackets

_RESPELLED = {"[": "(", "]": ")", "(": "-LRB-", ")": "-RRB-", r"\[": "[", r"\]": "]", "\\\\": "\\"}


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees, however they are laid out."""
    return iter(Brackets(source, settings._replace(childless=True), respell=rounded))


def rounded(line: str) -> str:
    """A line in round brackets."""
    return re.sub(r"\\[][\\]|[][()]", lambda sign: _RESPELLED[sign[0]], line)
