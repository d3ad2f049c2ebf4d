# Outside sums, for cyk_kernel.pyx: its fill run backwards. For each rule `A -> B C` and split k,
#
#     outside(B, i, k) += weight * outside(A, i, j) * inside(C, k, j), summed over the lanes j
#     outside(C, k, j) += weight * outside(A, i, j) * inside(B, i, k)
#
# from 1 / total at the root, so that inside times outside is how often an item is expected.
# The outside rows lie in a second copy of the chart, at a fixed distance from the inside rows.

cdef struct Expected:
    int start, end, symbol
    double times, topmost, as_tag

cdef struct Outside:
    size_t shift  # from an inside row to its outside row, in scores
    double least
    Expected *found
    size_t count, room


cdef list expected_items(Work *work, int root, double least, Sum none):
    """(start, end, symbol, times expected, times with no unary parent, times as a word's tag)."""
    cdef Cells *cells = work.cells
    cdef int start, blocks = cells.used
    cdef Outside outside = Outside(blocks * (BLOCK // sizeof(Sum)), least, NULL, 0, 0)
    cdef Sum *total = <Sum *>place(cells, cells.slots[root])
    allocate(cells, blocks)
    if cells.overflowed:
        return []
    with nogil:
        for start in range(blocks):
            clear_row(<Sum *>place(cells, blocks + start), 1)
        total[outside.shift] = inverse(total[0])
        for start in range(cells.length):
            undo_start(work, &outside, start, none)
    try:
        return [
            (item.start, item.end, item.symbol, item.times, item.topmost, item.as_tag)
            for item in outside.found[:outside.count]
        ]
    finally:
        free(outside.found)


cdef void undo_start(Work *work, Outside *outside, int start, Sum none) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef Cells *cells = work.cells
    cdef int symbol, index, rule, end, lane
    cdef Sum *row
    turn_to(work, start)
    for symbol in range(rules.symbols):
        if work.slots[symbol] and rules.kinds[symbol] == CHOICE:
            row = outside_row(work, outside, symbol, none)
            for index in range(rules.parent_starts[symbol], rules.parent_starts[symbol + 1]):
                rule = rules.by_parent[index]
                if work.slots[rules.rights[rule]]:
                    add_row(outside_row(work, outside, rules.rights[rule], none), row, rule_score(rules, rule, none), work.blocks)
    for symbol in range(rules.symbols):
        if work.slots[symbol] and not rules.is_early[symbol] and rules.kinds[symbol] != CHOICE:
            row = <Sum *>place(cells, work.slots[symbol])
            for lane in range(cells.length - start):
                if row[lane] == none:
                    row[lane + outside.shift] = none  # it was pruned
                elif to_weight(times(row[lane], row[lane + outside.shift])) >= outside.least:
                    report(work, outside, start, lane, symbol, row[lane + outside.shift])
    work.live_count = 0  # here `live` has the places of early symbols
    for index in range(rules.early_count):
        work.live[work.live_count] = index
        work.live_count += work.slots[rules.early[index]] != 0
    for end in range(cells.length, start, -1):
        undo_span(work, outside, start, end, none)


cdef inline Sum *outside_row(Work *work, Outside *outside, int symbol, Sum like) noexcept nogil:
    return <Sum *>place(work.cells, work.slots[symbol]) + outside.shift


cdef void undo_span(Work *work, Outside *outside, int start, int end, Sum none) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef Sum *span = <Sum *>work.span
    cdef Sum *above = <Sum *>work.ranked
    cdef int early, symbol, index, lane = work.cells.length - end
    cdef const int *offer_starts = work.offer_starts + <size_t>end * (rules.early_count + 1)
    cdef const Step *step
    cdef Sum *inside
    cdef float least, cutoff = cutoff_at(work, start, none)
    cdef bint is_used = False
    for early in work.live[:work.live_count]:
        inside = <Sum *>place(work.cells, work.slots[rules.early[early]]) + lane
        above[early], inside[outside.shift] = none if inside[0] == none else inside[outside.shift], none
        if inside[0] != none and lane:
            least = least_merit(cutoff, inside[0])
            for index in range(offer_starts[early], offer_starts[early + 1]):
                if work.offers[end][index].merit >= least:
                    above[early] = plus(above[early], undo_offer(work, outside, work.offers[end] + index, inside[0], end))
        is_used |= above[early] != none
    if not is_used:
        return
    for symbol in rules.early[:rules.early_count]:
        span[symbol] = none
    for early in work.live[:work.live_count]:
        span[rules.early[early]] = above[early]
    for index in range(work.step_count - 1, -1, -1):
        step = work.steps + index
        span[step.source] = plus(span[step.source], times(<Sum>step.weight, span[step.target]))
    for early in work.live[:work.live_count]:
        symbol = rules.early[early]
        inside = <Sum *>place(work.cells, work.slots[symbol]) + lane
        inside[outside.shift] = span[symbol]
        if to_weight(times(inside[0], span[symbol])) >= outside.least:
            report(work, outside, start, lane, symbol, above[early])


cdef inline Sum undo_offer(
    Work *work, Outside *outside, const Offer *offer, Sum left, int split
) noexcept nogil:
    """Pass the parent's outside sums to the right child, and give the left child's share."""
    if not work.slots[offer.parent]:
        return zero(left)
    cdef Sum *parent = outside_row(work, outside, offer.parent, left)
    cdef Sum *right = <Sum *>place(work.cells, offer.right)
    cdef Sum weight = rule_score(work.rules, offer.weight.rule, left)
    cdef int blocks = blocks_for(work.cells, split)
    add_row(right + outside.shift, parent, times(left, weight), blocks)
    return times(weight, dot(parent, right, blocks))


cdef void report(
    Work *work, Outside *outside, int start, int lane, int symbol, Sum from_above
) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef Sum *inside = <Sum *>place(cells, work.slots[symbol]) + lane
    cdef Sum own
    cdef double as_tag = 0
    cdef int tag
    if lane == cells.length - start - 1:
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            if cells.tags[tag].symbol == symbol:
                own = from_weight(ldexp(cells.tags[tag].weight, -work.exponents[start]), from_above)
                as_tag += to_weight(times(own, inside[outside.shift]))
    if not make_room(<void **>&outside.found, &outside.room, outside.count, sizeof(Expected)):
        cells.overflowed = True
        return
    outside.found[outside.count] = Expected(
        start,
        cells.length - lane,
        symbol,
        to_weight(times(inside[0], inside[outside.shift])),
        to_weight(times(inside[0], from_above)),
        as_tag,
    )
    outside.count += 1
