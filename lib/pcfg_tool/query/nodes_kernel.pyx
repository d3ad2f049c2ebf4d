"""Sets of a tree's nodes, and the steps from one set to another, each in one pass.

A tree's nodes and words are numbered parents first and from left to right, and a set has a byte
for each. Most axes link a node to at most one before it, such as its parent. A step along one is

    reached[node] = given[link] or (reached[link] and through[link])

for the nodes in order, and a step back is its mirror. Precedence goes by the gaps between words.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyObject
from libc.string cimport memchr, memset

from pcfg_tool.trees.tree_kernel cimport Tree, Walk, is_node

cpdef enum Axis:
    SELF, CHILD, NTH_CHILD, ONLY_CHILD, HEAD, NTH_LEAF, NEXT_SISTER, NEXT_WORD, ANYWHERE

cdef enum:
    NONE = -1

cdef struct Node:
    PyObject* item
    int parent, previous, last_child
    int place, children  # its number among its sisters, from 1; how many children it has
    int start, stop  # its leaves' numbers
    int leaf  # not about this node: the leaf that has this number among the leaves


@cython.final
@cython.no_gc
cdef class Index:
    """A tree's numbered nodes. `find_heads(index)` lists head children, when they are needed."""

    cdef readonly Tree tree
    cdef readonly int size
    cdef Node* nodes
    cdef object find_heads
    cdef bytes heads

    def __cinit__(self, Tree tree not None, find_heads):
        cdef Walk walk = Walk(tree)
        cdef int current = NONE, leaves = 0
        cdef Node* node
        self.tree, self.find_heads = tree, find_heads
        self.nodes = <Node*>allocate(walk.count * sizeof(Node))
        for item in walk.items[:walk.count]:
            if item:
                node = self.nodes + self.size
                node[0] = Node(item, current, NONE, NONE, 1, 0, leaves, leaves, NONE)
                if current != NONE:
                    self.nodes[current].children += 1
                    node.place = self.nodes[current].children
                    node.previous = self.nodes[current].last_child
                    self.nodes[current].last_child = self.size
                current, self.size = self.size, self.size + 1
            if not is_node(item):  # a word, or a node's end
                if not self.nodes[current].children:
                    self.nodes[leaves].leaf, leaves = current, leaves + 1
                self.nodes[current].stop, current = leaves, self.nodes[current].parent

    def __dealloc__(self):
        PyMem_Free(self.nodes)

    def item(self, int number):
        """A node, or a leaf's word."""
        cdef Node* node = self.checked(number)
        return <object>node.item if node.children else label_of(node)

    def label(self, int number):
        """A node's label, or a leaf's word."""
        return label_of(self.checked(number))

    def parent(self, int number):
        """A node's parent, which for the root is -1."""
        return self.checked(number).parent

    def everything(self):
        """The set of all nodes."""
        cdef Nodes found = no_nodes(self)
        memset(found.has, 1, self.size)
        return found

    def leaves(self):
        """The set of the leaves."""
        cdef Nodes found = no_nodes(self)
        cdef int i
        for i in range(self.size):
            found.has[i] = not self.nodes[i].children
        return found

    def of(self, numbers):
        """The set of some nodes."""
        cdef Nodes found = no_nodes(self)
        for number in numbers:
            found.has[self.checked(number) - self.nodes] = 1
        return found

    cdef Node* checked(self, int number) except NULL:
        if not 0 <= number < self.size:
            raise IndexError(f"there is no node {number}")
        return self.nodes + number

    cdef inline int link(self, int i, Axis axis, int nth) noexcept:
        """The node from which a step along an axis leads to node i; for NTH_LEAF, the reverse."""
        cdef Node* node = self.nodes + i
        cdef int sisters
        if axis == SELF:
            return i
        if axis == NEXT_SISTER:
            return node.previous
        if axis == NTH_LEAF:
            if not node.children or not 0 < abs(nth) <= node.stop - node.start:
                return NONE
            return self.nodes[node.start + nth - 1 if nth > 0 else node.stop + nth].leaf
        if axis == CHILD or node.parent == NONE:
            return node.parent
        if axis == HEAD:
            return node.parent if (<const char*>self.heads)[i] else NONE
        sisters = self.nodes[node.parent].children
        if axis == ONLY_CHILD:
            return node.parent if sisters == 1 else NONE
        return node.parent if node.place == (nth if nth > 0 else sisters + 1 + nth) else NONE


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

    def labelled(self, dict verdicts not None, judge):
        """Those whose label `judge` likes. It is asked only about labels that `verdicts` lacks."""
        cdef Nodes found = no_nodes(self.index)
        cdef int i
        for i in range(self.index.size):
            if self.has[i]:
                label = label_of(self.index.nodes + i)
                verdict = verdicts.get(label)
                if verdict is None:
                    verdict = verdicts[label] = judge(label)
                found.has[i] = verdict is True
        return found

    def step(self, Axis axis, int nth, bint is_back, Nodes through):
        """The nodes one step away, and those further along by way of nodes in `through`."""
        cdef Index index = self.index
        cdef Nodes found = self.beside(self if through is None else through)
        cdef const char* passable = NULL if through is None else through.has
        cdef int i, link
        if axis == HEAD and index.heads is None:
            index.heads = (<Nodes>index.of(index.find_heads(index))).has[:index.size]
        if axis == ANYWHERE:
            memset(found.has, bool(self), index.size)
        elif axis == NEXT_WORD:
            step_over_gaps(self, found, is_back, passable)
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
    return (<Tree>node.item).label if is_node(node.item) else <object>node.item


cdef void* allocate(size_t size) except NULL:
    cdef void* memory = PyMem_Malloc(size)
    if not memory:
        raise MemoryError
    return memory
