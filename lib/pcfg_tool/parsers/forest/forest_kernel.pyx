"""A sentence's packed forest: the items and edges that pruning has left.

Item 0 is the root. An item's edges come before those of its children, so a pass forwards
runs top-down and a pass backwards runs bottom-up.
"""

from libc.math cimport INFINITY, logf
from libc.stdlib cimport calloc, free, realloc

# One grammar's veto must not silence the others in a product.
cdef float LEAST_POSTERIOR = 1e-12


cdef class Forest:
    """A forest that, with the passes over it, takes at most `budget` bytes."""

    def __cinit__(self, size_t budget):
        self.budget = budget

    def __dealloc__(self):
        free(self.items)
        free(self.edges)

    cdef bint spend(self, size_t size) noexcept nogil:
        """Take bytes from the budget, if it has them."""
        if size > self.budget:
            return False
        self.budget -= size
        return True

    cdef void* borrow(self, size_t size) noexcept nogil:
        """Allocate zeroed memory for a pass; NULL if there is too little."""
        return calloc(size + 1, 1) if self.spend(size) else NULL

    cdef void give_back(self, void* memory, size_t size) noexcept nogil:
        """Free what was borrowed."""
        if memory:
            free(memory)
            self.budget += size

    cdef bint reserve(self, int edges) noexcept nogil:
        """Make room for more edges, and for the two new items that each may bring."""
        cdef size_t room
        cdef void* grown
        if self.edge_count + edges > self.edge_room:
            room = 2 * <size_t>(self.edge_count + edges)
            if room >> 30 or not self.spend((room - self.edge_room) * sizeof(Edge)):
                return False
            grown = realloc(self.edges, room * sizeof(Edge))
            if not grown:
                return False
            self.edges, self.edge_room = <Edge*>grown, room
        if self.item_count + 2 * edges > self.item_room:
            room = 2 * <size_t>(self.item_count + 2 * edges)
            if room >> 30 or not self.spend((room - self.item_room) * sizeof(Item)):
                return False
            grown = realloc(self.items, room * sizeof(Item))
            if not grown:
                return False
            self.items, self.item_room = <Item*>grown, room
        return True

    cdef bint keep_above(self, float threshold) noexcept nogil:
        """Keep the likely edges that are part of a whole tree, unless that leaves no tree."""
        cdef int i, kept = 0, alive = 0
        cdef Edge edge
        for i in range(self.item_count):
            self.items[i].mark = 0
        for i in reversed(range(self.edge_count)):
            if usable(self.items, self.edges[i], threshold):
                self.items[self.edges[i].parent].mark = 1  # it derives its words
        if not self.items[0].mark:
            return False
        self.items[0].mark = 2  # and the root reaches it
        for i in range(self.edge_count):
            edge = self.edges[i]
            if self.items[edge.parent].mark == 2 and usable(self.items, edge, threshold):
                if edge.left != NONE:
                    self.items[edge.left].mark = 2
                if edge.rule != WORD:
                    self.items[edge.right].mark = 2
                self.edges[kept] = edge
                kept += 1
        self.edge_count = kept
        for i in range(self.item_count):  # a mark now becomes the item's new number
            if self.items[i].mark == 2:
                self.items[alive].symbol = self.items[i].symbol
                self.items[i].mark = alive
                alive += 1
        self.item_count = alive
        for i in range(kept):
            self.edges[i].parent = self.items[self.edges[i].parent].mark
            if self.edges[i].left != NONE:
                self.edges[i].left = self.items[self.edges[i].left].mark
            if self.edges[i].rule != WORD:
                self.edges[i].right = self.items[self.edges[i].right].mark
        return True

    def prune(self, float threshold):
        """Drop the edges whose posterior is below a threshold, unless that leaves no tree."""
        with nogil:
            self.keep_above(threshold)

    def vote(self, float share):
        """Add a share of each edge's log posterior to its score."""
        cdef int i
        cdef float posterior
        with nogil:
            for i in range(self.edge_count):
                posterior = self.edges[i].posterior
                self.edges[i].mean += share * posterior
                self.edges[i].score += share * logf(
                    min(posterior, 1) if posterior > LEAST_POSTERIOR else LEAST_POSTERIOR
                )

    def best(self):
        """Return the best tree's score and its edges' (rule, right), parents and left first."""
        cdef size_t size = self.item_count * sizeof(double)
        cdef double* scores = <double*>self.borrow(size)
        cdef double score
        cdef Edge edge
        cdef int i
        if not scores:
            raise MemoryError
        with nogil:
            for i in range(self.item_count):
                scores[i] = -INFINITY
            for i in reversed(range(self.edge_count)):
                edge = self.edges[i]
                score = edge.score
                if edge.left != NONE:
                    score += scores[edge.left]
                if edge.rule != WORD:
                    score += scores[edge.right]
                if score >= scores[edge.parent]:
                    scores[edge.parent] = score
                    self.items[edge.parent].mark = i
            score = scores[0]
            self.give_back(scores, size)
        steps, waiting = [], [0]
        while waiting:
            edge = self.edges[self.items[<int>waiting.pop()].mark]
            steps.append((edge.rule, edge.right))
            if edge.rule != WORD:
                waiting.append(edge.right)
            if edge.left != NONE:
                waiting.append(edge.left)
        return score, steps

    def listed(self):
        """Return every edge as (parent, left, right, rule, score)."""
        cdef Edge edge
        return [
            (edge.parent, edge.left, edge.right, edge.rule, edge.score)
            for edge in self.edges[:self.edge_count]
        ]


cdef inline bint usable(const Item* items, Edge edge, float threshold) noexcept nogil:
    """Tell whether an edge is likely enough and its children are marked."""
    return (
        edge.posterior >= threshold
        and (edge.left == NONE or items[edge.left].mark)
        and (edge.rule == WORD or items[edge.right].mark)
    )
