# The guided beam, for cyk_kernel.pyx. All that lies right of a position is parsed, so its offers
# tell how well each symbol would fit if it ended there: its context. An item's merit is its weight
# times its context. That covers all the words from its start on, so one cut-off serves every span
# with that start:
#
#     context(B, k) = max over rules A -> B C and ends j of  weight * inside(C, k, j) * context(A, j)
#     context(C, j) = max over rules A -> B C of  weight * context(A, j)
#
# Contexts are kept twice: as a row for each anchor, and as logarithms by end.
# Merits are logarithms. The search for best trees erases nothing, so each
# item in the chart keeps its children: it only passes over offers and lifts.


cdef void take_guided_memory(Work *work) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef Guiding *guiding = &work.guiding
    cdef size_t anchors = guiding.guide.anchors
    guiding.contexts = <char *>take(cells, (anchors + 1) * blocks_for(cells, 0) * BLOCK)
    guiding.last_word = <float *>take(cells, anchors * sizeof(float))
    guiding.contexts_by_end = <float *>take(cells, (cells.length + 1) * anchors * sizeof(float))
    guiding.fits = <Fit *>take(cells, anchors * sizeof(Fit))
    guiding.waiting = <int *>take(cells, (anchors + 1) * sizeof(int))
    guiding.is_waiting = <unsigned char *>take(cells, anchors)
    guiding.span = <float *>take(cells, anchors * sizeof(float))
    guiding.live_early = <LiveRow *>take(cells, (anchors + 1) * sizeof(LiveRow))
    guiding.candidates = <Candidate *>take(cells, (work.rules.count + 1) * sizeof(Candidate))
    guiding.candidate_of = <int *>take(cells, work.rules.symbols * sizeof(int))
    guiding.cutoffs = <float *>take(cells, cells.length * sizeof(float))


cdef void begin_guiding(Work *work, Score none) noexcept nogil:
    """At the sentence's end the root alone is wanted."""
    cdef Guiding *guiding = &work.guiding
    cdef int anchors = guiding.guide.anchors, end = work.cells.length
    clear_row(<Score *>guiding.contexts, (anchors + 1) * blocks_for(work.cells, 0))
    memset(guiding.is_waiting, 0, anchors)
    look_ahead(work, end)
    guiding.wanted[guiding.guide.root] = 0
    guiding.cutoffs[end - 1] = guiding.last_word[guiding.guide.root] + guiding.log_threshold
    predict(work, end, none)


cdef inline void look_behind(Work *work, int start) noexcept nogil:
    """Most intermediate symbols follow a tag, and are not worth building unless the word before has it."""
    cdef int tag
    work.guiding.before = ANYTHING | ANY_PHRASE * (start > 0)
    for tag in range(work.cells.tag_starts[max(start - 1, 0)], work.cells.tag_starts[start]):
        work.guiding.before |= left_bit(work.rules, work.cells.tags[tag].symbol)


cdef inline float cutoff_at(Work *work, int start, int end, Score like) noexcept nogil:
    """A span's cut-off rises with the root of its width, as a wide item's merit rests on fewer guesses."""
    if not work.guiding.guide:
        return -INFINITY
    cdef float cutoff = work.guiding.cutoffs[start] + rough_log(<double>(end - start)) / 2
    return cutoff - (0 if Score is float else work.exponents[start] * M_LN2)


cdef inline Score *context_row(Work *work, int anchor, Score like) noexcept nogil:
    """By end. The row after the last anchor's holds the best of all."""
    return <Score *>(work.guiding.contexts + <size_t>anchor * blocks_for(work.cells, 0) * BLOCK)


cdef inline void list_live_early(Work *work) noexcept nogil:
    cdef Guiding *guiding = &work.guiding
    cdef int symbol
    for symbol in work.live[guiding.sorted_count:work.live_count]:
        guiding.live_early[guiding.live_early_count] = LiveRow(guiding.guide.symbols[symbol].anchor, work.slots[symbol])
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
    cdef Links lifts = guiding.guide.lifts
    cdef float *span = guiding.span
    cdef const float *contexts = guiding.contexts_by_end + <size_t>end * guiding.guide.anchors
    cdef float score, cutoff = cutoff_at(work, start, end, <float>0)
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
    cdef Links ups = guiding.guide.ups
    cdef float *last_word = guiding.last_word
    cdef float weight, best = -INFINITY
    cdef Link link
    cdef int at, anchor
    guiding.wanted = guiding.contexts_by_end + <size_t>end * guiding.guide.anchors
    for at in range(guiding.guide.anchors):
        guiding.last_word[at] = guiding.wanted[at] = guiding.span[at] = -INFINITY
        guiding.fits[at].symbol = ABSENT
    guiding.live_early_count = guiding.sorted_count = 0
    for at in range(cells.tag_starts[end - 1], cells.tag_starts[end]):
        anchor = guiding.guide.symbols[cells.tags[at].symbol].anchor
        if anchor != ABSENT:
            weight = log(cells.tags[at].weight)
            for link in ups.links[ups.starts[anchor]:ups.starts[anchor + 1]]:
                last_word[link.target] = max(last_word[link.target], weight + link.weight)
                best = max(best, weight + link.weight)
    guiding.best_last_word = best


cdef void predict(Work *work, int end, Score none) noexcept nogil:
    """Where a symbol is wanted, so are those that can end it."""
    cdef Guiding *guiding = &work.guiding
    cdef int anchor, anchors = guiding.guide.anchors, lane = work.cells.length - end
    cdef float best = -INFINITY
    cdef Queue queue = Queue(anchors, guiding.waiting, guiding.is_waiting)
    spread(queue, guiding.guide.down, guiding.wanted, guiding.last_word, guiding.cutoffs[end - 1])
    for anchor in range(anchors):
        if guiding.wanted[anchor] > -INFINITY:
            context_row(work, anchor, none)[lane] = from_log(guiding.wanted[anchor], none)
            best = max(best, guiding.wanted[anchor])
    context_row(work, anchors, none)[lane] = from_log(best, none)


cdef void make_guided_offers(Work *work, int start, Score none) noexcept nogil:
    """Offer the rules whose merit, with the word before, is near the best one's."""
    cdef const Rules *rules = work.rules
    cdef Guiding *guiding = &work.guiding
    cdef int *starts = work.offer_starts + <size_t>start * (rules.early_count + 1)
    cdef const GuideArrays *guide = guiding.guide
    cdef int symbol, left, count = 0, kept = 0, others = 0, anchors = 0, live = work.live_count
    cdef int *sorted_live = work.numbers  # intermediate symbols from the front, and anchors from the back
    cdef Candidate candidate
    cdef const Use *use
    cdef Score weight
    for symbol in work.live[:live]:
        prefetch(guide.uses + guide.symbols[symbol].first_use)
        sorted_live[others] = sorted_live[live - 1 - anchors] = symbol
        anchors += guide.symbols[symbol].follows & ANYTHING
        others += not guide.symbols[symbol].follows & ANYTHING
    look_ahead(work, start)
    guiding.cutoffs[start - 1] = -INFINITY
    for symbol in sorted_live[:others]:
        count = weigh_intermediate(work, symbol, start, count, none)
    for symbol in sorted_live[others:live]:
        count = weigh_anchor(work, symbol, start, count, none)
    for candidate in guiding.candidates[:count]:
        guiding.candidates[kept] = candidate
        kept += candidate.merit + guiding.last_word[candidate.use.left] >= guiding.cutoffs[start - 1]
    count, kept = kept, 0
    for candidate in guiding.candidates[:count]:
        use = candidate.use
        guiding.wanted[use.left] = max(guiding.wanted[use.left], candidate.merit)
        if use.choice != ABSENT:
            weight = use.option_weight if Score is float else rule_score(rules, use.option, none)
            add_option(work, use.choice, use.option, candidate.right, weight)
            if is_offered(guiding, kept, candidate):
                continue
            guiding.candidate_of[use.choice], candidate.right = kept, use.choice
        guiding.candidates[kept] = candidate
        kept, starts[use.left] = kept + 1, starts[use.left] + 1
    for left in range(rules.early_count):
        starts[left + 1] += starts[left]
    cdef Offer *offers = <Offer *>take(work.cells, kept * sizeof(Offer))
    work.offers[start] = offers
    for candidate in guiding.candidates[:0 if work.cells.overflowed else kept]:
        use = candidate.use
        starts[use.left] -= 1
        offers[starts[use.left]] = offer_of(
            use.rule, use.parent, work.slots[candidate.right], use.rule_weight, candidate.merit, use.follows, none
        )
    predict(work, start, none)


cdef inline bint is_offered(Guiding *guiding, int count, Candidate option) noexcept nogil:
    """A choice is offered once, with the merit of its best option."""
    cdef int known = guiding.candidate_of[option.use.choice]
    if not 0 <= known < count or guiding.candidates[known].right != option.use.choice:
        return False
    guiding.candidates[known].merit = max(guiding.candidates[known].merit, option.merit)
    return True


cdef inline float fit_of(Work *work, int symbol, int anchor, Score none) noexcept nogil:
    """The best merit that a symbol's row has in an anchor's context."""
    cdef Score *row = <Score *>place(work.cells, work.slots[symbol])
    return rough_log(best_product(row, context_row(work, anchor, none), work.blocks))


cdef inline int weigh_intermediate(Work *work, int symbol, int start, int count, Score none) noexcept nogil:
    """Add the rules with this right child, all of one anchor, to the candidates. Give the new count."""
    cdef Guiding *guiding = &work.guiding
    cdef const Use *use = guiding.guide.uses + guiding.guide.symbols[symbol].first_use
    cdef const Use *end = guiding.guide.uses + guiding.guide.symbols[symbol + 1].first_use
    if use == end:
        return count
    cdef float whole, fit = fit_of(work, symbol, use.anchor, none), cutoff = guiding.cutoffs[start - 1]
    while use < end:
        whole = fit + use.weight + guiding.last_word[use.left]
        guiding.candidates[count] = Candidate(use, symbol, fit + use.weight)
        count += whole > cutoff
        cutoff = max(cutoff, whole + guiding.log_threshold)
        use += 1
    guiding.cutoffs[start - 1] = cutoff
    return count


cdef inline int weigh_anchor(Work *work, int symbol, int start, int count, Score none) noexcept nogil:
    """Add an anchor's many uses to the candidates. The best of all contexts rules out most, a left child at a time."""
    cdef Guiding *guiding = &work.guiding
    cdef const GuideArrays *guide = guiding.guide
    cdef const float *last_word = guiding.last_word
    cdef float at_best = fit_of(work, symbol, guide.anchors, none)
    cdef float merit, ahead, cutoff = guiding.cutoffs[start - 1]
    cdef int *waiting = guiding.waiting
    cdef int index, hopeful = 0
    cdef const Pair *pairs = guide.pairs
    cdef const Use *use
    cdef Fit *fit
    for index in range(guide.symbols[symbol].first_pair, guide.symbols[symbol + 1].first_pair):
        if at_best + pairs[index].weight + guiding.best_last_word <= cutoff:
            break
        waiting[hopeful] = index
        hopeful += at_best + pairs[index].weight + last_word[pairs[index].left] > cutoff
    for index in waiting[:hopeful]:
        prefetch(guide.uses + pairs[index].first)
    for index in waiting[:hopeful]:
        ahead, use = last_word[pairs[index].left], guide.uses + pairs[index].first
        while use < guide.uses + pairs[index].end and at_best + use.weight + ahead > cutoff:
            fit = guiding.fits + use.anchor
            if fit.symbol != symbol:
                fit[0] = Fit(symbol, fit_of(work, symbol, use.anchor, none))
            merit = fit.merit + use.weight
            guiding.candidates[count] = Candidate(use, symbol, merit)
            count += merit + ahead > cutoff
            cutoff = max(cutoff, merit + ahead + guiding.log_threshold)
            use += 1
    guiding.cutoffs[start - 1] = cutoff
    return count
