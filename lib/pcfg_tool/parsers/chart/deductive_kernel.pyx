"""Knuth's algorithm: take the best item from a queue, and join it to its finished neighbours."""

from libc.math cimport INFINITY, log
from libc.stdlib cimport calloc, free

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.agenda cimport (
    BUCKETS, Agenda, Bucket, Waiting, add, discard, is_for_later, open_bucket,
)
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, LABELLED, Cells, Chart, Index, Rules,
    place, prefetch, score, slots_from, writable_score,
)
from pcfg_tool.parsers.chart.heap cimport Entry, make_room, pop
from pcfg_tool.parsers.chart.useful cimport find_useful, may_end_at, useful_bytes

from pcfg_tool.grammar.arrays_kernel import group, zeros

cdef enum:
    BATCH = 256

cdef struct Use:  # of a symbol, by a rule whose last or only child it is
    int parent
    int left  # the place among the left children; ABSENT for none
    float weight

cdef struct Estimate:
    float any_words  # the best context over all sentences
    float rules_alone  # the same with no weights on words, and a refund of the toll for each

cdef struct Neighbour:
    int parent  # of a right child's rule
    int far_end
    float weight
    float hope  # a left's and a right's sum to at least the priority of their parent

cdef struct Neighbours:
    Neighbour *items
    size_t count, room

cdef struct Meeting:  # at one position, for one left child
    Neighbours lefts, rights

cdef struct Span:
    float best, last
    int taken

cdef struct Proposal:
    int symbol, start, end
    float weight

cdef struct Search:
    const Rules *rules
    const Estimate *estimates
    const int *use_starts
    const Use *uses
    int root, rank
    float log_threshold
    double toll  # the least log weight that rules take for each word, in the long run
    # One sentence's.
    Cells *cells
    float floor  # no item of a lower priority is wanted
    const unsigned char *useful  # by start, then symbol; NULL for all
    unsigned char *may_meet  # by position, then left child
    double *words_before  # by position: the best weight of the words up to there
    Agenda queue
    Proposal batch[BATCH]
    int batch_size, batch_checked
    Meeting *meetings
    Span *spans
    size_t taken  # items, from the queue
    size_t held, limit  # bytes: outside the chart, and in all


cdef inline float priority_of(Search *search, int symbol, int start, int end, float weight) noexcept nogil:
    cdef const double *before = search.words_before
    cdef float other_words = before[start] + before[search.cells.length] - before[end]
    return weight + min(search.estimates[symbol].any_words, search.estimates[symbol].rules_alone + other_words)


cdef inline void propose(Search *search, int symbol, int start, int end, float weight) noexcept nogil:
    """Most proposals lose to what the chart has. They are looked up in batches, to hide the wait."""
    prefetch(slots_from(search.cells, start) + symbol)
    search.batch[search.batch_size] = Proposal(symbol, start, end, weight)
    search.batch_size += search.useful[<size_t>start * search.rules.symbols + symbol] if search.useful else 1
    if search.batch_size == BATCH:
        settle_batch(search)


cdef void settle_batch(Search *search) noexcept nogil:
    cdef Cells *cells = search.cells
    cdef Proposal new
    cdef int count = 0
    cdef float priority
    for new in search.batch[:search.batch_size]:
        prefetch(score_place(cells, new.symbol, new.start, new.end))
    for new in search.batch[:search.batch_size]:
        search.batch[count] = new
        count += new.weight > score(cells, new.symbol, new.start, new.end)
    search.batch_size = search.batch_checked = 0
    for new in search.batch[:count]:
        priority = priority_of(search, new.symbol, new.start, new.end, new.weight)
        if priority > search.floor and new.weight > score(cells, new.symbol, new.start, new.end):
            writable_score(cells, new.symbol, new.start, new.end)[0] = new.weight
            if not add(&search.queue, Waiting(priority, new.symbol, <unsigned int>new.start << 16 | new.end)):
                cells.overflowed = True


cdef inline const float *score_place(const Cells *cells, int symbol, int start, int end) noexcept nogil:
    return <float *>place(cells, slots_from(cells, start)[symbol]) + cells.length - end


cdef inline void remember(Search *search, Neighbours *known, Neighbour new) noexcept nogil:
    if not make_room(<void **>&known.items, &known.room, known.count, sizeof(Neighbour)):
        search.cells.overflowed = True
        return
    known.items[known.count] = new
    known.count += 1
    search.held += sizeof(Neighbour)


cdef inline bint passes_beam(Search *search, int start, int end, float weight) noexcept nogil:
    """A span's items leave the queue best first, so its first is the one to compare with."""
    cdef Span *span = search.spans + <size_t>start * (search.cells.length + 1) + end
    span.best = max(span.best, weight) if span.taken else weight
    if weight < span.best + search.log_threshold or (0 < search.rank <= span.taken and weight < span.last):
        return False
    span.last = min(span.last, weight) if span.taken else weight
    span.taken += 1
    return True


cdef void combine(Search *search, int symbol, int start, int end, float weight) noexcept nogil:
    cdef size_t at_start = <size_t>start * search.rules.left_count
    cdef Meeting *meeting
    cdef Neighbour other
    cdef Use use
    cdef float hope, after = search.words_before[search.cells.length] - search.words_before[end]
    if search.rules.left_places[symbol] != ABSENT:
        meeting = search.meetings + <size_t>end * search.rules.left_count + search.rules.left_places[symbol]
        hope = weight + search.words_before[start]
        remember(search, &meeting.lefts, Neighbour(symbol, start, weight, hope))
        for other in meeting.rights.items[:meeting.rights.count]:
            if hope + other.hope > search.floor:
                propose(search, other.parent, start, other.far_end, weight + other.weight)
    for use in search.uses[search.use_starts[symbol]:search.use_starts[symbol + 1]]:
        if use.left == ABSENT:
            propose(search, use.parent, start, end, weight + use.weight)
        elif search.may_meet[at_start + use.left]:
            hope = weight + use.weight + search.estimates[use.parent].rules_alone + after
            meeting = search.meetings + at_start + use.left
            remember(search, &meeting.rights, Neighbour(use.parent, end, weight + use.weight, hope))
            for other in meeting.lefts.items[:meeting.lefts.count]:
                if hope + other.hope > search.floor:
                    propose(search, use.parent, other.far_end, end, other.weight + (weight + use.weight))


cdef void refill(Search *search) noexcept nogil:
    """Move the best bucket to the heap, but for the items that have been bettered since."""
    cdef Bucket bucket = open_bucket(&search.queue)
    cdef Waiting entry
    for entry in bucket.entries[:bucket.size]:
        prefetch(score_place(search.cells, entry.symbol, entry.span >> 16, entry.span & 0xFFFF))
        prefetch(search.uses + search.use_starts[entry.symbol])
    for entry in bucket.entries[:bucket.size]:
        if is_current(search, entry.symbol, entry.span >> 16, entry.span & 0xFFFF, entry.priority):
            search.cells.overflowed |= not add(&search.queue, entry)
    free(bucket.entries)


cdef inline bint is_current(Search *search, int symbol, int start, int end, float priority) noexcept nogil:
    return priority_of(search, symbol, start, end, score(search.cells, symbol, start, end)) == priority


cdef void seed(Search *search) noexcept nogil:
    cdef const Rules *rules = search.rules
    cdef Cells *cells = search.cells
    cdef int start, tag, symbol
    cdef double best
    for start in range(cells.length):
        best = 0
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            best = max(best, cells.tags[tag].weight)
        search.words_before[start + 1] = search.words_before[start] + log(best) - search.toll
        for symbol in rules.early[:rules.early_count]:
            if search.rules.left_places[symbol] != ABSENT:
                search.may_meet[<size_t>(start + 1) * search.rules.left_count + search.rules.left_places[symbol]] = (
                    may_end_at(rules, cells, symbol, start + 1)
                )
    for start in range(cells.length):
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            propose(search, cells.tags[tag].symbol, start, start + 1, log(cells.tags[tag].weight))
    settle_batch(search)


cdef void run(Search *search, bint exhaustive) noexcept nogil:
    cdef Cells *cells = search.cells
    cdef int symbol, start, end
    cdef float weight
    cdef Entry entry
    cdef Proposal new
    seed(search)
    while not cells.overflowed:
        # Proposals may wait in the batch only while none could be the next to be taken.
        for new in search.batch[search.batch_checked:search.batch_size]:
            if not is_for_later(&search.queue, priority_of(search, new.symbol, new.start, new.end, new.weight)):
                settle_batch(search)
                break
        search.batch_checked = search.batch_size
        if not search.queue.best.size:
            settle_batch(search)
            if not search.queue.size:
                return
            refill(search)
            continue
        entry = pop(&search.queue.best)
        symbol, start, end = entry.order, entry.payload >> 16, entry.payload & 0xFFFF
        if not is_current(search, symbol, start, end, entry.priority):
            continue  # a better derivation of this item has left the queue already
        weight = score(cells, symbol, start, end)
        if search.rules.kinds[symbol] == LABELLED:
            search.taken += 1
            if not passes_beam(search, start, end, weight):
                writable_score(cells, symbol, start, end)[0] = -INFINITY
                continue
        if symbol == search.root and end - start == cells.length and not exhaustive:
            return
        combine(search, symbol, start, end, weight)
        if cells.used * BLOCK + search.held + 2 * search.queue.size * sizeof(Waiting) > search.limit:
            cells.overflowed = True


cdef class Searcher:
    """Searches charts for one grammar. `estimates` has each symbol's two; None is plain Knuth."""

    cdef Search plan
    cdef Index index
    cdef list kept

    def __init__(self, Index index not None, int root, estimates, double toll, threshold, rank):
        cdef Search *plan = &self.plan
        cdef const Rules *rules = &index.rules
        cdef int symbol
        if not 0 <= root < rules.symbols or (estimates is not None and len(estimates) != rules.symbols):
            raise ValueError("the root must be a symbol, and each symbol needs its estimates")
        self.index, self.kept = index, []
        plan.rules, plan.root, plan.rank, plan.log_threshold = rules, root, rank, log(threshold)
        plan.toll = toll
        cdef Estimate *own = <Estimate *>self.keep(bytearray(rules.symbols * sizeof(Estimate)))
        for symbol in range(rules.symbols):
            own[symbol] = Estimate(0, INFINITY) if estimates is None else Estimate(estimates[symbol][0], estimates[symbol][1])
        plan.estimates = own
        self.list_uses()

    cdef int list_uses(self) except -1:
        cdef const Rules *rules = self.plan.rules
        cdef int rule, parent, lift, at, count = 0
        room = (rules.count + rules.lift_starts[rules.symbols]) * sizeof(Use)
        unsorted, children = bytearray(room), zeros("i", 0)
        cdef Use *found = <Use *>address(unsorted)
        for parent in range(rules.symbols):
            for lift in range(rules.lift_starts[parent], rules.lift_starts[parent + 1]):
                found[len(children)] = Use(parent, ABSENT, rules.lifts[lift].weight)
                children.append(rules.lifts[lift].child)
        for rule in range(rules.count):
            at = ABSENT if rules.lefts[rule] == ABSENT else rules.left_places[rules.lefts[rule]]
            if at != ABSENT or (rules.kinds[rules.parents[rule]] == CHOICE and rules.rights[rule] != ABSENT):
                found[len(children)] = Use(rules.parents[rule], at, rules.logs[rule])
                children.append(rules.rights[rule])
        starts, order = group(children, 0, rules.symbols)
        cdef Use *uses = <Use *>self.keep(bytearray(room))
        for at in order:
            uses[count] = found[at]
            count += 1
        self.plan.use_starts, self.plan.uses = <int *>self.keep(starts), uses
        return 0

    cdef void *keep(self, numbers) except? NULL:
        self.kept.append(numbers)
        return address(numbers)

    def fill(self, Chart chart not None, tags, bint exhaustive, float floor):
        """Search until the root is found, or down to `floor`. Give the number of labelled items taken."""
        if chart.index is not self.index:
            raise ValueError("the chart belongs to another grammar")
        cdef Search search = self.plan
        cdef size_t at, places = len(tags) + 1, meetings = places * search.rules.left_count
        chart.reset(tags, sizeof(float), useful_bytes(search.rules, len(tags)))
        search.cells, search.limit, search.floor = &chart.cells, chart.limit, floor
        search.held = meetings * (sizeof(Meeting) + 1) + places * places * sizeof(Span)
        chart.cells.overflowed |= places > 0xFFFF or search.held > search.limit
        if chart.cells.overflowed:
            return 0
        with nogil:
            search.meetings = <Meeting *>calloc(meetings + 1, sizeof(Meeting))
            search.may_meet = <unsigned char *>calloc(meetings + 1, 1)
            search.words_before = <double *>calloc(places, sizeof(double))
            search.spans = <Span *>calloc(places * places, sizeof(Span))
            search.queue.buckets = <Bucket *>calloc(BUCKETS + 1, sizeof(Bucket))
            if search.log_threshold == -INFINITY and not search.rank:  # a beam must see all of a span
                search.useful = find_useful(search.rules, search.cells, search.root)
            search.cells.overflowed |= not (
                search.meetings and search.may_meet and search.words_before and search.spans and search.queue.buckets
            )
            if not search.cells.overflowed:
                run(&search, exhaustive)
            for at in range(meetings if search.meetings else 0):
                free(search.meetings[at].lefts.items)
                free(search.meetings[at].rights.items)
            free(search.meetings)
            free(search.may_meet)
            free(search.words_before)
            free(search.spans)
            discard(&search.queue)
        return search.taken
