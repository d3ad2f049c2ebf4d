# vectorised
"""The later passes: inside and outside sums over a forest, under a grammar with substates.

An item's inside weights are scaled by a power of two to sum to about 1, and its outside weights
so that the products of the two are its substates' posteriors.
"""

from libc.math cimport isfinite
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.span.blocks cimport Block, Child, block_inside, block_outside
from pcfg_tool.parsers.forest.forest_kernel cimport NONE, SKIP, WORD, Edge, Forest, Rule
from pcfg_tool.simd.lanes cimport (
    LANES, above, count_bits, flush_denormals, lanes, load, padded, plus_scaled,
    power_of, restore_denormals, scaled, store, times, total, two_to,
)

cdef enum:
    EMPTY = -1000000  # the power of an item that this grammar cannot build

cdef float FAINT = 1e-6  # a substate with less of its item's inside weight is left out
cdef float UNLIKELY = 1e-7  # and so is one with less posterior, on the way down

cdef struct State:  # an item's, in one pass
    float* inside
    float* outside
    uint64_t active
    int size, power
    float rescale  # what its inside weights were multiplied by; 0 while they are being summed

cdef struct Pass:
    const Rule* rules
    const int* first_lines  # [rule]
    const uint64_t* masks  # [line]
    const uint32_t* starts
    const uint16_t* weights
    const uint8_t* sizes  # [symbol]
    const uint8_t* lexicon
    const uint32_t* tag_starts  # [symbol]: where its entries start in the lexicon
    const int* entries  # [reading]
    const float* reading_weights
    State* states
    float one, ignored  # the inside and outside weight of a unary rule's missing child


cdef inline Child child(Pass* p, int item) noexcept nogil:
    """Describe an edge's child for the block sums."""
    if item == NONE:
        return Child(&p.one, &p.ignored, 1)
    return Child(p.states[item].inside, p.states[item].outside, p.states[item].active)


cdef inline Block block(const Pass* p, Edge edge) noexcept nogil:
    """Find the block of an edge's rule."""
    cdef int line = p.first_lines[edge.rule]
    return Block(p.masks + line, p.starts + line, p.states[edge.parent].size)


cdef inline int finish(State* state) noexcept nogil:
    """Scale an item's inside weights, once they are all summed; return their power."""
    cdef int i, shift
    cdef float mass = 0
    if state.rescale:
        return state.power
    for i in range(state.size, padded(state.size)):
        state.inside[i] = 0  # rows are not padded, so these lanes read into the next one
    for i in range(0, state.size, 16):
        mass += total(load(state.inside + i))
    shift = min(power_of(mass), 126)
    state.rescale = two_to(-shift)
    state.power = state.power + shift if 0 < mass and isfinite(mass) else EMPTY
    for i in range(0, state.size, 16):
        store(state.inside + i, scaled(load(state.inside + i), state.rescale))
        state.active |= above(load(state.inside + i), FAINT) << i
    return state.power


cdef inline int children_power(Pass* p, Edge edge) noexcept nogil:
    """Finish an edge's children, and return the power that their product leaves out."""
    if edge.rule == WORD:
        return 0
    cdef int left = 0 if edge.left == NONE else finish(p.states + edge.left)
    return left + finish(p.states + edge.right)


cdef void go_up(Pass* p, Edge edge) noexcept nogil:
    """Add an edge to its parent's inside weights."""
    cdef State* parent = p.states + edge.parent
    cdef int i, power = children_power(p, edge)
    cdef float older = 1, factor = 1
    cdef lanes term
    if power < EMPTY // 2:
        return
    if power > parent.power:
        older, parent.power = two_to(parent.power - power), power
    else:
        factor = two_to(power - parent.power)
    for i in range(0, parent.size, 16):
        if edge.rule == SKIP:
            term = load(p.states[edge.right].inside + i)
        else:
            term = block_inside(
                p.weights + i, block(p, edge), child(p, edge.left), child(p, edge.right)
            )
        term = plus_scaled(scaled(load(parent.inside + i), older), term, factor * edge.odds)
        store(parent.inside + i, term)


cdef void read_word(Pass* p, Edge edge, int tag) noexcept nogil:
    """Set a tag's inside weights from the lexicon."""
    cdef State* state = p.states + edge.parent
    cdef const uint8_t* row = p.lexicon + p.tag_starts[tag] + p.entries[edge.right] * state.size
    cdef float weight = p.reading_weights[edge.right]
    cdef int i
    state.power = 0
    for i in range(state.size):
        state.inside[i] = two_to((row[i] >> 4) - 10) * (16 + (row[i] & 15)) * weight


cdef float go_down(Pass* p, Edge edge) noexcept nogil:
    """Add an edge to its children's outside weights, and return its posterior."""
    cdef State* parent = p.states + edge.parent
    cdef State* below
    cdef float posterior = 0
    cdef float factor = two_to(min(children_power(p, edge) - parent.power, 100)) * edge.odds
    cdef lanes outside
    cdef int i
    if parent.power == EMPTY:
        return 0
    for i in range(0, parent.size, 16):
        outside = load(parent.outside + i)
        if not above(times(outside, load(parent.inside + i)), UNLIKELY):
            continue
        if edge.rule == WORD:
            posterior += total(times(outside, load(parent.inside + i)))
        elif edge.rule == SKIP:
            below = p.states + edge.right
            posterior += factor * total(times(outside, load(below.inside + i)))
            store(below.outside + i, plus_scaled(load(below.outside + i), outside, factor))
        else:
            posterior += block_outside(
                p.weights + i, block(p, edge), child(p, edge.left), child(p, edge.right),
                scaled(outside, factor),
            )
    return posterior


cdef bint sum_over(Pass* p, Forest forest, float* vectors) noexcept nogil:
    """Set every edge's posterior, unless the grammar has no tree in the forest."""
    cdef int i, size
    for i in range(forest.item_count):
        size = p.sizes[forest.items[i].symbol]
        p.states[i] = State(vectors, vectors + padded(size), 0, size, EMPTY, 0)
        vectors += 2 * padded(size)
    for i in reversed(range(forest.edge_count)):
        if forest.edges[i].rule == WORD:
            read_word(p, forest.edges[i], forest.items[forest.edges[i].parent].symbol)
        else:
            go_up(p, forest.edges[i])
    if finish(p.states) < EMPTY // 2:
        return False
    p.states.outside[0] = 1 / p.states.inside[0]
    for i in range(forest.edge_count):
        forest.edges[i].posterior = go_down(p, forest.edges[i])
    return True


cdef class Rescorer:
    """One grammar with substates, read in place from its arrays."""

    cdef Pass tables
    cdef object arrays

    def __cinit__(self, rules, grammar, tag_starts):
        """Index the blocks; raise ValueError if the arrays do not fit together."""
        self.arrays = rules, grammar, tag_starts
        cdef Pass* p = &self.tables
        cdef size_t count = len(rules) // 3, lines = len(grammar.masks) // 8, line = 0, start = 0
        cdef int* first_lines = <int*>malloc(count * sizeof(int) + 1)
        cdef uint32_t* starts = <uint32_t*>malloc(lines * sizeof(uint32_t) + 1)
        cdef uint64_t* masks = <uint64_t*>malloc(lines * sizeof(uint64_t) + 1)
        p.first_lines, p.starts, p.masks, p.one = first_lines, starts, masks, 1
        if not (first_lines and starts and masks):
            raise MemoryError
        memcpy(masks, address(grammar.masks), lines * sizeof(uint64_t))  # to align them
        p.rules, p.sizes = <Rule*>address(rules), <uint8_t*>address(grammar.sizes)
        p.weights = <uint16_t*>address(grammar.weights)
        p.lexicon = <uint8_t*>address(grammar.lexicon)
        p.tag_starts = <uint32_t*>address(tag_starts)
        cdef size_t number
        cdef Rule rule
        for number in range(count):
            rule, first_lines[number] = p.rules[number], line
            for _ in range(1 if rule.left == NONE else p.sizes[rule.left]):
                if line == lines or masks[line] >> (p.sizes[rule.right] - 1) >> 1:
                    raise ValueError("a rule has substates that its symbols lack")
                starts[line] = start
                start += count_bits(masks[line]) * p.sizes[rule.parent]
                line += 1
        if 2 * (start + LANES) != <size_t>len(grammar.weights) or start >> 32:
            raise ValueError("the weights do not match the rules")

    def __dealloc__(self):
        free(<void*>self.tables.first_lines)
        free(<void*>self.tables.starts)
        free(<void*>self.tables.masks)

    def rescore(self, Forest forest, evidence):
        """Give a forest this grammar's posteriors; False if it has no tree there."""
        cdef Pass p = self.tables
        p.entries = <int*>address(evidence.entries)
        p.reading_weights = <float*>address(evidence.weights)
        cdef size_t size = forest.item_count * sizeof(State), aligned
        cdef int i
        cdef unsigned mode
        cdef bint found = False
        with nogil:
            for i in range(forest.item_count):
                size += 2 * sizeof(float) * padded(p.sizes[forest.items[i].symbol])
            p.states = <State*>forest.borrow(size + 64)
            if p.states:
                mode = flush_denormals()
                aligned = (<size_t>(p.states + forest.item_count) + 63) & ~<size_t>63
                found = sum_over(&p, forest, <float*>aligned)
                restore_denormals(mode)
                forest.give_back(p.states, size + 64)
        if not p.states:
            raise MemoryError
        return found
