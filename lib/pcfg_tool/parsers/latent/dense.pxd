"""The operations of dense.h, and matrices over Python's two-dimensional buffers."""

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer

cdef extern from "pcfg_tool/parsers/latent/dense.h" nogil:
    ctypedef float native  # a vector, which takes a float's operators
    const int NATIVE
    ctypedef struct Matrix:
        void* data
        Py_ssize_t rows, columns, row_step, column_step
        bint halves
    native get(const float* source)
    void put(float* target, native a)
    native spread(float value)
    native fetch(const void* data, Py_ssize_t place, bint halves)
    native at_least(native a, float low)
    native within(native a, float limit)
    native tanh_of(native x)
    native sigmoid_of(native x)
    native exp_of(native x)
    native root_of(native x)
    void add_product(Matrix a, Matrix b, Matrix out)


cdef inline Matrix matrix(object array) except *:
    """Describe an array of two dimensions, which the caller keeps alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
    cdef Matrix found = Matrix(view.buf, 0, 0, 0, 0, view.itemsize == 2)
    cdef bint fits = view.ndim == 2 and view.itemsize in (2, 4)
    if fits:
        found.rows, found.columns = view.shape[0], view.shape[1]
        found.row_step = view.strides[0] // view.itemsize
        found.column_step = view.strides[1] // view.itemsize
    PyBuffer_Release(&view)
    require(fits)
    return found


cdef inline int require(bint shapes_agree) except -1:
    """Refuse to go on with matrices that do not fit together."""
    if not shapes_agree:
        raise ValueError("the matrices do not fit together")
    return 0


cdef inline float* row(Matrix m, Py_ssize_t number) noexcept nogil:
    """Find a row of floats."""
    return <float*>m.data + number * m.row_step


cdef inline Matrix part(Matrix m, Py_ssize_t first, Py_ssize_t rows) noexcept nogil:
    """Take some rows."""
    m.data, m.rows = <char*>m.data + first * m.row_step * (2 if m.halves else 4), rows
    return m


cdef inline void add_row(float* target, Matrix m, Py_ssize_t number) noexcept nogil:
    """Add a row of either precision to some floats."""
    cdef int i = 0
    while i < m.columns:
        put(target + i, get(target + i) + fetch(m.data, number * m.row_step + i, m.halves))
        i += NATIVE
