# The course's beams on summed weights, for cyk_kernel.pyx. beam.pxi has them for best trees.


cdef void prune_by_scores(Work *work, Sum *span, int lane) noexcept nogil:
    """The course's beams, over the grammar's own symbols. Items that tie at the cut-off all stay."""
    cdef const Rules *rules = work.rules
    cdef int index, symbol, count = 0, late = 0
    cdef Sum best = zero(span[0]), cutoff = best, none = best
    cdef Sum *score
    cdef Sum *ranked = <Sum *>work.ranked
    cdef bint competes
    for index in range(rules.early_count):
        symbol = rules.early[index]
        ranked[count] = span[symbol]
        count += (span[symbol] != none) & (rules.kinds[symbol] == LABELLED)
    for index in range(work.live_count):
        symbol = work.live[index]
        score = <Sum *>place(work.cells, work.slots[symbol]) + lane
        ranked[count], work.numbers[late] = score[0], symbol
        competes = (score[0] != none) & (rules.is_early[symbol] == 0) & (rules.kinds[symbol] == LABELLED)
        count, late = count + competes, late + competes
    for index in range(count):
        best = max(best, ranked[index])
    if work.beam.threshold:
        cutoff = times(best, from_weight(work.beam.threshold, none))
    if 0 < work.beam.rank < count:
        cutoff = max(cutoff, nth_largest(ranked, count, work.beam.rank - 1))
    for index in range(late):
        score = <Sum *>place(work.cells, work.slots[work.numbers[index]]) + lane
        score[0] = none if score[0] < cutoff else score[0]
    for symbol in rules.early[:rules.early_count]:
        (<Sum *>place(work.cells, work.slots[symbol]))[lane] = none
        if span[symbol] < cutoff and rules.kinds[symbol] == LABELLED:
            span[symbol] = none


cdef void drop_empty_rows(Work *work, Sum none) noexcept nogil:
    """A row that the beam has emptied must make no offers."""
    cdef int symbol, lane, kept = 0
    cdef Sum *row
    cdef bint has_item
    for symbol in work.live[:work.live_count]:
        row, has_item = <Sum *>place(work.cells, work.slots[symbol]), False
        for lane in range(work.blocks * <int>(BLOCK // sizeof(Sum))):
            has_item |= row[lane] != none
        # An early symbol that was pruned may still lie below one that was not.
        if has_item or work.rules.is_early[symbol]:
            work.live[kept], kept = symbol, kept + 1
        else:
            work.slots[symbol] = 0
    work.live_count = kept
