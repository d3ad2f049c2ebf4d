"""Print flat trees, or their sentences, as blocks of whole lines in UTF-8."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.string cimport memcpy

from pcfg_tool.trees.flat_kernel cimport PADDING, FlatTree, Node, is_empty_tag, is_word, put, spell

cdef enum:
    BLOCK = 1 << 16


@cython.final
cdef class Printer:
    """Gives lines to `write`. With `sentences` a line has only the words, without empty elements.

    With `keeps_blanks`, None in the place of a tree leaves a blank line.
    """

    cdef object write
    cdef bint sentences, keeps_blanks
    cdef char *memory
    cdef Py_ssize_t used, room

    def __init__(self, write, *, bint sentences=False, bint keeps_blanks=False):
        self.write, self.sentences, self.keeps_blanks = write, sentences, keeps_blanks

    def __dealloc__(self):
        PyMem_Free(self.memory)

    def lines(self, trees, str columns not None = ""):
        """A line for each tree, after `columns`. All are written by the end, also after an error."""
        cdef bytes before = columns.encode()
        cdef FlatTree tree
        cdef char *out
        try:
            for tree in trees:
                if tree is not None:
                    out = self.reserve(len(before) + tree.size)
                    memcpy(out, <const char *>before, len(before))
                    out += len(before)
                    out = put_sentence(tree, out) if self.sentences else spell(tree, out)
                elif self.keeps_blanks:
                    out = self.reserve(0)
                else:
                    continue
                out[0] = c'\n'
                self.used = out + 1 - self.memory
                if self.used >= BLOCK:
                    self.hand_over()
        finally:
            self.hand_over()

    cdef char *reserve(self, Py_ssize_t size) except NULL:
        cdef void *memory
        size += self.used + PADDING + 1
        if size > self.room:
            memory = PyMem_Realloc(self.memory, size + BLOCK)
            if not memory:
                raise MemoryError
            self.memory, self.room = <char *>memory, size + BLOCK
        return self.memory + self.used

    cdef int hand_over(self) except -1:
        if self.used:
            block, self.used = self.memory[:self.used], 0
            self.write(block)
        return 0


cdef char *put_sentence(FlatTree tree, char *start) noexcept:
    cdef char *out = start
    cdef Node *node
    cdef int at
    for at in range(1, tree.count):
        node = tree.nodes + at
        if is_word(node) and not is_empty_tag(tree.nodes + node.parent):
            out = put(out, node.text, node.size) + 1
            (out - 1)[0] = c' '
    return out - (out != start)
