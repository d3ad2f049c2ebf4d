"""Read trees from a filled chart: the best, and then lazily the next (Huang and Chiang 2005).

The chart keeps no back-pointers. An item's edges are found again, for the few items that are read.

    derivation(item, n) = the n-th best of  rule * derivation(left, a) * derivation(right, b)
    count(item)         = sum over its edges of  count(left) * count(right)

Items are made on demand, in a dict by symbol and span. Each has an array of edges, (rule, split, a,
b), and a heap of those not yet taken. Taking one makes candidates of its neighbours, a + 1 and b + 1.
"""

cimport cython
from libc.math cimport INFINITY, fabs, log
from libc.stdint cimport uint64_t
from libc.stdlib cimport free

from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, CHOICE, LABELLED, Cells, Chart, Rules, is_marked, is_phrase, marks_from, score, slot_of,
)
from pcfg_tool.parsers.chart.heap cimport Entry, Heap, make_room, pop, push
from pcfg_tool.trees.tree_kernel cimport node

from pcfg_tool.trees.sentences import NO_WORDS

cdef enum:
    WORD = -1  # in place of a rule
    BATCH = 256

cdef struct Edge:
    int rule, split
    int left_rank, right_rank
    double weight  # of the whole, by the chart's scores

cdef struct Half:  # an edge of which the left child is there
    int rule, split
    float left, right


@cython.final
@cython.no_gc
cdef class Derivation:
    cdef Edge edge
    cdef double weight  # summed afresh in doubles
    cdef unsigned int size
    cdef tuple trees  # a hidden symbol gives its children to its parent


@cython.final
cdef class Item:
    """A symbol over a span, with its derivations so far and the candidates for the next."""

    cdef int symbol, start, end
    cdef Edge *edges
    cdef size_t edge_count, edge_room
    cdef Heap candidates
    cdef list derivations
    cdef Py_ssize_t extended  # how many derivations have had their neighbours made candidates
    cdef long visit
    cdef object tree_count

    def __dealloc__(self):
        free(self.edges)
        free(self.candidates.entries)

    cdef int add(self, Edge edge) except -1:
        if not make_room(<void **>&self.edges, &self.edge_room, self.edge_count, sizeof(Edge)):
            raise MemoryError
        self.edges[self.edge_count] = edge
        self.edge_count += 1
        return 0

    cdef int propose(self, size_t edge, unsigned int size) except -1:
        """Of equal weights the smallest tree comes first, so endless ties are met in turn."""
        if not push(&self.candidates, Entry(self.edges[edge].weight, size, edge)):
            raise MemoryError
        return 0


@cython.final
cdef class Forest:
    """The trees of `root` over all the words. It reads the chart for as long as it lives."""

    cdef Chart chart
    cdef const Cells *cells
    cdef const Rules *rules
    cdef list words
    cdef dict items
    cdef Item root
    cdef long visit, settled

    def __init__(self, Chart chart not None, words, int root):
        if chart.score(root, 0, len(words)) == -INFINITY or len(words) != chart.cells.length:
            raise ValueError("the chart holds no tree for these words")
        self.chart, self.cells, self.rules = chart, &chart.cells, &chart.index.rules
        self.words, self.items = list(words), {}
        self.root = self.item(root, 0, len(words))

    def nth(self, int rank):
        """The tree of a rank, from 0, with its log weight; None if there are fewer trees."""
        cdef Derivation found = self.derivation(self.root, rank)
        return None if found is None else (found.trees[0], found.weight)

    def count(self):
        """The number of trees: an int, or infinity."""
        total = self.count_trees(self.root)
        return INFINITY if total is None else total

    cdef inline float score(self, int symbol, int start, int end) noexcept:
        if start < end:
            return score(self.cells, symbol, start, end)
        return self.rules.empty[symbol] if self.rules.has_empty else -INFINITY

    cdef Item item(self, int symbol, int start, int end):
        if symbol == ABSENT:
            return None
        if start == end:
            start = end = 0
        key = (<long long>start * (self.cells.length + 1) + end) * self.rules.symbols + symbol
        cdef Item item = self.items.get(key)
        if item is None:
            item = self.items[key] = Item.__new__(Item)
            item.symbol, item.start, item.end, item.derivations = symbol, start, end, []
            self.find_edges(item)
        return item

    cdef inline Item left(self, Item item, Edge edge):
        return None if edge.rule == WORD else self.item(self.rules.lefts[edge.rule], item.start, edge.split)

    cdef inline Item right(self, Item item, Edge edge):
        return None if edge.rule == WORD else self.item(self.rules.rights[edge.rule], edge.split, item.end)

    cdef int find_edges(self, Item item) except -1:
        cdef const Rules *rules = self.rules
        cdef int index, rule, left, split, last, start = item.start, end = item.end, listed = 0
        cdef float weight
        cdef Half[BATCH] halves
        if end == start + 1:
            for index in range(self.cells.tag_starts[start], self.cells.tag_starts[end]):
                if self.cells.tags[index].symbol == item.symbol:
                    item.add(Edge(WORD, index, 0, 0, log(self.cells.tags[index].weight)))
        cdef int first = rules.parent_starts[item.symbol], count = rules.parent_starts[item.symbol + 1] - first
        if rules.kinds[item.symbol] == CHOICE and count and start < end:
            return self.find_options(item, rules.by_parent[first], rules.by_parent[first] + count)
        for rule in rules.by_parent[first:first + count]:
            left = rules.lefts[rule]
            if not (rules.has_empty or slot_of(self.cells, rules.rights[rule] if left == ABSENT else left, start)):
                continue
            last = start if left == ABSENT else end if is_phrase(rules, left) else min(start + 1, end)
            for split in range(start, last + 1):
                if listed == BATCH:
                    listed = self.add_whole(item, halves, listed)
                weight = 0 if left == ABSENT else self.score(left, start, split)
                halves[listed] = Half(rule, split, weight, 0)
                listed += weight > -INFINITY
        return self.add_whole(item, halves, listed)

    cdef int add_whole(self, Item item, Half *halves, int count) except -1:
        """Add the edges that have a right child too. Its scores lie far apart, so all are fetched first."""
        cdef Half *half
        cdef int right
        for half in halves[:count]:
            right = self.rules.rights[half.rule]
            if right != ABSENT:
                half.right = self.score(right, half.split, item.end)
            elif item.start < item.end:
                half.right = -INFINITY
        for half in halves[:count]:
            if half.right > -INFINITY:
                item.add(Edge(half.rule, half.split, 0, 0, <double>half.left + half.right + self.rules.logs[half.rule]))
        return 0

    cdef int find_options(self, Item item, int first, int end) except -1:
        """A choice's many rules lie side by side, and few have a row. They are sifted without a branch."""
        cdef const Cells *cells = self.cells
        cdef const int *rights = self.rules.rights
        cdef const uint64_t *marks = marks_from(cells, item.start) if cells.marks else NULL
        cdef int[BATCH] listed
        cdef float[BATCH] scores
        cdef int rule, right, index, count
        while first < end:
            count = 0
            for rule in range(first, min(first + BATCH, end)):
                right = cells.originals[rights[rule]] if cells.originals else rights[rule]
                listed[count] = rule
                count += not marks or is_marked(marks, right)
            for index in range(count):
                scores[index] = score(cells, rights[listed[index]], item.start, item.end)
            for index in range(count):
                if scores[index] > -INFINITY:
                    item.add(Edge(listed[index], item.start, 0, 0, <double>scores[index] + self.rules.logs[listed[index]]))
            first += BATCH
        return 0

    cdef Derivation derivation(self, Item item, int rank):
        cdef double tolerance = 1e-6
        cdef long settled
        while not item.derivations:
            self.visit += 1
            settled = self.settled
            if not self.settle(item, tolerance) and settled == self.settled:
                tolerance *= 10
                if tolerance > 1e9:
                    raise ValueError("an item in the chart has no derivation")
        while len(item.derivations) <= rank:
            self.extend(item)
            if not item.candidates.size:
                return None
            item.derivations.append(self.derive(item, item.edges[pop(&item.candidates).payload]))
        return item.derivations[rank]

    cdef bint settle(self, Item item, double tolerance) except -1:
        """Find an item's best derivation. A cycle of weight 1 ties with the way out of it, so among
        edges that tie within rounding, take the first that does not lead back to an open item."""
        if item is None or item.derivations:
            return True
        if item.visit == self.visit:
            return False
        item.visit = self.visit
        cdef size_t tried, index, best
        cdef double floor = -INFINITY
        for tried in range(item.edge_count):
            best = tried
            for index in range(tried + 1, item.edge_count):
                if item.edges[index].weight > item.edges[best].weight or (
                    item.edges[index].weight == item.edges[best].weight
                    and self.keeps_span(item, item.edges[best]) > self.keeps_span(item, item.edges[index])
                ):
                    best = index
            item.edges[tried], item.edges[best] = item.edges[best], item.edges[tried]
            if not tried:
                floor = item.edges[0].weight - tolerance * (1 + fabs(item.edges[0].weight))
            if item.edges[tried].weight < floor:
                break
            if self.settle(self.left(item, item.edges[tried]), tolerance) and self.settle(
                self.right(item, item.edges[tried]), tolerance
            ):
                item.edges[0], item.edges[tried] = item.edges[tried], item.edges[0]
                item.derivations.append(self.derive(item, item.edges[0]))
                self.settled += 1
                return True
        return False

    cdef inline bint keeps_span(self, Item item, Edge edge) noexcept:
        if edge.rule == WORD or self.rules.rights[edge.rule] == ABSENT:
            return False
        return edge.split == item.start or edge.split == item.end

    cdef int extend(self, Item item) except -1:
        """Make candidates of the last derivation's neighbours; the first time, of all other edges."""
        cdef size_t index
        if item.extended == len(item.derivations):
            return 0
        if not item.extended:
            for index in range(1, item.edge_count):
                item.propose(index, 0)
        item.extended = len(item.derivations)
        cdef Derivation last = item.derivations[item.extended - 1]
        cdef Edge edge = last.edge
        edge.right_rank += 1
        self.propose_neighbour(item, last, self.right(item, edge), edge.right_rank, edge)
        # Each pair of ranks is reached one way only: first along the left, then along the right.
        if last.edge.right_rank == 0:
            edge.left_rank, edge.right_rank = edge.left_rank + 1, 0
            self.propose_neighbour(item, last, self.left(item, edge), edge.left_rank, edge)
        return 0

    cdef int propose_neighbour(self, Item item, Derivation last, Item child, int rank, Edge edge) except -1:
        cdef Derivation new = None if child is None else self.derivation(child, rank)
        if new is None:
            return 0
        cdef Derivation old = child.derivations[rank - 1]
        edge.weight = last.weight - old.weight + new.weight
        item.add(edge)
        return item.propose(item.edge_count - 1, last.size - old.size + new.size)

    cdef Derivation derive(self, Item item, Edge edge):
        cdef Derivation part, whole = Derivation.__new__(Derivation)
        cdef Item left = self.left(item, edge), right = self.right(item, edge), child
        cdef int side
        whole.edge, whole.size, whole.trees = edge, 1, ()
        if edge.rule == WORD:
            whole.weight, whole.trees = edge.weight, (self.words[item.start],)
        else:
            whole.weight = log(self.rules.weights[edge.rule])
        for side in range(2):
            child = right if side else left
            if child is not None:
                part = self.derivation(child, edge.right_rank if side else edge.left_rank)
                whole.weight += part.weight
                whole.size += part.size
                whole.trees += part.trees
        if self.rules.kinds[item.symbol] == LABELLED:
            whole.trees = (node(self.chart.index.label(item.symbol), whole.trees or NO_WORDS),)
        return whole

    cdef object count_trees(self, Item item):
        """None for endless: every item here has a tree, so any cycle can be gone round at will."""
        if item is None:
            return 1
        if item.tree_count is not None:
            return item.tree_count or None
        item.tree_count = total = 0
        cdef size_t index
        cdef Edge edge
        for index in range(item.edge_count):
            edge = item.edges[index]
            if edge.left_rank or edge.right_rank:
                continue
            left = self.count_trees(self.left(item, edge))
            right = None if left is None else self.count_trees(self.right(item, edge))
            if right is None:
                return None
            total += left * right
        item.tree_count = total
        return total
