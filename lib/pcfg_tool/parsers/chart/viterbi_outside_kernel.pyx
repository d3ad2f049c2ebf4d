"""Viterbi outside weights on one sentence, for the items whose best tree reaches a floor.

    outside(root, 0, n) = 0                                                        all in logs
    outside(B, i, k) = max over A -> B C and j of  outside(A, i, j) + rule + inside(C, k, j)

and likewise for C. Items are taken by inside + outside, the weight of their best tree. That never
rises on the way down, so an item's first turn is its last, whatever the unary cycles. Inside and
outside weights lie in two charts of the same shape.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t
from libc.stdlib cimport free

from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, Cells, Chart, Rules, score, slots_from, writable_score,
)
from pcfg_tool.parsers.chart.heap cimport Entry, Heap, pop, push

cdef enum:
    STEPS_PER_BLOCK_AND_WORD = 2  # of the inside chart: past this, a search with no estimates is quicker

cdef float ROUNDING = 2e-7

cdef struct Pass:
    const Rules *rules
    const Cells *inside
    Cells *outside
    float floor
    Heap agenda
    size_t steps


cdef inline void relax(Pass *work, int symbol, int start, int end, float context) noexcept nogil:
    cdef float best_tree = context + score(work.inside, symbol, start, end)
    # A gain that is only rounding would have all below this item worked out again.
    if best_tree >= work.floor and context + ROUNDING * best_tree > score(work.outside, symbol, start, end):
        writable_score(work.outside, symbol, start, end)[0] = context
        if not push(&work.agenda, Entry(best_tree, symbol, <uint32_t>start << 16 | end)):
            work.outside.overflowed = True


cdef void expand(Pass *work, int parent, int start, int end, float context) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef int lift, rule, left, right, split
    cdef float above, on_left, on_right
    for lift in range(rules.lift_starts[parent], rules.lift_starts[parent + 1]):
        relax(work, rules.lifts[lift].child, start, end, context + rules.lifts[lift].weight)
    for rule in rules.by_parent[rules.parent_starts[parent]:rules.parent_starts[parent + 1]]:
        left, right, above = rules.lefts[rule], rules.rights[rule], context + rules.logs[rule]
        work.steps += 1
        if rules.kinds[parent] == CHOICE:
            relax(work, right, start, end, above)
        elif left != ABSENT and slots_from(work.inside, start)[left]:
            work.steps += end - start
            for split in range(start + 1, end):
                on_left = score(work.inside, left, start, split)
                if on_left > -INFINITY:
                    on_right = score(work.inside, right, split, end)
                    if above + on_left + on_right >= work.floor:
                        relax(work, left, start, split, above + on_right)
                        relax(work, right, split, end, above + on_left)


cdef void run(Pass *work, int root, size_t limit) noexcept nogil:
    cdef Entry entry
    cdef int symbol, start, end
    cdef float context
    cdef size_t most_steps = STEPS_PER_BLOCK_AND_WORD * work.inside.used * work.inside.length + (1 << 20)
    relax(work, root, 0, work.inside.length, 0)
    while work.agenda.size and not work.outside.overflowed:
        entry = pop(&work.agenda)
        symbol, start, end = entry.order, entry.payload >> 16, entry.payload & 0xFFFF
        context = score(work.outside, symbol, start, end)
        if <float>(context + score(work.inside, symbol, start, end)) == entry.priority:  # else bettered since
            expand(work, symbol, start, end, context)
        work.outside.overflowed |= work.steps > most_steps
        work.outside.overflowed |= work.outside.used * BLOCK + work.agenda.room * sizeof(Entry) > limit
    free(work.agenda.entries)


def fill_outside(Chart outside not None, Chart inside not None, int root, float floor):
    """Fill one chart with outside weights, from another that holds all inside weights.

    It overflows when it is full, and also when the work gets out of hand.
    """
    if outside.index is not inside.index or outside is inside or not floor > -INFINITY:
        raise ValueError("outside weights need a second chart of the same grammar, and a floor")
    inside.score(root, 0, inside.cells.length)  # refuses any other kind of chart
    outside.reset([()] * inside.cells.length, sizeof(float), 0)
    outside.cells.overflowed |= inside.cells.length >= 0xFFFF
    cdef Pass work = Pass(&inside.index.rules, &inside.cells, &outside.cells, floor, Heap(NULL, 0, 0), 0)
    if not outside.cells.overflowed:
        with nogil:
            run(&work, root, outside.limit)
