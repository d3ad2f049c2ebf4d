"""The tree. Its walks keep their own stack, so that no depth overflows the machine's.

A node is a label and a tuple. A Walk lays a tree out as one array in the order of its brackets:
(S (N dogs) bark) is S, N, "dogs", NULL, "bark", NULL. Every method is a loop over that array.
"""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.string cimport memcpy, memmove


@cython.final
@cython.no_gc
@cython.freelist(1024)
cdef class Tree:
    """An immutable label over children, each a Tree or a word. `str` gives its brackets."""

    def __init__(self, str label not None, children):
        self.label = label
        self.children = (children,) if isinstance(children, (str, Tree)) else tuple(children)

    def __len__(self):
        return len(self.children)

    def __bool__(self):
        return True  # also with no children, so that `if tree` tells a tree from None

    def __getitem__(self, index):
        return self.children[index]

    def __iter__(self):
        return iter(self.children)

    @property
    def is_preterminal(self):
        """Whether the only child is a word."""
        return is_preterminal(self)

    @property
    def is_noparse(self):
        """Whether this stands for a sentence that got no tree."""
        return self.label == "NOPARSE"

    def nodes(self):
        """This node and all below it, parents first and from left to right."""
        cdef Walk walk = Walk(self)
        return [<object>item for item in walk.items[:walk.count] if is_node(item)]

    def words(self):
        """The words from left to right."""
        cdef Walk walk = Walk(self)
        return [<object>item for item in walk.items[:walk.count] if item and not is_node(item)]

    def tagged(self):
        """Each word with the label just above it."""
        cdef Walk walk = Walk(self)
        cdef list pairs = [], labels = []
        for item in walk.items[:walk.count]:
            if not item:
                labels.pop()
            elif is_node(item):
                labels.append((<Tree>item).label)
            else:
                pairs.append((<object>item, labels[len(labels) - 1]))
        return pairs

    def spans(self):
        """(node, start, end) for each of `nodes`: it covers `words()[start:end]`."""
        cdef Walk walk = Walk(self)
        cdef list spans = [], opened = []
        cdef Py_ssize_t position = 0, at
        for item in walk.items[:walk.count]:
            if is_node(item):
                opened.append(len(spans))
                spans.append((<object>item, position))
            elif item:
                position += 1
            else:
                at = opened.pop()
                spans[at] += (position,)
        return spans

    def with_words(self, words):
        """A copy of the tree, with other words in its leaves."""
        cdef Walk walk = Walk(self)
        cdef list finished = [], opened = []
        cdef Py_ssize_t first
        cdef Tree old
        words = iter(words)
        for item in walk.items[:walk.count]:
            if is_node(item):
                opened.append(<object>item)
            elif item:
                finished.append(next(words))
            else:
                old = opened.pop()
                first = len(finished) - len(old.children)
                finished[first:] = (node(old.label, tuple(finished[first:])),)
        return finished[0]

    def __str__(self):
        cdef Walk walk = Walk(self)
        cdef const char *atom
        cdef Py_ssize_t used = 0, room = 0, size = 0
        cdef char *text = NULL
        try:
            for item in walk.items[:walk.count]:
                if item:
                    atom = utf8((<Tree>item).label if is_node(item) else <object>item, &size)
                if used + size + 2 > room:
                    room = 2 * (used + size) + 2048
                    text = <char *>grown(text, room)
                text[used], text[used + 1] = c' ' if item else c')', c'('
                used += 1 + is_node(item)
                if item:
                    memcpy(text + used, atom, size)
                    used += size
            return PyUnicode_DecodeUTF8(text + 1, used - 1, "surrogatepass")
        finally:
            PyMem_Free(text)

    def __repr__(self):
        return f"<Tree {self}>"

    def _repr_svg_(self):
        # Notebooks call this. Drawing lies above trees/, so it is asked for as a user would.
        import pcfg_tool

        return pcfg_tool.draw(self, "svg")

    def __eq__(self, other):
        return type(other) is Tree and str(self) == str(other)

    def __hash__(self):
        return hash(str(self))

    def __reduce__(self):
        # One flat list, as pickle and deepcopy would recurse several times for each level.
        cdef Walk walk = Walk(self)
        cdef list items = []
        for item in walk.items[:walk.count]:
            if is_node(item):
                items.append(((<Tree>item).label, len((<Tree>item).children)))
            elif item:
                items.append(<object>item)
        return unpickled, (items,)


def unpickled(list items not None):
    """A tree from its words and its (label, number of children) pairs, parents first."""
    cdef list waiting = []
    for item in reversed(items):
        if type(item) is tuple:
            item = Tree(item[0], [waiting.pop() for _ in range(item[1])])
        waiting.append(item)
    return waiting.pop()


@cython.final
@cython.no_gc
cdef class Walk:
    """A tree's nodes and words from left to right, with NULL where a node ends."""

    def __cinit__(self, Tree tree not None):
        # The items grow from the front of one array, and those still waiting from its back.
        cdef Py_ssize_t room = 1024, waiting = room - 1, count = 0, index, more
        cdef PyObject *item
        cdef PyObject **items = <PyObject **>grown(NULL, room * sizeof(PyObject *))
        self.tree, self.items, items[waiting] = tree, items, <PyObject *>tree
        while waiting < room:
            item = items[count] = items[waiting]
            count, waiting = count + 1, waiting + 1
            if not is_node(item):
                continue
            index = len((<Tree>item).children)
            if waiting - count <= index:
                more = room + index
                items = self.items = <PyObject **>grown(items, (room + more) * sizeof(PyObject *))
                memmove(items + waiting + more, items + waiting, (room - waiting) * sizeof(PyObject *))
                room, waiting = room + more, waiting + more
            waiting -= index + 1
            items[waiting + index] = NULL
            for index in range(index):
                items[waiting + index] = PyTuple_GET_ITEM((<Tree>item).children, index)
        self.count = count

    def __dealloc__(self):
        PyMem_Free(self.items)


cdef void *grown(void *memory, size_t size) except NULL:
    memory = PyMem_Realloc(memory, size)
    if not memory:
        raise MemoryError
    return memory
