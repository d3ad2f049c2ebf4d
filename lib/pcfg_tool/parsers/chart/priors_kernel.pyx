"""How often each symbol occurs in a tree of the grammar."""

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport ABSENT, CHOICE, Index, Rules

from pcfg_tool.grammar.arrays_kernel import zeros


def priors(Index index not None, int root, int levels):
    """Over a tree's first `levels` levels, with each symbol's weights scaled to sum to 1."""
    cdef const Rules *rules = &index.rules
    arrays = [zeros("d", rules.symbols) for _ in range(4)]
    cdef double *counts = <double *>address(arrays[0])
    cdef double *totals = <double *>address(arrays[1])
    cdef double *level = <double *>address(arrays[2])
    cdef double *below = <double *>address(arrays[3])
    shares = zeros("d", rules.count)
    cdef double *share = <double *>address(shares)
    cdef const int *tags = <int *>address(index.tables.entry_tags)
    cdef const double *tag_weights = <double *>address(index.tables.entry_weights)
    cdef int at, right
    if not 0 <= root < rules.symbols:
        raise IndexError(root)
    for at in range(len(index.tables.entry_tags)):
        totals[tags[at]] += tag_weights[at]
    # A choice's rules come before any binary rule, so its total is there when its parent needs it.
    for at in range(rules.count):
        right = rules.rights[at]
        share[at] = totals[right] if right != ABSENT and rules.kinds[right] == CHOICE else rules.weights[at]
        totals[rules.parents[at]] += share[at]
    for at in range(rules.count):
        share[at] /= totals[rules.parents[at]]
    level[root] = 1
    for _ in range(levels):
        for at in range(rules.count):
            if rules.rights[at] != ABSENT:
                below[rules.rights[at]] += level[rules.parents[at]] * share[at]
            if rules.lefts[at] != ABSENT:
                below[rules.lefts[at]] += level[rules.parents[at]] * share[at]
        for at in range(rules.symbols):
            counts[at] += level[at]
            level[at], below[at] = below[at], 0
    for at in range(rules.symbols):
        counts[at] = max(counts[at], 1e-12)  # for one that lies deeper, or is out of reach
    return arrays[0]
