"""The operations of dense.h and bytes.h, and matrices over Python's two-dimensional buffers."""

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_FromStringAndSize
from libc.stdint cimport uint32_t

cdef extern from "pcfg_tool/neural/dense.h" nogil:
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
    native where_positive(native test, native a)
    float rectified_dot(const float* a, const float* b, const float* c, const float* u, int size)
    void add_product(Matrix a, Matrix b, Matrix out)

cdef extern from "pcfg_tool/neural/bytes.h" nogil:
    ctypedef struct Weights:
        Matrix source
        Py_ssize_t depth
        uint32_t* blocks
        float* scales
    Py_ssize_t groups_in(Py_ssize_t depth)
    void round_weights(Weights w)
    void add_rounded_product(Matrix a, Weights w, Matrix out)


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


cdef inline Matrix floats_at(float* data, Py_ssize_t rows, Py_ssize_t columns) noexcept nogil:
    """Describe rows that lie one after another."""
    return Matrix(data, rows, columns, columns, 1, False)


cdef inline void* room_for(size_t size, list owner) except NULL:
    """Take memory at the start of a cache line. It is not cleared, and lives as long as `owner`."""
    owner.append(PyByteArray_FromStringAndSize(NULL, size + 64))
    return <void*>((<size_t>PyByteArray_AS_STRING(owner[len(owner) - 1]) + 63) & ~<size_t>63)


cdef inline Weights weights_of(Matrix source, Py_ssize_t depth, list owner) except *:
    """Ready a matrix, whose row past `depth` is a bias, for products. Floats are rounded."""
    cdef Weights w = Weights(source, depth, NULL, NULL)
    cdef bint is_transposed = source.row_step == 1 and source.rows == depth and depth % 32 == 0
    require(0 <= source.rows - depth <= 1 and source.columns % 32 == 0)
    require(source.column_step == 1 or is_transposed and not source.halves)
    if not source.halves:
        w.blocks = <uint32_t*>room_for(4 * source.columns * (groups_in(depth) + 1), owner)
        w.scales = <float*>(w.blocks + source.columns * groups_in(depth))
        with nogil:
            round_weights(w)
    return w


cdef inline void add_affine(Matrix inputs, Weights w, Matrix out) noexcept nogil:
    """Add a product, and the bias if the weights have one."""
    cdef Py_ssize_t i
    if w.source.rows > w.depth:
        for i in range(out.rows):
            add_row(row(out, i), w.source, w.depth)
    if w.blocks:
        add_rounded_product(inputs, w, out)
    else:
        add_product(inputs, w.source, out)
