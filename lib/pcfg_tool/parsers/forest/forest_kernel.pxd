"""The layout of a forest, for the kernels that fill and rescore it."""

cdef enum:
    NONE = -1  # in place of a child
    SKIP = -1  # in place of a rule: the span has no unary rule
    WORD = -2  # in place of a rule: a tag over its word; `right` numbers the reading

cdef struct Rule:
    int parent, left, right

cdef struct Item:
    int symbol
    float posterior
    int mark  # scratch for whichever pass is running

cdef struct Edge:
    int parent, left, right, rule
    float odds  # the networks', for its parent over its span
    float posterior  # in the last pass
    float score, mean  # the means of its logarithm and of itself, over the passes that voted


cdef class Forest:
    cdef Item* items
    cdef Edge* edges
    cdef readonly int item_count, edge_count
    cdef int item_room, edge_room
    cdef size_t budget

    cdef bint spend(self, size_t size) noexcept nogil
    cdef void* borrow(self, size_t size) noexcept nogil
    cdef void give_back(self, void* memory, size_t size) noexcept nogil
    cdef bint reserve(self, int edges) noexcept nogil
    cdef bint keep_above(self, float threshold) noexcept nogil
