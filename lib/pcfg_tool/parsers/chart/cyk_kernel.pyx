# vectorised
# strict aliasing
"""CYK in any semiring of semiring.pxd: for sums over all trees, and for the guided beam.

    inside(A, i, j) = plus over rules A -> B C and splits k of  weight * inside(B, i, k) * inside(C, k, j)

A row holds one symbol's scores from one start, for all ends side by side. Starts go from right to
left, and a finished start k leaves offers: for each left child B, the rules whose C begins at k.
When a later start i finds B over (i, k), each offer is one pass of vector code:

    row(A, i) = plus(row(A, i), B's score * the rule's weight * row(C, k))

So no loop runs over split points or over rules that cannot apply, and outside.pxi can retrace the
offers. useful.pxd spares it the items that no whole tree can hold.
"""

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, M_LN2, fabs, frexp, ldexp, log
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, LABELLED, Cells, Chart, Index, LogSum, Rules, Score, Slot, Step, Sum,
    allocate, blocks_for, packed_steps, foresee_overflow, is_marked, mark_words, marks_from, measuring,
    place, prefetch, set_mark, slot_of, slots_from, take,
)
from pcfg_tool.parsers.chart.guide_kernel cimport (
    ANY_PHRASE, ANYTHING, Guide, Link, Links, Pair, Queue, GuideArrays, Symbol, Use, left_bit, spread,
)
from pcfg_tool.parsers.chart.guided cimport Candidate, Fit, Guiding, LiveRow
from pcfg_tool.parsers.chart.heap cimport make_room
from pcfg_tool.parsers.chart.selection cimport nth_largest
from pcfg_tool.parsers.chart.semiring cimport (
    add_row, best_product, clear_row, dot, from_log, from_weight, inverse, plus, rule_score, times,
    rough_log, to_weight, zero,
)
from pcfg_tool.parsers.chart.useful cimport find_useful, may_end_at, useful_bytes

from pcfg_tool.grammar.arrays_kernel import zeros

cdef extern from "<fenv.h>" nogil:
    int FE_OVERFLOW, FE_UNDERFLOW
    int feclearexcept(int flags)
    int fetestexcept(int flags)

cdef union OfferWeight:
    float log_weight  # for best trees
    int rule  # for sums, as a double would make offers larger

cdef struct Offer:
    int parent
    Slot right
    OfferWeight weight
    float merit  # for the guided beam
    uint32_t follows  # for that too: what must end before the parent

cdef struct Option:  # one that was added to its choice
    Slot choice, option
    int rule

cdef struct Trail:  # what outside.pxi must know of a start
    const int *live
    const Option *options
    int live_count, option_count

cdef struct Beam:
    double threshold  # 0 for none
    int rank  # 0 for none

cdef struct Work:
    const Rules *rules
    Cells *cells
    const Step *steps
    int step_count
    Beam beam
    Guiding guiding
    int root  # ABSENT to find every item, also those that no tree of all the words can hold
    const unsigned char *useful  # by start, then symbol; one row for all if there is no root
    # The start in hand.
    Slot *slots
    uint64_t *marks
    int blocks, live_count
    const unsigned char *is_useful
    const Offer **taken  # scratch
    int *live  # the symbols that have a row
    Option *options
    int option_count
    void *span  # by symbol: the early ones' scores over the span in hand
    int *numbers  # scratch, one for each symbol or rule
    void *ranked  # scratch, one for each symbol
    # The finished starts.
    Slot first_row
    Trail *trails  # NULL if no outside sums will follow
    Offer **offers
    int *offer_starts  # by start, then by place among the early symbols
    int *exponents  # by word: in sums, its tags' weights count times 2 to the minus this


cdef inline Score *row_of(Work *work, int symbol, Score like) noexcept nogil:
    """A symbol's row at the start in hand, made on first use."""
    if is_marked(work.marks, symbol):
        return <Score *>place(work.cells, work.slots[symbol])
    cdef Slot slot = allocate(work.cells, work.blocks)
    cdef Score *row = <Score *>place(work.cells, slot)
    set_mark(work.marks, symbol)
    clear_row(row, work.blocks)
    work.live[work.live_count] = symbol
    work.live_count += slot != 0
    work.slots[symbol] = slot
    return row


cdef inline void turn_to(Work *work, int start) noexcept nogil:
    work.slots, work.blocks = slots_from(work.cells, start), blocks_for(work.cells, start)
    work.marks = marks_from(work.cells, start)
    work.is_useful = work.useful + (0 if work.root == ABSENT else <size_t>start * work.rules.symbols)


cdef void fill(Work *work, Score none) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef int start, end
    work.first_row = cells.used
    clear_row(<Score *>place(cells, 0), blocks_for(cells, 0))
    if work.guiding.guide:
        begin_guiding(work, none)
    for start in range(cells.length - 1, -1, -1):
        turn_to(work, start)
        work.live_count = work.option_count = 0
        memset(work.marks, 0, mark_words(cells.symbols) * sizeof(uint64_t))
        if not work.guiding.guide:  # the guided beam reads no slot without its mark
            memset(work.slots, 0, cells.symbols * sizeof(Slot))
        seed(work, start, none)
        if work.guiding.guide:
            look_behind(work, start)
        for end in range(start + 1, cells.length + 1):
            if Score is float:
                finish_guided_span(work, start, end)
            else:
                finish_span(work, start, end, none)
        if Score is not float:
            if work.beam.threshold or work.beam.rank:
                drop_empty_rows(work, none)
        if Score is double:
            rescale(work, start)
        if start and work.guiding.guide:
            make_guided_offers(work, start, none)
        elif start:
            if Score is not float:
                make_offers(work, start, none)
        if work.trails:
            leave_trail(work, start)
        if foresee_overflow(cells, work.first_row, start):
            return


cdef void seed(Work *work, int start, Score none) noexcept nogil:
    cdef Cells *cells = work.cells
    cdef int tag, exponent = 0
    cdef double largest = 0
    cdef Score *score
    if Score is double:
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            largest = max(largest, cells.tags[tag].weight)
        frexp(largest, &exponent)
    work.exponents[start] = exponent
    for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
        score = row_of(work, cells.tags[tag].symbol, none) + cells.length - start - 1
        score[0] = plus(score[0], from_weight(ldexp(cells.tags[tag].weight, -exponent), none))


cdef void finish_span(Work *work, int start, int end, Sum none) noexcept nogil:
    """All splits of this span are in: follow unary rules, prune, and take up the offers at its end."""
    cdef const Rules *rules = work.rules
    cdef Sum *span = <Sum *>work.span
    cdef int early, symbol, lane = work.cells.length - end
    cdef const int *offer_starts = work.offer_starts + <size_t>end * (rules.early_count + 1)
    cdef float cutoff = cutoff_at(work, start, end, none)
    cdef Sum least = from_log(cutoff, none)
    if Sum is double and work.guiding.guide:
        if not take_hopeful_sums(work, lane, least):
            return
    else:
        for symbol in rules.early[:rules.early_count]:
            span[symbol] = (<Sum *>place(work.cells, work.slots[symbol]))[lane]
    follow_lifts(work, span)
    if work.beam.threshold or work.beam.rank:
        prune_by_scores(work, span, lane)
    for early in range(rules.early_count):
        symbol = rules.early[early]
        if span[symbol] == none:
            continue
        if Sum is double and work.guiding.guide and span[symbol] * context_row(work, early, none)[lane] <= least:
            continue
        row_of(work, symbol, none)[lane] = span[symbol]
        if lane:
            take_offers(
                work,
                work.offers[end] + offer_starts[early],
                work.offers[end] + offer_starts[early + 1],
                span[symbol],
                least_merit(cutoff, span[symbol]),
                blocks_for(work.cells, end),
            )


cdef inline void follow_lifts(Work *work, Sum *span) noexcept nogil:
    cdef int index = 0, end
    cdef const Step *steps = work.steps
    cdef Sum source
    while index < work.step_count:
        source, end = span[steps[index].source], steps[index].skip
        if source != zero(source):
            for index in range(index, end):
                span[steps[index].target] = plus(
                    span[steps[index].target], times(source, <Sum>steps[index].weight)
                )
        index = end


cdef inline void take_offers(
    Work *work, const Offer *offer, const Offer *last, Score left, float least, int blocks
) noexcept nogil:
    cdef const Offer **taken = work.taken
    cdef const unsigned char *is_useful = work.is_useful
    cdef int count = 0
    cdef Score weight
    cdef uint32_t before = work.guiding.before
    cdef bint is_guided = work.guiding.guide != NULL
    while offer < last:
        taken[count] = offer
        if is_guided:
            count += (offer.merit >= least) & (offer.follows & before != 0)
        else:
            count += is_useful[offer.parent]
        offer += 1
    for offer in taken[:count]:
        weight = offer.weight.log_weight if Score is float else rule_score(work.rules, offer.weight.rule, left)
        add_row(
            row_of(work, offer.parent, left),
            <Score *>place(work.cells, offer.right),
            times(left, weight),
            blocks,
        )


cdef inline float least_merit(float cutoff, Score left) noexcept nogil:
    return cutoff if cutoff == -INFINITY else cutoff - rough_log(left)


cdef inline Offer offer_of(
    int rule, int parent, Slot right, float log_weight, float merit, uint32_t follows, Score like
) noexcept nogil:
    cdef Offer offer
    offer.parent, offer.right, offer.merit, offer.follows = parent, right, merit, follows
    if Score is float:
        offer.weight.log_weight = log_weight
    else:
        offer.weight.rule = rule
    return offer


cdef void make_offers(Work *work, int start, Sum none) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef Cells *cells = work.cells
    cdef int *starts = work.offer_starts + <size_t>start * (rules.early_count + 1)
    cdef int early, left, rule, right, count = 0
    for early in range(rules.early_count):
        left = rules.early[early]
        if may_end_at(rules, cells, left, start):
            for rule in range(rules.left_starts[left + 1], rules.left_starts[left + 2]):
                right = rules.rights[rule]
                if rules.kinds[right] == CHOICE and work.is_useful[right]:
                    choose(work, right, work.numbers + count, none)
                work.numbers[count] = rule
                count += work.slots[right] != 0
        starts[early + 1] = count
    cdef Offer *offers = <Offer *>take(cells, count * sizeof(Offer))
    work.offers[start] = offers
    for early in range(0 if cells.overflowed else count):
        rule = work.numbers[early]
        offers[early] = offer_of(
            rule, rules.parents[rule], work.slots[rules.rights[rule]], rules.logs[rule], 0, 0, none
        )


cdef inline void choose(Work *work, int choice, int *found, Sum none) noexcept nogil:
    """Make a choice's row from those of its options, whose rules lie side by side."""
    cdef const Rules *rules = work.rules
    cdef int rule, count = 0, options = rules.parent_starts[choice + 1] - rules.parent_starts[choice]
    cdef int first = rules.by_parent[rules.parent_starts[choice]] if options else 0
    for rule in range(first, first + options):
        found[count] = rule
        count += work.slots[rules.rights[rule]] != 0
    for rule in found[:count]:
        add_option(work, choice, rule, rules.rights[rule], rule_score(rules, rule, none))


cdef inline void add_option(Work *work, int choice, int rule, int option, Score weight) noexcept nogil:
    add_row(row_of(work, choice, weight), <Score *>place(work.cells, work.slots[option]), weight, work.blocks)
    if Score is not float and work.option_count < work.rules.count:
        work.options[work.option_count] = Option(work.slots[choice], work.slots[option], rule)
        work.option_count += 1


cdef void leave_trail(Work *work, int start) noexcept nogil:
    cdef void *live = take(work.cells, work.live_count * sizeof(int))
    cdef void *options = take(work.cells, work.option_count * sizeof(Option))
    if not work.cells.overflowed:
        memcpy(live, work.live, work.live_count * sizeof(int))
        memcpy(options, work.options, work.option_count * sizeof(Option))
        work.trails[start] = Trail(<int *>live, <Option *>options, work.live_count, work.option_count)


cdef void rescale(Work *work, int start) noexcept nogil:
    """Keep the longest span's sum near 1. As every tree holds this start's word once, all scale alike."""
    cdef int index, lane, exponent
    cdef double largest = 0
    cdef double *row
    for lane in range(work.cells.length - start):
        for index in range(work.live_count):
            largest = max(largest, (<double *>place(work.cells, work.slots[work.live[index]]))[lane])
        if largest:
            break
    frexp(largest, &exponent)
    if -40 < exponent < 40 or largest == INFINITY:
        return
    work.exponents[start] += exponent
    for index in range(work.live_count):
        row = <double *>place(work.cells, work.slots[work.live[index]])
        for lane in range(work.cells.length - start):
            row[lane] = ldexp(row[lane], -exponent)


include "beam_sums.pxi"
include "guided.pxi"
include "outside.pxi"


cdef inline size_t offer_start_bytes(const Work *work) noexcept nogil:
    return <size_t>(work.cells.length + 1) * (work.rules.early_count + 1) * sizeof(int)


cdef void take_memory(Work *work, Cells *cells, bint has_outside) noexcept nogil:
    """The scratch memory of one sentence. This runs twice: to measure it, and then in the chart."""
    cdef const Rules *rules = work.rules
    cdef size_t length = cells.length, symbols = rules.symbols
    work.cells = cells
    cells.marks = <uint64_t *>take(cells, length * mark_words(symbols) * sizeof(uint64_t))
    work.live = <int *>take(cells, (symbols + 1) * sizeof(int))
    work.span = take(cells, symbols * sizeof(LogSum))
    work.ranked = take(cells, (symbols + 1) * sizeof(LogSum))
    work.numbers = <int *>take(cells, (symbols + rules.count + 1) * sizeof(int))
    cells.exponents = work.exponents = <int *>take(cells, length * sizeof(int))
    work.offers = <Offer **>take(cells, (length + 1) * sizeof(Offer *))
    work.offer_starts = <int *>take(cells, offer_start_bytes(work))
    work.taken = <const Offer **>take(cells, rules.count * sizeof(Offer *))
    work.options = <Option *>take(cells, rules.count * sizeof(Option))
    work.trails = <Trail *>take(cells, length * sizeof(Trail)) if has_outside else NULL
    if work.guiding.guide:
        take_guided_memory(work)


cdef class Filler:
    """Fills charts for one grammar, in one semiring and with one beam. Threads may share it."""

    cdef Work plan
    cdef Index index
    cdef object steps, lifts
    cdef bytes all_useful
    cdef Guide guide
    cdef str semiring

    def __init__(
        self, Index index not None, list steps not None, str semiring, threshold, rank, Guide guide, root, list lifts
    ):
        self.lifts = None if lifts is None else packed_steps(lifts)
        self.index, self.semiring, self.guide = index, semiring, guide
        self.steps = packed_steps(steps)
        self.plan.rules, self.plan.steps, self.plan.step_count = &index.rules, <Step *>address(self.steps), len(steps)
        self.plan.root = ABSENT if root is None else root
        if not ABSENT <= self.plan.root < index.rules.symbols:
            raise IndexError(root)
        self.all_useful = b"\1" * index.rules.symbols
        self.plan.useful = self.all_useful
        if guide is None and semiring == "best":
            raise ValueError("viterbi_kernel finds best trees that need no guide")
        if guide is None:
            self.plan.beam = Beam(threshold, rank)
        elif guide.index is index:
            self.plan.guiding.guide, self.plan.guiding.log_threshold = &guide.arrays, log(threshold)
        else:
            raise ValueError("the guide belongs to another grammar")

    def fill(self, Chart chart not None, tags):
        """Find every item that the beam lets through."""
        cdef Work work
        self.run(&work, chart, tags, 1)

    def sums(self, Chart chart not None, tags, int root, least):
        """The log total, and if `least` is given, each labelled item that is expected so often.

        None if a sum left the range of doubles on the way: the processor keeps a flag for that.
        """
        cdef Work work
        if self.semiring == "best" or not 0 <= root < self.plan.rules.symbols:
            raise ValueError("a total needs sums, and a symbol")
        feclearexcept(FE_OVERFLOW | FE_UNDERFLOW)
        self.run(&work, chart, tags, 1 if least is None else 2)
        if self.semiring == "log sums":
            return read_sums(&work, root, least, <LogSum>-INFINITY)
        found = read_sums(&work, root, least, <double>0)
        return None if fetestexcept(FE_OVERFLOW | FE_UNDERFLOW) else found

    def tallies(self, Chart chart not None, tags):
        """The log total, and how often each rule, each lift and each of the words' tags is expected.

        None if a sum left the range of doubles on the way.
        """
        cdef Work work
        cdef int root = self.plan.root
        if self.semiring == "best" or self.lifts is None or root == ABSENT:
            raise ValueError("expected counts need sums, the lifts and a root")
        cdef int lift_count = len(self.lifts) // sizeof(Step)
        rules, lifts = zeros("d", self.plan.rules.count), zeros("d", lift_count)
        tagged = zeros("d", sum(map(len, tags)))
        cdef Tallies tallies = Tallies(
            <double *>address(rules), <double *>address(lifts), <double *>address(tagged), <Step *>address(self.lifts), lift_count
        )
        feclearexcept(FE_OVERFLOW | FE_UNDERFLOW)
        self.run(&work, chart, tags, 2)
        if self.semiring == "log sums":
            total = read_sums(&work, root, None, <LogSum>-INFINITY)[0]
            if total > -INFINITY:
                with nogil:
                    tally_rules(&work, root, tallies, <LogSum>-INFINITY)
            return total, rules, lifts, tagged
        total = read_sums(&work, root, None, <double>0)[0]
        if total > -INFINITY and not fetestexcept(FE_OVERFLOW | FE_UNDERFLOW):
            with nogil:
                tally_rules(&work, root, tallies, <double>0)
        return None if fetestexcept(FE_OVERFLOW | FE_UNDERFLOW) else (total, rules, lifts, tagged)

    cdef int run(self, Work *work, Chart chart, tags, int copies) except -1:
        if chart.index is not self.index:
            raise ValueError("the chart belongs to another grammar")
        cdef const Rules *rules = self.plan.rules
        cdef Cells *cells = &chart.cells
        cdef int size = {"best": sizeof(float), "sums": sizeof(double), "log sums": sizeof(LogSum)}[self.semiring]
        cdef Cells needs = measuring(chart, len(tags), size)
        work[0] = self.plan
        take_memory(work, &needs, copies > 1)
        cdef size_t length = needs.length, symbols = rules.symbols
        # Each start takes its offers and its trail as it is finished.
        cdef size_t extra = length * (rules.count * (sizeof(Offer) + sizeof(Option)) + symbols * sizeof(int) + 3 * BLOCK)
        extra += needs.used * BLOCK + useful_bytes(rules, length)
        if copies > 1:
            extra = 2 * extra + symbols * (length + 16) * (length + 1) * size
        chart.reset(tags, size, extra, False)
        cells.holds_log_sums = self.semiring == "log sums"
        take_memory(work, cells, copies > 1)
        if work.root != ABSENT:
            with nogil:
                work.useful = find_useful(rules, cells, work.root)
        if cells.overflowed:
            return 0
        with nogil:
            memset(work.offer_starts, 0, offer_start_bytes(work))
            if cells.holds_log_sums:
                fill(work, <LogSum>-INFINITY)
            elif size == sizeof(double):
                fill(work, <double>0)
            else:
                fill(work, <float>-INFINITY)
        return 0


cdef tuple read_sums(Work *work, int root, least, Sum none):
    if work.cells.overflowed:
        return -INFINITY, []
    cdef Sum total = (<Sum *>place(work.cells, slot_of(work.cells, root, 0)))[0]
    cdef long exponent = sum([own for own in work.exponents[:work.cells.length]])
    items = [] if least is None or total == none else expected_items(work, root, <double>least, none)
    return (log(total) if Sum is double else <double>total) + exponent * M_LN2, items
