# The guided beam, for cyk_kernel.pyx. All that lies right of a position is parsed, so its offers
# tell how well each symbol would fit if it ended there: its context. An item's merit is its weight
# times its context. That covers all the words from its start on, so one cut-off serves every span
# with that start. Merits are logarithms. The search for best trees erases nothing, so each
# item in the chart keeps its children: it only passes over offers and lifts.


cdef void take_guided_memory(Work *work) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef Guiding *guiding = &work.guiding
    cdef size_t anchors = guiding.signposts.anchors
    guiding.contexts = <char *>take(cells, (anchors + 1) * blocks_for(cells, 0) * BLOCK)
    guiding.last_word = <float *>take(cells, anchors * sizeof(float))
    guiding.contexts_by_end = <float *>take(cells, (cells.length + 1) * anchors * sizeof(float))
    guiding.fits = <Fit *>take(cells, anchors * sizeof(Fit))
    guiding.waiting = <int *>take(cells, (anchors + 1) * sizeof(int))
    guiding.is_waiting = <unsigned char *>take(cells, anchors)
    guiding.span = <float *>take(cells, anchors * sizeof(float))
    guiding.live_early = <LiveRow *>take(cells, (anchors + 1) * sizeof(LiveRow))
    guiding.candidates = <Candidate *>take(cells, work.rules.count * sizeof(Candidate))
    guiding.candidate_of = <int *>take(cells, work.rules.symbols * sizeof(int))
    guiding.cutoffs = <float *>take(cells, cells.length * sizeof(float))


cdef void begin_guiding(Work *work, Score none) noexcept nogil:
    """At the sentence's end the root alone is wanted."""
    cdef Guiding *guiding = &work.guiding
    cdef int anchors = guiding.signposts.anchors, end = work.cells.length
    clear_row(<Score *>guiding.contexts, (anchors + 1) * blocks_for(work.cells, 0))
    memset(guiding.is_waiting, 0, anchors)
    look_ahead(work, end)
    guiding.wanted[guiding.signposts.root] = 0
    guiding.cutoffs[end - 1] = guiding.last_word[guiding.signposts.root] + guiding.log_threshold
    predict(work, end, none)


cdef inline float cutoff_at(Work *work, int start, Score like) noexcept nogil:
    if not work.guiding.signposts:
        return -INFINITY
    return work.guiding.cutoffs[start] - (0 if Score is float else work.exponents[start] * M_LN2)


cdef inline Score *context_row(Work *work, int anchor, Score like) noexcept nogil:
    """By end. The row after the last anchor's holds the best of all."""
    return <Score *>(work.guiding.contexts + <size_t>anchor * blocks_for(work.cells, 0) * BLOCK)


cdef inline void list_live_early(Work *work) noexcept nogil:
    cdef Guiding *guiding = &work.guiding
    cdef int symbol
    for symbol in work.live[guiding.sorted_count:work.live_count]:
        guiding.live_early[guiding.live_early_count] = LiveRow(guiding.signposts.heads[symbol], work.slots[symbol])
        guiding.live_early_count += work.rules.is_early[symbol]
    guiding.sorted_count = work.live_count


cdef inline bint take_hopeful_sums(Work *work, int lane, double cutoff) noexcept nogil:
    """Move a span's sums from their rows to `span`, if any reaches the cut-off; else drop them all."""
    cdef LiveRow row
    cdef double *score
    cdef bint is_hopeful = False
    cdef int symbol
    list_live_early(work)
    for row in work.guiding.live_early[:work.guiding.live_early_count]:
        score = <double *>place(work.cells, row.slot) + lane
        is_hopeful |= score[0] * context_row(work, row.early, cutoff)[lane] > cutoff
    for symbol in work.rules.early[:work.rules.early_count if is_hopeful else 0]:
        (<double *>work.span)[symbol] = 0
    for row in work.guiding.live_early[:work.guiding.live_early_count]:
        score = <double *>place(work.cells, row.slot) + lane
        (<double *>work.span)[work.rules.early[row.early]], score[0] = score[0], 0
    return is_hopeful


cdef inline void finish_guided_span(Work *work, int start, int end) noexcept nogil:
    """As `finish_span` for best trees, but over the few early symbols that reach the cut-off."""
    cdef Guiding *guiding = &work.guiding
    cdef Links lifts = guiding.signposts.lifts
    cdef float *span = guiding.span
    cdef const float *contexts = guiding.contexts_by_end + <size_t>end * guiding.signposts.anchors
    cdef float score, cutoff = guiding.cutoffs[start]
    cdef int early, index, target, done = 0, count = 0, lane = work.cells.length - end
    cdef int *found = guiding.waiting
    cdef bint goes_again = False
    cdef const int *offer_starts = work.offer_starts + <size_t>end * (work.rules.early_count + 1)
    list_live_early(work)
    for index in range(guiding.live_early_count):
        early = found[count] = guiding.live_early[index].early
        score = span[early] = (<float *>place(work.cells, guiding.live_early[index].slot))[lane]
        count += score + contexts[early] > cutoff
    for early in found[:count]:
        guiding.is_waiting[early] = True
    while done < count or goes_again:
        if done == count:
            done, goes_again = 0, False
        early, done = found[done], done + 1
        for index in range(lifts.starts[early], lifts.starts[early + 1]):
            target, score = lifts.links[index].target, span[early] + lifts.links[index].weight
            # The margin keeps a cycle of weight 1 from rising by its rounding.
            if (score + contexts[target] > cutoff) & (score > span[target] + <float>1e-5):
                span[target] = score
                if guiding.is_waiting[target]:
                    goes_again = True
                else:
                    guiding.is_waiting[target], found[count] = True, target
                    count += 1
    for early in found[:count]:
        guiding.is_waiting[early], score = False, span[early]
        row_of(work, work.rules.early[early], score)[lane] = score
        if lane:
            take_offers(
                work,
                work.offers[end] + offer_starts[early],
                work.offers[end] + offer_starts[early + 1],
                score,
                cutoff - score,
                blocks_for(work.cells, end),
            )


cdef void look_ahead(Work *work, int end) noexcept nogil:
    """Find the best weight with which each anchor ends in the word before `end`."""
    cdef Guiding *guiding = &work.guiding
    cdef const Cells *cells = work.cells
    cdef int at, anchor
    guiding.wanted = guiding.contexts_by_end + <size_t>end * guiding.signposts.anchors
    for at in range(guiding.signposts.anchors):
        guiding.last_word[at] = guiding.wanted[at] = guiding.span[at] = -INFINITY
        guiding.fits[at].symbol = ABSENT
    guiding.best_last_word = -INFINITY
    guiding.live_early_count = guiding.sorted_count = 0
    for at in range(cells.tag_starts[end - 1], cells.tag_starts[end]):
        anchor = guiding.signposts.heads[cells.tags[at].symbol]
        if anchor != ABSENT:
            guiding.last_word[anchor] = max(guiding.last_word[anchor], log(cells.tags[at].weight))
            guiding.best_last_word = max(guiding.best_last_word, guiding.last_word[anchor])
    spread(guiding, guiding.signposts.up, guiding.last_word, NULL, -INFINITY)


cdef void predict(Work *work, int end, Score none) noexcept nogil:
    """Where a symbol is wanted, so are those that can end it."""
    cdef Guiding *guiding = &work.guiding
    cdef int anchor, anchors = guiding.signposts.anchors, lane = work.cells.length - end
    cdef float best = -INFINITY
    spread(guiding, guiding.signposts.down, guiding.wanted, guiding.last_word, guiding.cutoffs[end - 1])
    for anchor in range(anchors):
        if guiding.wanted[anchor] > -INFINITY:
            context_row(work, anchor, none)[lane] = from_log(guiding.wanted[anchor], none)
            best = max(best, guiding.wanted[anchor])
    context_row(work, anchors, none)[lane] = from_log(best, none)


cdef inline void spread(
    Guiding *guiding, Links graph, float *weights, const float *rest, float cutoff
) noexcept nogil:
    """Raise weights along links until none rises, leaving out those that `rest` puts below the cut-off."""
    cdef int *waiting = guiding.waiting
    cdef unsigned char *is_waiting = guiding.is_waiting
    cdef int anchor, first = 0, last = 0, anchors = guiding.signposts.anchors
    cdef Link link
    cdef float weight, own
    for anchor in range(anchors):
        waiting[last] = anchor
        is_waiting[anchor] = weights[anchor] > -INFINITY
        last += is_waiting[anchor]
    while first != last:  # a ring, with one place to spare
        anchor, first = waiting[first], 0 if first == anchors else first + 1
        is_waiting[anchor], own = False, weights[anchor]
        for link in graph.links[graph.starts[anchor]:graph.starts[anchor + 1]]:
            weight = own + link.weight
            if (weight > weights[link.target]) & (not rest or weight + rest[link.target] >= cutoff):
                weights[link.target], waiting[last] = weight, link.target
                if not is_waiting[link.target]:
                    is_waiting[link.target], last = True, 0 if last == anchors else last + 1


cdef void make_guided_offers(Work *work, int start, Score none) noexcept nogil:
    """Offer the rules whose merit, with the word before, is near the best one's."""
    cdef const Rules *rules = work.rules
    cdef Guiding *guiding = &work.guiding
    cdef int *starts = work.offer_starts + <size_t>start * (rules.early_count + 1)
    cdef const Signposts *signposts = guiding.signposts
    cdef int index, left, count = 0, kept = 0
    cdef Candidate candidate
    for index in work.live[:work.live_count]:
        prefetch(signposts.pairs + signposts.pair_starts[index])
    look_ahead(work, start)
    for index in work.live[:work.live_count]:
        prefetch(signposts.uses + signposts.pairs[signposts.pair_starts[index]].first)
    guiding.cutoffs[start - 1] = -INFINITY
    for index in range(work.live_count):
        count = weigh_uses(work, work.live[index], start, count, none)
    for candidate in guiding.candidates[:count]:
        left = candidate.left
        if candidate.merit + guiding.last_word[left] >= guiding.cutoffs[start - 1]:
            guiding.wanted[left] = max(guiding.wanted[left], candidate.merit)
            guiding.candidates[kept] = candidate
            kept, starts[left] = kept + 1, starts[left] + 1
    for left in range(rules.early_count):
        starts[left + 1] += starts[left]
    cdef Offer *offers = <Offer *>take(work.cells, kept * sizeof(Offer))
    work.offers[start] = offers
    for candidate in guiding.candidates[:0 if work.cells.overflowed else kept]:
        if Score is double and candidate.use.choice != ABSENT:
            choose(work, candidate.right, work.numbers, none)  # of all options, as outside.pxi has it
        starts[candidate.left] -= 1
        offers[starts[candidate.left]] = offer_of(
            candidate.use.rule,
            candidate.use.parent,
            work.slots[candidate.right],
            candidate.use.rule_weight,
            candidate.merit,
            none,
        )
    predict(work, start, none)


cdef inline int weigh_uses(Work *work, int symbol, int start, int count, Score none) noexcept nogil:
    """Add the rules with this right child to the candidates, if they may be offered. Give the new count."""
    cdef Guiding *guiding = &work.guiding
    cdef const Signposts *signposts = guiding.signposts
    cdef Score *row = <Score *>place(work.cells, work.slots[symbol])
    cdef float at_best = to_log(best_product(row, context_row(work, signposts.anchors, none), work.blocks))
    cdef float merit, ahead, cutoff = guiding.cutoffs[start - 1]
    cdef int index, hopeful = 0
    cdef const Pair *pair
    cdef const Use *use
    cdef Fit *fit
    for index in range(signposts.pair_starts[symbol], signposts.pair_starts[symbol + 1]):
        pair = signposts.pairs + index
        if at_best + pair.weight + guiding.best_last_word <= cutoff:
            break
        guiding.waiting[hopeful] = index
        hopeful += at_best + pair.weight + guiding.last_word[pair.left] > cutoff
    for index in guiding.waiting[:hopeful]:
        prefetch(signposts.uses + signposts.pairs[index].first)
    for index in guiding.waiting[:hopeful]:
        pair = signposts.pairs + index
        ahead = guiding.last_word[pair.left]
        for index in range(pair.first, pair.end):
            use = signposts.uses + index
            if at_best + use.weight + ahead <= cutoff:
                break
            fit = guiding.fits + use.head
            if fit.symbol != symbol:
                fit[0] = Fit(symbol, to_log(best_product(row, context_row(work, use.head, none), work.blocks)))
            merit = fit.merit + use.weight
            if merit + ahead <= cutoff:
                continue
            cutoff = max(cutoff, merit + ahead + guiding.log_threshold)
            if Score is float and use.choice != ABSENT:
                add_row(row_of(work, use.choice, none), row, use.option_weight, work.blocks)
            count = add_candidate(guiding, count, use, symbol, merit)
    guiding.cutoffs[start - 1] = cutoff
    return count


cdef inline int add_candidate(Guiding *guiding, int count, const Use *use, int right, float merit) noexcept nogil:
    """A choice is offered once, with the merit of its best option."""
    cdef int known
    if use.choice != ABSENT:
        right, known = use.choice, guiding.candidate_of[use.choice]
        if 0 <= known < count and guiding.candidates[known].right == right:
            guiding.candidates[known].merit = max(guiding.candidates[known].merit, merit)
            return count
        guiding.candidate_of[right] = count
    guiding.candidates[count] = Candidate(use, use.left, right, merit)
    return count + 1
