# The course's beams, which prune within a span, for cyk_kernel.pyx.


cdef void prune_by_scores(Work *work, Score *span, int lane) noexcept nogil:
    """The course's beams, over the grammar's own symbols. Items that tie at the cut-off all stay."""
    cdef const Rules *rules = work.rules
    cdef int index, symbol, count = 0, late = 0
    cdef Score best = zero(span[0]), cutoff = best, none = best
    cdef Score *score
    cdef Score *ranked = <Score *>work.ranked
    cdef bint competes
    for index in range(rules.early_count):
        symbol = rules.early[index]
        ranked[count] = span[symbol]
        count += (span[symbol] != none) & (rules.kinds[symbol] == LABELLED)
    for index in range(work.live_count):
        symbol = work.live[index]
        score = <Score *>place(work.cells, work.slots[symbol]) + lane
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
        score = <Score *>place(work.cells, work.slots[work.numbers[index]]) + lane
        score[0] = none if score[0] < cutoff else score[0]
    count = 0
    for index in range(rules.early_count):
        symbol = rules.early[index]
        work.numbers[count] = symbol
        count += (span[symbol] != none) & ((span[symbol] >= cutoff) | (rules.kinds[symbol] != LABELLED))
    keep_only(work, span, lane, count)


cdef Score nth_largest(Score *values, int count, int rank) noexcept nogil:
    """Hoare's selection; the largest has rank 0."""
    cdef int low = 0, high = count - 1, left, right
    cdef Score pivot
    while low < high:
        pivot, left, right = values[(low + high) // 2], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if rank <= right:
            high = right
        elif rank >= left:
            low = left
        else:
            break
    return values[rank]


cdef void keep_only(Work *work, Score *span, int lane, int count) noexcept nogil:
    """Erase the early symbols but the first `count` in `numbers` and the children they rest on."""
    cdef const Rules *rules = work.rules
    cdef unsigned char *is_kept = work.is_kept
    cdef int index, lift, symbol, child
    for index in range(count):
        is_kept[work.numbers[index]] = True
    while Score is float and count:
        count -= 1
        symbol = work.numbers[count]
        for lift in range(rules.lift_starts[symbol], rules.lift_starts[symbol + 1]):
            child = rules.lifts[lift].child
            # Chains of lifts are summed in another order here than in `follow_lifts`.
            if span[child] + rules.lifts[lift].weight >= span[symbol] - 1e-6 * (1 + fabs(span[symbol])):
                if not is_kept[child]:
                    is_kept[child], work.numbers[count] = True, child
                    count += 1
    for index in range(rules.early_count):
        symbol = rules.early[index]
        span[symbol] = span[symbol] if is_kept[symbol] else zero(span[0])
        (<Score *>place(work.cells, work.slots[symbol]))[lane] = zero(span[0])
        is_kept[symbol] = False


cdef void drop_empty_rows(Work *work, Score none) noexcept nogil:
    """A row that the beam has emptied must make no offers."""
    cdef int symbol, lane, kept = 0
    cdef Score *row
    cdef bint has_item
    for symbol in work.live[:work.live_count]:
        row, has_item = <Score *>place(work.cells, work.slots[symbol]), False
        for lane in range(work.blocks * <int>(BLOCK // sizeof(Score))):
            has_item |= row[lane] != none
        # In sums, an early symbol that was pruned may still lie below one that was not.
        if has_item or (Score is not float and work.rules.is_early[symbol]):
            work.live[kept], kept = symbol, kept + 1
        else:
            work.slots[symbol] = 0
    work.live_count = kept
