"""A table from 64-bit hashes to two numbers, with open addressing.

A hash stands for its key: two of a million keys share one in about one table of 30 million.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free

cdef struct Slot:
    uint64_t key  # 0 if it is empty
    float value, other

cdef struct Table:  # all zero when it is new
    Slot* slots
    size_t size, used  # the size is a power of two, and over a quarter of it is empty


cdef inline uint64_t scrambled(uint64_t key) noexcept nogil:
    """Let every bit of a number depend on all the others."""
    key = (key ^ key >> 31) * 0x9E3779B97F4A7C15ULL
    key = (key ^ key >> 29) * 0xBF58476D1CE4E5B9ULL
    return key ^ key >> 32


cdef inline Slot* slot_of(const Table* table, uint64_t key) noexcept nogil:
    """Find a key's slot, or the empty one that it would take. Room was made at least once."""
    cdef size_t at = scrambled(key) & (table.size - 1)
    while table.slots[at].key and table.slots[at].key != key:
        at = (at + 1) & (table.size - 1)
    return table.slots + at


cdef inline Slot* claim(Table* table, uint64_t key) noexcept nogil:
    """Find or add a key, for which room was made."""
    cdef Slot* slot = slot_of(table, key)
    table.used += not slot.key
    slot.key = key
    return slot


cdef inline bint make_room(Table* table, size_t more) noexcept nogil:
    """Let a table take more keys; False if memory ran out."""
    cdef Table grown = Table(NULL, table.size or 16, table.used)
    cdef size_t at
    while 4 * (table.used + more) >= 3 * grown.size:
        grown.size *= 2
    if grown.size == table.size:
        return True
    grown.slots = <Slot*>calloc(grown.size, sizeof(Slot))
    if not grown.slots:
        return False
    for at in range(table.size):
        if table.slots[at].key:
            slot_of(&grown, table.slots[at].key)[0] = table.slots[at]
    free(table.slots)
    table[0] = grown
    return True
