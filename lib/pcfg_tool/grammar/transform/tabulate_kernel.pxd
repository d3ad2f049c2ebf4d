cdef enum:
    ABSENT = -1


cdef class Columns:
    cdef tuple arrays
    cdef int *parent
    cdef int *left
    cdef int *right
    cdef double *weight
    cdef Py_ssize_t count, room

    cdef int hold(self, tuple arrays) except -1
    cdef int add(self, int parent, int left, int right, double weight) except -1
    cdef tuple finished(self)
