"""Interpolated back-off: the probability of one field of an event, given some of the others.

In a context that was seen C times with U distinct outcomes, c times with this one,

    P = (max(c - discount, 0) + (discount + diversity) U P') / (C + diversity U)

where P' is the estimate of the next wider context. `diversity` is Collins's (1999) and `discount`
is Kneser and Ney's (1995), as is `novel`: a wider context counts only the events that are new to
the narrower one. A table has C and U under a context's hash, and c under that plus the outcome's.
"""

cimport cython
from libc.stdlib cimport free

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.hashing cimport Slot, claim, make_room, scrambled, slot_of

cdef struct Row:
    Event event
    int times


@cython.final
cdef class Estimator:
    """Estimates the field `outcome`. A context lists the numbers of its fields."""

    def __cinit__(self, int outcome, list contexts, float discount, float diversity, bint novel):
        if not (
            len(contexts) <= MOST_CONTEXTS
            and all(contexts)
            and all([0 <= field < FIELDS for context in [[outcome], *contexts] for field in context])
            and 0 <= discount < 1
            and 0.01 <= diversity <= 1000
        ):
            raise ValueError("these are not the settings of a back-off")
        self.depth, self.discount, self.diversity = len(contexts), discount, diversity
        self.novel = novel
        self.outcome[outcome] = self.everything[outcome] = scrambled(outcome + 1) | 1
        cdef int level, field
        for level, context in enumerate(contexts):
            for field in context:
                self.contexts[level][field] = scrambled((level + 1) * FIELDS + field + 1) | 1
                self.everything[field] = scrambled((outcome + 100) * FIELDS + field) | 1
        if not make_room(&self.table, 1):
            raise MemoryError

    def __dealloc__(self):
        free(self.table.slots)

    def count(self, bytes rows not None):
        """Learn from rows of int32: an event, and how often it was seen."""
        if len(rows) % sizeof(Row):
            raise ValueError("a row is cut short")
        cdef const Row* row
        for row in (<const Row*>address(rows))[:len(rows) // sizeof(Row)]:
            if row.times < 1:
                raise ValueError("a count is below 1")
            if not self.add(&row.event, row.times):
                raise MemoryError

    def probability(self, fields, double base):
        """The estimate for an event, if that with no context at all is `base`."""
        cdef int event[FIELDS]
        event = fields
        cdef Estimate found = self.estimate(<Event*>event)
        return found.seen + found.rest * base

    cdef bint add(self, const Event* event, float times) noexcept nogil:
        """Count an event; False if memory ran out."""
        cdef uint64_t key, outcome = key_of(event, self.outcome)
        cdef Slot* context
        cdef Slot* pair
        cdef int level
        if not make_room(&self.table, 2 * self.depth):
            return False
        for level in range(self.depth):
            key = key_of(event, self.contexts[level])
            context, pair = claim(&self.table, key), claim(&self.table, key + outcome)
            context.value += times
            pair.value += times
            if pair.value == times:
                context.other += 1
            elif self.novel:
                break
            if self.novel:
                times = 1
        return True

    cdef Estimate estimate(self, const Event* event) noexcept nogil:
        """Mix the contexts, from the widest on."""
        cdef Estimate found = Estimate(0, 1)
        cdef uint64_t key, outcome = key_of(event, self.outcome)
        cdef const Slot* context
        cdef float own, share, total
        cdef int level
        for level in reversed(range(self.depth)):
            key = key_of(event, self.contexts[level])
            context = slot_of(&self.table, key)
            if context.other:
                own = max(slot_of(&self.table, key + outcome).value - self.discount, 0)
                total = context.value + self.diversity * context.other
                share = (self.discount + self.diversity) * context.other / total
                found = Estimate(own / total + share * found.seen, share * found.rest)
        return found
