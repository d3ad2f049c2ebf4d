"""What the reranker sees in a tree.

A tree is a bag of parts. Each function here names the features of one sort of part, in words that
`rerank --explain` shows. A file holds the hashes of these names, so they belong to its format.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pcfg_tool.trees import Tree

EDGE = "|"  # the word and tag beyond either end of a sentence
_SIZES = [*"0123", *["4-5"] * 2, *["6-9"] * 4, *["10-15"] * 6, *["16-24"] * 9]
_PAIRED = {"``": 1, "''": -1, "-LRB-": 1, "-RRB-": -1}

Part = tuple[Callable[..., list[str]], *tuple[Any, ...]]  # a function below, and its arguments


class Sentence(NamedTuple):
    """Lower-case words, and the tags of the parser's own best tree. Both end in EDGE."""

    words: list[str]
    tags: list[str]
    end: int  # before any final punctuation

    @classmethod
    def of(cls, tree: Tree) -> "Sentence":
        """The sentence under a tree."""
        words, tags = zip(*tree.tagged())
        end = max((at for at, word in enumerate(words, 1) if word[:1].isalnum()), default=0)
        return cls([*map(str.lower, words), EDGE], [*tags, EDGE], end)


class Item(NamedTuple):
    """All that a parent sees of a phrase or of a tagged word."""

    label: str
    start: int
    end: int
    children: str  # their labels, between spaces; empty for a word
    head: int  # the place of its syntactic head word, such as a preposition
    tag: str  # of that word
    content: int  # the place of its content head word, such as the preposition's object


def parts(parent: Item, children: list[Item], head: Item) -> Iterator[Part]:
    """The parts that a phrase adds to those of its children."""
    label = parent.label
    yield span, label, parent.start, parent.end
    yield rule, label, parent.children, parent.head, parent.tag
    before = conjunct = None
    for child in children:
        if child.children:
            yield ancestors, label, child.label, child.children, child.head, child.tag
        else:
            yield word, label, child.label, child.start
        if child is not head:
            ends = parent.head, parent.tag, head.content, child.head, child.tag, child.content
            yield head_pair, f"{label} {head.label} {child.label}", *ends
        if before:
            yield split, label, before.label, child.label, child.start
            if before.children and child.children:
                yield siblings, label, before[:3], child[:3], before.head, child.head
            if conjunct and before.label in ("CC", "CONJP", ","):
                yield conjuncts, label, before.label, conjunct, child
        if before and before.label not in ("CC", "CONJP", ","):
            conjunct = before
        before = child


def span(sentence: Sentence, label: str, start: int, end: int) -> list[str]:
    """A phrase's length, and the words at its edges."""
    words, tags, last = sentence
    before, first, final, after = tags[start - 1], tags[start], tags[end - 1], tags[end]
    inside = tags[start:end]
    names = [
        f"heavy: {label} of {_size(end - start)} words, then {'the end' if end >= last else after}",
        f"edge: {words[start - 1]} [{label} {first}",
        f"edge: {before} [{label} {words[start]}",
        f"edge: {before} [{label} {first}",
        f"edge: {final} {label}] {words[end]}",
        f"edge: {words[end - 1]} {label}] {after}",
        f"edge: {final} {label}] {after}",
        f"edges: {before} [{label}] {after}",
        f"edges: [{label} {first} ... {final}]",
        f"commas: {before == ','} [{label} {min(inside.count(','), 3)}] {after == ','}",
    ]
    if end >= last:
        names.append("right branch: a phrase reaches the end")
    if sum(_PAIRED.get(tag, 0) for tag in inside):
        names.append("balance: a phrase holds half a pair of quotes or brackets")
    return names


def rule(sentence: Sentence, label: str, children: str, head: int, tag: str) -> list[str]:
    """A whole rule, which the base parser may have seen only piece by piece."""
    labels = [EDGE, *children.split(), EDGE]
    return [
        f"rule: {label} -> {children}",
        f"rule: {label} -> {children}, headed by {sentence.words[head]}",
        f"rule: {label} -> {children}, with head tag {tag}",
        *(f"row: {a} {b} {c} in {label}" for a, b, c in zip(labels, labels[1:], labels[2:])),
    ]


def ancestors(
    sentence: Sentence, parent: str, label: str, children: str, head: int, tag: str
) -> list[str]:
    """A rule and its head word, under the parent."""
    return [
        f"ancestors: {label} -> {children}, under {parent}",
        f"ancestors: {label} headed by {sentence.words[head]}, under {parent}",
        f"ancestors: {label} with head tag {tag}, under {parent}",
    ]


def word(sentence: Sentence, parent: str, tag: str, place: int) -> list[str]:
    """A word's tag, with its spelling and its neighbours."""
    words, tags, _ = sentence
    own = words[place]
    return [
        f"word: {own} as {tag}",
        f"word: {own} as {tag} in {parent}",
        f"ending: -{own[-3:]} as {tag}",
        f"tag: {tag} after {words[place - 1]}",
        f"tag: {tag} before {words[place + 1]}",
        f"tag: {tag} in {parent}, between {tags[place - 1]} and {tags[place + 1]}",
        f"tag: {tag} where the best tree has {tags[place]}",
    ]


def head_pair(
    sentence: Sentence,
    labels: str,
    head: int,
    tag: str,
    content: int,
    its_head: int,
    its_tag: str,
    its_content: int,
) -> list[str]:
    """The head words of a phrase and of one modifier. `labels` are parent, head and modifier."""
    words, tags, _ = sentence
    own, its, link = words[head], words[its_head], "->" if its_head > head else "<-"
    names = [
        f"heads: {own} {link} {its}",
        f"heads: {own} {link} {its_tag} in {labels}",
        f"heads: {tag} {link} {its} in {labels}",
        f"heads: {tag} {link} {its_tag} in {labels}",
        f"distance: {tag} {link} {its_tag} over {_size(abs(its_head - head))} words",
    ]
    if content != head or its_content != its_head:
        names += [
            f"content heads: {words[content]} {link} {words[its_content]}",
            f"content heads: {tags[content]} {link} {its} {words[its_content]}",
            f"content heads: {tags[content]} {link} {its} {tags[its_content]}",
            f"content heads: {words[content]} {link} {its} {tags[its_content]}",
        ]
    return names


def split(sentence: Sentence, parent: str, left: str, right: str, place: int) -> list[str]:
    """The words where two children meet."""
    words, tags, _ = sentence
    return [
        f"split: {left} {right} in {parent}, after {words[place - 1]}",
        f"split: {left} {right} in {parent}, before {words[place]}",
        f"split: {left} {right} in {parent}, between {tags[place - 1]} and {tags[place]}",
    ]


def siblings(
    sentence: Sentence,
    parent: str,
    left: tuple[str, int, int],
    right: tuple[str, int, int],
    left_head: int,
    right_head: int,
) -> list[str]:
    """Two phrases side by side. The heavier tends to come last."""
    sizes = [f"{label} of {_size(end - start)}" for label, start, end in (left, right)]
    return [
        f"heavy: {sizes[0]} before {sizes[1]} words in {parent}",
        f"siblings: {sentence.words[left_head]} before {sentence.words[right_head]} in {parent}",
    ]


def conjuncts(sentence: Sentence, parent: str, link: str, left: Item, right: Item) -> list[str]:
    """How alike the two sides of a conjunction or a comma are."""
    words, tags, _ = sentence
    likenesses = {
        "label": left.label == right.label,
        "rule": left.label == right.label and left.children == right.children,
        "head tag": left.tag == right.tag,
        "head word": words[left.head] == words[right.head],
        "first word": words[left.start] == words[right.start],
        "first tag": tags[left.start] == tags[right.start],
        "last tag": tags[left.end - 1] == tags[right.end - 1],
    }
    growth = (right.end - right.start) - (left.end - left.start)
    return [
        *(
            f"parallel: {'same' if is_same else 'another'} {name} after {link} in {parent}"
            for name, is_same in likenesses.items()
        ),
        f"parallel: {_size(abs(growth))} words {'fewer' if growth < 0 else 'more'} after {link}",
        f"parallel: {left.label} {left.tag} {link} {right.label} {right.tag}",
    ]


def _size(words: int) -> str:
    return _SIZES[words] if words < len(_SIZES) else f"{len(_SIZES)}+"
