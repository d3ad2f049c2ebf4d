# Outside sums, for cyk_kernel.pyx: its fill run backwards. An item's outside sum is the derivative
# of the sentence's total by the item's inside sum, and their product is how often it is expected.

cdef struct Expected:
    int start, end, symbol
    double times, topmost, as_tag

cdef struct Outside:
    size_t shift  # from an inside row to its outside row, in doubles
    double least
    Expected *found
    size_t count, room


cdef list expected_items(Work *work, int root, double least):
    """(start, end, symbol, times expected, times with no unary parent, times as a word's tag)."""
    cdef Cells *cells = work.cells
    cdef Outside outside = Outside(cells.used * (BLOCK // sizeof(double)), least, NULL, 0, 0)
    cdef double *total = <double *>place(cells, cells.slots[root])
    cdef int start
    cdef size_t index
    allocate(cells, cells.used)
    if cells.overflowed:
        return []
    with nogil:
        memset(cells.arena + outside.shift * sizeof(double), 0, outside.shift * sizeof(double))
        total[outside.shift] = 1 / total[0]
        for start in range(cells.length):
            undo_start(work, &outside, start)
    try:
        return [
            (item.start, item.end, item.symbol, item.times, item.topmost, item.as_tag)
            for item in outside.found[:outside.count]
        ]
    finally:
        free(outside.found)


cdef void undo_start(Work *work, Outside *outside, int start) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef Cells *cells = work.cells
    cdef int symbol, index, rule, end, lane
    cdef double *row
    turn_to(work, start)
    for symbol in range(rules.symbols):
        if work.slots[symbol] and rules.kinds[symbol] == CHOICE:
            row = outside_row(work, outside, symbol)
            for index in range(rules.parent_starts[symbol], rules.parent_starts[symbol + 1]):
                rule = rules.by_parent[index]
                if work.slots[rules.rights[rule]]:
                    add_row(outside_row(work, outside, rules.rights[rule]), row, rules.weights[rule], work.blocks)
    for symbol in range(rules.symbols):
        if work.slots[symbol] and not rules.is_early[symbol] and rules.kinds[symbol] != CHOICE:
            row = <double *>place(cells, work.slots[symbol])
            for lane in range(cells.length - start):
                if not row[lane]:
                    row[lane + outside.shift] = 0  # it was pruned
                elif row[lane] * row[lane + outside.shift] >= outside.least:
                    report(work, outside, start, lane, symbol, row[lane + outside.shift])
    work.live_count = 0  # here `live` has the places of early symbols
    for index in range(rules.early_count):
        work.live[work.live_count] = index
        work.live_count += work.slots[rules.early[index]] != 0
    for end in range(cells.length, start, -1):
        undo_span(work, outside, start, end)


cdef inline double *outside_row(Work *work, Outside *outside, int symbol) noexcept nogil:
    return <double *>place(work.cells, work.slots[symbol]) + outside.shift


cdef void undo_span(Work *work, Outside *outside, int start, int end) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef double *span = <double *>work.span
    cdef int early, symbol, index, lane = work.cells.length - end
    cdef const int *offer_starts = work.offer_starts + <size_t>end * (rules.early_count + 1)
    cdef double *inside
    cdef float least, cutoff = cutoff_at(work, start, <double>0)
    cdef bint is_used = False
    for early in work.live[:work.live_count]:
        inside = <double *>place(work.cells, work.slots[rules.early[early]]) + lane
        work.ranked[early], inside[outside.shift] = inside[outside.shift] if inside[0] else 0, 0
        if inside[0] and lane:
            least = least_merit(cutoff, inside[0])
            for index in range(offer_starts[early], offer_starts[early + 1]):
                if work.offers[end][index].merit >= least:
                    work.ranked[early] += undo_offer(work, outside, work.offers[end] + index, inside[0], end)
        is_used |= work.ranked[early] != 0
    if not is_used:
        return
    for symbol in rules.early[:rules.early_count]:
        span[symbol] = 0
    for early in work.live[:work.live_count]:
        span[rules.early[early]] = work.ranked[early]
    for index in range(work.step_count - 1, -1, -1):
        span[work.steps[index].source] += work.steps[index].weight * span[work.steps[index].target]
    for early in work.live[:work.live_count]:
        symbol = rules.early[early]
        inside = <double *>place(work.cells, work.slots[symbol]) + lane
        inside[outside.shift] = span[symbol]
        if inside[0] * span[symbol] >= outside.least:
            report(work, outside, start, lane, symbol, work.ranked[early])


cdef inline double undo_offer(
    Work *work, Outside *outside, const Offer *offer, double left, int split
) noexcept nogil:
    """Pass the parent's outside sums to the right child, and give the left child's share."""
    if not work.slots[offer.parent]:
        return 0
    cdef double *parent = outside_row(work, outside, offer.parent)
    cdef double *right = <double *>place(work.cells, offer.right)
    cdef double weight = work.rules.weights[offer.weight.rule]
    cdef int blocks = blocks_for(work.cells, split)
    add_row(right + outside.shift, parent, left * weight, blocks)
    return weight * dot_doubles(parent, right, blocks)


cdef void report(
    Work *work, Outside *outside, int start, int lane, int symbol, double from_above
) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef double *inside = <double *>place(cells, work.slots[symbol]) + lane
    cdef double as_tag = 0
    cdef int tag
    if lane == cells.length - start - 1:
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            if cells.tags[tag].symbol == symbol:
                as_tag += ldexp(cells.tags[tag].weight, -work.exponents[start]) * inside[outside.shift]
    if not make_room(<void **>&outside.found, &outside.room, outside.count, sizeof(Expected)):
        cells.overflowed = True
        return
    outside.found[outside.count] = Expected(
        start, cells.length - lane, symbol, inside[0] * inside[outside.shift], inside[0] * from_above, as_tag
    )
    outside.count += 1
