"""A parsed sentence, with each token's and phrase's place in the text."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from pcfg_tool.dependency.lemmas import lemma
from pcfg_tool.report.glyphs import as_json
from pcfg_tool.report.json_kernel import parsed_line
from pcfg_tool.text.passages import Passage
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import debinarise
from pcfg_tool.trees.clean import bare_tag
from pcfg_tool.trees.sentences import EMPTY_TAG, as_written

_DIGITS = 6


class Word(NamedTuple):
    """A token, as it was typed and as the tree spells it."""

    text: str
    word: str
    tag: str | None
    start: int
    end: int

    @property
    def lemma(self) -> str | None:
        """Its English dictionary form, by its tag; None if it has no tag."""
        return None if self.tag is None else _lemma(self.word, self.tag)


class Phrase(NamedTuple):
    """`tokens` counts tokens, and `start` and `end` characters of the input, all as slices do."""

    label: str
    text: str
    tokens: tuple[int, int]
    start: int
    end: int
    confidence: float | None


class ParsedSentence(NamedTuple):
    """What a line of `parse --json` says. `error` tells why the tree is NOPARSE."""

    line: int
    text: str
    start: int
    end: int
    tree: Tree | None  # none for a blank line
    log_weight: float | None
    error: str | None
    tokens: list[Word]
    phrases: list[Phrase]


def located(
    passage: Passage,
    tree: Tree,
    log_weight: float,
    posteriors: Mapping[tuple[str, int, int], float] | None,
) -> ParsedSentence:
    """A sentence with its tree, debinarised."""
    (tree,) = debinarise([tree])
    leaves = _leaves(tree)
    has_empties = len(leaves) > len(passage.words)  # else the lexicon has such words
    is_spoken = [not (has_empties and leaf == ("*", EMPTY_TAG)) for leaf in leaves]
    spoken = [leaf for leaf, is_kept in zip(leaves, is_spoken) if is_kept]
    positions = list(accumulate(is_spoken, initial=0))
    phrases = []
    for node, left, right in tree.spans()[1:]:
        if not node.is_preterminal:
            first, last = positions[left], positions[right]
            end = passage.spans[last - 1][1] if last else passage.start
            start = passage.spans[first][0] if first < last else end
            confidence = None
            if posteriors is not None and first < last:
                confidence = round(posteriors.get((node.label, first, last), 0.0), _DIGITS)
            text = passage.between(start, end)
            phrases.append(Phrase(node.label, text, (first, last), start, end, confidence))
    return _sentence(passage, spoken, tree)._replace(log_weight=log_weight, phrases=phrases)


def unparsed(passage: Passage, error: str) -> ParsedSentence:
    """A sentence with no tree, or a blank line."""
    if not passage.words:
        return _sentence(passage, [], None)
    untagged = [(word, None) for word, _ in zip(passage.words, passage.spans)]
    return _sentence(passage, untagged, passage.noparse())._replace(error=error)


def json_line(sentence: ParsedSentence, file: str | None = None) -> str:
    """One object on one line, which names the sentence's file if one is given."""
    fields = sentence._asdict() if file is None else {"file": file, **sentence._asdict()}
    fields["tree"] = None if sentence.tree is None else str(sentence.tree)
    fields["tokens"] = [{**word._asdict(), "lemma": word.lemma} for word in sentence.tokens]
    fields["phrases"] = [phrase._asdict() for phrase in sentence.phrases]
    return as_json(fields)


def located_line(
    passage: Passage,
    tree: Tree,
    log_weight: float,
    posteriors: Mapping[tuple[str, int, int], float] | None,
    file: str | None = None,
) -> str:
    """What `json_line` makes of a sentence that `located` gave, many times sooner."""
    if ">" in (brackets := str(tree)):  # as in every label that binarising makes
        (tree,) = debinarise([tree])
        brackets = str(tree)
    return parsed_line(passage, tree, brackets, log_weight, posteriors, _lemma, file)


@lru_cache(maxsize=1 << 15)
def _lemma(word: str, tag: str) -> str:
    return lemma(as_written(word), bare_tag(tag))


def _sentence(
    passage: Passage, leaves: Sequence[tuple[str, str | None]], tree: Tree | None
) -> ParsedSentence:
    text, start = passage.text, passage.start
    tokens = [Word(passage.between(*at), *leaf, *at) for leaf, at in zip(leaves, passage.spans)]
    return ParsedSentence(
        passage.line, text, start, start + len(text), tree, None, None, tokens, []
    )


def _leaves(tree: Tree) -> list[tuple[str, str | None]]:
    """Each word with its tag. One that stands among a rule's children has none."""
    tags = {start: node.label for node, start, _ in tree.spans() if node.is_preterminal}
    return [(word, tags.get(at)) for at, word in enumerate(tree.words())]
