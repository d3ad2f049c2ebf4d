# vectorised
"""The E-step: inside and outside sums over the fixed training trees, one tree at a time.

For a node with the rule A -> B C, and substates a, b and c:

    inside[a]       = sum over b, c of weight[b, c, a] * inside[b] * inside[c]
    outside[b]      = sum over a, c of weight[b, c, a] * outside[a] * inside[c], and so for c
    sum[b, c, a]   += outside[a] * inside[b] * inside[c]     (times the weight: the expected count)

`table` has the symbols' rows end to end, one for each word, or each rule and pair b, c in use. A
row is its weights by a and then its sums, each padded to whole vectors. Fetching rows takes most of
the time, so those that a tree's active substates select are first listed and asked for.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t, uintptr_t

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.simd.lanes cimport (
    LANES, above, count_bits, flush_denormals, lanes, load, lowest_bit, padded, plus_scaled,
    restore_denormals, scaled, store, times, total, zeros,
)
from pcfg_tool.training.latent.checked cimport items

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* place)

cdef enum:
    NONE = -1
    MOST_SUBSTATES = 64
    NOISE_BITS = 11

NOISES = (1 << NOISE_BITS) + MOST_SUBSTATES  # how many dropout factors a pass needs

cdef struct Rule:
    int parent, left, right  # a unary rule has no left child

cdef struct Line:  # a rule's rows for one left substate
    uint64_t rights
    uint64_t start

cdef struct Node:  # children come before their parent, and a tree ends with the symbol 0
    int symbol, left, right
    int source  # a phrase's rule, or a word's row among its tag's

cdef struct Use:  # a row that a node may use
    uint32_t row
    uint16_t left, right

cdef struct Visit:  # a node of the tree at hand
    float* inside
    float* outside
    const float* noise
    Visit* left
    Visit* right  # NULL at a word
    Use* uses
    uint64_t active
    int use_count, size, width
    float scale  # what the inside weights were multiplied by, to sum to 1


cdef inline uint64_t all_of(int size) noexcept nogil:
    """Set a bit for each of so many substates."""
    return ~(<uint64_t>0) >> (MOST_SUBSTATES - size)


cdef inline int next_vector(uint64_t* substates) noexcept nogil:
    """Take the first vector that holds any of the substates from them; return its first lane."""
    cdef int lane = lowest_bit(substates[0]) & -LANES
    substates[0] &= ~(all_of(LANES) << lane)
    return lane


cdef inline lanes rows_up(Visit node, const float* table) noexcept nogil:
    """Sum one vector of a phrase's rows, each times its children's inside weights."""
    cdef const float* lefts = node.left.inside
    cdef const float* rights = node.right.inside
    cdef lanes inside = zeros()
    cdef Use use
    for use in node.uses[:node.use_count]:
        prefetch(table + use.row + node.width)
        inside = plus_scaled(inside, load(table + use.row), lefts[use.left] * rights[use.right])
    return inside


cdef inline void rows_down(Visit node, float* table, lanes outside) noexcept nogil:
    """Pass one vector of a phrase's outside weights on to its children and its rows' sums."""
    cdef Visit left = node.left[0], right = node.right[0]
    cdef float* sums = table + node.width
    cdef float through, on_left, on_right
    cdef Use use
    for use in node.uses[:node.use_count]:
        on_left, on_right = left.inside[use.left], right.inside[use.right]
        through = total(times(load(table + use.row), outside))
        left.outside[use.left] += through * on_right
        right.outside[use.right] += through * on_left
        store(sums + use.row, plus_scaled(load(sums + use.row), outside, on_left * on_right))


cdef inline void go_up(Visit* node, const float* table) noexcept nogil:
    """Set a node's inside weights, and clear its outside weights."""
    cdef uint64_t rest = node.active
    cdef float mass = 0
    cdef lanes part
    cdef int i
    while rest:
        i = next_vector(&rest)
        if node.right == NULL:
            part = load(table + node.uses.row + i)
        else:
            part = rows_up(node[0], table + i)
        part = times(part, load(node.noise + i))
        store(node.inside + i, part)
        store(node.outside + i, zeros())
        mass += total(part)
    if not mass > 1e-30:  # pruning has cut the tree here, so both pieces go on by themselves
        for i in range(node.size):
            node.inside[i] = 1
        node.scale = 0
        return
    node.scale, rest = 1 / mass, node.active
    while rest:
        i = next_vector(&rest)
        store(node.inside + i, scaled(load(node.inside + i), node.scale))


cdef inline uint64_t likelier_than(const Visit* node, float posterior) noexcept nogil:
    """Find the substates with more than this posterior."""
    cdef uint64_t found = 0, rest = node.active
    cdef int i
    while rest:
        i = next_vector(&rest)
        found |= above(times(load(node.outside + i), load(node.inside + i)), posterior) << i
    return found


cdef inline uint64_t go_down(Visit* node, float* table, float faint) noexcept nogil:
    """Add to the children's outside weights and the rows' sums; return what stays active."""
    cdef uint64_t likely = likelier_than(node, faint), rest = node.active
    cdef lanes outside, noise
    cdef float* sums
    cdef int i
    if not likely and not likelier_than(node, 0):  # a root, or the top of a piece
        for i in range(node.size):
            node.outside[i] = node.active >> i & 1
        likely = likelier_than(node, faint)
    while rest:
        i = next_vector(&rest)
        noise = load(node.noise + i)
        likely |= (all_of(LANES) ^ above(noise, 0.5)) << i  # a dropped one gets another chance
        outside = scaled(times(load(node.outside + i), noise), node.scale)
        if node.right == NULL:
            sums = table + node.uses.row + node.width + i
            store(sums, plus_scaled(load(sums), outside, 1))
        else:
            rows_down(node[0], table + i, outside)
    return node.active & likely


cdef inline void add_losses(const Visit* node, const float* shares, double* losses) noexcept nogil:
    """Add the log likelihood that the tree would lose by merging each pair of twins at a node."""
    cdef const float* inside = node.inside
    cdef const float* outside = node.outside
    cdef uint64_t firsts = (node.active | node.active >> 1) & 0x5555555555555555ULL, rest = firsts
    cdef double whole = 0, before, after
    cdef int i
    while rest:
        i, rest = lowest_bit(rest), rest & (rest - 1)
        whole += <double>inside[i] * outside[i] + <double>inside[i + 1] * outside[i + 1]
    rest = firsts & all_of(node.size) >> 1 if whole > 0 and node.scale else 0
    while rest:
        i, rest = lowest_bit(rest), rest & (rest - 1)
        before = <double>inside[i] * outside[i] + <double>inside[i + 1] * outside[i + 1]
        after = (<double>outside[i] + outside[i + 1]) * (
            shares[i] * inside[i] + shares[i + 1] * inside[i + 1]
        )
        if before + after > 1e-4 * whole:
            losses[i] -= log(max(1 + (after - before) / whole, 1e-9))


@cython.final
cdef class Expectation:
    """A grammar's rows, to be laid over the training trees a shard at a time."""

    cdef list arrays, visit_arrays
    cdef object shard  # the nodes that were checked last
    cdef const Rule* rules
    cdef const Node* nodes
    cdef uint64_t* active  # [node]: the substates that had some posterior in every pass so far
    cdef const int* sizes  # [symbol]
    cdef const int64_t* bounds  # [symbol]: where its rows start in the table
    cdef float* table
    cdef Line* lines
    cdef int64_t* first_lines  # [rule]
    cdef int64_t* row_counts  # [rule]
    cdef int node_count, symbol_count, rule_count
    cdef Visit* visits  # these three have room for the largest tree
    cdef Use* uses
    cdef float* vectors
    cdef Visit absent  # stands in for a unary rule's left child
    cdef float one, ignored

    def __cinit__(self, rules, masks, sizes, bounds, table):
        self.arrays = [rules, sizes, bounds, table]
        self.symbol_count, self.rule_count = len(sizes), len(rules)
        self.sizes = <int*>items(sizes, "int32", len(sizes))
        self.bounds = <int64_t*>items(bounds, "int64", len(sizes) + 1)
        self.table = <float*>items(table, "float32", self.bounds[self.symbol_count])
        if not 1 <= sizes.min() <= sizes.max() <= MOST_SUBSTATES:
            raise ValueError(f"a symbol has from 1 to {MOST_SUBSTATES} substates")
        if self.bounds[0] or (bounds[1:] < bounds[:len(sizes)]).any() or len(table) >> 32:
            raise ValueError("the symbols' rows do not lie end to end in a table of under 16 GB")
        self.rules = <Rule*>items(rules, "int32", 3 * len(rules))
        self.index_rows(self.rules, self.rule_count, masks)
        self.one = 1
        self.absent.inside, self.absent.outside, self.absent.active = &self.one, &self.ignored, 1

    cdef void* room(self, size_t size, list owner) except NULL:
        """Take zeroed memory, on a cache line's edge, for as long as `owner` lives."""
        memory = bytearray(size + 64)
        owner.append(memory)
        return <void*>((<uintptr_t>address(memory) + 63) // 64 * 64)

    cdef inline bint is_symbol(self, int number) noexcept:
        """Whether a number names a symbol."""
        return 0 <= number < self.symbol_count

    cdef index_rows(self, const Rule* rules, int rule_count, masks):
        """Find where each line's rows start. `masks` has each line's right substates."""
        cdef int64_t line = 0, line_count = len(masks), rows
        cdef const uint64_t* rights = <uint64_t*>items(masks, "uint64", line_count)
        cdef int64_t* ends = <int64_t*>self.room(self.symbol_count * sizeof(int64_t), self.arrays)
        cdef Rule rule
        cdef int number, _
        self.lines = <Line*>self.room(line_count * sizeof(Line), self.arrays)
        self.first_lines = <int64_t*>self.room(rule_count * sizeof(int64_t), self.arrays)
        self.row_counts = <int64_t*>self.room(rule_count * sizeof(int64_t), self.arrays)
        for number in range(self.symbol_count):
            ends[number] = self.bounds[number]
        for number in range(rule_count):
            rule, self.first_lines[number] = rules[number], line
            if not (
                self.is_symbol(rule.parent)
                and self.is_symbol(rule.right)
                and (rule.left == NONE or self.is_symbol(rule.left))
            ):
                raise ValueError(f"rule {number} names no symbol")
            for _ in range(1 if rule.left == NONE else self.sizes[rule.left]):
                if line == line_count or rights[line] & ~all_of(self.sizes[rule.right]):
                    raise ValueError(f"rule {number}'s masks do not fit its children's substates")
                self.lines[line] = Line(rights[line], ends[rule.parent])
                rows = count_bits(rights[line])
                self.row_counts[number] += rows
                ends[rule.parent] += rows * 2 * padded(self.sizes[rule.parent])
                line += 1
            if ends[rule.parent] > self.bounds[rule.parent + 1]:
                raise ValueError(f"rule {number} has more rows than the table")

    cdef bint is_sound(self, int number, int first, const Rule* rules, int rule_count) noexcept:
        """Whether a node of the tree that starts at `first` fits the grammar."""
        cdef Node node = self.nodes[number]
        if not self.is_symbol(node.symbol) or node.source < 0:
            return False
        if node.right == NONE:
            return self.word_row(node.symbol, node.source + 1LL) <= self.bounds[node.symbol + 1]
        if node.source >= rule_count or not first <= node.right < number:
            return False
        if node.left != NONE and not first <= node.left < number:
            return False
        cdef Rule rule = rules[node.source]
        return (
            rule.parent == node.symbol
            and rule.left == (NONE if node.left == NONE else self.nodes[node.left].symbol)
            and rule.right == self.nodes[node.right].symbol
        )

    cdef fit_trees(self, const Rule* rules, int rule_count):
        """Check the trees, and make room for the largest."""
        cdef int number, first = 0, most_nodes = 0
        cdef int64_t uses = 0, most_uses = 0
        for number in range(self.node_count):
            if not self.is_sound(number, first, rules, rule_count):
                raise ValueError(f"node {number} does not fit its tree or the grammar")
            node = self.nodes[number]
            uses += 1 if node.right == NONE else self.row_counts[node.source]
            if node.symbol == 0:
                most_nodes, most_uses = max(most_nodes, number + 1 - first), max(most_uses, uses)
                first, uses = number + 1, 0
        if first != self.node_count:
            raise ValueError("the last tree has no root")
        owner = self.visit_arrays = []
        self.visits = <Visit*>self.room(most_nodes * sizeof(Visit), owner)
        self.uses = <Use*>self.room(most_uses * sizeof(Use), owner)
        self.vectors = <float*>self.room(most_nodes * sizeof(float) * 2 * MOST_SUBSTATES, owner)

    cdef inline int64_t word_row(self, int tag, int64_t word) noexcept nogil:
        """Find a word's row in the table."""
        return self.bounds[tag] + word * 2 * padded(self.sizes[tag])

    cdef inline Use* list_uses(self, const Visit* node, int rule, Use* use) noexcept nogil:
        """List the rule's rows whose two substates are active; return the list's end."""
        cdef const Line* lines = self.lines + self.first_lines[rule]
        cdef uint64_t lefts = node.left.active, rights = node.right.active, rest
        cdef const float* first_vector = self.table + (lowest_bit(node.active) & -LANES)
        cdef uint32_t row, stride = 2 * node.width
        cdef Line line
        cdef int left
        while lefts:
            left, lefts = lowest_bit(lefts), lefts & (lefts - 1)
            line = lines[left]
            rest = line.rights & rights
            while rest:
                row = line.start + stride * count_bits(line.rights & (rest - 1) & ~rest)
                prefetch(first_vector + row)
                use[0] = Use(row, left, lowest_bit(rest))
                use, rest = use + 1, rest & (rest - 1)
        return use

    cdef inline int lay_out(self, int first, const float* noise) noexcept nogil:
        """Prepare a visit to each node of the tree that starts at `first`; return their number."""
        cdef float* vector = self.vectors
        cdef Use* use = self.uses
        cdef Visit* visit
        cdef Node node
        cdef int number = first
        for number in range(first, self.node_count):
            node, visit = self.nodes[number], self.visits + (number - first)
            visit.size = self.sizes[node.symbol]
            visit.active = self.active[number] & all_of(visit.size)
            visit.width = padded(visit.size)
            visit.inside, visit.outside = vector, vector + visit.width
            vector += 2 * visit.width
            visit.noise = noise + (<uint64_t>number * 0x9E3779B97F4A7C15ULL >> (64 - NOISE_BITS))
            visit.uses = use
            if node.right == NONE:
                visit.right, use.row = NULL, self.word_row(node.symbol, node.source)
                prefetch(self.table + use.row)
                prefetch(self.table + use.row + visit.width)
                use += 1
            else:
                visit.left = &self.absent if node.left == NONE else visit - (number - node.left)
                visit.right = visit - (number - node.right)
                if visit.active:
                    use = self.list_uses(visit, node.source, use)
            visit.use_count = use - visit.uses
            if node.symbol == 0:
                break
        return number + 1 - first

    cdef void sweep(
        self, const float* noise, float faint, const float* shares, double* losses
    ) noexcept nogil:
        """Go up and down every tree."""
        cdef unsigned mode = flush_denormals()
        cdef int i, count, place, first = 0
        while first < self.node_count:
            count = self.lay_out(first, noise)
            for i in range(count):
                go_up(self.visits + i, self.table)
            for i in reversed(range(count)):
                self.active[first + i] = go_down(self.visits + i, self.table, faint)
                if losses != NULL:
                    place = MOST_SUBSTATES * self.nodes[first + i].symbol
                    add_losses(self.visits + i, shares + place, losses + place)
            first += count
        restore_denormals(mode)

    def add_sums(self, nodes, active, noise, float faint, shares=None, losses=None):
        """Add some trees to the rows' sums, and give up substates with a posterior under `faint`.

        With `shares`, each substate's share of the count of it and its twin, also add to `losses`
        what merging the two would cost. Both have 64 places a symbol.
        """
        cdef const float* factors = <float*>items(noise, "float32", NOISES)
        cdef const float* share = NULL
        cdef double* loss = NULL
        self.active = <uint64_t*>items(active, "uint64", len(nodes))
        if nodes is not self.shard:
            self.shard, self.node_count = None, len(nodes)
            self.nodes = <Node*>items(nodes, "int32", 4 * len(nodes))
            self.fit_trees(self.rules, self.rule_count)
            self.shard = nodes
        if shares is not None:
            share = <float*>items(shares, "float32", MOST_SUBSTATES * self.symbol_count)
            loss = <double*>items(losses, "float64", MOST_SUBSTATES * self.symbol_count)
        with nogil:
            self.sweep(factors, faint, share, loss)
