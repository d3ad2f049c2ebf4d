"""Knuth's algorithm: take the best item from the agenda, and join it to the items taken before.

    weight(A, i, j) = max over A -> B C and k of  rule + weight(B, i, k) + weight(C, k, j)
    priority(A, i, j) = weight(A, i, j) + estimate(A, i, j)        all in logs; no estimate but in A*

Weights lie in columns: one for a symbol and an end, with a cell for each start. So all that a right
child yields by one rule falls into one column. The cells of unwanted items hold plus infinity, which
nothing beats. Taken items wait where their siblings will look for them: at the junction of B and k.
A unary rule has a junction too, whose only left item is empty. All this lies in the chart's memory.
When the search ends, the columns are copied into the chart's rows.
"""

from libc.math cimport INFINITY, log
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.agenda cimport BUCKETS, Agenda, add, bucket_of, open_bucket, sort, take
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, LABELLED, Cells, Chart, Index, Rules, Slot, Tag,
    allocate, place, prefetch, score, slots_from, writable_score,
)
from pcfg_tool.parsers.chart.heap cimport Entry
from pcfg_tool.parsers.chart.item_lists cimport Item, Items, Pool, append
from pcfg_tool.parsers.chart.useful cimport find_useful, may_end_at

from array import array

from pcfg_tool.grammar.arrays_kernel import all_within, group, zeros

cdef enum:
    AHEAD = 8  # steps between the request for some memory and its use
    BATCH = 256

cdef float TIE = 2e-6

cdef struct Use:  # of a symbol, by a rule whose last or only child it is
    uint64_t starts  # in one sentence: a bit for each start, modulo 64, from which it may apply
    int parent
    int junction  # the left child's place among the left children; after those, for none
    float weight

cdef struct Symbol:  # all that is asked when one of its items is taken
    int first_use, end_of_uses
    float best_unary, best_binary  # the most that a use adds to a priority, but for a left child
    int left_place
    bint is_labelled

cdef struct Junction:  # of one left child, at one position
    Items lefts  # its items that end here
    Items rights  # the parents of right children that begin here, with all but the left's weight
    bint is_open  # whether more lefts may come
    bint is_tag  # whether only one can

cdef struct Join:  # of a right child, with the lefts of a junction
    Item parent
    Junction *junction

cdef struct Span:
    float best, last
    int taken

cdef struct Search:
    const Rules *rules
    const float *estimates  # by symbol; NULL for none
    const int *coarse_symbols  # by symbol: the one that stands for it in `outside`
    const int *originals  # by symbol: the one that is searched for in its place; NULL for itself
    const int *use_starts
    const Use *all_uses
    int root, rank
    float log_threshold
    # One sentence's.
    Cells *cells
    const Cells *outside  # outside weights, which lower the estimates; NULL for none
    uint64_t *useful  # by start / 64, then symbol: a bit for each start.
    Symbol *symbols
    Use *uses  # those that may apply
    float *last_words  # by position: the best weight of the word before, and so of any left child
    Slot *columns  # by symbol, then end - 1; 0 for none yet
    Junction *junctions  # by position, then left child
    Span *spans  # by start, then end - 1; NULL without a beam
    Pool pool
    Agenda agenda
    Join batch[BATCH]
    int batch_size
    size_t taken  # items, from the agenda
    size_t limit  # bytes


cdef inline float estimate(const Search *search, int symbol, int start, int end) noexcept nogil:
    if search.outside:
        return min(search.estimates[symbol], score(search.outside, search.coarse_symbols[symbol], start, end))
    return search.estimates[symbol] if search.estimates else 0


cdef inline uint64_t *useful_near(const Search *search, int start) noexcept nogil:
    return search.useful + <size_t>(start >> 6) * search.rules.symbols


cdef inline bint is_wanted(const Search *search, int symbol, int start, int end) noexcept nogil:
    return useful_near(search, start)[symbol] >> (start & 63) & 1 and estimate(search, symbol, start, end) > -INFINITY


cdef inline Junction *junctions_at(const Search *search, int position) noexcept nogil:
    return search.junctions + <size_t>position * (search.rules.left_count + 1)


cdef inline Slot *column_place(const Search *search, int symbol, int end) noexcept nogil:
    return search.columns + <size_t>symbol * search.cells.length + end - 1


cdef inline float *weights_in(const Search *search, Slot column) noexcept nogil:
    return <float *>place(search.cells, column)


cdef inline Slot column_of(Search *search, int symbol, int end) noexcept nogil:
    """Made on first use."""
    cdef Slot *column = column_place(search, symbol, end)
    cdef int start
    if not column[0]:
        column[0] = allocate(search.cells, (end * sizeof(float) + BLOCK - 1) // BLOCK)
        for start in range(end):
            weights_in(search, column[0])[start] = -INFINITY if is_wanted(search, symbol, start, end) else INFINITY
    return column[0]


cdef inline void relax(Search *search, Item item, int start, float weight) noexcept nogil:
    """Queue an item of this column, unless it is known with such a weight already."""
    cdef float *best = weights_in(search, item.column) + start
    if weight > best[0]:
        best[0] = weight
        item.start, item.weight = start, weight + estimate(search, item.symbol, start, item.end)
        add(&search.agenda, item)


cdef inline void join_as_left(Search *search, Item left) noexcept nogil:
    cdef Junction *junction = junctions_at(search, left.end) + search.symbols[left.symbol].left_place
    cdef const Item *rights = junction.rights.items
    cdef uint32_t at, count = junction.rights.count
    append(&search.pool, &junction.lefts, left)
    junction.is_open = not junction.is_tag
    for at in range(min(count, <uint32_t>(4 * AHEAD))):
        prefetch(weights_in(search, rights[at].column) + left.start)
    for at in range(count):
        if at + 4 * AHEAD < count:
            prefetch(weights_in(search, rights[at + 4 * AHEAD].column) + left.start)
        relax(search, rights[at], left.start, left.weight + rights[at].weight)


cdef inline void join_as_right(Search *search, Item right) noexcept nogil:
    """Its joins stay in the batch, unless they could yield an item for the opened bucket."""
    cdef Junction *junctions = junctions_at(search, right.start)
    cdef Symbol own = search.symbols[right.symbol]
    cdef Use use
    cdef int first = search.batch_size
    for use in search.uses[own.first_use:own.end_of_uses]:
        if search.batch_size == BATCH:
            first = 0
            join_batch(search, 0)
        search.batch[search.batch_size] = Join(
            Item(right.weight + use.weight, 0, use.parent, right.start, right.end), junctions + use.junction
        )
        prefetch(column_place(search, use.parent, right.end))
        search.batch_size += use.starts >> (right.start & 63) & 1
    cdef float most = right.weight + max(own.best_unary, own.best_binary + search.last_words[right.start])
    if bucket_of(most) <= search.agenda.opened:
        join_batch(search, first)


cdef void join_batch(Search *search, int first) noexcept nogil:
    """Nearly every step of a join misses the cache, so many joins take each step together."""
    cdef Join *joins = search.batch + first
    cdef Join *pending
    cdef int at, count = search.batch_size - first
    search.batch_size = first
    for at in range(count):
        prefetch(joins[at].junction)
        joins[at].parent.column = column_place(search, joins[at].parent.symbol, joins[at].parent.end)[0]
    for at in range(-AHEAD, count):
        if at + AHEAD < count:
            pending = joins + at + AHEAD
            prefetch(weights_in(search, pending.parent.column) + pending.parent.start)
            prefetch(weights_in(search, pending.parent.column) + max(pending.parent.start - 16, 0))
            prefetch(pending.junction.lefts.items)
            prefetch(pending.junction.rights.items + pending.junction.rights.count)
        if at >= 0:
            join(search, joins[at].parent, joins[at].junction)


cdef inline void join(Search *search, Item parent, Junction *junction) noexcept nogil:
    cdef Item left
    parent.column = parent.column or column_of(search, parent.symbol, parent.end)
    if junction.is_open:
        append(&search.pool, &junction.rights, parent)
    for left in junction.lefts.items[:junction.lefts.count]:
        relax(search, parent, left.start, left.weight + parent.weight)


cdef inline bint passes_beam(Search *search, Item item) noexcept nogil:
    """A span's items leave the queue best first, so its first is the one to compare with."""
    cdef Span *span = search.spans + <size_t>item.start * search.cells.length + item.end - 1
    cdef float weight = item.weight
    span.best = max(span.best, weight) if span.taken else weight
    if weight < span.best + search.log_threshold or (0 < search.rank <= span.taken and weight < span.last):
        return False
    span.last = min(span.last, weight) if span.taken else weight
    span.taken += 1
    return True


cdef inline bint is_current(const Search *search, Item queued) noexcept nogil:
    """False if a better derivation of the item has been queued since."""
    cdef float weight = weights_in(search, queued.column)[queued.start]
    return weight + estimate(search, queued.symbol, queued.start, queued.end) == queued.weight


cdef bint refill(Search *search) noexcept nogil:
    """Open the next bucket, and keep its current items. False if there is none."""
    join_batch(search, 0)
    cdef Items *bucket = open_bucket(&search.agenda)
    cdef uint32_t at, kept = 0
    if not bucket:
        return False
    for at in range(bucket.count):
        if at + 2 * AHEAD < bucket.count:
            prefetch(weights_in(search, bucket.items[at + 2 * AHEAD].column) + bucket.items[at + 2 * AHEAD].start)
        bucket.items[kept] = bucket.items[at]
        kept += is_current(search, bucket.items[at])
    bucket.count = kept
    sort(&search.agenda, bucket)
    return True


cdef inline bint take_next(Search *search, Item *taken) noexcept nogil:
    """Take an item, and ask for the memory that the next ones will need."""
    cdef const Item *item
    cdef const Symbol *own
    if search.agenda.next + AHEAD < search.agenda.sorted.count:
        item = search.agenda.sorted.items + search.agenda.next + AHEAD // 2
        own = search.symbols + item.symbol
        prefetch(search.symbols + item[AHEAD // 2].symbol)
        prefetch(weights_in(search, item.column) + item.start)
        prefetch(search.uses + own.first_use)
        prefetch(search.uses + min(own.first_use + 2, own.end_of_uses))
        prefetch(search.uses + min(own.first_use + 5, own.end_of_uses))
    return take(&search.agenda, taken)


cdef void run(Search *search, bint exhaustive) noexcept nogil:
    cdef Cells *cells = search.cells
    cdef Item item
    cdef float least = -INFINITY
    while not cells.overflowed:
        if not take_next(search, &item):
            if refill(search):
                continue
            return
        if item.weight < least:
            return
        item.column = item.column or column_place(search, item.symbol, item.end)[0]
        if not is_current(search, item):
            continue
        item.weight = weights_in(search, item.column)[item.start]
        if search.symbols[item.symbol].is_labelled:
            search.taken += 1
            if search.spans and not passes_beam(search, item):
                weights_in(search, item.column)[item.start] = INFINITY
                continue
        if item.symbol == search.root and item.end - item.start == cells.length and not exhaustive:
            if not search.outside:
                return
            least = item.weight + TIE * (item.weight - 1)  # so that ties end as without estimates
        if search.symbols[item.symbol].left_place != ABSENT:
            join_as_left(search, item)
        join_as_right(search, item)
        cells.overflowed |= cells.used * BLOCK + search.agenda.late.room * sizeof(Entry) > search.limit


include "uses.pxi"


cdef void seed(Search *search, int start) noexcept nogil:
    cdef const Cells *cells = search.cells
    cdef Tag tag
    for tag in cells.tags[cells.tag_starts[start]:cells.tag_starts[start + 1]]:
        relax(search, Item(0, column_of(search, tag.symbol, start + 1), tag.symbol, 0, start + 1), start, log(tag.weight))


cdef void copy_to_chart(Search *search) noexcept nogil:
    cdef Cells *cells = search.cells
    cdef int symbol, start, end
    cdef const float *weights
    for symbol in range(search.rules.symbols):
        for end in range(1, cells.length + 1 if symbol + 1 < search.rules.symbols else 0):
            prefetch(weights_in(search, column_place(search, symbol + 1, end)[0]))
        for end in range(1, cells.length + 1):
            weights = weights_in(search, column_place(search, symbol, end)[0])
            for start in range(end if column_place(search, symbol, end)[0] else 0):
                if -INFINITY < weights[start] < INFINITY:
                    writable_score(cells, symbol, start, end)[0] = weights[start]
    for start in range(cells.length if search.originals else 0):
        for symbol in range(search.rules.symbols):
            slots_from(cells, start)[symbol] = slots_from(cells, start)[search.originals[symbol]]


cdef void *zeroed(Cells *cells, size_t size) noexcept nogil:
    cdef void *memory = place(cells, allocate(cells, size // BLOCK + 1))
    return NULL if cells.overflowed else memset(memory, 0, size)


cdef void fill(Search *search, bint exhaustive) noexcept nogil:
    cdef Cells *cells = search.cells
    cdef size_t length = cells.length, symbols = search.rules.symbols
    cdef int position
    search.pool.cells, search.agenda.pool = cells, &search.pool
    search.useful = <uint64_t *>zeroed(cells, (length // 64 + 1) * symbols * sizeof(uint64_t))
    search.last_words = <float *>zeroed(cells, length * sizeof(float))
    search.symbols = <Symbol *>zeroed(cells, symbols * sizeof(Symbol))
    search.uses = <Use *>place(cells, allocate(cells, search.use_starts[symbols] * sizeof(Use) // BLOCK + 1))
    cdef Lefts *lefts = <Lefts *>zeroed(cells, (search.rules.left_count + 1) * sizeof(Lefts))
    search.columns = <Slot *>zeroed(cells, length * symbols * sizeof(Slot))
    search.junctions = <Junction *>zeroed(cells, (length + 1) * (search.rules.left_count + 1) * sizeof(Junction))
    if search.rank or search.log_threshold > -INFINITY:
        search.spans = <Span *>zeroed(cells, length * length * sizeof(Span))
    if cells.overflowed:
        return
    mark_useful(search)
    for position in range(cells.length):
        open_junctions(search, position, lefts)
        seed(search, position)
    select_uses(search, lefts)
    run(search, exhaustive)
    if not cells.overflowed:
        copy_to_chart(search)


cdef class Searcher:
    """Searches charts for one grammar. With no `estimates` it is plain Knuth."""

    cdef Search plan
    cdef Index index
    cdef list kept

    def __init__(self, Index index not None, int root, estimates, coarse_symbols=None, originals=None, threshold=0, rank=0):
        cdef Search *plan = &self.plan
        cdef const Rules *rules = &index.rules
        if not 0 <= root < rules.symbols:
            raise IndexError(root)
        self.index, self.kept = index, []
        plan.rules, plan.root, plan.rank, plan.log_threshold = rules, root, rank, log(threshold)
        if estimates is not None:
            if len(estimates) != rules.symbols:
                raise ValueError("each symbol needs an estimate")
            plan.estimates = <float *>self.keep(array("f", estimates))
        plan.coarse_symbols = self.symbol_map(coarse_symbols) if plan.estimates else NULL
        plan.originals = self.symbol_map(originals)
        self.list_uses()

    cdef int *symbol_map(self, symbols) except? NULL:
        if symbols is None:
            return NULL
        symbols = array("i", symbols)
        if len(symbols) != self.plan.rules.symbols or not all_within(symbols, 0, len(symbols)):
            raise ValueError("each symbol must be mapped to a symbol")
        return <int *>self.keep(symbols)

    cdef int list_uses(self) except -1:
        cdef const Rules *rules = self.plan.rules
        cdef int rule, parent, lift, at, count = 0
        room = (rules.count + rules.lift_starts[rules.symbols]) * sizeof(Use)
        unsorted, children = bytearray(room), zeros("i", 0)
        cdef Use *found = <Use *>address(unsorted)
        for parent in range(rules.symbols):
            for lift in range(rules.lift_starts[parent], rules.lift_starts[parent + 1]):
                found[len(children)] = Use(0, parent, rules.left_count, rules.lifts[lift].weight)
                children.append(rules.lifts[lift].child)
        for rule in range(rules.count):
            at = rules.left_count if rules.lefts[rule] == ABSENT else rules.left_places[rules.lefts[rule]]
            if rules.lefts[rule] != ABSENT or (rules.kinds[rules.parents[rule]] == CHOICE and rules.rights[rule] != ABSENT):
                found[len(children)] = Use(0, rules.parents[rule], at, rules.logs[rule])
                children.append(rules.rights[rule])
        starts, order = group(children, 0, rules.symbols)
        cdef Use *uses = <Use *>self.keep(bytearray(room))
        for at in order:
            uses[count] = found[at]
            count += 1
        self.plan.use_starts, self.plan.all_uses = <int *>self.keep(starts), uses
        return 0

    cdef void *keep(self, numbers) except? NULL:
        self.kept.append(numbers)
        return address(numbers)

    def fill(self, Chart chart not None, tags, bint exhaustive, Chart outside=None):
        """Search until the root is found, or for all. Give the number of labelled items taken.

        With `outside`, an item is left out unless its coarse symbol has an outside weight there.
        """
        if chart.index.rules.symbols != self.plan.rules.symbols:
            raise ValueError("the chart belongs to another grammar")
        cdef Search search = self.plan
        if outside is not None:
            outside.score(search.root, 0, len(tags))  # refuses a chart that is too short or has no weights
            if not search.coarse_symbols or outside is chart or outside.cells.symbols != search.rules.symbols:
                raise ValueError("outside weights need coarse_symbols, and a chart of their own with as many symbols")
            search.outside = &outside.cells
        # Each rule, span and split queues an item at most once, and lists are at least a quarter full.
        most = 4 * sizeof(Item) * (search.rules.count + search.rules.symbols) * (<object>len(tags) + 2) ** 3
        chart.reset(tags, sizeof(float), min(most + BUCKETS * BLOCK, chart.limit))
        search.cells, search.limit = &chart.cells, chart.limit
        chart.cells.overflowed |= len(tags) >= 0xFFFF
        search.agenda.buckets = <Items *>calloc(BUCKETS, sizeof(Items))
        if not search.agenda.buckets:
            raise MemoryError
        with nogil:
            fill(&search, exhaustive)
        free(search.agenda.buckets)
        free(search.agenda.late.entries)
        return search.taken
