cimport cython

from pcfg_tool.dependency.phrases_kernel cimport Phrases

cdef struct Entry:
    int question, slot, argument, answer
    int others[2]  # 0 where there is none


@cython.final
cdef class Decisions:
    cdef Phrases tree
    cdef list rules, probes
    cdef Entry *entries
    cdef Entry *trace
    cdef int *slots
    cdef int *roots
    cdef int entry_count, entry_room, trace_count, trace_room
    cdef int slot_count, slot_room
    cdef long long run
    cdef bint has_new_head

    cdef int apply(self, int rule, int node) except -1
    cdef int prepare(self) except -1
    cdef inline int slot_of(self, int node) noexcept
    cdef int learn(self, int rule, int node) except -1
    cdef int note(self, int question, int slot, int argument, int answer) except -1
    cdef int keep(self, int rule) except -1
    cdef object probe(self, int slot)
