# vectorised
"""Forward sums, from left to right over a chart of inside sums. For each rule `A -> B C`,

    forward(C, j) += weight * forward(A, i) * inside(B, i, j), summed over the starts i
    forward(B, j) += weight * forward(A, j) * total(C)

A symbol's forward sum is the weight of all contexts in which it begins after j words. Steps close
the second line over left recursion. Sums are divided by the weight of the j words as a prefix, so a
tag's forward sum is its chance of coming next.

Forward sums lie by position and then symbol. For the first line, each start also keeps those of the
parents of each left child's rules side by side, in lanes.
"""

from libc.math cimport INFINITY, M_LN2, exp, log
from libc.string cimport memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, Cells, Chart, Index, LogSum, Rules, Step, Sum, Tag, allocate, packed_steps, place, slots_from,
)
from pcfg_tool.parsers.chart.semiring cimport add_row, clear_row, from_weight, plus, times

from array import array

from pcfg_tool.grammar.arrays_kernel import zeros

cdef extern from "<fenv.h>" nogil:
    int FE_OVERFLOW, FE_UNDERFLOW
    int feclearexcept(int flags)
    int fetestexcept(int flags)

cdef struct Work:
    const Rules *rules
    int root
    const Step *steps
    int step_count
    const double *totals  # by symbol: the weight of all its trees
    const double *lexical  # by symbol: the weight of all its words
    const Cells *inside
    Cells *cells  # memory for all that follows
    void **forward  # by position
    void **parents  # by start, then place among the left children; NULL until they are needed
    double *shifts  # by position: the logarithm of the chart's scale, over the prefix's weight
    void *factors  # by start: the difference of two shifts, as a sum
    void *lanes  # scratch, one for each rule


cdef inline double log_of(Sum value) noexcept nogil:
    return log(value) if Sum is double else value


cdef inline int blocks_of(size_t count, Sum none) noexcept nogil:
    return count * sizeof(Sum) // BLOCK + 1


cdef inline void *take(Cells *cells, size_t size) noexcept nogil:
    return place(cells, allocate(cells, size // BLOCK + 1))


cdef inline Sum *take_sums(Cells *cells, size_t count, Sum none) noexcept nogil:
    cdef Sum *sums = <Sum *>take(cells, count * sizeof(Sum))
    clear_row(sums, 0 if cells.overflowed else blocks_of(count, none))
    return sums


cdef inline Sum inside(const Cells *cells, int symbol, int start, int end, Sum none) noexcept nogil:
    cdef const char *row = place(cells, slots_from(cells, start)[symbol])
    if cells.holds_log_sums:
        return (<const LogSum *>row)[cells.length - end]
    return from_weight((<const double *>row)[cells.length - end], none)


cdef int read_words(Work *work, double *logs, Sum none) noexcept nogil:
    """Two log probabilities for each word. Return how many of the words can follow."""
    cdef Cells *cells = work.cells
    cdef int at
    cdef Sum word, tags
    cdef Sum *forward
    cdef Tag tag
    work.shifts[0] = 0
    for at in range(cells.length):
        work.forward[at] = forward = take_sums(cells, work.rules.symbols, none)
        if at and not cells.overflowed:
            go_on(work, at, none)
        if cells.overflowed:
            return 0
        if not at:
            forward[work.root] = from_weight(1, none)
        predict(work, forward, none)
        word = tags = none
        for tag in cells.tags[cells.tag_starts[at]:cells.tag_starts[at + 1]]:
            word = plus(word, times(forward[tag.symbol], from_weight(tag.weight, none)))
            tags = plus(tags, times(forward[tag.symbol], <Sum>work.lexical[tag.symbol]))
        if word == none:
            return at
        logs[2 * at], logs[2 * at + 1] = log_of(word), log_of(tags)
        work.shifts[at + 1] = work.shifts[at] + work.inside.exponents[at] * M_LN2 - logs[2 * at]
    return cells.length


cdef void go_on(Work *work, int end, Sum none) noexcept nogil:
    """The first line: right children may begin where their left siblings end."""
    cdef const Rules *rules = work.rules
    cdef Sum *forward = <Sum *>work.forward[end]
    cdef Sum *factors = <Sum *>work.factors
    cdef Sum *lanes = <Sum *>work.lanes
    cdef Sum *parents
    cdef Sum found
    cdef int left, start, first, count, lane, right
    cdef bint ends_here
    for start in range(end):
        factors[start] = work.shifts[end] - work.shifts[start]
        if Sum is double:
            factors[start] = exp(factors[start])
    for left in rules.early[:rules.early_count]:
        first, ends_here = rules.left_starts[left + 1], False
        count = rules.left_starts[left + 2] - first
        for start in range(end if count else 0):
            found = inside(work.inside, left, start, end, none)
            if found == none or (<Sum *>work.forward[start])[left] == none:
                continue
            parents = parents_of(work, left, start, none)
            if work.cells.overflowed:
                return
            if not ends_here:
                clear_row(lanes, blocks_of(count, none))
            add_row(lanes, parents, times(found, factors[start]), blocks_of(count, none))
            ends_here = True
        for lane in range(count if ends_here else 0):
            right = rules.rights[first + lane]
            forward[right] = plus(forward[right], times(lanes[lane], from_weight(rules.weights[first + lane], none)))


cdef inline Sum *parents_of(Work *work, int left, int start, Sum none) noexcept nogil:
    cdef const Rules *rules = work.rules
    cdef void **kept = work.parents + <size_t>start * rules.left_count + rules.left_places[left]
    cdef int lane, first = rules.left_starts[left + 1], count = rules.left_starts[left + 2] - first
    if not kept[0]:
        kept[0] = take_sums(work.cells, count, none)
        for lane in range(0 if work.cells.overflowed else count):
            (<Sum *>kept[0])[lane] = (<Sum *>work.forward[start])[rules.parents[first + lane]]
    return <Sum *>kept[0]


cdef void predict(Work *work, Sum *forward, Sum none) noexcept nogil:
    """The second line. Choices, which are numbered last, come first, and the early symbols last."""
    cdef const Rules *rules = work.rules
    cdef int symbol, rule, child
    cdef Sum weight
    cdef Step step
    for symbol in range(rules.symbols - 1, -1, -1):
        if forward[symbol] == none or rules.is_early[symbol]:
            continue
        for rule in rules.by_parent[rules.parent_starts[symbol]:rules.parent_starts[symbol + 1]]:
            child, weight = rules.rights[rule], times(forward[symbol], from_weight(rules.weights[rule], none))
            if rules.lefts[rule] != ABSENT:
                child, weight = rules.lefts[rule], times(weight, <Sum>work.totals[child])
            if child != ABSENT:
                forward[child] = plus(forward[child], weight)
    for step in work.steps[:work.step_count]:
        forward[step.target] = plus(forward[step.target], times(forward[step.source], <Sum>step.weight))


cdef class Forward:
    """For one grammar. With `in_logs`, all its weights are logarithms. Threads may share it."""

    cdef Work plan
    cdef Index index
    cdef tuple kept
    cdef bint in_logs

    def __init__(self, Index index not None, int root, bint in_logs, list steps not None, totals, lexical):
        named = [root, *[symbol for step in steps for symbol in step[:2]]]
        if not (0 <= min(named) <= max(named) < index.rules.symbols == len(totals) == len(lexical)):
            raise ValueError("the steps and weights belong to another grammar")
        self.index, self.in_logs = index, in_logs
        self.kept = packed_steps(steps), array("d", totals), array("d", lexical)
        self.plan.rules, self.plan.root = &index.rules, root
        self.plan.steps, self.plan.step_count = <Step *>address(self.kept[0]), len(steps)
        self.plan.totals, self.plan.lexical = <double *>address(self.kept[1]), <double *>address(self.kept[2])

    def log_probabilities(self, Chart filled not None, Chart scratch not None, tags):
        """For each word, while they can follow: its own, and that of its tags.

        None if doubles will not do, as a sum left their range, here or in filling the chart.
        """
        cdef Work work = self.plan
        cdef Cells *cells = &scratch.cells
        cdef size_t length = len(tags), size = sizeof(LogSum) if self.in_logs else sizeof(double)
        if filled is scratch or not (filled.index is scratch.index is self.index):
            raise ValueError("expected two charts of this grammar")
        if filled.cells.overflowed or filled.cells.score_size < <int>sizeof(double) or filled.cells.length != <int>length:
            raise ValueError("the chart holds no sums for these words")
        if filled.cells.holds_log_sums and not self.in_logs:
            return None
        cdef size_t pointers = length * work.rules.left_count * sizeof(void *)
        cdef size_t for_a_word = (work.rules.symbols + work.rules.count) * size + (work.rules.left_count + 8) * BLOCK
        scratch.reset(tags, size, (length + 1) * for_a_word + pointers, False)
        work.inside, work.cells = &filled.cells, cells
        work.forward, work.parents = <void **>take(cells, length * sizeof(void *)), <void **>take(cells, pointers)
        work.shifts, work.factors = <double *>take(cells, (length + 1) * sizeof(double)), take(cells, length * size)
        work.lanes = take(cells, work.rules.count * size)
        if cells.overflowed:
            return []
        found = zeros("d", 2 * length)
        cdef double *logs = <double *>address(found)
        cdef int count
        with nogil:
            memset(work.parents, 0, pointers)
            feclearexcept(FE_OVERFLOW | FE_UNDERFLOW)
            if self.in_logs:
                count = read_words(&work, logs, <LogSum>-INFINITY)
            else:
                count = read_words(&work, logs, <double>0)
        if not self.in_logs and fetestexcept(FE_OVERFLOW | FE_UNDERFLOW):
            return None
        return list(zip(found[:2 * count:2], found[1::2]))
