cimport cython
from cpython.bytes cimport PyBytes_AS_STRING

cdef enum:
    LONGEST_SHAPED = 60
    MARKS_END = 0x2100

cdef enum:  # the values of boundaries.role
    OTHER, WORD, NUMBER, STOP, QUOTE, BRACKET

cdef enum:  # a piece's first word, past any opening marks
    UNCLEAR, CAPITAL, SMALL


cdef class Part:
    cdef tuple words
    cdef bytes roles  # one for each word
    cdef bytes offsets  # two ints for each word: where it starts and ends in its chunk
    cdef int opening
    cdef bint may_bind_stop  # it has a token before which any word might keep a full stop


@cython.final
cdef class Chunks:
    cdef object _cut, _role
    cdef dict _by_text, _by_shape
    cdef bint _has_shapes
    cdef unsigned char _marks[MARKS_END]
    cdef unsigned char _named[1 << 13]  # a bit for the upper half of each word's hash
    cdef tuple parts(self, str line, Py_ssize_t start, Py_ssize_t end, int *places)
    cdef str _shape(self, str line, Py_ssize_t start, int length, int *places)
    cdef tuple _cut_up(self, str chunk)

    cdef inline bint may_be_named(self, unsigned int code) noexcept:
        # Now and then true of another word, which costs only time.
        return self._named[code >> 16 >> 3] >> (code >> 16 & 7) & 1


cdef inline unsigned int with_letter(unsigned int code, Py_UCS4 letter) noexcept:
    return (code + (<unsigned int>letter | 32)) * 2654435761u


cdef inline int *offsets_of(Part part) noexcept:
    return <int *>PyBytes_AS_STRING(part.offsets)


cdef inline bint is_letter(Py_UCS4 character) noexcept:
    return <unsigned int>((<unsigned int>character | 32) - 97) < 26
