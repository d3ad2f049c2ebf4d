from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

cdef extern from *:
    void prefetch "__builtin_prefetch" (const void *address) nogil

cdef enum:
    ABSENT = -1
    SEVERAL = -2
    LABELLED = 0
    HELPER = 1
    CHOICE = 2
    BLOCK = 64  # rows are whole blocks of this many bytes, so vector code needs no remainder loop

cdef extern from *:
    """
    typedef double LogSum;
    """
    ctypedef long double LogSum  # a double, which Cython must take for a type of its own

# semiring.pxd says what each stands for.
ctypedef fused Score:
    float
    double
    LogSum

ctypedef fused Sum:
    double
    LogSum

ctypedef uint32_t Slot  # a row's place in the arena, in blocks

cdef struct Step:
    int source, target
    int skip  # the next step with another source
    double weight

cdef struct Lift:
    int child
    float weight

cdef struct Tag:
    int symbol
    double weight

cdef struct Rules:
    # grammar/tables.py describes these.
    int symbols, count
    const unsigned char *kinds
    const int *parents
    const int *lefts
    const int *rights
    const double *weights
    const int *left_starts
    const int *parent_starts
    const int *by_parent
    const int *right_starts
    const int *by_right  # as `by_parent`, and without the empty rules
    const float *logs
    # By symbol: the log weight of its best empty tree.
    const float *empty
    bint has_empty
    # By parent: the children that can cover the same words, by a unary rule or an empty sibling.
    const int *lift_starts
    const Lift *lifts
    # The left children and the symbols of lifts: those that CYK must finish span by span.
    int early_count
    const int *early
    const unsigned char *is_early
    const int *early_places  # by symbol; ABSENT for any other
    # By symbol: the right child of its only rule, if the left one is a phrase. ABSENT if it has no
    # such rule, and SEVERAL if it has other rules too.
    const int *after_phrase
    int left_count
    const int *left_places  # by symbol: its number among the left children; ABSENT for any other

cdef struct Cells:
    int length, symbols, score_size
    Slot *slots  # by start, then symbol; slot 0 is a row of "no tree" that all absent rows share
    uint64_t *marks  # NULL, or by start a bit for each symbol: where it is clear, the slot is not to be read
    const int *originals  # NULL, or by symbol the one whose rows serve for it
    char *arena
    size_t used, room  # in blocks
    bint overflowed, holds_log_sums
    const int *tag_starts  # by word
    const Tag *tags
    const int *exponents  # by word: in sums, its tags' weights count times 2 to the minus this


cdef class Index:
    cdef Rules rules
    cdef list kept
    cdef list labels
    cdef readonly object tables

    cdef const void *keep(self, numbers) except? NULL
    cpdef str label(self, int symbol)


cdef class Chart:
    cdef Cells cells
    cdef size_t mapped
    cdef object tag_buffer, kept
    cdef readonly Index index
    cdef readonly size_t limit

    cdef int reset(self, tags, int score_size, size_t extra, bint clears_slots=*) except -1


cdef inline bytearray packed_steps(list steps):
    """(source, target, weight) triples as an array of Step."""
    cdef bytearray packed = bytearray(len(steps) * sizeof(Step))
    cdef Step *step = <Step *><char *>packed
    cdef int at, skip = len(steps)
    for at in range(len(steps) - 1, -1, -1):
        source, target, weight = steps[at]
        # A step onto its own source changes what the next ones read.
        if at + 1 < len(steps) and (source != step[at + 1].source or source == target):
            skip = at + 1
        step[at] = Step(source, target, skip, weight)
    return packed


cdef inline int blocks_for(const Cells *cells, int start) noexcept nogil:
    """A row holds one symbol's scores from one start, with `length - end` as the lane."""
    return ((cells.length - start) * cells.score_size + BLOCK - 1) // BLOCK


cdef inline char *place(const Cells *cells, Slot slot) noexcept nogil:
    return cells.arena + <size_t>slot * BLOCK


cdef inline Slot *slots_from(const Cells *cells, int start) noexcept nogil:
    return cells.slots + <size_t>start * cells.symbols


cdef inline size_t mark_words(int symbols) noexcept nogil:
    return symbols // 64 + 1


cdef inline uint64_t *marks_from(const Cells *cells, int start) noexcept nogil:
    """They are far quicker to clear and to search than slots, which outgrow the cache."""
    return cells.marks + start * mark_words(cells.symbols)


cdef inline bint is_marked(const uint64_t *marks, size_t symbol) noexcept nogil:
    return marks[symbol >> 6] >> (symbol & 63) & 1


cdef inline void set_mark(uint64_t *marks, size_t symbol) noexcept nogil:
    marks[symbol >> 6] |= <uint64_t>1 << (symbol & 63)


cdef inline Slot slot_of(const Cells *cells, int symbol, int start) noexcept nogil:
    if cells.originals:
        symbol = cells.originals[symbol]
    if cells.marks and not is_marked(marks_from(cells, start), symbol):
        return 0
    return slots_from(cells, start)[symbol]


cdef inline Slot allocate(Cells *cells, size_t blocks) noexcept nogil:
    """Past the limit this sets `overflowed` and gives slot 0: a row's writes do no harm there."""
    if cells.used + blocks > cells.room:
        cells.overflowed = True
        return 0
    cells.used += blocks
    return cells.used - blocks


cdef inline void *take(Cells *cells, size_t size) noexcept nogil:
    """Scratch memory for a search, which must look at `overflowed` before it writes there."""
    return place(cells, allocate(cells, size // BLOCK + 1))


cdef inline Cells measuring(Chart chart, int length, int score_size) noexcept:
    """Cells with no memory. Whatever `take` is asked for there, it only adds to `used`."""
    cdef Cells cells = chart.cells
    cells.length, cells.symbols, cells.score_size = length, chart.index.rules.symbols, score_size
    cells.arena, cells.used, cells.room = <char *>&chart.cells, 0, <size_t>-1 // (2 * BLOCK)
    return cells


cdef inline bint foresee_overflow(Cells *cells, size_t before, int start) noexcept nogil:
    """Refuse as soon as the rows from `start` on show that the whole will not fit, and say if that is so.

    Short rows take more than their share, hence the margin.
    """
    cdef double done = cells.length - start + BLOCK // cells.score_size, whole = done + start
    if cells.length - start > 32 and (cells.used - before) * (whole / done) * (whole / done) > 1.5 * cells.room:
        cells.overflowed = True
    return cells.overflowed


cdef inline bint is_phrase(const Rules *rules, int symbol) noexcept nogil:
    """Whether a symbol has rules, and is not only a tag."""
    return rules.parent_starts[symbol] < rules.parent_starts[symbol + 1]


cdef inline float score(const Cells *cells, int symbol, int start, int end) noexcept nogil:
    """The best log weight of a symbol over at least one word; minus infinity for none."""
    return (<float *>place(cells, slot_of(cells, symbol, start)))[cells.length - end]


cdef inline float *writable_score(Cells *cells, int symbol, int start, int end) noexcept nogil:
    cdef Slot *slot = slots_from(cells, start) + symbol
    cdef int lane
    if not slot[0]:
        slot[0] = allocate(cells, blocks_for(cells, start))
        for lane in range(blocks_for(cells, start) * (BLOCK // 4)):
            (<float *>place(cells, slot[0]))[lane] = -INFINITY
    return <float *>place(cells, slot[0]) + cells.length - end
