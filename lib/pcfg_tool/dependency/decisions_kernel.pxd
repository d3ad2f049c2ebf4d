cimport cython

from pcfg_tool.dependency.phrases_kernel cimport Phrases, answer

cdef enum:
    IDLE_ANSWERS = 2048

cdef struct Entry:
    int question, slot, argument, answer
    int others[2]  # 0 where there is none

cdef struct Rule:
    int root  # its first entry, or 0
    int question  # the first that it asks
    char is_idle[IDLE_ANSWERS]  # the answers to that after which it does nothing, and says no


@cython.final
cdef class Decisions:
    cdef Phrases tree
    cdef list rules, probes
    cdef Entry *entries
    cdef Entry *trace
    cdef int *slots
    cdef Rule *remembered
    cdef int entry_count, entry_room, trace_count, trace_room
    cdef int slot_count, slot_room
    cdef long long run
    cdef bint has_new_head

    cdef int replay(self, int rule, int node) except -1
    cdef int prepare(self) except -1
    cdef inline int slot_of(self, int node) noexcept
    cdef int learn(self, int rule, int node) except -1
    cdef int note(self, int question, int slot, int argument, int answer) except -1
    cdef int keep(self, int rule) except -1
    cdef object probe(self, int slot)


cdef inline int apply(Decisions decisions, int rule, int node) except -1:
    """Apply a rule, and say whether its result is true."""
    cdef Rule *known = decisions.remembered + rule
    cdef unsigned int first = answer(decisions.tree, node, known.question, 0)
    return 0 if first < IDLE_ANSWERS and known.is_idle[first] else decisions.replay(rule, node)
