"""Tables by label, word or rule for kernels. atoms_kernel.pxd has their layout."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.limits cimport INT_MAX
from libc.string cimport memcpy

from pcfg_tool.trees.flat_kernel cimport PADDING, space, text_of

cdef enum:
    MOST_RENAMED = 1 << 16


@cython.final
cdef class Atoms:
    """Distinct texts, each with a number and a value."""

    def __cinit__(self):
        self.used = 1
        self.resize(256)

    def __dealloc__(self):
        PyMem_Free(self.memory)
        PyMem_Free(self.texts)

    def items(self):
        """Each text's bytes with its value, in the order of adding."""
        cdef list items = [None] * self.count
        cdef Slot slot
        for slot in self.slots[:self.room]:
            if slot.start:
                items[slot.number] = (self.texts + slot.start)[:slot.size], slot.value
        return items

    cdef Slot *add(self, const char *text, int size) except NULL:
        cdef void *memory = NULL
        if self.used + size + PADDING > self.texts_room:
            if self.used + size < INT_MAX:
                memory = PyMem_Realloc(self.texts, 2 * (self.used + size + PADDING))
            if not memory:
                raise MemoryError
            self.texts, self.texts_room = <char *>memory, 2 * (self.used + size + PADDING)
        if 2 * <size_t>self.count >= self.room:
            self.resize(2 * self.room)
        cdef Key key = key_of(self, text, size)
        cdef Slot *slot = probe(self, &key)
        memcpy(self.texts + self.used, text, size)
        slot[0] = Slot(key.head, key.neck, self.used, 0, size, self.count)
        self.used, self.count = self.used + size, self.count + 1
        return slot

    cdef int resize(self, size_t room) except -1:
        cdef Slot *old = self.slots
        cdef void *memory = PyMem_Calloc(room + 1, sizeof(Slot))
        cdef size_t at
        if not memory:
            raise MemoryError
        self.slots = <Slot *>((<size_t>memory + sizeof(Slot) - 1) // sizeof(Slot) * sizeof(Slot))
        self.memory, memory, self.room, room = memory, self.memory, room, self.room
        for at in range(room):
            if old[at].start:
                find(self, self.texts + old[at].start, old[at].size)[0] = old[at]
        PyMem_Free(memory)
        return 0


@cython.final
cdef class Renaming:
    """A rule in plain Python from one label or word to another, which is asked once for each."""

    def __cinit__(self, rule):
        self.rule, self.known, self.results = rule, Atoms(), []

    cdef int rename(self, FlatTree flat, Node *node) except -1:
        """Apply the rule to a node of a tree that is being made."""
        cdef Slot *slot = find(self.known, node.text, node.size)
        cdef bytes result
        cdef char *copy
        if not slot.start:
            result = self.rule(text_of(node.text, node.size)).encode("utf-8", "surrogatepass")
            if self.known.count >= MOST_RENAMED:  # as labels with lemmas in them never end
                self.known, self.results = Atoms(), []
            # A value is the size of a result that the text starts with, or else ~ its place.
            slot = slot_of(self.known, node.text, node.size)
            slot.value = len(result)
            if not node.text[:node.size].startswith(result):
                slot.value = ~len(self.results)
                self.results.append(result)
        if slot.value >= 0:
            node.size = slot.value
            return 0
        result = self.results[~slot.value]
        copy = space(flat, len(result))
        memcpy(copy, <const char *>result, len(result))
        node.text, node.size, flat.size = copy, len(result), flat.size + len(result)
        return 0
