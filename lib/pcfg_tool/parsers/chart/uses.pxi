# Before a deductive search: which rules can apply where in this sentence. A symbol is useful at a
# start if a whole tree may hold it there, by the tags (useful.pxd) or by A*'s outside weights. A rule can
# apply where its parent is useful and its left child may end. Sets of positions are bits.

cdef struct Lefts:  # of one left child
    uint64_t ends  # a bit for each position, modulo 64, at which one may end
    bint is_tag


cdef void mark_useful(Search *search) noexcept nogil:
    cdef size_t symbol, symbols = search.rules.symbols
    cdef const unsigned char *flags = NULL
    cdef const Slot *rows
    cdef uint64_t *bits
    cdef int start
    if not (search.outside or search.spans):  # a beam is measured from the best of all items
        flags = find_useful(search.rules, search.cells, search.root)
    for start in range(search.cells.length):
        bits = useful_near(search, start)
        if search.outside:
            rows = slots_from(search.outside, start)
            for symbol in range(symbols):
                bits[symbol] |= <uint64_t>(rows[search.coarse_symbols[symbol]] != 0) << (start & 63)
        else:
            for symbol in range(symbols):
                bits[symbol] |= <uint64_t>(not flags or flags[start * symbols + symbol]) << (start & 63)


cdef void open_junctions(Search *search, int position, Lefts *lefts) noexcept nogil:
    cdef const Rules *rules = search.rules
    cdef const Cells *cells = search.cells
    cdef Junction *junctions = junctions_at(search, position)
    cdef int tag, symbol, left
    cdef double word = 0
    # A unary rule is joined like a binary one, to a left child of no words.
    append(&search.pool, &junctions[rules.left_count].lefts, Item(0, 0, ABSENT, position, position))
    for tag in range(cells.tag_starts[max(position - 1, 0)], cells.tag_starts[position]):
        word = max(word, cells.tags[tag].weight)
    search.last_words[position] = log(word)
    for symbol in rules.early[:rules.early_count if position else 0]:
        left = rules.left_places[symbol]
        if left != ABSENT and may_end_at(rules, cells, symbol, position):
            lefts[left].ends |= <uint64_t>1 << (position & 63)
            lefts[left].is_tag = rules.parent_starts[symbol] == rules.parent_starts[symbol + 1]
            junctions[left].is_open, junctions[left].is_tag = True, lefts[left].is_tag


cdef inline uint64_t starts_for(const Search *search, Use use, Lefts lefts) noexcept nogil:
    """Where the right child may begin, given where its parent may."""
    cdef uint64_t parents = 0
    cdef int start
    for start in range(0, search.cells.length, 64):
        parents |= useful_near(search, start)[use.parent]
    if use.junction == search.rules.left_count:
        return parents
    if lefts.is_tag:
        return lefts.ends & (parents << 1 | parents >> 63)
    if search.cells.length > 64 and parents:
        return lefts.ends
    return lefts.ends & (parents ^ -parents)  # the bits above the lowest


cdef void select_uses(Search *search, const Lefts *lefts) noexcept nogil:
    cdef const Rules *rules = search.rules
    cdef Symbol *own
    cdef Use use
    cdef float *best
    cdef int symbol, count = 0
    for symbol in range(rules.symbols):
        own = search.symbols + symbol
        own[0] = Symbol(count, count, -INFINITY, -INFINITY, rules.left_places[symbol], rules.kinds[symbol] == LABELLED)
        for use in search.all_uses[search.use_starts[symbol]:search.use_starts[symbol + 1]]:
            use.starts = starts_for(search, use, lefts[use.junction])
            if use.starts:
                search.uses[count] = use
                count += 1
                best = &own.best_unary if use.junction == rules.left_count else &own.best_binary
                best[0] = max(best[0], use.weight + (search.estimates[use.parent] if search.estimates else 0))
        own.end_of_uses = count
