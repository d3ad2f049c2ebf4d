# A priority queue. Of equal priorities the lowest `order` comes first, then the lowest `payload`.

from libc.stdint cimport uint32_t
from libc.stdlib cimport realloc

cdef struct Entry:
    double priority
    uint32_t order, payload

cdef struct Heap:
    Entry *entries
    size_t size, room


cdef inline bint make_room(void **items, size_t *room, size_t used, size_t item_size) noexcept nogil:
    """Grow an array so that it takes one more item; false if there is no memory."""
    if used < room[0]:
        return True
    cdef void *grown = realloc(items[0], (2 * used + 4) * item_size)
    if grown:
        items[0], room[0] = grown, 2 * used + 4
    return grown != NULL


cdef inline bint precedes(const Entry *one, const Entry *other) noexcept nogil:
    if one.priority != other.priority:
        return one.priority > other.priority
    return one.order < other.order or (one.order == other.order and one.payload < other.payload)


cdef inline void rise(Heap *heap, size_t hole, Entry entry) noexcept nogil:
    while hole and precedes(&entry, heap.entries + (hole - 1) // 2):
        heap.entries[hole] = heap.entries[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap.entries[hole] = entry


cdef inline bint push(Heap *heap, Entry entry) noexcept nogil:
    if not make_room(<void **>&heap.entries, &heap.room, heap.size, sizeof(Entry)):
        return False
    heap.size += 1
    rise(heap, heap.size - 1, entry)
    return True


cdef inline Entry pop(Heap *heap) noexcept nogil:
    cdef Entry first = heap.entries[0]
    cdef size_t hole = 0, child = 1
    heap.size -= 1
    while child < heap.size:
        child += precedes(heap.entries + child + 1, heap.entries + child)
        if child == heap.size:
            break
        heap.entries[hole] = heap.entries[child]
        hole, child = child, 2 * child + 1
    rise(heap, hole, heap.entries[heap.size])
    return first
