"""The chart's memory, and the view of a grammar's tables that the kernels share.

    score(symbol, start, end) = arena[slots[start][symbol]][length - end]

The arena is one mapping, handed out in blocks of 64 bytes: first a row of "no tree", then the slots,
then a search's scratch memory and the rows. Lanes count from the sentence's end, so that an end has
the same lane in every row, and a row that starts later is a prefix of one that starts earlier.
"""

from posix.mman cimport MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE, mmap, munmap

from libc.string cimport memset

from pcfg_tool.grammar.arrays_kernel cimport address

from pcfg_tool.grammar.arrays_kernel import group, logarithms, zeros
from pcfg_tool.trees.sentences import escape

cdef extern from *:
    """
    #include <sys/mman.h>
    #ifndef MAP_NORESERVE
    #define MAP_NORESERVE 0
    #endif
    #ifdef MADV_HUGEPAGE
    #define prefer_huge_pages(start, size) madvise(start, size, MADV_HUGEPAGE)
    #else
    #define prefer_huge_pages(start, size) ((void)0)
    #endif
    """
    int MAP_NORESERVE
    void prefer_huge_pages(void *start, size_t size)


cdef class Index:
    """A grammar's tables, with what parsing derives from them, as C arrays."""

    def __init__(self, tables, dict empty not None, dict lifts not None):
        cdef Rules *rules = &self.rules
        cdef int symbol, parent, child, rule, used = 0
        self.tables, self.kept, self.labels = tables, [], [None] * len(tables.kinds)
        rules.symbols, rules.count = len(tables.kinds), len(tables.parents)
        rules.kinds = <unsigned char *>self.keep(tables.kinds)
        rules.parents = <int *>self.keep(tables.parents)
        rules.lefts = <int *>self.keep(tables.lefts)
        rules.rights = <int *>self.keep(tables.rights)
        rules.weights = <double *>self.keep(tables.weights)
        rules.left_starts = <int *>self.keep(tables.left_starts)
        rules.parent_starts = <int *>self.keep(tables.parent_starts)
        rules.by_parent = <int *>self.keep(tables.by_parent)
        right_starts, by_right = group(tables.rights, ABSENT, rules.symbols)
        rules.right_starts, rules.by_right = <int *>self.keep(right_starts) + 1, <int *>self.keep(by_right)
        rules.logs = <float *>self.keep(logarithms(tables.weights))

        cdef float *empty_weights = <float *>self.keep(zeros("f", rules.symbols))
        cdef int *lift_starts = <int *>self.keep(zeros("i", rules.symbols + 1))
        cdef Lift *lifted = <Lift *>self.keep(bytearray(len(lifts) * sizeof(Lift)))
        cdef unsigned char *is_early = <unsigned char *>self.keep(bytearray(rules.symbols))
        for (parent, child), weight in sorted(lifts.items()):
            lifted[used] = Lift(child, weight)
            used += 1
            lift_starts[parent + 1] += 1
            is_early[parent] = is_early[child] = True
        cdef int *left_places = <int *>self.keep(zeros("i", rules.symbols))
        cdef int *early_places = <int *>self.keep(zeros("i", rules.symbols))
        early = zeros("i", 0)
        for symbol in range(rules.symbols):
            empty_weights[symbol] = -INFINITY
            lift_starts[symbol + 1] += lift_starts[symbol]
            left_places[symbol] = early_places[symbol] = ABSENT
            if rules.left_starts[symbol + 1] < rules.left_starts[symbol + 2]:
                left_places[symbol], is_early[symbol] = rules.left_count, True
                rules.left_count += 1
            if is_early[symbol]:
                early_places[symbol] = len(early)
                early.append(symbol)
        cdef int *after_phrase = <int *>self.keep(zeros("i", rules.symbols))
        for symbol in range(rules.symbols):
            after_phrase[symbol] = ABSENT
        for rule in range(rules.left_starts[1], rules.count):
            parent = rules.parents[rule]
            if is_phrase(rules, rules.lefts[rule]):
                is_only = rules.parent_starts[parent + 1] - rules.parent_starts[parent] == 1
                after_phrase[parent] = rules.rights[rule] if is_only and rules.kinds[rules.rights[rule]] != CHOICE else SEVERAL
        rules.after_phrase = after_phrase
        for symbol, weight in empty.items():
            empty_weights[symbol] = weight
        rules.has_empty, rules.left_places, rules.early_places = bool(empty), left_places, early_places
        rules.empty, rules.lift_starts, rules.lifts = empty_weights, lift_starts, lifted
        rules.early_count, rules.early, rules.is_early = len(early), <int *>self.keep(early), is_early

    def between_early(self, list steps not None):
        """Unary steps, with places among the early symbols for their sources and targets."""
        places = {self.rules.early[at]: at for at in range(self.rules.early_count)}
        return [(places[source], places[target], weight) for source, target, weight in steps]

    cdef const void *keep(self, numbers) except? NULL:
        self.kept.append(numbers)
        return address(numbers)

    cpdef str label(self, int symbol):
        """A symbol's label as a tree spells it."""
        if not 0 <= symbol < self.rules.symbols:
            raise IndexError(symbol)
        if self.labels[symbol] is None:
            self.labels[symbol] = escape(self.tables.label(symbol))
        return self.labels[symbol]


cdef class Chart:
    """One sentence's scores, in at most `limit` bytes. Reuse it: fresh pages cost more than parsing."""

    def __init__(self, Index index not None, size_t limit):
        self.index, self.limit = index, min(limit, <size_t>BLOCK << 31)

    def __dealloc__(self):
        if self.cells.arena:
            munmap(self.cells.arena, self.mapped)

    @property
    def overflowed(self):
        """Whether the last search stopped at the limit."""
        return self.cells.overflowed

    def score(self, int symbol, int start, int end):
        """The best log weight that the last search found for a symbol over some words."""
        cdef Cells *cells = &self.cells
        if not (0 <= symbol < cells.symbols and 0 <= start < end <= cells.length):
            raise IndexError((symbol, start, end))
        if cells.overflowed or cells.score_size != sizeof(float):
            raise ValueError("the chart holds no best weights")
        return score(cells, symbol, start, end)

    def item_count(self):
        """How many labelled symbols over spans the last search found."""
        cdef Cells *cells = &self.cells
        cdef int start, symbol, lane
        cdef size_t count = 0
        cdef char *row
        for start in range(0 if cells.overflowed else cells.length):
            for symbol in range(cells.symbols):
                if slot_of(cells, symbol, start) and self.index.rules.kinds[symbol] == LABELLED:
                    row = place(cells, slot_of(cells, symbol, start))
                    for lane in range(cells.length - start):
                        if cells.score_size == sizeof(float):
                            count += (<float *>row)[lane] > -INFINITY
                        elif cells.holds_log_sums:
                            count += (<LogSum *>row)[lane] > -INFINITY
                        else:
                            count += (<double *>row)[lane] > 0
        return count

    cdef int reset(self, tags, int score_size, size_t extra, bint clears_slots=True) except -1:
        """Empty the chart for words with these tags. A search may `allocate` `extra` bytes too.

        One that clears each start's slots itself, as it gets there, finds them in the cache.
        """
        cdef Cells *cells = &self.cells
        cdef int start, lane, used = 0
        cells.length, cells.symbols = len(tags), self.index.rules.symbols
        cells.score_size, cells.marks, cells.originals = score_size, NULL, NULL
        cells.overflowed = cells.holds_log_sums = False

        tag_bytes = sum(map(len, tags)) * sizeof(Tag)
        self.tag_buffer = bytearray(tag_bytes + (cells.length + 1) * sizeof(int))
        cdef Tag *tag = <Tag *>address(self.tag_buffer)
        cdef int *tag_starts = <int *>(<char *>tag + <size_t>tag_bytes)
        for start in range(cells.length):
            for symbol, weight in tags[start]:
                if not 0 <= symbol < cells.symbols:
                    raise IndexError(symbol)
                tag[used] = Tag(symbol, weight)
                used += 1
            tag_starts[start + 1] = used
        cells.tags, cells.tag_starts = tag, tag_starts

        cdef size_t slot_blocks = <size_t>cells.length * cells.symbols * sizeof(Slot) // BLOCK + 1
        cdef size_t most = blocks_for(cells, 0) + slot_blocks + extra // BLOCK + 1
        for start in range(cells.length):
            most += <size_t>cells.symbols * blocks_for(cells, start)
        reserve(self, min(most * BLOCK, self.limit))
        cells.used, cells.room = 0, min(self.mapped, self.limit) // BLOCK
        allocate(cells, blocks_for(cells, 0))
        cells.slots = <Slot *>place(cells, allocate(cells, slot_blocks))
        if cells.overflowed:
            return 0
        memset(cells.arena, 0, (cells.used if clears_slots else blocks_for(cells, 0)) * BLOCK)
        if score_size == sizeof(float):
            for lane in range(blocks_for(cells, 0) * (BLOCK // 4)):
                (<float *>cells.arena)[lane] = -INFINITY
        return 0


cdef int reserve(Chart chart, size_t size) except -1:
    """Take address space for the worst case, so that rows never move. Untouched pages are free."""
    if size <= chart.mapped:
        return 0
    if chart.cells.arena:
        munmap(chart.cells.arena, chart.mapped)
    chart.cells.arena, chart.mapped = NULL, 0
    # A new mapping must be paged in anew, so leave room for longer sentences.
    size = max(min(size * max(4, 64 * 64 // (chart.cells.length * chart.cells.length + 64)), chart.limit), <size_t>4096)
    cdef void *pages = MAP_FAILED
    while size >= 4096:
        pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0)
        if pages != MAP_FAILED:
            chart.cells.arena, chart.mapped = <char *>pages, size
            prefer_huge_pages(pages, size)
            return 0
        size //= 2
    raise MemoryError


def add_to(totals, parts):
    """Add one array of doubles to another of its length, item by item."""
    if not totals.typecode == parts.typecode == "d" or len(totals) != len(parts):
        raise ValueError("expected two arrays of doubles, of one length")
    cdef double *total = <double *>address(totals)
    cdef const double *part = <double *>address(parts)
    cdef Py_ssize_t at
    for at in range(len(totals)):
        total[at] += part[at]
