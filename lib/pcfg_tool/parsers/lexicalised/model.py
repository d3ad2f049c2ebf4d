"""The model's story of a tree, and what its file holds.

A phrase has a head word with its tag. It chooses the label of its head child; then modifiers to
the right, from the head outward, until it chooses STOP; then the same to the left. A modifier is
chosen in three steps: its label, its head tag and its head word. Each choice is an `Event`.

Symbols are numbered: first the one above every tree's root, then phrases, then tags. Some phrases
are partial: they stand for a head child with the modifiers so far. A rule adds one modifier, or it
is a chain of phrases with one child each.
"""

import zlib
from typing import NamedTuple

import msgspec

from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.parsers.forest.rules import rules_fit

KIND = "lexicalised model"
VERSION = 1
# As in estimate_kernel.pxd and search_kernel.pyx.
NONE = STOP = -1
UNSEEN = -2  # no event has this in any field
LEFT, RIGHT = range(2)
ADJACENT, APART, PAST_VERB = range(3)  # what lies between the head word and a modifier
MOST_EVENTS = 50_000_000
MOST_SYMBOLS = 4096


class Event(NamedTuple):
    """A choice with all that it may depend on, as numbers."""

    parent: int
    tag: int  # of the parent's head word
    word: int
    head: int  # the head child's label
    side: int = NONE
    previous: int = NONE  # the label of the last modifier on this side
    distance: int = NONE
    label: int = NONE  # of the modifier, or STOP
    its_tag: int = NONE
    its_word: int = NONE


ROW_SIZE = 4 * (len(Event._fields) + 1)


class Backoff(msgspec.Struct):
    """How a choice is estimated: each context's counts are mixed with the next one's estimate."""

    contexts: list[str]  # fields of Event between spaces, from the most specific context on
    discount: float  # taken off the count of each outcome
    diversity: float  # the next context counts as this many events for each distinct outcome
    novel: bool = False  # the next context counts only the events that were new to this one


class Words(msgspec.Struct):
    """How often each tag, by its symbol, goes with words and with spellings."""

    counts: dict[str, dict[int, int]]  # a word's number is its place here
    classes: dict[str, dict[int, int]]
    totals: dict[int, float]  # what makes each tag's words sum to 1


class Model(msgspec.Struct):
    """An unlexicalised grammar for the first pass, and the treebank's events for the second."""

    trees: int
    head_rules: str  # the table's name
    root: str  # the usual label at the top of a tree
    labels: list[str]  # for each symbol; empty for those that trees do not show
    first_tag: int
    wholes: list[int]  # for each symbol, the phrase of which it is a part; else itself
    verbs: list[int]  # the tags that count for PAST_VERB
    rules: memoryview  # int32: parent, left (NONE in a chain) and right
    weights: memoryview  # float32
    sides: bytes  # for each rule, where its modifier is
    between: dict[int, list[int]]  # the symbols inside a chain, from the top down
    words: Words
    backoffs: dict[str, Backoff]  # by the field of Event that is chosen
    # Each is zlib around rows of int32: an Event, and how often it was seen.
    heads: bytes
    stops: bytes
    modifiers: bytes

    @property
    def chains(self) -> dict[int, list[str]]:
        """The labels inside each chain."""
        return {rule: [self.labels[at] for at in chain] for rule, chain in self.between.items()}


def model_bytes(model: Model) -> bytes:
    """A model's file."""
    return pack(KIND, VERSION, model)


def read_model(stored: Stored) -> Model:
    """The model in a file, checked so far that no kernel can leave its bounds."""
    model = stored.body(KIND, VERSION, Model)
    if not (_symbols_fit(model) and _rules_fit(model) and _words_fit(model)):
        raise stored.damaged()
    return model


def unpacked(events: bytes) -> bytes:
    """The rows of some stored events; ValueError if they are damaged."""
    unzip = zlib.decompressobj()
    try:
        rows = unzip.decompress(events, MOST_EVENTS * ROW_SIZE)
    except zlib.error as error:
        raise ValueError("the events cannot be unpacked") from error
    if not unzip.eof:
        raise ValueError("the events are cut short")
    return rows


def _symbols_fit(model: Model) -> bool:
    symbols, first_tag = len(model.labels), model.first_tag
    return (
        0 < first_tag < symbols == len(model.wholes)
        and first_tag <= MOST_SYMBOLS
        and all(0 <= whole < first_tag for whole in model.wholes[:first_tag])
        and model.wholes[first_tag:] == list(range(first_tag, symbols))
        and all(model.labels[first_tag:])
        and all(0 < symbol < first_tag for chain in model.between.values() for symbol in chain)
    )


def _rules_fit(model: Model) -> bool:
    if not (len(model.weights) == 4 * len(model.sides) and rules_fit(model)):
        return False
    rules = model.rules.cast("i")
    return all(
        left != 0
        and side in (LEFT, RIGHT)
        # Whatever the search puts at the top of a tree must show.
        and (parent > 0 or (left == NONE and bool(model.labels[right] or model.between.get(rule))))
        for rule, (parent, left, right, side) in enumerate(
            zip(rules[::3], rules[1::3], rules[2::3], model.sides)
        )
    )


def _words_fit(model: Model) -> bool:
    words, tags = model.words, set(range(model.first_tag, len(model.labels)))
    rows = [*words.counts.values(), *words.classes.values()]
    return (
        words.totals.keys() == tags
        and all(1e-9 < total < 1e12 for total in words.totals.values())
        and all(row and row.keys() <= tags for row in rows)
        and all(0 < times < 1 << 40 for row in rows for times in row.values())
    )
