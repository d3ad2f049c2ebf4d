"""Sets of a tree's nodes, and the steps from one set to another, each in one pass.

A tree's nodes and words are numbered parents first and from left to right, and a set has a byte
for each. Most axes link a node to at most one before it, such as its parent. A step along one is

    reached[node] = given[link] or (reached[link] and through[link])

for the nodes in order, and a step back is its mirror. Precedence goes by the gaps between words.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport uint64_t
from libc.string cimport memchr, memcpy, memset

from pcfg_tool.trees.flat_kernel cimport WORD, FlatTree
from pcfg_tool.trees.tree_kernel cimport Tree, Walk, is_node, utf8

from pcfg_tool.trees.brackets_kernel import parse_tree

cpdef enum Axis:
    SELF, CHILD, NTH_CHILD, ONLY_CHILD, HEAD, NTH_LEAF, NEXT_SISTER, NEXT_WORD, ANYWHERE

cdef enum:
    NONE = -1
    SLOT_BITS = 12

include "index.pxi"
include "filters.pxi"
include "shapes.pxi"


@cython.final
cdef class Verdicts:
    """What a function says of labels. Short ones are remembered here, and need no str.

    A label that starts with an ASCII character that is not among `initials` gets `otherwise`.
    """

    cdef object judge
    cdef uint64_t slots[1 << SLOT_BITS]  # twice a key, plus the verdict

    cdef char is_foregone[256]  # by a label's first byte
    cdef bint otherwise

    def __cinit__(self, judge, initials=None, otherwise=False):
        self.judge, self.otherwise = judge, otherwise
        for byte in range(128 * (initials is not None)):
            self.is_foregone[byte] = chr(byte) not in initials

    cdef inline int about(self, Node* node) except -1:
        cdef uint64_t* slot = self.slots + (node.key * 0x9E3779B97F4A7C15ULL >> 64 - SLOT_BITS)
        cdef bint passes
        if self.is_foregone[<unsigned char>node.label[0]]:
            return self.otherwise
        if node.key and slot[0] >> 1 == node.key:
            return slot[0] & 1
        passes = bool(self.judge(label_of(node)))
        slot[0] = 2 * node.key + passes
        return passes


@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class Nodes:
    """An immutable set of a tree's nodes, empty as made here. It iterates over their numbers, in order."""

    cdef Index index
    cdef char* has

    def __cinit__(self, Index index not None):
        self.index, self.has = index, <char*>allocate(index.size)
        memset(self.has, 0, index.size)

    def __dealloc__(self):
        PyMem_Free(self.has)

    def __bool__(self):
        return memchr(self.has, 1, self.index.size) != NULL

    def __len__(self):
        cdef int i, count = 0
        for i in range(self.index.size):
            count += self.has[i]
        return count

    def __iter__(self):
        cdef int i
        return iter([i for i in range(self.index.size) if self.has[i]])

    def __and__(self, Nodes other not None):
        cdef Nodes found = self.beside(other)
        cdef int i
        for i in range(self.index.size):
            found.has[i] = self.has[i] & other.has[i]
        return found

    def __or__(self, Nodes other not None):
        cdef Nodes found = self.beside(other)
        cdef int i
        for i in range(self.index.size):
            found.has[i] = self.has[i] | other.has[i]
        return found

    def __sub__(self, Nodes other not None):
        cdef Nodes found = self.beside(other)
        cdef int i
        for i in range(self.index.size):
            found.has[i] = self.has[i] > other.has[i]
        return found

    cpdef Nodes labelled(self, Verdicts verdicts):
        """The nodes of this set whose label passes."""
        if verdicts is None:
            raise TypeError("expected verdicts")
        cdef Nodes found = no_nodes(self.index)
        cdef int i
        for i in range(self.index.size):
            if self.has[i]:
                found.has[i] = verdicts.about(self.index.nodes + i)
        return found

    cpdef Nodes step(self, Axis axis, int nth, bint is_back, Nodes through):
        """The nodes one step away, and those further along by way of nodes in `through`."""
        cdef Index index = self.index
        cdef Nodes found = self.beside(self if through is None else through)
        cdef const char* passable = NULL if through is None else through.has
        cdef int i, link
        if axis == HEAD and index.heads is None:
            raise ValueError("the heads have not been set")
        if axis == ANYWHERE:
            memset(found.has, bool(self), index.size)
        elif axis == NEXT_WORD:
            step_over_gaps(self, found, is_back, passable)
        elif axis == CHILD and passable == NULL:
            step_to_kin(self, found, is_back)
        elif is_back != (axis == NTH_LEAF):
            for i in reversed(range(index.size)):
                if goes_on(self, found, passable, i):
                    link = index.link(i, axis, nth)
                    if link != NONE:
                        found.has[link] = 1
        else:
            for i in range(index.size):
                link = index.link(i, axis, nth)
                found.has[i] = link != NONE and goes_on(self, found, passable, link)
        return found

    cdef Nodes beside(self, Nodes other):
        """An empty set, for the result of this one and another of the same tree."""
        if other.index is not self.index:
            raise ValueError("the sets belong to different trees")
        return no_nodes(self.index)


cdef inline bint goes_on(Nodes given, Nodes reached, const char* passable, int i) noexcept:
    return given.has[i] or (passable != NULL and reached.has[i] and passable[i])


cdef void step_to_kin(Nodes given, Nodes reached, bint is_back) noexcept:
    """The commonest step, to children or to parents, with no branch."""
    cdef const Node* nodes = given.index.nodes
    cdef const char* has = given.has
    cdef char* found = reached.has
    cdef int i
    if is_back:
        for i in range(1, given.index.size):
            found[nodes[i].parent] |= has[i]
    else:
        for i in range(1, given.index.size):
            found[i] = has[nodes[i].parent]


cdef int step_over_gaps(Nodes given, Nodes reached, bint is_back, const char* passable) except -1:
    """A node comes next to those that stop at the gap where it starts."""
    cdef int size = given.index.size, turn, i
    cdef char* is_open = <char*>allocate(size + 1)
    cdef Node* node
    memset(is_open, 0, size + 1)
    for turn in range(size):
        i = size - 1 - turn if is_back else turn
        node = given.index.nodes + i
        reached.has[i] = is_open[node.stop if is_back else node.start]
        if goes_on(given, reached, passable, i):
            is_open[node.start if is_back else node.stop] = 1
    PyMem_Free(is_open)
    return 0


cdef inline Nodes no_nodes(Index index):
    return Nodes.__new__(Nodes, index)


cdef inline object label_of(Node* node):
    return PyUnicode_DecodeUTF8(node.label, node.length, "surrogatepass")


cdef void* allocate(size_t size) except NULL:
    cdef void* memory = PyMem_Malloc(size)
    if not memory:
        raise MemoryError
    return memory
