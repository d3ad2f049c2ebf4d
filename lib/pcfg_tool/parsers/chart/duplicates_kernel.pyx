"""Find the intermediate symbols that weigh the same over any words, as NP|<DT,NN> and VP|<DT,NN> do.

    original(A) = the first symbol whose only rule has A's left child, weight and original(right child)

A search then builds one row for them all. The symbols met so far lie in a table by that rule's hash.
"""

from libc.stdint cimport uint64_t

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport ABSENT, CHOICE, Index, Rules
from pcfg_tool.parsers.hashing cimport scrambled

from pcfg_tool.grammar.arrays_kernel import zeros

cdef enum:
    WAITING = -2


def find_originals(Index index not None, int root):
    """By symbol, its original; the numbers of the originals' rules; and those rules' right children."""
    cdef const Rules *rules = &index.rules
    cdef size_t size = 2 * rules.symbols + 1
    found, seen, path = zeros("i", rules.symbols + 1), zeros("i", size), zeros("i", rules.symbols)
    cdef int *originals = <int *>address(found) + 1
    cdef int *open_symbols = <int *>address(path)
    cdef int *table = <int *>address(seen)
    cdef const int *tags = <int *>address(index.tables.entry_tags)
    cdef int symbol, below, rule, at, depth = 0, count = 0
    originals[ABSENT] = ABSENT
    for symbol in range(rules.symbols):
        originals[symbol] = WAITING if symbol != root and is_intermediate(rules, symbol) else symbol
    for at in range(len(index.tables.entry_tags)):
        originals[tags[at]] = tags[at]
    for symbol in range(rules.symbols):
        below = symbol
        while originals[below] == WAITING:  # one that ends in itself stays its own original
            originals[below], open_symbols[depth] = below, below
            depth += 1
            below = rules.rights[only_rule(rules, below)]
        while depth:
            depth -= 1
            originals[open_symbols[depth]] = first_alike(rules, originals, table, size, open_symbols[depth])

    kept, rights = zeros("i", rules.count), zeros("i", rules.count)
    cdef int *kept_rules = <int *>address(kept)
    cdef int *kept_rights = <int *>address(rights)
    for rule in range(rules.count):
        kept_rules[count], kept_rights[count] = rule, originals[rules.rights[rule]]
        count += originals[rules.parents[rule]] == rules.parents[rule]
    return found[1:], kept[:count], rights[:count]


cdef inline int only_rule(const Rules *rules, int symbol) noexcept:
    return rules.by_parent[rules.parent_starts[symbol]]


cdef inline bint is_intermediate(const Rules *rules, int symbol) noexcept:
    """Whether a symbol has just one rule, and is only ever a right child."""
    return (
        rules.parent_starts[symbol + 1] - rules.parent_starts[symbol] == 1
        and rules.kinds[symbol] != CHOICE
        and not rules.is_early[symbol]
        and rules.rights[only_rule(rules, symbol)] != ABSENT
    )


cdef int first_alike(const Rules *rules, const int *originals, int *table, size_t size, int symbol) noexcept:
    """The table holds symbols plus 1, and takes this one if it has none like it."""
    cdef int other, rule = only_rule(rules, symbol)
    cdef int left = rules.lefts[rule], right = originals[rules.rights[rule]]
    cdef size_t at = scrambled(<uint64_t>left << 32 ^ <uint64_t>right ^ <uint64_t>(<long>(rules.logs[rule] * 65536)) << 44) % size
    while table[at]:
        other = only_rule(rules, table[at] - 1)
        if rules.lefts[other] == left and originals[rules.rights[other]] == right and rules.weights[other] == rules.weights[rule]:
            return table[at] - 1
        at = (at + 1) % size
    table[at] = symbol + 1
    return symbol
