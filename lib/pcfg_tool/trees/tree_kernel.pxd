cimport cython
from cpython.object cimport PyObject, PyTypeObject

cdef extern from *:
    """
    /* Half a character has no UTF-8 for its str to keep, so its bytes are kept here. */
    static inline const char *with_surrogates(PyObject *text, Py_ssize_t *size) {
        static PyObject *kept;
        if (!PyErr_ExceptionMatches(PyExc_UnicodeEncodeError)) return NULL;
        PyErr_Clear();
        if (!kept && !(kept = PyDict_New())) return NULL;
        PyObject *made = PyUnicode_AsEncodedString(text, "utf-8", "surrogatepass");
        PyObject *bytes = made ? PyDict_SetDefault(kept, text, made) : NULL;
        Py_XDECREF(made);
        if (!bytes) return NULL;
        *size = PyBytes_GET_SIZE(bytes);
        return PyBytes_AS_STRING(bytes);
    }
    static inline const char *utf8(PyObject *text, Py_ssize_t *size) {
        if (!PyUnicode_CheckExact(text) || !PyUnicode_IS_COMPACT_ASCII(text)) {
            const char *bytes = PyUnicode_AsUTF8AndSize(text, size);
            return bytes ? bytes : with_surrogates(text, size);
        }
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
