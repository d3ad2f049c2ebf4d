# vectorised
# strict aliasing
"""CYK for best trees. In log weights, with unary rules closed over each span:

    best(A, i, j) = max over rules A -> B C and splits k of  weight + best(B, i, k) + best(C, k, j)

A row holds one symbol's scores from one start, for all ends side by side, so vector code takes
sixteen ends at once. Starts go from right to left, and each fills its rows in two passes:

1. The early symbols, which are left children or stand in unary rules, are needed again at this
   very start. They go span by span: each B over (i, k) adds itself to the rows of its parents.
2. The late symbols, mostly the intermediate ones of binarisation, are nine tenths of a treebank's
   grammar. They go rule by rule, with the row in registers while the splits go by. A bit for each
   position where B ends, and one where C starts, give just the splits that count.

useful.pxd spares both the items that no whole tree can hold. A row grows as a draft in scratch
memory if it is built span by span. Under a beam all are: see beam.pxi.
"""

from libc.float cimport FLT_MAX
from libc.math cimport INFINITY, fabs, log
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, HELPER, LABELLED, Cells, Chart, Index, Lift, Rules, Slot, Step, allocate,
    blocks_for, foresee_overflow, is_marked, is_phrase, mark_words, marks_from, measuring, packed_steps,
    place, prefetch, set_mark, slots_from, take,
)
from pcfg_tool.parsers.chart.selection cimport nth_largest
from pcfg_tool.parsers.chart.useful cimport find_useful, useful_bytes
from pcfg_tool.simd.lanes cimport (
    LANES, above, added, all_of, clear_floats, cut_below, lanes, largest, load, lowest_bit, raise_floats, store,
)

from pcfg_tool.grammar.arrays_kernel import all_within

cdef enum:
    AHEAD = 8  # how many rules early a row is fetched

cdef struct Offer:  # a rule, and its right child's row at some start
    int parent  # a place among the early symbols, or under a beam a symbol
    Slot right
    float weight

cdef struct Bundle:  # the offers for one left child
    const Offer *offers
    int count

cdef struct LateRule:  # a rule for the second pass
    int parent
    int left  # a place among the early symbols
    int right  # a place among the right children that the sentence has had so far
    float weight

cdef struct Work:
    # Of the grammar. Here, `left` is a phrase and not only a tag.
    const Rules *rules
    const Step *steps  # between places among the early symbols
    int step_count, root, choice_count
    const int *choices  # those that follow a phrase
    const uint64_t *choice_marks  # choices are marked at every start, and made when first asked for
    const int *early_starts  # by left child
    const int *early_rules
    const int *late_starts  # by right child
    const LateRule *late_rules
    size_t right_children  # of those
    const int *no_places  # `right_places` as a sentence begins
    # Of the beam.
    bint has_beam, has_helpers, needs_children
    int rank
    float log_threshold, gap
    float *tops  # by lane: the best that binary rules have made
    float *floors  # by lane
    float *rivals  # scratch, one for each symbol
    unsigned char *competes  # by draft
    # Of the sentence.
    Cells *cells
    int words  # in a set of positions, which has a bit for each lane
    Bundle *bundles  # by start, then by early symbol
    int *right_places  # by symbol, counted from 1; ABSENT for the right child of no late rule
    uint64_t *right_starts  # by right child: the set of its starts
    Slot *right_rows  # by right child, then by the lane of its start
    LateRule *active  # the late rules whose right child has been met
    int right_count, active_count
    # Of the start in hand.
    Slot *slots
    uint64_t *own_marks
    const unsigned char *is_useful
    int blocks, live_count
    int *live  # the symbols that have a row
    float *drafts  # by block, then by number; the early symbols have the first, in their order
    size_t draft_room
    int draft_count
    int *drafted  # each draft's symbol
    int *draft_places  # by symbol: its draft's number plus 1
    int *span_items  # the early symbols that the span in hand has
    float *span  # by early symbol
    uint64_t *left_ends  # by early symbol: the set of its ends
    int *found  # scratch, one for each rule


cdef void fill(Work *work, const unsigned char *useful, size_t useful_step) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef size_t before = cells.used
    cdef int start
    for start in range(cells.length - 1, -1, -1):
        work.slots, work.blocks = slots_from(cells, start), blocks_for(cells, start)
        work.is_useful, work.live_count = useful + start * useful_step, 0
        memset(work.slots, 0, cells.symbols * sizeof(Slot))
        work.own_marks = marks_from(work.cells, start)
        memcpy(work.own_marks, work.choice_marks, mark_words(cells.symbols) * sizeof(uint64_t))
        seed(work, start)
        if work.has_beam:
            fill_start_in_beam(work, start)
        else:
            fill_start(work, start)
        if foresee_overflow(cells, before, start):
            return


cdef void fill_start(Work *work, int start) noexcept nogil:
    cdef int end, choice
    for end in range(start + 1, work.cells.length + 1):
        finish_span(work, end)
    keep_early_rows(work)
    fill_late_rows(work)
    if start:
        for choice in work.choices[:work.choice_count]:
            if work.is_useful[choice] and choose(work, choice, start):
                work.live[work.live_count] = choice
                work.live_count += 1
        make_offers(work, start)
        note_right_children(work, start)


cdef inline float *new_row(Work *work, int symbol) noexcept nogil:
    """A row for a symbol at the start in hand. It is not cleared."""
    cdef Slot slot = allocate(work.cells, work.blocks)
    work.slots[symbol] = slot
    set_mark(work.own_marks, symbol)
    work.live[work.live_count] = symbol
    work.live_count += slot != 0
    return <float *>place(work.cells, slot)


cdef inline float *row_of(Work *work, int symbol) noexcept nogil:
    """A symbol's row at the start in hand, made on first use."""
    if not work.slots[symbol]:
        clear_floats(new_row(work, symbol), work.blocks)
    return <float *>place(work.cells, work.slots[symbol])


cdef inline int list_rules(Work *work, int first, int end, int start, int *found) noexcept nogil:
    """Of a run of rules, those whose right child has a row at a start, or is a choice."""
    cdef const uint64_t *marks = marks_from(work.cells, start)
    cdef const int *rights = work.rules.rights
    cdef size_t rule, count = 0
    for rule in range(first, end):
        found[count] = rule
        count += is_marked(marks, rights[rule])
    return count


cdef inline float *draft(Work *work, size_t number, size_t block) noexcept nogil:
    return work.drafts + (block * work.draft_room + number) * LANES


cdef inline int new_draft(Work *work, int symbol) noexcept nogil:
    cdef int block, number = work.draft_count
    for block in range(work.blocks):
        store(draft(work, number, block), all_of(-INFINITY))
    work.drafted[number], work.competes[number] = symbol, work.rules.kinds[symbol] == LABELLED
    work.draft_count = work.draft_places[symbol] = number + 1
    return number + 1


cdef inline void move_to_chart(Work *work, int number) noexcept nogil:
    cdef float *row = row_of(work, work.drafted[number])
    cdef int block
    for block in range(work.blocks):
        store(row + block * LANES, load(draft(work, number, block)))


cdef inline float *growing_block(Work *work, int symbol, int block) noexcept nogil:
    if work.has_beam or work.rules.is_early[symbol]:
        return draft(work, (work.draft_places[symbol] or new_draft(work, symbol)) - 1, block)
    return row_of(work, symbol) + block * LANES


cdef inline void seed(Work *work, int start) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef float *score
    cdef int tag, symbol, lane = cells.length - start - 1
    work.draft_count = 0
    for symbol in work.rules.early[:work.rules.early_count]:
        new_draft(work, symbol)
    for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
        score = growing_block(work, cells.tags[tag].symbol, lane // LANES) + lane % LANES
        score[0] = max(score[0], <float>log(cells.tags[tag].weight))


cdef inline void close_span(Work *work, int lane) noexcept nogil:
    """All splits of this span are in: read its early symbols into `span`, and follow unary rules."""
    cdef const float *column = draft(work, 0, lane // LANES) + lane % LANES
    cdef const Step *steps = work.steps
    cdef float *span = work.span
    cdef float source
    cdef size_t early
    cdef int index = 0, end, count = work.step_count
    for early in range(work.rules.early_count):
        span[early] = column[early * LANES]
    while index < count:
        source, end = span[steps[index].source], steps[index].skip
        if source > -INFINITY:
            for index in range(index, end):
                span[steps[index].target] = max(span[steps[index].target], source + <float>steps[index].weight)
        index = end


cdef inline int list_span(Work *work, int lane) noexcept nogil:
    """Write `span` back, and count the items that it puts into `span_items`."""
    cdef float *column = draft(work, 0, lane // LANES) + lane % LANES
    cdef const float *span = work.span
    cdef int *items = work.span_items
    cdef size_t early, count = 0
    for early in range(work.rules.early_count):
        column[early * LANES], items[count] = span[early], early
        count += span[early] > -INFINITY
    return count


cdef inline void finish_span(Work *work, int end) noexcept nogil:
    """The first pass: add each early symbol over this span to the rows of its early parents."""
    cdef int early, index, block, lane = work.cells.length - end, blocks = blocks_for(work.cells, end)
    cdef size_t plane = work.draft_room * LANES
    cdef float *drafts = work.drafts
    cdef const float *arena = <float *>work.cells.arena
    cdef const Bundle *bundles = work.bundles + <size_t>end * work.rules.early_count
    cdef const Offer *offer
    cdef float *row
    cdef float left
    cdef lanes weight
    close_span(work, lane)
    for early in work.span_items[:list_span(work, lane) * (lane > 0)]:
        left = work.span[early]
        if not is_phrase(work.rules, work.drafted[early]):
            follow_tag(work, work.drafted[early], left, end)
            continue
        for index in range(bundles[early].count):
            offer = bundles[early].offers + index
            prefetch(arena + <size_t>offer[AHEAD].right * LANES)
            weight = all_of(left + offer.weight)
            for block in range(blocks):
                row = drafts + block * plane + <size_t>offer.parent * LANES
                store(row, largest(load(row), added(weight, load(arena + (<size_t>offer.right + block) * LANES))))


cdef inline void follow_tag(Work *work, int tag, float score, int end) noexcept nogil:
    """A left child that is only ever a tag has one split, so all its rules are done at once."""
    cdef const Rules *rules = work.rules
    cdef const Slot *slots = slots_from(work.cells, end)
    cdef const unsigned char *is_useful = work.is_useful
    cdef const int *parents = rules.parents
    cdef int *found = work.found + rules.count
    cdef int rule, right, block, count = 0
    for rule in found[:list_rules(work, rules.left_starts[tag + 1], rules.left_starts[tag + 2], end, found)]:
        found[count] = rule
        count += is_useful[parents[rule]]
    for rule in found[:count]:
        right = rules.rights[rule]
        if slots[right] or (rules.kinds[right] == CHOICE and choose(work, right, end)):
            for block in range(blocks_for(work.cells, end)):
                raise_floats(
                    growing_block(work, parents[rule], block),
                    <float *>place(work.cells, slots[right] + block),
                    score + rules.logs[rule],
                    1,
                )


cdef inline void keep_early_rows(Work *work) noexcept nogil:
    """Move those with an item into the chart, and note where each one's items end."""
    cdef int early, block, words = work.words
    cdef uint64_t bits, any_bits
    memset(work.left_ends, 0, <size_t>work.rules.early_count * words * sizeof(uint64_t))
    for early in range(work.rules.early_count):
        any_bits = 0
        for block in range(work.blocks):
            bits = above(load(draft(work, early, block)), -INFINITY)
            work.left_ends[<size_t>early * words + block // 4] |= bits << block % 4 * LANES
            any_bits |= bits
        if any_bits:
            move_to_chart(work, early)


cdef inline int list_late_rules(Work *work) noexcept nogil:
    """List the late rules with a useful parent and a split, by their places in `active`."""
    cdef const LateRule *active = work.active
    cdef const unsigned char *is_useful = work.is_useful
    cdef const uint64_t *ends = work.left_ends
    cdef const uint64_t *starts = work.right_starts
    cdef int *found = work.found
    cdef size_t index, word, count = 0, words = work.words
    cdef uint64_t splits
    for index in range(work.cells.symbols // BLOCK):
        prefetch(is_useful + index * BLOCK)
    for index in range(work.active_count if words == 1 else 0):
        found[count] = index
        count += is_useful[active[index].parent] & (ends[active[index].left] & starts[active[index].right] != 0)
    for index in range(0 if words == 1 else work.active_count):
        splits = 0
        for word in range(words):
            splits |= ends[active[index].left * words + word] & starts[active[index].right * words + word]
        found[count] = index
        count += is_useful[active[index].parent] & (splits != 0)
    return count


cdef inline void fill_late_rows(Work *work) noexcept nogil:
    """The second pass, which takes two blocks of a row at a time."""
    cdef size_t index, word, block, lane, count = list_late_rules(work), words = work.words, blocks = work.blocks
    cdef const LateRule *active = work.active
    cdef const LateRule *rule
    cdef const uint64_t *ends
    cdef const uint64_t *starts
    cdef const float *left
    cdef const float *arena
    cdef const float *right
    cdef const Slot *rights
    cdef int *found = work.found
    cdef float *row
    cdef uint64_t splits, both
    cdef lanes best, next_best, score
    cdef bint is_new
    for index in range(count):
        if index + AHEAD < count and active[found[index + AHEAD]].right != active[found[index + AHEAD - 1]].right:
            fetch_rows(work, active[found[index + AHEAD]].right)
        prefetch(work.slots + active[found[min(index + AHEAD, count - 1)]].parent)
        rule = active + found[index]
        ends, starts = work.left_ends + rule.left * words, work.right_starts + rule.right * words
        left = <float *>place(work.cells, work.slots[work.drafted[rule.left]])
        rights = work.right_rows + <size_t>rule.right * work.cells.length
        is_new = not is_marked(work.own_marks, rule.parent)
        row = new_row(work, rule.parent) if is_new else row_of(work, rule.parent)
        for block in range(0, blocks, 2):
            arena, word = <float *>work.cells.arena + block * LANES, block // 4
            best = next_best = all_of(-INFINITY)
            # A split counts for a block if it lies left of the block's last end.
            splits = ends[word] & starts[word] & ~<uint64_t>1 << block % 4 * LANES
            both = splits & ~<uint64_t>1 << (block % 4 + 1) * LANES
            splits ^= both
            while splits:
                lane = 64 * word + lowest_bit(splits)
                best = largest(best, added(all_of(left[lane]), load(arena + <size_t>rights[lane] * LANES)))
                splits &= splits - 1
            while True:
                while both:
                    lane = 64 * word + lowest_bit(both)
                    score, right = all_of(left[lane]), arena + <size_t>rights[lane] * LANES
                    best = largest(best, added(score, load(right)))
                    next_best = largest(next_best, added(score, load(right + LANES)))
                    both &= both - 1
                word += 1
                if word == words:
                    break
                both = ends[word] & starts[word]
            raise_block(row + block * LANES, added(best, all_of(rule.weight)), is_new)
            if block + 1 < blocks:
                raise_block(row + (block + 1) * LANES, added(next_best, all_of(rule.weight)), is_new)


cdef inline void raise_block(float *block, lanes scores, bint is_new) noexcept nogil:
    if is_new:
        store(block, scores)
    else:
        store(block, largest(load(block), scores))


cdef inline void fetch_rows(Work *work, size_t right) noexcept nogil:
    cdef const Slot *rights = work.right_rows + right * work.cells.length
    cdef uint64_t starts = work.right_starts[right * work.words]
    cdef int lane
    while starts:
        lane = lowest_bit(starts)
        prefetch(place(work.cells, rights[lane]))
        prefetch(place(work.cells, rights[lane] + (lane > LANES)))
        starts &= starts - 1


cdef inline Slot choose(Work *work, int choice, int start) noexcept nogil:
    """Make a choice's row from those of its options, whose rules lie side by side."""
    cdef const Rules *rules = work.rules
    cdef Slot *slots = slots_from(work.cells, start)
    cdef const int *rights = rules.rights
    cdef int *found = work.found
    cdef int rule, block, blocks = blocks_for(work.cells, start)
    cdef int options = rules.parent_starts[choice + 1] - rules.parent_starts[choice]
    cdef int first = rules.by_parent[rules.parent_starts[choice]] if options else 0
    cdef const float *arena
    cdef lanes best
    cdef int count = list_rules(work, first, first + options, start, found)
    if not count:
        return 0
    slots[choice] = allocate(work.cells, blocks)
    for block in range(blocks):
        arena, best = <float *>work.cells.arena + block * LANES, all_of(-INFINITY)
        for rule in found[:count]:
            best = largest(best, added(all_of(rules.logs[rule]), load(arena + <size_t>slots[rights[rule]] * LANES)))
        store(<float *>place(work.cells, slots[choice]) + block * LANES, best)
    return slots[choice]


cdef inline size_t offer_bytes(size_t count) noexcept nogil:
    return (count + AHEAD) * sizeof(Offer)


cdef inline void make_offers(Work *work, int start) noexcept nogil:
    """List the first pass's rules whose right child begins here."""
    cdef const Rules *rules = work.rules
    cdef Bundle *bundles = work.bundles + <size_t>start * rules.early_count
    cdef Offer *offer = <Offer *>take(work.cells, offer_bytes(work.early_starts[rules.early_count]))
    cdef int early, rule
    for early in range(0 if work.cells.overflowed else rules.early_count):
        bundles[early].offers = offer
        for rule in work.early_rules[work.early_starts[early]:work.early_starts[early + 1]]:
            offer[0] = Offer(rules.early_places[rules.parents[rule]], work.slots[rules.rights[rule]], rules.logs[rule])
            offer += offer.right != 0
        bundles[early].count = offer - bundles[early].offers


cdef inline void note_right_children(Work *work, int start) noexcept nogil:
    """Let the second pass of the starts further left find this one's rows."""
    cdef int symbol, index, count = 0, new_count = 0, lane = work.cells.length - start
    cdef const int *late_starts = work.late_starts
    cdef const Slot *slots = work.slots
    cdef int *places = work.right_places
    cdef int *found = work.found
    cdef int *new = work.live  # behind the reading of it
    cdef size_t right, words = work.words, length = work.cells.length
    cdef uint64_t *starts = work.right_starts + lane // 64
    cdef Slot *rows = work.right_rows + lane
    for symbol in work.live[:work.live_count]:
        found[count] = new[new_count] = symbol
        count += places[symbol] != ABSENT
        new_count += places[symbol] == 0
    for symbol in new[:new_count]:
        if places[symbol]:  # a damaged grammar may make a symbol live twice
            continue
        memset(work.right_starts + work.right_count * words, 0, words * sizeof(uint64_t))
        for index in range(late_starts[symbol], late_starts[symbol + 1]):
            work.active[work.active_count] = work.late_rules[index]
            work.active[work.active_count].right = work.right_count
            work.active_count += 1
        work.right_count += 1
        places[symbol] = work.right_count
    for symbol in found[:count]:
        right = places[symbol] - 1
        starts[right * words] |= <uint64_t>1 << lane % 64
        rows[right * length] = slots[symbol]


include "beam.pxi"


cdef void take_memory(Work *work, Cells *cells) noexcept nogil:
    """The scratch memory of one sentence. This runs twice: to measure it, and then in the chart."""
    cdef const Rules *rules = work.rules
    cdef size_t length = cells.length, symbols = rules.symbols, early = rules.early_count + 1
    cdef size_t words = length // 64 + 1
    cdef size_t drafts = (symbols if work.has_beam else early) | 1  # odd, so that blocks share no cache set
    work.cells, work.words, work.draft_room = cells, words, drafts
    work.bundles = <Bundle *>take(cells, (length + 1) * early * sizeof(Bundle))
    cells.marks = <uint64_t *>take(cells, length * mark_words(symbols) * sizeof(uint64_t))
    work.right_places = <int *>take(cells, symbols * sizeof(int))
    work.right_starts = <uint64_t *>take(cells, work.right_children * words * sizeof(uint64_t))
    work.right_rows = <Slot *>take(cells, work.right_children * length * sizeof(Slot))
    work.active = <LateRule *>take(cells, rules.count * sizeof(LateRule))
    work.live = <int *>take(cells, (symbols + 1) * sizeof(int))
    work.drafts = <float *>take(cells, drafts * blocks_for(cells, 0) * BLOCK)
    work.drafted = <int *>take(cells, drafts * sizeof(int))
    work.draft_places = <int *>take(cells, symbols * sizeof(int))
    work.competes = <unsigned char *>take(cells, drafts)
    work.rivals = <float *>take(cells, drafts * sizeof(float))
    work.tops = <float *>take(cells, blocks_for(cells, 0) * BLOCK)
    work.floors = <float *>take(cells, blocks_for(cells, 0) * BLOCK)
    work.span = <float *>take(cells, early * sizeof(float))
    work.span_items = <int *>take(cells, early * sizeof(int))
    work.left_ends = <uint64_t *>take(cells, early * words * sizeof(uint64_t))
    work.found = <int *>take(cells, (2 * rules.count + symbols + 1) * sizeof(int))


cdef size_t later_bytes(const Work *work) noexcept nogil:
    """The most that is taken beside that and the rows: the useful symbols, and each start's offers."""
    cdef const Rules *rules = work.rules
    cdef size_t offers = offer_bytes(rules.count) + rules.early_count * (offer_bytes(0) + BLOCK)
    return useful_bytes(rules, work.cells.length) + work.cells.length * (offers + BLOCK)


cdef class Filler:
    """Fills charts for one grammar and one beam, where 0 keeps all. Threads may share it.

    With a `root` and no beam, it finds only the items that the root's trees of all the words may hold.
    With `originals`, the grammar is a chart's without its duplicates, which share their originals' rows.
    """

    cdef Work plan
    cdef Index index
    cdef list kept
    cdef bytes all_useful
    cdef object originals

    def __init__(self, Index index not None, list steps not None, double threshold, rank, root, originals=None):
        cdef const Rules *rules = &index.rules
        cdef Lift lift
        cdef int symbol
        self.index, self.kept, self.all_useful = index, [], b"\1" * rules.symbols
        self.plan.rules, self.plan.root = rules, ABSENT if root is None else root
        if not ABSENT <= self.plan.root < rules.symbols:
            raise IndexError(root)
        if originals is not None and not (len(originals) == rules.symbols and all_within(originals, 0, rules.symbols)):
            raise ValueError("each symbol needs an original")
        self.originals = originals
        self.plan.steps, self.plan.step_count = <Step *>self.keep(packed_steps(index.between_early(steps))), len(steps)
        self.plan.has_beam = threshold or rank
        self.plan.log_threshold, self.plan.rank = log(threshold), min(rank, rules.symbols)
        self.plan.has_helpers = HELPER in bytes(index.tables.kinds)
        for symbol in rules.early[:rules.early_count]:
            self.plan.needs_children |= rules.kinds[symbol] != LABELLED
        for lift in rules.lifts[:rules.lift_starts[rules.symbols]]:
            self.plan.needs_children |= lift.weight > 0
        cdef uint64_t *marks = <uint64_t *>self.keep(bytearray(mark_words(rules.symbols) * sizeof(uint64_t)))
        for symbol in range(rules.symbols):
            if rules.kinds[symbol] == CHOICE:
                set_mark(marks, symbol)
        self.plan.choice_marks = marks
        if not self.plan.has_beam:
            self.sort_rules()

    cdef void *keep(self, bytearray memory) except? NULL:
        self.kept.append(memory)
        return address(memory)

    cdef int sort_rules(self) except -1:
        """Share the rules whose left child is a phrase between the two passes."""
        cdef const Rules *rules = self.plan.rules
        cdef int *choices = <int *>self.keep(bytearray(rules.count * sizeof(int)))
        cdef int *early_rules = <int *>self.keep(bytearray(rules.count * sizeof(int)))
        cdef int *early_starts = <int *>self.keep(bytearray((rules.early_count + 1) * sizeof(int)))
        cdef int *late_starts = <int *>self.keep(bytearray((rules.symbols + 1) * sizeof(int)))
        cdef LateRule *late_rules = <LateRule *>self.keep(bytearray(rules.count * sizeof(LateRule)))
        cdef int *no_places = <int *>self.keep(bytearray(rules.symbols * sizeof(int)))
        cdef int early, left, right, rule, count = 0
        for early in range(rules.early_count):
            left = rules.early[early]
            for rule in range(rules.left_starts[left + 1], rules.left_starts[left + 2]):
                early_rules[count] = rule
                count += is_phrase(rules, left) and rules.is_early[rules.parents[rule]]
            early_starts[early + 1] = count
        count = 0
        for right in range(rules.symbols):
            follows_phrase = False
            for rule in rules.by_right[rules.right_starts[right]:rules.right_starts[right + 1]]:
                left = rules.lefts[rule]
                if left != ABSENT and is_phrase(rules, left):
                    follows_phrase = True
                    late_rules[count] = LateRule(rules.parents[rule], rules.early_places[left], 0, rules.logs[rule])
                    count += not rules.is_early[rules.parents[rule]]
            late_starts[right + 1] = count
            no_places[right] = 0 if late_starts[right] < count else ABSENT
            self.plan.right_children += late_starts[right] < count
            if follows_phrase and rules.kinds[right] == CHOICE:
                choices[self.plan.choice_count] = right
                self.plan.choice_count += 1
        self.plan.choices, self.plan.early_rules, self.plan.early_starts = choices, early_rules, early_starts
        self.plan.late_starts, self.plan.late_rules, self.plan.no_places = late_starts, late_rules, no_places
        return 0

    def fill(self, Chart chart not None, tags):
        """Put each item's best weight into the chart."""
        if chart.index.tables.kinds is not self.index.tables.kinds:
            raise ValueError("the chart belongs to another grammar")
        cdef const Rules *rules = self.plan.rules
        cdef Cells *cells = &chart.cells
        cdef size_t symbols = rules.symbols
        cdef Work work = self.plan
        cdef Cells needs = measuring(chart, len(tags), sizeof(float))
        take_memory(&work, &needs)
        chart.reset(tags, sizeof(float), needs.used * BLOCK + later_bytes(&work), False)
        take_memory(&work, cells)
        if self.originals is not None:
            chart.kept, cells.originals = self.originals, <int *>address(self.originals)
        cdef const unsigned char *useful = self.all_useful
        with nogil:
            if work.root != ABSENT and not work.has_beam:
                useful = find_useful(rules, cells, work.root)
            if not cells.overflowed:
                if not work.has_beam:
                    memcpy(work.right_places, work.no_places, symbols * sizeof(int))
                memset(work.draft_places, 0, symbols * sizeof(int))
                fill(&work, useful, 0 if work.root == ABSENT or work.has_beam else symbols)
