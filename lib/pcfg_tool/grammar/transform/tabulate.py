"""Turn a grammar into the tables that chart parsers read."""

from array import array
from collections.abc import Mapping

from pcfg_tool.grammar.arrays_kernel import group, take
from pcfg_tool.grammar.rules import HELPER_MARK, Grammar, Word, is_helper
from pcfg_tool.grammar.tables import ABSENT, CHOICE, HELPER, LABELLED, Tables
from pcfg_tool.grammar.transform.empty import best_empty_weights
from pcfg_tool.grammar.transform.tabulate_kernel import (
    factor,
    hashes,
    joined,
    number_lexicon,
    number_rules,
)

Columns = tuple["array[int]", "array[int]", "array[int]", "array[float]"]


def tabulate(grammar: Grammar) -> Tables:
    """The tables of any grammar."""
    grammar.check_weights()
    numbers: dict[object, int] = {}
    columns = number_rules(grammar.rules, numbers)
    words, tags, entry_weights = number_lexicon(grammar.lexicon, numbers)
    labels = [key.encode() if type(key) is str else b"" for key in numbers]
    if b"" in labels:
        for key, helper in numbers.items():
            if isinstance(key, Word):
                words.append(key.text.encode())
                tags.append(helper)
                entry_weights.append(1.0)
    return tables_of(labels, columns, words, tags, entry_weights, grammar.start)


def tables_of(
    labels: list[bytes],
    columns: Columns,
    words: list[bytes],
    tags: "array[int]",
    entry_weights: "array[float]",
    start: str | None = None,
) -> Tables:
    """The tables of numbered rules and lexicon entries. A helper may have an empty label."""
    if HELPER_MARK.encode() in b"".join(labels):
        kinds = bytes(LABELLED if own and not is_helper(own.decode()) else HELPER for own in labels)
    else:
        kinds = bytes([LABELLED if own else HELPER for own in labels])

    nullable = bytearray(len(kinds))
    for symbol in best_empty_weights(*columns):
        nullable[symbol] = True
    factored, choices = factor(*_sorted(columns, len(kinds))[0], bytes(nullable))
    kinds += bytes([CHOICE]) * choices
    (parents, lefts, rights, weights), left_starts = _sorted(factored, len(kinds))

    buckets = len(words) + 1
    bucket_starts, order = group(hashes(words, buckets), 0, buckets)
    return Tables(
        start,
        kinds,
        *joined(labels + [b""] * choices, array("i", range(len(kinds)))),
        parents,
        lefts,
        rights,
        weights,
        left_starts,
        *group(parents, 0, len(kinds)),
        *joined(words, order),
        take(tags, order),
        take(entry_weights, order),
        bucket_starts,
    )


def _sorted(columns: Columns, symbols: int) -> tuple[Columns, "array[int]"]:
    """The rules by left child and then by parent, and where each left child's begin."""
    _, by_parent = group(columns[0], 0, symbols)
    left_starts, by_left = group(take(columns[1], by_parent), ABSENT, symbols)
    order = take(by_parent, by_left)
    parents, lefts, rights, weights = (take(column, order) for column in columns)
    return (parents, lefts, rights, weights), left_starts


def with_rules(tables: Tables, rules: Mapping[tuple[int, int, int], float]) -> Tables:
    """A copy of some tables with other rules: (parent, left, right), each with a weight."""
    parents, lefts, rights = (array("i", [rule[at] for rule in rules]) for at in range(3))
    columns = parents, lefts, rights, array("d", rules.values())
    (parents, lefts, rights, weights), left_starts = _sorted(columns, len(tables.kinds))
    parent_starts, by_parent = group(parents, 0, len(tables.kinds))
    tables = tables._replace(parents=parents, lefts=lefts, rights=rights, weights=weights)
    return tables._replace(
        left_starts=left_starts, parent_starts=parent_starts, by_parent=by_parent
    )
