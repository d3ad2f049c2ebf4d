"""Events and their estimates, for the search."""

cimport cython
from libc.stdint cimport uint64_t

from pcfg_tool.parsers.hashing cimport Table

cdef enum:
    FIELDS = 10
    MOST_CONTEXTS = 8

cdef struct Event:  # as in model.py
    int parent, tag, word, head, side, previous, distance, label, its_tag, its_word

cdef struct Estimate:  # the probability is `seen` + `rest` times that with no context at all
    float seen, rest


@cython.final
cdef class Estimator:
    cdef Table table
    cdef int depth
    cdef bint novel
    cdef float discount, diversity
    cdef uint64_t contexts[MOST_CONTEXTS][FIELDS]
    cdef uint64_t outcome[FIELDS]
    cdef uint64_t everything[FIELDS]

    cdef bint add(self, const Event* event, float times) noexcept nogil
    cdef Estimate estimate(self, const Event* event) noexcept nogil


cdef inline uint64_t key_of(const Event* event, const uint64_t* factors) noexcept nogil:
    """Hash the fields whose factors are not 0."""
    cdef uint64_t key = 0
    cdef int field
    for field in range(FIELDS):
        key += factors[field] * <uint64_t>((<const int*>event)[field] + 3)
    return key
