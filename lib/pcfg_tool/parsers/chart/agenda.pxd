# The priority queue of deductive search: a bucket queue (Dial 1969) that keeps the exact order.
#
# A heap of millions misses the cache at every level. So items wait unsorted in buckets of nearly
# equal priority, and a bucket is sorted when its turn comes. Only the items that arrive after that
# go through a heap. Priorities are log weights, at most 0.

from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from pcfg_tool.parsers.chart.heap cimport Entry, Heap, pop, push
from pcfg_tool.parsers.chart.item_lists cimport Item, Items, Pool, append, grow, release

cdef enum:
    BUCKETS = 4096  # the last takes all that lies further down
    FEW = 16  # so many items are not worth a radix sort

cdef struct Agenda:
    Pool *pool
    Items *buckets  # zeroed
    int opened, last  # the bucket whose turn it is, and the last that was ever filled
    Items sorted  # the opened bucket's items, best first
    uint32_t next  # the first of them that is not yet taken
    Heap late


cdef inline uint32_t rank_of(float priority) noexcept nogil:
    """A float's bits without its sign, which rise as the priority falls."""
    cdef uint32_t bits
    memcpy(&bits, &priority, sizeof(bits))
    return bits & <uint32_t>0x7FFFFFFF


cdef inline int bucket_of(float priority) noexcept nogil:
    """Buckets are 1/16 wide at first, and widen as floats do."""
    return min((rank_of(priority - <float>32) - rank_of(32)) >> 14, <uint32_t>BUCKETS - 1)


cdef inline void add(Agenda *agenda, Item item) noexcept nogil:
    cdef int bucket = bucket_of(item.weight)
    if bucket > agenda.opened:
        append(agenda.pool, agenda.buckets + bucket, item)
        agenda.last = max(agenda.last, bucket)
    elif not push(&agenda.late, Entry(item.weight, item.symbol, <uint32_t>item.start << 16 | item.end)):
        agenda.pool.cells.overflowed = True


cdef inline bint take(Agenda *agenda, Item *item) noexcept nogil:
    """The best item, without its column if it came late. False if the next bucket must be opened."""
    cdef bint has_sorted = agenda.next < agenda.sorted.count
    cdef Entry entry
    if agenda.late.size and not (
        has_sorted and agenda.sorted.items[agenda.next].weight >= agenda.late.entries[0].priority
    ):
        entry = pop(&agenda.late)
        item[0] = Item(entry.priority, 0, entry.order, entry.payload >> 16, entry.payload & 0xFFFF)
        return True
    if has_sorted:
        item[0] = agenda.sorted.items[agenda.next]
        agenda.next += 1
    return has_sorted


cdef inline Items *open_bucket(Agenda *agenda) noexcept nogil:
    """The next bucket, to be thinned out and then given to `sort`. NULL if the agenda is empty."""
    while agenda.opened < agenda.last:
        agenda.opened += 1
        if agenda.buckets[agenda.opened].count:
            return agenda.buckets + agenda.opened
    return NULL


cdef inline void sort(Agenda *agenda, Items *bucket) noexcept nogil:
    """A radix sort, on the few bits in which the priorities of one bucket differ."""
    cdef uint32_t differing = 0, shift = 0
    cdef Item item
    release(agenda.pool, &agenda.sorted)
    agenda.next = 0
    if bucket.count <= FEW:
        for item in bucket.items[:bucket.count]:
            add(agenda, item)
    elif grow(agenda.pool, &agenda.sorted, bucket.room):
        for item in bucket.items[:bucket.count]:
            differing |= rank_of(item.weight) ^ rank_of(bucket.items[0].weight)
        agenda.sorted.count = bucket.count
        while True:
            sort_by_byte(bucket, agenda.sorted.items, shift)
            shift, differing = shift + 8, differing >> 8
            if not differing:
                break
            bucket[0], agenda.sorted = agenda.sorted, bucket[0]
    release(agenda.pool, bucket)


cdef inline void sort_by_byte(const Items *source, Item *target, int shift) noexcept nogil:
    cdef uint32_t places[256]
    cdef uint32_t byte, total = 0
    cdef Item item
    memset(places, 0, sizeof(places))
    for item in source.items[:source.count]:
        places[rank_of(item.weight) >> shift & 255] += 1
    for byte in range(256):
        places[byte], total = total, total + places[byte]
    for item in source.items[:source.count]:
        byte = rank_of(item.weight) >> shift & 255
        target[places[byte]] = item
        places[byte] += 1
