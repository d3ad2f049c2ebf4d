# The course's beams, for viterbi_kernel.pyx. Each span drops its items below a floor: the threshold
# times its best weight, or its N-th best. Items that tie stay, and hidden symbols do not compete.
#
# A beam must see all of a span's items before it uses any, so here every symbol goes span by span,
# in a draft. Only the early symbols are cut at once. The others are not read before the next start,
# so their rows are cut whole, as they move into the chart.


cdef void fill_start_in_beam(Work *work, int start) noexcept nogil:
    cdef int end, early, number
    memset(work.bundles + <size_t>start * work.rules.early_count, 0, work.rules.early_count * sizeof(Bundle))
    clear_floats(work.tops, work.blocks)
    clear_floats(work.floors, work.blocks)
    for end in range(start + 1, work.cells.length + 1):
        close_span(work, work.cells.length - end)
        cut_span(work, work.cells.length - end, end == start + 1)
        for early in work.span_items[:list_span(work, work.cells.length - end)]:
            if end < work.cells.length:
                add_to_parents(work, early, end)
    for number in range(work.draft_count):
        keep_draft(work, number)
        work.draft_places[work.drafted[number]] *= number < work.rules.early_count


cdef inline void cut_span(Work *work, int lane, bint is_word) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef float *span = work.span
    cdef float best = work.tops[lane], floor
    cdef int early, index, count = 0
    for early in range(rules.early_count):
        draft(work, early, lane // LANES)[lane % LANES] = span[early]
        best = max(best, span[early])
    if is_word or work.has_helpers:  # `tops` has seen all that binary rules made, hidden or not
        best = -INFINITY
        for index in range(list_rivals(work, lane, -FLT_MAX)):
            best = max(best, work.rivals[index])
    floor = best + work.log_threshold
    if 0 < work.rank and best > -INFINITY:
        # The N-th best lies about as far below the best as it did in the last span.
        count = list_rivals(work, lane, max(floor, best - work.gap - 1))
        if count < work.rank and floor < best - work.gap - 1:
            count = list_rivals(work, lane, max(floor, -FLT_MAX))
        if count >= work.rank:
            floor = nth_largest(work.rivals, count, work.rank - 1)
            work.gap = best - floor
    work.floors[lane] = floor
    if work.needs_children:
        cut_but_for_children(work, floor)
    else:
        for early in range(rules.early_count):
            span[early] = span[early] if span[early] >= floor else -INFINITY


cdef inline int list_rivals(Work *work, int lane, float least) noexcept nogil:
    """The labelled symbols' scores in a span, from `least` up."""
    cdef const float *column = draft(work, 0, lane // LANES) + lane % LANES
    cdef const unsigned char *competes = work.competes
    cdef float *rivals = work.rivals
    cdef float score
    cdef size_t number, count = 0
    for number in range(work.draft_count):
        score = rivals[count] = column[number * LANES]
        count += (score >= least) & competes[number]
    return count


cdef void cut_but_for_children(Work *work, float floor) noexcept nogil:
    """A unary rule may weigh more than 1, or have a hidden parent. Its child must stay with it."""
    cdef const Rules *rules = work.rules
    cdef float *scores = <float *>memcpy(work.rivals, work.span, rules.early_count * sizeof(float))
    cdef int early, symbol, child, count = 0
    cdef Lift lift
    for early in range(rules.early_count):
        if scores[early] < floor and work.competes[early]:
            work.span[early] = -INFINITY
        work.found[count] = early
        count += work.span[early] > -INFINITY
    while count:
        count -= 1
        early = work.found[count]
        symbol = rules.early[early]
        for lift in rules.lifts[rules.lift_starts[symbol]:rules.lift_starts[symbol + 1]]:
            child = rules.early_places[lift.child]
            # Chains of unary rules are summed in another order here than in the steps.
            if scores[child] + lift.weight >= scores[early] - 1e-6 * (1 + fabs(scores[early])):
                if work.span[child] == -INFINITY:
                    work.span[child], work.found[count] = scores[child], child
                    count += 1


cdef inline void add_to_parents(Work *work, int early, int end) noexcept nogil:
    cdef Bundle *bundle = work.bundles + <size_t>end * work.rules.early_count + early
    if not bundle.offers:
        bundle[0] = offers_for(work, work.rules.early[early], end)
    cdef const Offer *offers = bundle.offers
    cdef const int *draft_places = work.draft_places
    cdef const float *arena = <float *>work.cells.arena
    cdef int *found = work.found
    cdef int index, block, count = bundle.count
    cdef float *drafts
    cdef float *row
    cdef float left = work.span[early]
    cdef lanes scores, best
    for index in range(count):
        prefetch(arena + <size_t>offers[index].right * LANES)
        found[index] = (draft_places[offers[index].parent] or new_draft(work, offers[index].parent)) - 1
    for block in range(blocks_for(work.cells, end)):
        drafts, best = draft(work, 0, block), load(work.tops + block * LANES)
        for index in range(count):
            scores = added(load(arena + (<size_t>offers[index].right + block) * LANES), all_of(left + offers[index].weight))
            row, best = drafts + <size_t>found[index] * LANES, largest(best, scores)
            store(row, largest(load(row), scores))
        store(work.tops + block * LANES, best)


cdef Bundle offers_for(Work *work, int left, int start) noexcept nogil:
    """The rules of a left child whose right child begins here. Few left children ever ask."""
    cdef const Rules *rules = work.rules
    cdef const Slot *slots = slots_from(work.cells, start)
    cdef int *found = work.found + rules.count
    cdef int rule, right, count = list_rules(work, rules.left_starts[left + 1], rules.left_starts[left + 2], start, found)
    cdef Offer *offers = <Offer *>take(work.cells, offer_bytes(count))
    cdef int kept = 0
    for rule in found[:0 if work.cells.overflowed else count]:
        right = rules.rights[rule]
        if slots[right] or (rules.kinds[right] == CHOICE and choose(work, right, start)):
            offers[kept] = Offer(rules.parents[rule], slots[right], rules.logs[rule])
            kept += 1
    return Bundle(offers, kept)


cdef inline void keep_draft(Work *work, int number) noexcept nogil:
    """Cut a draft, and move what is left into the chart."""
    cdef int block
    cdef uint64_t bits = 0
    cdef lanes scores
    for block in range(work.blocks):
        scores = load(draft(work, number, block))
        if number >= work.rules.early_count and work.competes[number]:
            scores = cut_below(scores, load(work.floors + block * LANES))
            store(draft(work, number, block), scores)
        bits |= above(scores, -INFINITY)
    if bits:
        move_to_chart(work, number)
