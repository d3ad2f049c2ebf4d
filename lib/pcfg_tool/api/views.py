"""Other views of a tree: its dependencies, and drawings of either."""

import os
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from pcfg_tool.api.arguments import Path, check_choice, check_least, one
from pcfg_tool.dependency import convert
from pcfg_tool.dependency.conllu import Sentence, Word
from pcfg_tool.dependency.coverage import warn_if_strange
from pcfg_tool.dependency.head_rules import TABLES, HeadRules
from pcfg_tool.errors import InputError
from pcfg_tool.report.drawing.doubt import DOUBTFUL, MARKED_FORMATS, marked
from pcfg_tool.report.drawing.formats import FORMATS, WIDTH_IN_A_FILE, drawn
from pcfg_tool.report.drawing.terminal import Style
from pcfg_tool.report.phrases import ParsedSentence
from pcfg_tool.trees import Tree

_bundled_rules = cache(HeadRules.load)


class Token(NamedTuple):
    """A word with its head, which counts the words from 1 and is 0 for the root."""

    word: str
    head: int
    relation: str
    upos: str
    xpos: str


def head_rules(heads: Path) -> HeadRules:
    """The table that a function's `heads` names."""
    return _bundled_rules(os.fspath(heads)) if heads in TABLES else HeadRules.load(heads)


def dependencies(tree: Tree, *, heads: Path = "content") -> list[Token]:
    """The tokens that `pcfg_tool deps` prints. `heads` names a table of head rules, or a file."""
    tree, rules = one(tree), head_rules(heads)
    warn_if_strange(tree, rules)
    (sentence,) = convert.dependencies([tree], rules)
    return [Token(w.form, w.head, w.relation, w.upos, w.xpos) for w in sentence.words]


def draw(
    tree: Tree | Sequence[Token] | ParsedSentence,
    format: str = "text",
    *,
    ascii: bool = False,
    width: int = WIDTH_IN_A_FILE,
    doubtful: float = DOUBTFUL,
) -> str:
    """What `pcfg_tool draw` prints for a tree or its dependencies, less the last line end."""
    check_choice("format", format, FORMATS)
    check_least(1, width=width)
    if isinstance(tree, ParsedSentence):
        if tree.tree is None:
            return ""
        known = {
            (p.label, *p.tokens): p.confidence for p in tree.phrases if p.confidence is not None
        }
        tree = marked(tree.tree, known, doubtful if format in MARKED_FORMATS else 0)
    is_tokens = isinstance(tree, (list, tuple)) and {*map(type, tree)} == {Token}
    analysis = _sentence(tree) if is_tokens else one(tree)  # type: ignore[arg-type]
    return "\n".join(drawn([analysis], format, Style(width, ascii)))


def _sentence(tokens: Sequence[Token]) -> Sentence:
    sentence = Sentence([Word(t.word, t.upos, t.xpos, t.head, t.relation) for t in tokens])
    are_in_range = all(0 <= token.head <= len(tokens) for token in tokens)
    if not are_in_range or len(sentence.heads_first()) < len(tokens):
        raise InputError("these tokens are no whole sentence: all heads must lead to head 0")
    return sentence
