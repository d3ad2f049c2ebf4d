"""The tree. Its walks keep their own stack, so that no depth overflows the machine's."""

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.string cimport memcpy


@cython.final
@cython.no_gc
@cython.freelist(1024)
cdef class Tree:
    """An immutable label over children, each a Tree or a word. `str` gives its brackets."""

    def __init__(self, str label not None, children):
        self.label, self.children = label, tuple(children)

    @property
    def is_preterminal(self):
        """Whether the only child is a word."""
        return is_preterminal(self)

    @property
    def is_noparse(self):
        """Whether this stands for a sentence that got no tree."""
        return self.label == "NOPARSE"

    cdef list preorder(self):
        """Nodes and words from left to right, with None where a node ends."""
        cdef list visited = [], waiting = [self]
        cdef Py_ssize_t index
        while waiting:
            item = waiting.pop()
            visited.append(item)
            if type(item) is not Tree:
                continue
            if is_preterminal(<Tree>item):
                visited.append((<Tree>item).children[0])
                visited.append(None)
                continue
            waiting.append(None)
            for index in range(len((<Tree>item).children) - 1, -1, -1):
                waiting.append((<Tree>item).children[index])
        return visited

    def nodes(self):
        """This node and all below it, parents first and from left to right."""
        return [item for item in self.preorder() if type(item) is Tree]

    def words(self):
        """The words from left to right."""
        return [item for item in self.preorder() if item is not None and type(item) is not Tree]

    def tagged(self):
        """Each word with the label just above it."""
        cdef list pairs = [], labels = []
        for item in self.preorder():
            if item is None:
                labels.pop()
            elif type(item) is Tree:
                labels.append((<Tree>item).label)
            else:
                pairs.append((item, labels[len(labels) - 1]))
        return pairs

    def with_words(self, words):
        """The same tree over other words."""
        cdef list finished = [], opened = []
        cdef Py_ssize_t first
        cdef Tree old
        words = iter(words)
        for item in self.preorder():
            if type(item) is Tree:
                opened.append(item)
            elif item is not None:
                finished.append(next(words))
            else:
                old = opened.pop()
                if len(old.children) == 1:
                    children = (finished.pop(),)
                else:
                    first = len(finished) - len(old.children)
                    children = tuple(finished[first:])
                    del finished[first:]
                finished.append(node(old.label, children))
        return finished[0]

    def __str__(self):
        cdef char *text = NULL
        cdef char *grown
        cdef const char *atom = NULL
        cdef Py_ssize_t used = 0, room = 0, size
        try:
            for item in self.preorder():
                size = 0
                if item is not None:
                    atom = PyUnicode_AsUTF8AndSize(
                        (<Tree>item).label if type(item) is Tree else item, &size
                    )
                if used + size + 2 > room:
                    room = 2 * (used + size) + 2048
                    grown = <char *>PyMem_Realloc(text, room)
                    if not grown:
                        raise MemoryError
                    text = grown
                text[used] = c')' if item is None else c' '
                used += 1
                if type(item) is Tree:
                    text[used] = c'('
                    used += 1
                if size:
                    memcpy(text + used, atom, size)
                    used += size
            return PyUnicode_DecodeUTF8(text + 1, used - 1, NULL)
        finally:
            PyMem_Free(text)

    def __repr__(self):
        return f"<Tree {self}>"

    def __eq__(self, other):
        return type(other) is Tree and str(self) == str(other)

    def __hash__(self):
        return hash(str(self))

    def __reduce__(self):
        return Tree, (self.label, self.children)
