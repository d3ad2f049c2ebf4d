# Tables by label, word or rule, with no Python object for a key. Every text that is passed in
# must have flat_kernel's PADDING after it.
#
# Atoms is a hash table with linear probing that is at most half full. A Slot has a text's first
# eight bytes, which for most is all of it; the whole texts lie end to end in `texts`.

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from pcfg_tool.trees.flat_kernel cimport FlatTree, Node

cdef struct Slot:
    uint64_t head
    int64_t value  # the caller's own, and 0 at first
    size_t start  # in `texts`; 0 in a free slot
    int size
    int number  # from 0, in the order of adding


@cython.final
cdef class Atoms:
    cdef Slot *slots
    cdef size_t room, used, texts_room
    cdef char *texts
    cdef readonly int count

    cdef Slot *add(self, const char *text, int size) except NULL  # a text that is not there yet
    cdef int resize(self, size_t room) except -1


@cython.final
cdef class Renaming:
    cdef object rule
    cdef Atoms known
    cdef list results

    cdef int rename(self, FlatTree flat, Node *node) except -1


cdef inline uint64_t first_bytes(const char *text, int size) noexcept:
    cdef uint64_t word
    memcpy(&word, text, 8)
    return word & (((<uint64_t>1 << (8 * size & 63)) - 1) | -<uint64_t>(size >= 8))


cdef inline Slot *find(Atoms atoms, const char *text, int size) noexcept:
    """A text's slot, or the free one where it belongs."""
    cdef uint64_t head = first_bytes(text, size), code = head * 0x9E3779B97F4A7C15ULL
    cdef int at = 8
    cdef Slot *slot
    while at < size:
        code = ((code ^ code >> 32) + first_bytes(text + at, size - at)) * 0x9E3779B97F4A7C15ULL
        at += 8
    code = (code ^ code >> 32) * 0x9E3779B97F4A7C15ULL >> 32
    while True:
        slot = atoms.slots + (code & (atoms.room - 1))
        if not slot.start or (
            slot.head == head
            and slot.size == size
            and (size <= 8 or memcmp(atoms.texts + slot.start, text, size) == 0)
        ):
            return slot
        code += 1


cdef inline Slot *slot_of(Atoms atoms, const char *text, int size) except NULL:
    """A text's slot, which is added if need be. It may move when the next is added."""
    cdef Slot *slot = find(atoms, text, size)
    return slot if slot.start else atoms.add(text, size)
