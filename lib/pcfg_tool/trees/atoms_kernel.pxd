# Tables by label, word or rule, with no Python object for a key. Every text that is passed in
# must have flat_kernel's PADDING after it.
#
# Atoms is a hash table with linear probing that is at most half full. A Slot has a text's first
# twelve bytes, which for most is all of it; the whole texts lie end to end in `texts`. Where a
# table outgrows the cache, make several Keys first: each asks for its slot's memory ahead.

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from pcfg_tool.trees.flat_kernel cimport FlatTree, Node

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void *address) noexcept

cdef enum:
    IN_SLOT = 12

cdef struct Slot:  # half a cache line
    uint64_t head
    uint32_t neck  # the four bytes after the head's eight
    uint32_t start  # in `texts`; 0 in a free slot
    int64_t value  # the caller's own, and 0 at first
    int size
    int number  # from 0, in the order of adding

cdef struct Key:
    const char *text
    uint64_t head
    uint32_t neck, code
    int size


@cython.final
cdef class Atoms:
    cdef void *memory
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


cdef inline Key key_of(Atoms atoms, const char *text, int size) noexcept:
    cdef uint64_t head = first_bytes(text, size), neck = first_bytes(text + 8, max(size - 8, 0))
    cdef uint64_t code = head * 0x9E3779B97F4A7C15ULL + neck * 0xC2B2AE3D27D4EB4FULL
    cdef int at = 16
    while at < size:
        code = ((code ^ code >> 32) + first_bytes(text + at, size - at)) * 0x9E3779B97F4A7C15ULL
        at += 8
    code = (code ^ code >> 32) * 0x9E3779B97F4A7C15ULL >> 32
    prefetch(atoms.slots + (code & (atoms.room - 1)))
    return Key(text, head, <uint32_t>neck, <uint32_t>code, size)


cdef inline Slot *probe(Atoms atoms, const Key *key) noexcept:
    """A key's slot, or the free one where it belongs."""
    cdef size_t at = key.code
    cdef Slot *slot
    while True:
        slot = atoms.slots + (at & (atoms.room - 1))
        if not slot.start or (
            not ((slot.head ^ key.head) | (slot.neck ^ key.neck) | (slot.size ^ key.size))
            and (key.size <= IN_SLOT or memcmp(atoms.texts + slot.start, key.text, key.size) == 0)
        ):
            return slot
        at += 1


cdef inline Slot *slot_of_key(Atoms atoms, const Key *key) except NULL:
    """A key's slot, which is added if need be. It may move when the next is added."""
    cdef Slot *slot = probe(atoms, key)
    return slot if slot.start else atoms.add(key.text, key.size)


cdef inline Slot *find(Atoms atoms, const char *text, int size) noexcept:
    """A text's slot, or the free one where it belongs."""
    cdef Key key = key_of(atoms, text, size)
    return probe(atoms, &key)


cdef inline Slot *slot_of(Atoms atoms, const char *text, int size) except NULL:
    """A text's slot, which is added if need be. It may move when the next is added."""
    cdef Key key = key_of(atoms, text, size)
    return slot_of_key(atoms, &key)
