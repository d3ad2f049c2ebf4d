# The queue of deductive search. A heap of millions misses the cache at every level, so entries wait
# unsorted in buckets of nearly equal priority, and only the best bucket is made into a heap.

from libc.stdlib cimport free

from pcfg_tool.parsers.chart.heap cimport Entry, Heap, make_room, push

cdef enum:
    BUCKETS_PER_UNIT = 128
    BUCKETS = 8192  # what lies further down waits in one more

cdef struct Waiting:
    float priority
    unsigned int symbol, span

cdef struct Bucket:
    Waiting *entries
    size_t size, room

cdef struct Agenda:
    Heap best
    Bucket *buckets  # BUCKETS + 1, zeroed
    double top  # the priority at which bucket 0 begins
    int opened  # this bucket and those before it go straight to the heap
    size_t size


cdef inline int bucket_of(const Agenda *agenda, float priority) noexcept nogil:
    return <int>min((agenda.top - priority) * BUCKETS_PER_UNIT, <double>BUCKETS)


cdef inline bint is_for_later(const Agenda *agenda, float priority) noexcept nogil:
    return bucket_of(agenda, priority) > agenda.opened


cdef inline bint add(Agenda *agenda, Waiting entry) noexcept nogil:
    """False if there is no memory."""
    cdef int index = bucket_of(agenda, entry.priority)
    if index <= agenda.opened:
        return push(&agenda.best, Entry(entry.priority, entry.symbol, entry.span))
    cdef Bucket *bucket = agenda.buckets + index
    if not make_room(<void **>&bucket.entries, &bucket.room, bucket.size, sizeof(Waiting)):
        return False
    bucket.entries[bucket.size] = entry
    bucket.size += 1
    agenda.size += 1
    return True


cdef inline Bucket open_bucket(Agenda *agenda) noexcept nogil:
    """Once the heap is empty and others wait: entries to `add` again, and then to free."""
    cdef Waiting entry
    agenda.opened += 1
    while not agenda.buckets[agenda.opened].size:
        agenda.opened += 1
    cdef Bucket bucket = agenda.buckets[agenda.opened]
    agenda.buckets[agenda.opened] = Bucket(NULL, 0, 0)
    agenda.size -= bucket.size
    if agenda.opened == BUCKETS:
        agenda.top, agenda.opened = bucket.entries[0].priority, 0
        for entry in bucket.entries[:bucket.size]:
            agenda.top = max(agenda.top, entry.priority)
    return bucket


cdef inline void discard(Agenda *agenda) noexcept nogil:
    cdef int index
    for index in range(BUCKETS + 1 if agenda.buckets else 0):
        free(agenda.buckets[index].entries)
    free(agenda.buckets)
    free(agenda.best.entries)
