# Outside sums, for cyk_kernel.pyx: its fill run backwards. For each rule `A -> B C` and split k,
#
#     outside(B, i, k) += weight * outside(A, i, j) * inside(C, k, j), summed over the lanes j
#     outside(C, k, j) += weight * outside(A, i, j) * inside(B, i, k)
#
# from 1 / total at the root, so that inside times outside is how often an item is expected.
# The outside rows lie in a second copy of the rows, at a fixed distance from the inside rows.
# A rule is expected outside(A) * weight * inside(B) * inside(C) times, summed over spans and splits.

cdef struct Expected:
    int start, end, symbol
    double times, topmost, as_tag

cdef struct Tallies:  # how often each is expected
    double *rules  # by rule, but for its uses as a lift
    double *lifts  # by step in `lifting`
    double *tags  # by place among the sentence's tags
    const Step *lifting  # from child to parent, with the summed weight of all such lifts
    int lift_count

cdef struct Outside:
    Tallies tallies  # all NULL if only items are wanted
    size_t shift  # from an inside row to its outside row, in scores
    double least
    double negligible  # under the guided beam, items that are expected less often pass nothing down
    uint64_t *matters  # a mark for each row of the start in hand that has anything to pass down
    Expected *found
    size_t count, room


cdef list expected_items(Work *work, int root, double least, Sum none):
    """(start, end, symbol, times expected, times with no unary parent, times as a word's tag)."""
    cdef Outside outside
    memset(&outside, 0, sizeof(outside))
    outside.least, outside.negligible = least, least / 1000 if work.guiding.guide else 0
    with nogil:
        undo_fill(work, &outside, root, none)
    try:
        return [
            (item.start, item.end, item.symbol, item.times, item.topmost, item.as_tag)
            for item in outside.found[:outside.count]
        ]
    finally:
        free(outside.found)


cdef void tally_rules(Work *work, int root, Tallies tallies, Sum none) noexcept nogil:
    cdef Outside outside
    memset(&outside, 0, sizeof(outside))
    outside.tallies, outside.least, outside.negligible = tallies, INFINITY, DBL_MIN
    undo_fill(work, &outside, root, none)


cdef void undo_fill(Work *work, Outside *outside, int root, Sum none) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef int start, blocks = cells.used - work.first_row
    cdef Sum *total = <Sum *>place(cells, cells.slots[root])
    outside.shift = blocks * (BLOCK // sizeof(Sum))
    allocate(cells, blocks)
    outside.matters = <uint64_t *>take(cells, mark_words(cells.symbols) * sizeof(uint64_t))
    if cells.overflowed:
        return
    for start in range(blocks):
        clear_row(<Sum *>place(cells, work.first_row + blocks + start), 1)
    total[outside.shift] = inverse(total[0])
    for start in range(cells.length):
        undo_start(work, outside, start, none)
        if outside.tallies.tags:
            tally_tags(work, outside, start, none)


cdef void undo_start(Work *work, Outside *outside, int start, Sum none) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef Cells *cells = work.cells
    cdef Trail trail = work.trails[start]
    cdef Option option
    cdef int symbol, end, lane
    cdef Sum *row
    cdef Sum *above
    cdef double most
    turn_to(work, start)
    memset(outside.matters, 0, mark_words(cells.symbols) * sizeof(uint64_t))
    for option in trail.options[:trail.option_count]:
        row, above = <Sum *>place(cells, option.option), <Sum *>place(cells, option.choice)
        add_row(row + outside.shift, above + outside.shift, rule_score(rules, option.rule, none), work.blocks)
        if outside.tallies.rules:
            outside.tallies.rules[option.rule] += to_weight(
                times(rule_score(rules, option.rule, none), dot(above + outside.shift, row, work.blocks))
            )
    work.live_count = 0  # here `live` has the places of early symbols
    for symbol in trail.live[:trail.live_count]:
        row = <Sum *>place(cells, work.slots[symbol])
        if rules.is_early[symbol]:
            set_mark(outside.matters, symbol)
            work.live[work.live_count] = rules.early_places[symbol]
            work.live_count += 1
        elif rules.kinds[symbol] != CHOICE:
            for lane in range(cells.length - start if work.beam.threshold or work.beam.rank else 0):
                if row[lane] == none:
                    row[lane + outside.shift] = none  # it was pruned
            most = to_weight(best_product(row, row + outside.shift, work.blocks))
            if most >= outside.negligible:
                set_mark(outside.matters, symbol)
            if most >= outside.least:
                for lane in range(cells.length - start):
                    if row[lane] != none and to_weight(times(row[lane], row[lane + outside.shift])) >= outside.least:
                        report(work, outside, start, lane, symbol, row[lane + outside.shift])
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
    cdef float least, cutoff = cutoff_at(work, start, end, none)
    cdef bint is_used = False
    cdef Sum total
    for early in work.live[:work.live_count]:
        inside = <Sum *>place(work.cells, work.slots[rules.early[early]]) + lane
        above[early], inside[outside.shift] = none if inside[0] == none else inside[outside.shift], none
        if inside[0] != none and lane:
            least = least_merit(cutoff, inside[0])
            for index in range(offer_starts[early], offer_starts[early + 1]):
                if work.offers[end][index].merit >= least:
                    above[early] = plus(above[early], undo_offer(work, outside, work.offers[end] + index, inside[0], end))
        is_used |= above[early] != none and not to_weight(times(above[early], inside[0])) < outside.negligible
    if not is_used:
        return
    for symbol in rules.early[:rules.early_count]:
        span[symbol] = none
    for early in work.live[:work.live_count]:
        span[rules.early[early]] = above[early]
    step = work.steps + work.step_count
    while step > work.steps:
        symbol = (step - 1).source
        total = span[symbol]
        while step > work.steps and (step - 1).source == symbol:
            step -= 1
            total = plus(total, times(<Sum>step.weight, total if step.target == symbol else span[step.target]))
        span[symbol] = total
    for index in range(outside.tallies.lift_count):
        step = outside.tallies.lifting + index
        if span[step.target] != none:
            total = (<Sum *>place(work.cells, work.slots[step.source]))[lane]
            outside.tallies.lifts[index] += to_weight(times(span[step.target], times(<Sum>step.weight, total)))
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
    if not is_marked(outside.matters, offer.parent):
        return zero(left)
    cdef Sum *parent = outside_row(work, outside, offer.parent, left)
    cdef Sum *right = <Sum *>place(work.cells, offer.right)
    cdef Sum weight = rule_score(work.rules, offer.weight.rule, left)
    cdef int blocks = blocks_for(work.cells, split)
    add_row(right + outside.shift, parent, times(left, weight), blocks)
    cdef Sum share = times(weight, dot(parent, right, blocks))
    if outside.tallies.rules:
        outside.tallies.rules[offer.weight.rule] += to_weight(times(left, share))
    return share


cdef inline double times_as_tag(Work *work, Outside *outside, int start, int tag, Sum like) noexcept nogil:
    cdef const Cells *cells = work.cells
    cdef Sum own = from_weight(ldexp(cells.tags[tag].weight, -work.exponents[start]), like)
    return to_weight(times(own, outside_row(work, outside, cells.tags[tag].symbol, like)[cells.length - start - 1]))


cdef void tally_tags(Work *work, Outside *outside, int start, Sum none) noexcept nogil:
    cdef int tag
    for tag in range(work.cells.tag_starts[start], work.cells.tag_starts[start + 1]):
        outside.tallies.tags[tag] = times_as_tag(work, outside, start, tag, none)


cdef void report(
    Work *work, Outside *outside, int start, int lane, int symbol, Sum from_above
) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef Sum *inside = <Sum *>place(cells, work.slots[symbol]) + lane
    cdef double as_tag = 0
    cdef int tag
    if lane == cells.length - start - 1:
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            if cells.tags[tag].symbol == symbol:
                as_tag += times_as_tag(work, outside, start, tag, from_above)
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
