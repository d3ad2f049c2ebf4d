"""The spaCy component `pcfg_tool`, with benepar's attributes. spaCy finds it by an entry point.

A document keeps its trees in `user_data` as plain strings and numbers, so that it can be sent and
stored. Phrases are found by characters and not by tokens, which a later component may merge.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from pcfg_tool.api.parsing import Parser, load, parse
from pcfg_tool.errors import quoted
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import debinarise
from pcfg_tool.trees.brackets import read_tree
from pcfg_tool.trees.clean import ROOT_LABELS, drop_empty

_KEY = "pcfg_tool"
_SPACE = Tree("_SP", ["_"])  # under spaCy's tag for white space
_NO_TAG = "XX"


def make_component(
    nlp: Language, name: str, model: str | None, options: dict[str, Any], jobs: int
) -> "Component":
    """`model` and `options` are what `load` takes."""
    return Component(load(model, **options), jobs)


_DEFAULTS: dict[str, Any] = {"model": None, "options": {}, "jobs": 1}
Language.factory("pcfg_tool", default_config=_DEFAULTS, requires=["doc.sents"], func=make_component)


class Component:
    """Parses each sentence of a document, and gives its tags to the tokens that have none."""

    def __init__(self, parser: Parser, jobs: int = 1) -> None:
        self._parser, self._jobs = parser, jobs
        # Not at import: spaCy imports this module for every pipeline, also for one with benepar.
        for getter in (labels, parse_string, constituents, children, parent):
            Span.set_extension(getter.__name__, getter=getter, force=True)
        for getter in (labels, parse_string, parent):
            Token.set_extension(getter.__name__, getter=getter, force=True)

    def __call__(self, doc: Doc) -> Doc:
        sentences = list(doc.sents) if len(doc) else []
        spoken = [
            [token.text for token in sentence if not token.is_space] for sentence in sentences
        ]
        doc.user_data[_KEY] = stored = []
        for sentence, found in zip(sentences, parse(self._parser, spoken, self._jobs)):
            tree = _over_all_tokens(found, [token.is_space for token in sentence])
            starts = [token.idx for token in sentence]
            stored.append(
                (starts[0], str(tree), starts, [token.idx + len(token) for token in sentence])
            )
            for node, at, _ in () if found.is_noparse else tree.spans():
                if node.is_preterminal and not sentence[at].tag:
                    sentence[at].tag_ = node.label
        return doc


def _over_all_tokens(found: Tree, are_spaces: Sequence[bool]) -> Tree:
    """The tree without its root, and with each token of white space in the lowest phrase around it.

    The parser does not see such tokens, which would mislead it.
    """
    spoken = [at for at, is_space in enumerate(are_spaces) if not is_space]
    if not spoken:
        return Tree("X", [_SPACE] * len(are_spaces))
    (tree,) = debinarise([found])
    if len(tree.words()) > len(spoken):
        tree = drop_empty(tree) or tree
    only = tree[0]
    if tree.label in ROOT_LABELS and len(tree) == 1 and isinstance(only, Tree):
        tree = tree if only.is_preterminal and len(are_spaces) > 1 else only
    gaps = [later - at - 1 for at, later in zip([-1, *spoken], [*spoken, len(are_spaces)])]
    done = 0

    def spaced(node: Tree | str) -> Tree:
        nonlocal done
        if isinstance(node, str) or (node.is_preterminal and not node.is_noparse):
            done += 1
            return Tree(_NO_TAG, [node]) if isinstance(node, str) else node
        row = [spaced(node[0])]
        for child in node[1:]:
            row += [*[_SPACE] * gaps[done], spaced(child)]
        return Tree(node.label, row)

    tree = spaced(tree)
    if not (gaps[0] or gaps[-1]):
        return tree
    label, inner = ("X", [tree]) if tree.is_preterminal else (tree.label, list(tree))
    return Tree(label, [*[_SPACE] * gaps[0], *inner, *[_SPACE] * gaps[-1]])


class _Constituent(NamedTuple):
    """All the nodes over one stretch of tokens."""

    top: Tree
    labels: list[str]
    parent: tuple[int, int] | None
    children: list[tuple[int, int]]


@lru_cache(maxsize=64)
def _constituents_of(brackets: str) -> dict[tuple[int, int], _Constituent]:
    """By their tokens, parents first."""
    found: dict[tuple[int, int], _Constituent] = {}
    above: list[tuple[int, int]] = []
    tree = read_tree(f"(X {brackets})")  # NOPARSE is an ordinary label only below the top
    for node, start, end in tree.spans()[1:]:
        if (start, end) not in found:
            while above and above[-1][1] <= start:
                above.pop()
            found[start, end] = _Constituent(node, [], above[-1] if above else None, [])
            if above:
                found[above[-1]].children.append((start, end))
            above.append((start, end))
        if not node.is_preterminal:
            found[start, end].labels.append(node.label)
    return found


class _Place:
    """A span in its sentence's tree; ValueError if it is no constituent."""

    def __init__(self, span: Span | Token) -> None:
        self._doc = doc = span.doc
        span = doc[span.i : span.i + 1] if isinstance(span, Token) else span
        if not (stored := doc.user_data.get(_KEY)):
            raise ValueError(
                "this document has no trees; add the component pcfg_tool to its pipeline"
            )
        sentence = stored[bisect_right(stored, span.start_char, key=itemgetter(0)) - 1]
        _, brackets, self._starts, self._ends = sentence
        self.all = _constituents_of(brackets)
        try:
            self.tokens = self._starts.index(span.start_char), self._ends.index(span.end_char) + 1
            self.own = self.all[self.tokens]
        except (KeyError, ValueError):
            raise ValueError(f"the span {quoted(span.text)} is not a constituent") from None

    def span(self, tokens: tuple[int, int]) -> Span:
        """The span of some of the sentence's tokens, as they were when it was parsed."""
        start, end = self._starts[tokens[0]], self._ends[tokens[1] - 1]
        return self._doc.char_span(start, end) or self._doc.char_span(
            start, end, alignment_mode="expand"
        )


def labels(span: Span | Token) -> tuple[str, ...]:
    """The phrases over just these tokens, from the top down. A tag is none."""
    return tuple(_Place(span).own.labels)


def parse_string(span: Span | Token) -> str:
    """A constituent's tree, in brackets."""
    return str(_Place(span).own.top)


def constituents(span: Span) -> Iterator[Span]:
    """A constituent and all that lie in it, single tokens too, parents first."""
    place = _Place(span)
    first, last = place.tokens
    return (place.span(inner) for inner in place.all if first <= inner[0] and inner[1] <= last)


def children(span: Span) -> Iterator[Span]:
    """The constituents directly below one."""
    place = _Place(span)
    return map(place.span, place.own.children)


def parent(span: Span | Token) -> Span | None:
    """The next wider constituent; None for a sentence."""
    place = _Place(span)
    return place.span(place.own.parent) if place.own.parent else None
