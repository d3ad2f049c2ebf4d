"""Remember how chunks, the stretches of text between spaces, are cut into pieces.

Most chunks are looked up by their shape, in which each run of letters that no rule names is cut down
to a stand-in: `"Hello,` and `"Goodbye,` are both `"Qq,`, and `3.5` is `1.1`. So the rules run once
for a shape. A chunk that has no shape is looked up by its text.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND, PyUnicode_READ

cdef enum:
    LONGEST_KEPT = 200
    MOST_KEPT = 1 << 16


@cython.no_gc
cdef class Part:
    """A piece of a chunk, with all that the quick path asks about it."""

    def __init__(self, tuple words, tuple spans, role):
        cdef int at
        self.words, self.roles = words, bytes([role(word) for word in words])
        self.offsets = PyBytes_FromStringAndSize(NULL, 2 * len(words) * sizeof(int))
        for at in range(len(words)):
            offsets_of(self)[2 * at], offsets_of(self)[2 * at + 1] = spans[at]
        self.may_bind_stop = any([word[0] in ",;" or word[0].isdigit() for word in words])
        self.opening = UNCLEAR
        for word in words[:4]:
            if word.isalpha():
                self.opening = CAPITAL if word[0].isupper() else SMALL if word[0].islower() else UNCLEAR
            if word not in ('"', "'", "“", "‘", "("):
                break


cdef inline bint is_digit(Py_UCS4 character) noexcept:
    return "0" <= character <= "9"


cdef inline bint is_apostrophe(Py_UCS4 character) noexcept:
    return character in "'’‘"


@cython.final
cdef class Chunks:
    """Caches `cut`. Only chunks of ASCII letters, digits and `marks` have shapes."""

    def __init__(self, cut, role, named, str marks):
        cdef Py_UCS4 character
        cdef unsigned int code
        self._cut, self._role, self._by_text, self._by_shape = cut, role, {}, {}
        self._has_shapes = len(marks) > 0
        for character in marks:
            if <int>character < MARKS_END:
                self._marks[<int>character] = True
        for word in named:
            code = 0
            for character in <str?>word:
                code = with_letter(code, character)
            self._named[code >> 16 >> 3] |= 1 << (code >> 16 & 7)

    cdef tuple parts(self, str line, Py_ssize_t start, Py_ssize_t end, int *places):
        """The parts of a chunk or of its shape. `places` leads from the offsets in a shape to those
        in the chunk, and begins with -1 if the parts are the chunk's own.
        """
        cdef tuple found
        cdef str key = None
        if len(self._by_text) + len(self._by_shape) >= MOST_KEPT:
            self._by_text.clear()
            self._by_shape.clear()
        if self._has_shapes and end - start <= LONGEST_SHAPED:
            key = self._shape(line, start, end - start, places)
        if key is not None:
            found = self._by_shape.get(key)
            if found is None:
                found = self._cut_up(key)
                found = self._by_shape[key] = found if is_verbatim(found, key) else ()
            if found:
                return found
        places[0], key = -1, line[start:end]
        found = self._by_text.get(key)
        if found is None:
            found = self._cut_up(key)
            if len(key) <= LONGEST_KEPT:
                self._by_text[key] = found
        return found

    cdef str _shape(self, str line, Py_ssize_t start, int length, int *places):
        """None if the chunk has no shape."""
        cdef Py_UCS4 chunk[LONGEST_SHAPED + 2]
        cdef Py_UCS4 shape[LONGEST_SHAPED]
        cdef Py_UCS4 before = 0
        cdef int at = 0, end, size = 0, step, kind = PyUnicode_KIND(line)
        cdef unsigned int code
        cdef bint is_cut, has_joints = False
        for step in range(length):
            chunk[step] = PyUnicode_READ(kind, PyUnicode_DATA(line), start + step)
            has_joints |= chunk[step] == "-" or is_apostrophe(chunk[step])
        chunk[length] = chunk[length + 1] = 0
        while at < length:
            end, code = at, 0
            while is_letter(chunk[end]):
                code, end = with_letter(code, chunk[end]), end + 1
            if end > at:
                # The very letters decide on units, addresses, and stops that lack a space.
                if is_digit(before) or is_digit(chunk[end]):
                    return None
                if before in ".?!" or (at > 1 and before in '"”)'):
                    return None
                is_cut = end - at > 1 and not self.may_be_named(code)
                if is_apostrophe(chunk[end]) and chunk[end - 1] in "nN":  # n't and runnin'
                    is_cut = is_cut and chunk[end + 1] not in "tT" and chunk[end - 2] not in "iI"
                elif chunk[end] == "-" and end + 1 == length:  # a word that was broken off
                    is_cut = False
                for step in range(2 if is_cut else end - at):
                    shape[size], places[size] = chunk[at + step], at + step
                    if is_cut:
                        shape[size] = 81 if step == 0 and chunk[at] < "a" else 113  # Q or q
                    size += 1
            elif is_digit(chunk[at]) or (<int>chunk[at] < MARKS_END and self._marks[<int>chunk[at]]):
                shape[size], places[size], end = chunk[at], at, at + 1
                if is_digit(chunk[at]) and not has_joints:
                    shape[size] = "1"
                size += 1
            else:
                return None
            before, at = chunk[end - 1], end
        places[size] = length
        return PyUnicode_FromKindAndData(4, shape, size)

    cdef tuple _cut_up(self, str chunk):
        return tuple([Part(words, spans, self._role) for words, spans in self._cut(chunk)])


cdef bint is_verbatim(tuple parts, str chunk) except -1:
    cdef Part part
    cdef int at
    for part in parts:
        for at in range(len(part.words)):
            if part.words[at] != chunk[offsets_of(part)[2 * at] : offsets_of(part)[2 * at + 1]]:
                return False
    return True
