"""The best weights that each symbol can have, inside and outside, over all sentences.

    inside(A)  = max over A's words of their weight, and over A -> B C of  rule * inside(B) * inside(C)
    outside(B) = max over A -> B C and A -> C B of  outside(A) * rule * inside(C);  the root's is 1

Both are arrays by symbol, raised by passes over all rules until none changes (Bellman and Ford).
"""

from libc.stdlib cimport calloc, free

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport Index, Rules
from pcfg_tool.parsers.chart.wide cimport Wide, wide, wide_above, wide_double, wide_log, wide_times


cdef inline bint improve(Wide *best, Wide weight) noexcept nogil:
    # A cycle of weight 1 must not rise by its rounding.
    if not (wide_above(weight, best[0]) and wide_above(weight, wide_times(best[0], wide(1 + 1e-13)))):
        return False
    best[0] = weight
    return True


cdef bint raise_inside(const Rules *rules, Wide *inside) noexcept nogil:
    cdef bint changed = False
    cdef int rule
    for rule in range(rules.count):
        changed |= improve(
            inside + rules.parents[rule],
            wide_times(wide_times(wide(rules.weights[rule]), inside[rules.lefts[rule]]), inside[rules.rights[rule]]),
        )
    return changed


cdef bint raise_outside(const Rules *rules, const Wide *inside, Wide *outside) noexcept nogil:
    cdef bint changed = False
    cdef int rule, left, right
    cdef Wide above
    for rule in range(rules.count):
        left, right = rules.lefts[rule], rules.rights[rule]
        above = wide_times(outside[rules.parents[rule]], wide(rules.weights[rule]))
        changed |= left >= 0 and improve(outside + left, wide_times(above, inside[right]))
        changed |= right >= 0 and improve(outside + right, wide_times(above, inside[left]))
    return changed


def best_outside(Index index not None, int root):
    """By symbol, the weight of its best context and that weight's logarithm; None without a bound."""
    cdef const Rules *rules = &index.rules
    cdef const int *tags = <int *>address(index.tables.entry_tags)
    cdef const double *tag_weights = <double *>address(index.tables.entry_weights)
    cdef int at, passes = 0
    if not 0 <= root < rules.symbols:
        raise IndexError(root)
    cdef Wide *memory = <Wide *>calloc(2 * rules.symbols + 1, sizeof(Wide))
    if not memory:
        raise MemoryError
    cdef Wide *inside = memory + 1  # an absent child has the number -1, and weighs 1
    cdef Wide *outside = inside + rules.symbols
    memory[0] = outside[root] = wide(1)
    try:
        for at in range(len(index.tables.entry_tags)):
            improve(inside + tags[at], wide(tag_weights[at]))
        # A best tree repeats no symbol on its way down, so a pass for each symbol is enough.
        while raise_inside(rules, inside) or raise_outside(rules, inside, outside):
            passes += 1
            if passes > 2 * rules.symbols + 2:
                return None
        found = [(wide_double(outside[at]), wide_log(outside[at])) for at in range(rules.symbols)]
        return found if found[root][0] == 1 and max(found)[0] < float("inf") else None
    finally:
        free(memory)
