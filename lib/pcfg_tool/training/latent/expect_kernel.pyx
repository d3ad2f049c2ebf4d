# vectorised
"""The E-step: inside and outside sums over the fixed training trees, a batch at a time.

Sums are shared out among threads by tree and counting by parent symbol or rule, so every count is
added up in the order of the treebank, whatever the number of threads.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport uint32_t, uint64_t

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.latent.blocks cimport Block, Child, block_inside, block_outside, row_start
from pcfg_tool.simd.lanes cimport (
    LANES, above, flush_denormals, lanes, load, lowest_bit, padded, plus_scaled, restore_denormals,
    scaled, store, times, total, zeros,
)

cdef enum:
    NONE = -1
    CHUNK = 0xFFFF  # the bits of one vector's substates

cdef struct Node:  # children come before their parent
    int symbol, left, right
    int source  # a phrase's rule, or a tag's entry in the lexicon


@cython.final
cdef class Expectation:
    """A grammar's weights laid over the training trees, and the counts that they lead to."""

    cdef object arrays
    cdef const Node* nodes
    cdef const int* sizes  # [symbol]
    cdef const uint32_t* places  # [node]: where its rule's lines start, or a tag's row
    cdef const uint64_t* masks  # [line]
    cdef const uint32_t* starts
    cdef const float* weights
    cdef float* counts
    cdef uint64_t* active  # [node]: the substates that had some posterior last time
    cdef const uint64_t* offsets  # [node]: where its vectors would lie if all were kept
    cdef float* vectors
    cdef const float* noise
    cdef float one
    cdef public uint64_t batch_offset
    cdef public float threshold

    def __cinit__(self, trees, grammar, vectors, noise):
        self.arrays = trees, grammar, vectors, noise
        nodes, sizes, places, active, offsets = trees
        masks, starts, weights, counts = grammar
        self.nodes, self.sizes = <Node*>address(nodes), <int*>address(sizes)
        self.places, self.masks = <uint32_t*>address(places), <uint64_t*>address(masks)
        self.starts, self.weights = <uint32_t*>address(starts), <float*>address(weights)
        self.counts, self.active = <float*>address(counts), <uint64_t*>address(active)
        self.offsets, self.vectors = <uint64_t*>address(offsets), <float*>address(vectors)
        self.noise, self.one = <float*>address(noise), 1

    cdef inline float* inside(self, int node) noexcept nogil:
        """Find a node's inside weights; its outside weights follow them."""
        return self.vectors + (self.offsets[node] - self.batch_offset)

    cdef inline int width(self, int node) noexcept nogil:
        """Count the lanes of a node's vectors."""
        return (self.offsets[node + 1] - self.offsets[node]) // 2

    cdef inline Child child(self, int node, float* ignored) noexcept nogil:
        """Describe a child for the block sums."""
        if node == NONE:
            return Child(&self.one, ignored, 1)
        return Child(self.inside(node), self.inside(node) + self.width(node), self.active[node])

    cdef inline Block block(self, int node) noexcept nogil:
        """Find the block of a phrase's rule."""
        cdef uint32_t line = self.places[node]
        return Block(self.masks + line, self.starts + line, self.width(node))

    cdef inline lanes dropout(self, int node, int lane) noexcept nogil:
        """Draw the factors that a node's substates get in this pass."""
        return load(self.noise + (<uint64_t>node * 0x9E3779B97F4A7C15ULL >> 48) + lane)

    cdef inline float go_up(self, int number) noexcept nogil:
        """Set a node's inside weights, scaled to sum to 1, and return what they summed to."""
        cdef Node node = self.nodes[number]
        cdef float* inside = self.inside(number)
        cdef int i, width = self.width(number)
        cdef float mass = 0
        cdef lanes part
        for i in range(0, width, 16):
            if not self.active[number] >> i & CHUNK:
                part = zeros()
            elif node.right == NONE:
                part = load(self.weights + self.places[number] + i)
            else:
                part = block_inside(
                    self.weights + i, self.block(number), self.child(node.left, NULL),
                    self.child(node.right, NULL),
                )
            part = times(part, self.dropout(number, i))
            store(inside + i, part)
            store(inside + width + i, zeros())
            mass += total(part)
        if not mass > 1e-30:  # pruning has cut the tree here, so both pieces go on by themselves
            for i in range(self.sizes[node.symbol]):
                inside[i] = 1
            return 0
        for i in range(0, width, 16):
            store(inside + i, scaled(load(inside + i), 1 / mass))
        return mass

    cdef inline void go_down(self, int number, float mass) noexcept nogil:
        """Pass a node's outside weights on to its children, and narrow its active substates."""
        cdef Node node = self.nodes[number]
        cdef float* inside = self.inside(number)
        cdef int i, width = self.width(number)
        cdef float ignored = 0, posterior = 0
        cdef uint64_t likely = 0
        cdef lanes outside, noise
        for i in range(0, width, 16):
            posterior += total(times(load(inside + width + i), load(inside + i)))
        if not posterior > 0:  # a root
            for i in range(self.sizes[node.symbol]):
                inside[width + i] = self.active[number] >> i & 1
        for i in range(0, width, 16):
            if not self.active[number] >> i & CHUNK:
                continue
            outside, noise = load(inside + width + i), self.dropout(number, i)
            likely |= above(times(outside, load(inside + i)), self.threshold) << i
            likely |= (CHUNK ^ above(noise, 0.5)) << i  # one that was dropped gets another chance
            outside = scaled(times(outside, noise), 1 / mass if mass else 0)
            store(inside + width + i, outside)
            if node.right != NONE:
                block_outside(
                    self.weights + i, self.block(number), self.child(node.left, &ignored),
                    self.child(node.right, &ignored), outside,
                )
        self.active[number] &= likely

    def sum_trees(self, int first, int end, masses):
        """Work out the inside and outside weights of a run of whole trees."""
        cdef float* mass = <float*>address(masses)
        cdef int node, root = first
        cdef unsigned mode
        with nogil:
            mode = flush_denormals()
            while root < end:
                mass[root] = self.go_up(root)
                root += 1
                if self.nodes[root - 1].symbol == 0:
                    for node in reversed(range(first, root)):
                        self.go_down(node, mass[node])
                    first = root
            restore_denormals(mode)

    def count(self, int first, int end, int share, int shares):
        """Add one share of the summed nodes to the counts, which still lack their rows' weights."""
        cdef int number
        cdef unsigned mode
        with nogil:
            mode = flush_denormals()
            for number in range(first, end):
                if shares == 1 or self.nodes[number].source % shares == share:
                    self.count_node(number)
            restore_denormals(mode)

    cdef inline void count_node(self, int number) noexcept nogil:
        """Add a node's outside weights to the rows that it may have used."""
        cdef Node node = self.nodes[number]
        cdef int i, line, width = self.width(number)
        cdef Child left = self.child(node.left, NULL), right = self.child(node.right, NULL)
        cdef Block block = self.block(number)
        cdef uint64_t lines, rest
        cdef lanes outside, part
        cdef float* row
        for i in range(0, width, 16):
            if not self.active[number] >> i & CHUNK:
                continue
            outside = load(self.inside(number) + width + i)
            if node.right == NONE:
                row = self.counts + self.places[number] + i
                store(row, plus_scaled(load(row), outside, 1))
                continue
            lines = left.active
            while lines:
                line = lowest_bit(lines)
                lines &= lines - 1
                rest, part = block.masks[line] & right.active, scaled(outside, left.inside[line])
                while rest:
                    row = self.counts + row_start(block, line, rest) + i
                    store(row, plus_scaled(load(row), part, right.inside[lowest_bit(rest)]))
                    rest &= rest - 1

    def add_losses(self, int first, int end, shares, losses):
        """Add the log likelihood that the summed nodes would lose by merging each pair of twins.

        `shares` has each substate's share of its pair's count. Both arrays have 64 places a symbol.
        """
        cdef const float* share = <float*>address(shares)
        cdef double* loss = <double*>address(losses)
        cdef const float* inside
        cdef const float* outside
        cdef int number, symbol, i
        cdef double whole, before, after
        with nogil:
            for number in range(first, end):
                symbol, inside = self.nodes[number].symbol, self.inside(number)
                outside, whole = inside + self.width(number), 0
                for i in range(self.sizes[symbol]):
                    whole += <double>inside[i] * outside[i]
                if not whole > 0:
                    continue
                for i in range(0, self.sizes[symbol] - 1, 2):
                    before = <double>inside[i] * outside[i] + <double>inside[i + 1] * outside[i + 1]
                    after = (<double>outside[i] + outside[i + 1]) * (
                        share[64 * symbol + i] * inside[i]
                        + share[64 * symbol + i + 1] * inside[i + 1]
                    )
                    if before + after > 1e-4 * whole:
                        loss[64 * symbol + i] -= log(max(1 + (after - before) / whole, 1e-9))
