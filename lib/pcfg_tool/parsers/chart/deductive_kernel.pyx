"""Knuth's algorithm: take the best item from a queue, and join it to its finished neighbours."""

from libc.math cimport INFINITY, log
from libc.stdlib cimport calloc, free

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, LABELLED, Cells, Chart, Index, Rules, score, writable_score,
)
from pcfg_tool.parsers.chart.heap cimport Entry, Heap, make_room, pop, push

from array import array

from pcfg_tool.grammar.arrays_kernel import group, take, zeros

cdef struct Neighbour:
    int parent  # of a right child's rule
    int far_end
    float weight

cdef struct Neighbours:
    Neighbour *items
    size_t count, room

cdef struct Meeting:  # at one position, for one left child
    Neighbours lefts, rights

cdef struct Span:
    float best, last
    int taken

cdef struct Search:
    const Rules *rules
    Cells *cells
    const float *outside
    const int *right_starts  # by right child + 1
    const int *by_right
    const int *user_starts  # the lifts, by child
    const int *users
    const float *user_weights
    const int *left_places  # by symbol; ABSENT for one that is no left child
    int left_count, root, rank
    float log_threshold
    Heap queue
    Meeting *meetings
    Span *spans
    size_t taken  # items, from the queue
    size_t held, limit  # bytes: outside the chart, and in all


cdef inline void offer(Search *search, int symbol, int start, int end, float weight) noexcept nogil:
    if weight <= score(search.cells, symbol, start, end) or search.outside[symbol] == -INFINITY:
        return
    writable_score(search.cells, symbol, start, end)[0] = weight
    cdef float priority = weight + search.outside[symbol]
    if not push(&search.queue, Entry(priority, symbol, <unsigned int>start << 16 | end)):
        search.cells.overflowed = True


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
    cdef const Rules *rules = search.rules
    cdef Meeting *meeting
    cdef Neighbour other
    cdef int index, rule, parent
    for index in range(search.user_starts[symbol], search.user_starts[symbol + 1]):
        offer(search, search.users[index], start, end, weight + search.user_weights[index])
    if search.left_places[symbol] != ABSENT:
        meeting = search.meetings + <size_t>end * search.left_count + search.left_places[symbol]
        remember(search, &meeting.lefts, Neighbour(symbol, start, weight))
        for other in meeting.rights.items[:meeting.rights.count]:
            offer(search, other.parent, start, other.far_end, weight + other.weight)
    for index in range(search.right_starts[symbol + 1], search.right_starts[symbol + 2] if start else 0):
        rule = search.by_right[index]
        parent = rules.parents[rule]
        if rules.lefts[rule] != ABSENT:
            meeting = search.meetings + <size_t>start * search.left_count + search.left_places[rules.lefts[rule]]
            remember(search, &meeting.rights, Neighbour(parent, end, weight + rules.logs[rule]))
            for other in meeting.lefts.items[:meeting.lefts.count]:
                offer(search, parent, other.far_end, end, other.weight + (weight + rules.logs[rule]))
        elif rules.kinds[parent] == CHOICE:
            offer(search, parent, start, end, weight + rules.logs[rule])


cdef void run(Search *search, bint exhaustive) noexcept nogil:
    cdef Cells *cells = search.cells
    cdef int tag, symbol, start, end
    cdef float weight
    cdef Entry entry
    for start in range(cells.length):
        for tag in range(cells.tag_starts[start], cells.tag_starts[start + 1]):
            offer(search, cells.tags[tag].symbol, start, start + 1, log(cells.tags[tag].weight))
    while search.queue.size and not cells.overflowed:
        entry = pop(&search.queue)
        symbol, start, end = entry.order, entry.payload >> 16, entry.payload & 0xFFFF
        weight = score(cells, symbol, start, end)
        if <float>(weight + search.outside[symbol]) != entry.priority:
            continue  # a better derivation of this item has left the queue already
        if search.rules.kinds[symbol] == LABELLED:
            search.taken += 1
            if not passes_beam(search, start, end, weight):
                writable_score(cells, symbol, start, end)[0] = -INFINITY
                continue
        if symbol == search.root and end - start == cells.length and not exhaustive:
            return
        combine(search, symbol, start, end, weight)
        if cells.used * BLOCK + search.held + search.queue.size * sizeof(Entry) > search.limit:
            cells.overflowed = True


cdef class Searcher:
    """Searches charts for one grammar. `outside` is each symbol's log estimate: 0 for plain Knuth."""

    cdef Search plan
    cdef Index index
    cdef list kept

    def __init__(self, Index index not None, dict lifts not None, int root, outside, threshold, rank):
        cdef Search *plan = &self.plan
        cdef const Rules *rules = &index.rules
        cdef int symbol
        if len(outside) != rules.symbols:
            raise ValueError("each symbol needs an estimate")
        self.index, self.kept = index, []
        plan.rules, plan.root, plan.rank, plan.log_threshold = rules, root, rank, log(threshold)
        plan.outside = <float *>self.keep(array("f", outside))
        starts, order = group(index.tables.rights, ABSENT, rules.symbols)
        plan.right_starts, plan.by_right = <int *>self.keep(starts), <int *>self.keep(order)
        starts, order = group(array("i", [child for _, child in lifts]), 0, rules.symbols)
        plan.user_starts = <int *>self.keep(starts)
        plan.users = <int *>self.keep(take(array("i", [parent for parent, _ in lifts]), order))
        plan.user_weights = <float *>self.keep(take(array("f", lifts.values()), order))
        cdef int *left_places = <int *>self.keep(zeros("i", rules.symbols))
        for symbol in range(rules.symbols):
            left_places[symbol] = ABSENT
            if rules.left_starts[symbol + 1] < rules.left_starts[symbol + 2]:
                left_places[symbol] = plan.left_count
                plan.left_count += 1
        plan.left_places = left_places

    cdef void *keep(self, numbers) except? NULL:
        self.kept.append(numbers)
        return address(numbers)

    def fill(self, Chart chart not None, tags, bint exhaustive):
        """Search until the root is found, or to the end. Give the number of labelled items taken."""
        if chart.index is not self.index:
            raise ValueError("the chart belongs to another grammar")
        cdef Search search = self.plan
        cdef size_t at, places = len(tags) + 1, meetings = places * search.left_count
        chart.reset(tags, sizeof(float), 0)
        search.cells, search.limit = &chart.cells, chart.limit
        search.held = meetings * sizeof(Meeting) + places * places * sizeof(Span)
        chart.cells.overflowed |= places > 0xFFFF or search.held > search.limit
        if chart.cells.overflowed:
            return 0
        with nogil:
            search.meetings = <Meeting *>calloc(meetings + 1, sizeof(Meeting))
            search.spans = <Span *>calloc(places * places, sizeof(Span))
            if search.meetings and search.spans:
                run(&search, exhaustive)
                for at in range(meetings):
                    free(search.meetings[at].lefts.items)
                    free(search.meetings[at].rights.items)
            else:
                search.cells.overflowed = True
            free(search.meetings)
            free(search.spans)
            free(search.queue.entries)
        return search.taken
