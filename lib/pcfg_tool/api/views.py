"""Other views of a tree: its dependencies, and drawings of either."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from pcfg_tool.api.arguments import Path, Unknown, check_choice, check_least, one
from pcfg_tool.api.grammars import AnyGrammar, LogBase, opened
from pcfg_tool.dependency import convert
from pcfg_tool.dependency.conllu import Sentence, Word
from pcfg_tool.dependency.coverage import warn_if_strange
from pcfg_tool.dependency.head_rules import TABLES, HeadRules
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.analysis.weigh import Scales
from pcfg_tool.query.search import Pattern
from pcfg_tool.report.drawing.formats import (
    FORMATS,
    WIDTH_IN_A_FILE,
    Subject,
    drawn,
    refuse_misfits,
)
from pcfg_tool.report.drawing.picture import DOUBTFUL, Look
from pcfg_tool.report.drawing.terminal import Style
from pcfg_tool.report.phrases import ParsedSentence
from pcfg_tool.trees import Tree
from pcfg_tool.trees.records import Origin
from pcfg_tool.trees.unknown import STAND_INS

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
    tree: Tree | Sequence[Token] | ParsedSentence | Iterable[Tree | ParsedSentence],
    format: str = "text",
    *,
    ascii: bool = False,
    width: int = WIDTH_IN_A_FILE,
    doubtful: float = DOUBTFUL,
    weights: AnyGrammar | None = None,
    log_weights: LogBase = None,
    characters: bool = False,
    unknown: Unknown = None,
    triangle: str | Iterable[str] = (),
    highlight: str | Iterable[str] = (),
    no_tags: bool = False,
    mono: bool = False,
) -> str:
    """What `pcfg_tool draw` prints for a tree, trees or dependencies, less the last line end."""
    check_choice("format", format, FORMATS)
    check_choice("unknown", unknown, STAND_INS)
    check_least(1, width=width)
    look = Look(
        doubtful=doubtful,
        triangles=_patterns(triangle),
        highlights=_patterns(highlight),
        hides_tags=no_tags,
        is_mono=mono,
        warn=warnings.warn,
    )
    marks = {"triangle": look.triangles, "highlight": look.highlights}
    refuse_misfits(format, weights=weights, no_tags=no_tags, mono=mono, **marks)
    if weights is not None:
        files = opened(weights, log_weights=log_weights, characters=characters)
        scales = Scales(files.grammar, files.tables, STAND_INS[unknown])
        look = look._replace(scales=scales, log_base=files.conventions.log_base)
    return "\n".join(drawn(_subjects(tree), format, Style(width, ascii), look))


def _patterns(texts: str | Iterable[str]) -> list[Pattern]:
    listed = [texts] if isinstance(texts, str) else texts
    return [Pattern(text, head_rules("syntactic")) for text in listed]


def _subjects(given: Any) -> Iterator[Subject]:
    if isinstance(given, (list, tuple)) and {*map(type, given)} == {Token}:
        yield Subject(_sentence(given))
        return
    # A subclass of list or tuple, such as NLTK's tree or a Parse, is one thing and not many.
    are_many = type(given) in (list, tuple) or isinstance(given, Iterator)
    for own in given if are_many else [given]:
        if not isinstance(own, ParsedSentence):
            yield Subject(one(own))
        elif own.tree is not None:
            phrases = (phrase for phrase in own.phrases if phrase.confidence is not None)
            known: Any = {(p.label, *p.tokens): p.confidence for p in phrases}
            yield Subject(own.tree, Origin("", own.line, own.text, confidences=known))


def _sentence(tokens: Sequence[Token]) -> Sentence:
    sentence = Sentence([Word(t.word, t.upos, t.xpos, t.head, t.relation) for t in tokens])
    are_in_range = all(0 <= token.head <= len(tokens) for token in tokens)
    if not are_in_range or len(sentence.heads_first()) < len(tokens):
        raise InputError("these tokens are no whole sentence: all heads must lead to head 0")
    return sentence
