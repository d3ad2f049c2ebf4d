"""The flat tree, on which kernels read, rewrite, count and print. flat_kernel.pxd has its layout."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Malloc, PyMem_Realloc
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.limits cimport INT_MAX
from libc.string cimport memcpy, memset

from pcfg_tool.trees.tree_kernel cimport Tree, Walk, is_node, node, utf8

cdef enum:
    REMEMBERED_ATOMS = 1 << 12
    FIRST_SPACE = 2048

# Labels and most words recur, and a remembered str brings its hash along. A larger table would
# miss the cache, which costs more than a new str.
cdef list remembered = [""] * REMEMBERED_ATOMS


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class FlatTree:
    """A tree with no Python object for a node. `str` gives its brackets."""

    def __init__(self):
        raise TypeError("a reader or `flattened` makes a FlatTree")

    def __dealloc__(self):
        if self.nodes:
            PyMem_Free(self.nodes - 1)

    @property
    def is_noparse(self):
        """Whether this stands for a sentence that got no tree."""
        return is_text(self.nodes, b"NOPARSE", 7)

    cpdef Tree tree(self):
        """The Tree, made from the last node to the first while children wait on a stack."""
        cdef PyObject **waiting = <PyObject **>PyMem_Malloc(self.count * sizeof(PyObject *))
        cdef int top = 0, at, child
        cdef Node *item
        if not waiting:
            raise MemoryError
        try:
            for at in range(self.count - 1, -1, -1):
                item = self.nodes + at
                made = text_of(item.text, item.size)
                if not is_word(item):
                    children = PyTuple_New(item.children)
                    for child in range(item.children):
                        top -= 1
                        PyTuple_SET_ITEM(children, child, <object>waiting[top])
                    made = node(<str>made, <tuple>children)
                Py_INCREF(made)
                waiting[top] = <PyObject *>made
                top += 1
            return <Tree>waiting[0]
        finally:
            for at in range(top):
                Py_XDECREF(waiting[at])
            PyMem_Free(waiting)

    def __str__(self):
        if self.spelled:
            return PyUnicode_DecodeUTF8(self.spelled, self.size, "surrogatepass")
        memory = PyBytes_FromStringAndSize(NULL, self.size + PADDING)
        cdef char *start = PyBytes_AS_STRING(memory)
        return PyUnicode_DecodeUTF8(start, spell(self, start) - start, "surrogatepass")


cpdef FlatTree flattened(Tree tree):
    """A Tree, laid out flat."""
    cdef Walk walk = Walk(tree)
    cdef FlatTree flat = begin(None, walk.count)
    cdef Py_ssize_t size
    cdef const char *text
    cdef char *copy
    for item in walk.items[:walk.count]:
        if not item:
            close_node(flat)
            continue
        text = utf8((<Tree>item).label if is_node(item) else <object>item, &size)
        copy = space(flat, size)
        memcpy(copy, text, size)
        if is_node(item):
            open_node(flat, copy, size)
        else:
            add_word(flat, copy, size)
    return finish(flat)


cdef FlatTree begin(object keeps, int room):
    """An empty tree, with room for some nodes to start with, which keeps an object alive."""
    cdef FlatTree flat = FlatTree.__new__(FlatTree)
    flat.keeps, flat.current, flat.room = keeps, -1, room // 2 + 1
    grow(flat)
    (flat.nodes - 1)[0] = Node(NULL, 0, 0, -1, 0, 0, 0)
    return flat


cdef int grow(FlatTree flat) except -1:
    cdef void *memory = NULL
    if flat.room < INT_MAX // 2:
        memory = flat.nodes - 1 if flat.nodes else NULL
        memory = PyMem_Realloc(memory, (2 * <size_t>flat.room + 1) * sizeof(Node))
    if not memory:
        raise MemoryError
    flat.nodes, flat.room = <Node *>memory + 1, 2 * flat.room
    return 0


cdef char *space(FlatTree flat, Py_ssize_t size) except NULL:
    """Memory for a new text, which lasts as long as the tree."""
    if size >= flat.spare_size:
        if size > INT_MAX:
            raise MemoryError
        flat.spare_size = size + FIRST_SPACE + flat.size // 2
        memory = PyBytes_FromStringAndSize(NULL, flat.spare_size + PADDING)
        flat.keeps, flat.spare = (memory, flat.keeps), PyBytes_AS_STRING(memory)
    flat.spare, flat.spare_size = flat.spare + size, flat.spare_size - size
    return flat.spare - size


cdef char *spell(FlatTree flat, char *out) noexcept:
    """Write the brackets. How many close after a node follows from the depth of the next."""
    cdef Node *item = flat.nodes
    cdef Node *last = item + flat.count
    cdef int opens, closes
    if flat.spelled:
        return put(out, flat.spelled, flat.size)
    while True:
        opens = not is_word(item)
        out[0] = c'('
        out = put(out + opens, item.text, item.size)
        closes = item.depth + opens - item[1].depth
        memset(out, c')', PADDING)
        if closes > PADDING:
            memset(out, c')', closes)
        out[closes] = c' '
        out, item = out + closes + 1, item + 1
        if item == last:
            return out - 1


cdef str text_of(const char *text, Py_ssize_t size):
    """A label or word as a str."""
    cdef unsigned int code = 0
    cdef Py_ssize_t at, known_size
    cdef char difference = 0
    for at in range(size):
        code = (code ^ <unsigned char>text[at]) * 16777619u
    code = (code ^ code >> 15) % REMEMBERED_ATOMS
    cdef str atom = <str>remembered[code]
    cdef const char *known = utf8(atom, &known_size)
    if known_size == size:
        for at in range(size):  # atoms are too short to repay a call of memcmp
            difference |= known[at] ^ text[at]
        if not difference:
            return atom
    atom = PyUnicode_DecodeUTF8(text, size, "surrogatepass")
    if size < 64:
        remembered[code] = atom
    return atom
