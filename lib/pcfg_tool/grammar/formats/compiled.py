"""A grammar's tables as a file, which a parser uses where it lies."""

from array import array
from typing import Any

import msgspec

from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.grammar.arrays_kernel import all_positive, all_within, are_starts, group, take
from pcfg_tool.grammar.tables import ABSENT, CHOICE, LABELLED, Tables
from pcfg_tool.grammar.transform.empty import best_empty_weights

KIND = "grammar"
VERSION = 1
_TYPECODES = dict.fromkeys(Tables._fields[1:], "i") | {
    "kinds": "B",
    "label_text": "B",
    "word_text": "B",
    "weights": "d",
    "entry_weights": "d",
}


class _Body(msgspec.Struct):
    start: str | None
    arrays: dict[str, memoryview]


def compiled_bytes(tables: Tables) -> bytes:
    """The file's content."""
    arrays = {name: memoryview(getattr(tables, name)).cast("B") for name in _TYPECODES}
    return pack(KIND, VERSION, _Body(tables.start, arrays))


def read_compiled(stored: Stored) -> Tables:
    """The tables in a file, checked so far that no kernel can leave their bounds."""
    body = stored.body(KIND, VERSION, _Body)
    views: dict[str, Any] = body.arrays
    try:
        tables = Tables(body.start, *(views[name].cast(code) for name, code in _TYPECODES.items()))
    except (KeyError, TypeError) as error:
        raise stored.damaged() from error
    if not (_is_in_bounds(tables) and _is_in_order(tables) and _has_sound_choices(tables)):
        raise stored.damaged()
    return tables


def _is_in_bounds(tables: Tables) -> bool:
    symbols, rules, entries = len(tables.kinds), len(tables.parents), len(tables.entry_tags)
    return (
        {len(tables.lefts), len(tables.rights), len(tables.weights)} == {rules}
        and (len(tables.entry_weights), len(tables.word_starts)) == (entries, entries + 1)
        and len(tables.label_starts) == symbols + 1
        and len(tables.bucket_starts) > 1
        and max(tables.kinds, default=LABELLED) <= CHOICE
        and are_starts(tables.label_starts, len(tables.label_text))
        and are_starts(tables.word_starts, len(tables.word_text))
        and are_starts(tables.bucket_starts, entries)
        and all_within(tables.parents, 0, symbols)
        and all_within(tables.lefts, ABSENT, symbols)
        and all_within(tables.rights, ABSENT, symbols)
        and all_within(tables.entry_tags, 0, symbols)
        and all_positive(tables.weights)
        and all_positive(tables.entry_weights)
    )


def _is_in_order(tables: Tables) -> bool:
    symbols = len(tables.kinds)
    parent_starts, by_parent = group(tables.parents, 0, symbols)
    left_starts, by_left = group(take(tables.lefts, by_parent), ABSENT, symbols)
    order = take(by_parent, by_left)
    columns = (tables.parents, tables.lefts)
    return (
        _same(parent_starts, tables.parent_starts)
        and _same(by_parent, tables.by_parent)
        and _same(left_starts, tables.left_starts)
        and all(_same(take(column, order), column) for column in columns)
        and all_within(tables.rights[left_starts[1] :], 0, symbols)
        and CHOICE not in bytes(take(memoryview(tables.kinds), tables.parents[left_starts[1] :]))
    )


def _has_sound_choices(tables: Tables) -> bool:
    """Choices are numbered last, and each is the right child of one rule with nothing empty."""
    kinds, rights, first_binary = bytes(tables.kinds), tables.rights, tables.left_starts[1]
    first = len(kinds) - kinds.count(CHOICE)
    use_starts, uses = group(rights, ABSENT, len(kinds))
    first_use = use_starts[first + 1]
    if not (
        CHOICE not in kinds[:first]
        and all_within(tables.lefts, ABSENT, first)
        and all_within(tables.entry_tags, 0, first)
        and all_within(rights[:first_binary], ABSENT, first)
        and use_starts[first + 1 :] == array("i", range(first_use, len(rights) + 1))
    ):
        return False
    empty = best_empty_weights(tables.parents, tables.lefts, rights, tables.weights)
    return not empty or not any(
        child in empty for rule in uses[first_use:] for child in tables.children(rule)
    )


def _same(one: Any, other: Any) -> bool:
    return bytes(one) == bytes(other)
