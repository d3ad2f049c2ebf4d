cimport cython
from cpython.object cimport PyObject, PyTypeObject

cdef extern from *:
    """
    static inline const char *utf8(PyObject *text, Py_ssize_t *size) {
        if (!PyUnicode_CheckExact(text) || !PyUnicode_IS_COMPACT_ASCII(text))
            return PyUnicode_AsUTF8AndSize(text, size);
        *size = PyUnicode_GET_LENGTH(text);
        return PyUnicode_DATA(text);
    }
    """
    const char *utf8(object text, Py_ssize_t *size) except NULL  # with no call for ASCII

cdef enum:
    DEEPEST = 10000  # levels of a tree: the bound of every recursion over one


@cython.final
@cython.no_gc
@cython.freelist(1024)
cdef class Tree:
    cdef readonly str label
    cdef readonly tuple children


@cython.final
@cython.no_gc
cdef class Walk:
    cdef Tree tree
    cdef PyObject **items
    cdef Py_ssize_t count


cdef inline Tree node(str label, tuple children):
    cdef Tree tree = Tree.__new__(Tree)
    tree.label, tree.children = label, children
    return tree


cdef inline bint is_node(PyObject *item) noexcept:
    return item != NULL and item.ob_type == <PyTypeObject *>Tree


cdef inline bint is_preterminal(Tree tree) noexcept:
    return len(tree.children) == 1 and type(tree.children[0]) is not Tree


cdef inline bint is_space(unsigned char byte) noexcept:
    return byte <= 32 and (byte >= 28 or 9 <= byte <= 13)
