"""The best weights that each symbol can have, inside and outside, over all sentences.

    inside(A)  = max over A's words of their weight, and over A -> B C of  rule * inside(B) * inside(C)
    outside(B) = max over A -> B C and A -> C B of  outside(A) * rule * inside(C);  the root's is 1

Both are arrays by symbol, raised by passes over all rules until none changes (Bellman and Ford).
"""

from libc.math cimport logl
from libc.stdlib cimport calloc, free

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport Index, Rules

ctypedef long double Weight  # its exponent is wide enough for the product of many tiny weights


cdef inline bint improve(Weight *best, Weight weight) noexcept nogil:
    # A cycle of weight 1 must not rise by its rounding, nor NaN (infinity times 0) get in.
    if not weight > best[0] * (1 + 1e-13):
        return False
    best[0] = weight
    return True


cdef bint raise_inside(const Rules *rules, Weight *inside) noexcept nogil:
    cdef bint changed = False
    cdef int rule
    for rule in range(rules.count):
        changed |= improve(
            inside + rules.parents[rule],
            rules.weights[rule] * inside[rules.lefts[rule]] * inside[rules.rights[rule]],
        )
    return changed


cdef bint raise_outside(const Rules *rules, const Weight *inside, Weight *outside) noexcept nogil:
    cdef bint changed = False
    cdef int rule, left, right
    cdef Weight above
    for rule in range(rules.count):
        left, right = rules.lefts[rule], rules.rights[rule]
        above = outside[rules.parents[rule]] * rules.weights[rule]
        changed |= left >= 0 and improve(outside + left, above * inside[right])
        changed |= right >= 0 and improve(outside + right, above * inside[left])
    return changed


def best_outside(Index index not None, int root):
    """By symbol, the weight of its best context and that weight's logarithm; None without a bound."""
    cdef const Rules *rules = &index.rules
    cdef const int *tags = <int *>address(index.tables.entry_tags)
    cdef const double *tag_weights = <double *>address(index.tables.entry_weights)
    cdef int at, passes = 0
    if not 0 <= root < rules.symbols:
        raise IndexError(root)
    cdef Weight *memory = <Weight *>calloc(2 * rules.symbols + 1, sizeof(Weight))
    if not memory:
        raise MemoryError
    cdef Weight *inside = memory + 1  # an absent child has the number -1, and weighs 1
    cdef Weight *outside = inside + rules.symbols
    memory[0] = outside[root] = 1
    try:
        for at in range(len(index.tables.entry_tags)):
            improve(inside + tags[at], tag_weights[at])
        # A best tree repeats no symbol on its way down, so a pass for each symbol is enough.
        while raise_inside(rules, inside) or raise_outside(rules, inside, outside):
            passes += 1
            if passes > 2 * rules.symbols + 2:
                return None
        found = [(<double>outside[at], <double>logl(outside[at])) for at in range(rules.symbols)]
        return found if outside[root] == 1 and max(found)[0] < float("inf") else None
    finally:
        free(memory)
