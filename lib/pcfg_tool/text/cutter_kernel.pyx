"""The quick path of `cutter.Cutter`: lines into sentences, asking the rules only when in doubt.

The `tail` says how the sentence ends so far, and moves on with each token's role:

    OPEN      after a word or a comma, and any quotes: no sentence ends here
    STOPPED   after . ? or !, where a full stop is surely no abbreviation's
    CLOSED    after that and closing quotes
    DOUBTFUL  anything else, on which `boundaries.OpenSentence` decides
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport (
    Py_UNICODE_ISSPACE, PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ, PyUnicode_Substring,
)

from pcfg_tool.text.chunks_kernel cimport (
    BRACKET, CAPITAL, LONGEST_SHAPED, NUMBER, QUOTE, SMALL, STOP, UNCLEAR, WORD, Chunks, Part,
    is_letter, offsets_of, with_letter,
)

cdef enum:
    OPEN, STOPPED, CLOSED, DOUBTFUL

cdef enum:
    MOST_CLOSERS = 4
    MOST_AT_ONCE = 64  # sentences, so that a huge line is not held as tokens
    MOST_KEPT = 1 << 16


@cython.final
cdef class Spans:
    """A list of pairs of offsets, with no object for a pair until it is asked for."""

    cdef long long *_offsets
    cdef Py_ssize_t _size, _room

    def __dealloc__(self):
        PyMem_Free(self._offsets)

    def __len__(self):
        return self._size

    def __getitem__(self, Py_ssize_t at):
        at += self._size if at < 0 else 0
        if not 0 <= at < self._size:
            raise IndexError(at)
        return self._offsets[2 * at], self._offsets[2 * at + 1]

    def __iter__(self):
        return iter([(self._offsets[2 * at], self._offsets[2 * at + 1]) for at in range(self._size)])

    def append(self, span):
        self.add(span[0], span[1])

    def pop(self):
        span = self[self._size - 1]
        self._size -= 1
        return span

    cdef inline int add(self, long long start, long long end) except -1:
        cdef void *larger
        if self._size == self._room:
            larger = PyMem_Realloc(self._offsets, (2 * self._room + 32) * 2 * sizeof(long long))
            if not larger:
                raise MemoryError
            self._offsets, self._room = <long long *>larger, 2 * self._room + 32
        self._offsets[2 * self._size], self._offsets[2 * self._size + 1] = start, end
        self._size += 1
        return 0


cdef class Tokens:
    """What an open sentence holds."""

    cdef public list words
    cdef public Spans spans
    cdef public bint has_loose_stop  # the last token is a full stop that may yet join its word
    cdef public bint is_in_quotes
    cdef public tuple next_items  # the numbers that a list's next item may have

    def __cinit__(self):
        self.words, self.spans, self.next_items = [], Spans(), ()


@cython.final
cdef class QuickCutter:
    """`is_ordinary` holds for words that keep a full stop only before a comma or a number.

    Chunks with a full stop are cut by `dotted`, and `match_chunk` finds one that holds a space.
    """

    cdef Tokens _sentence
    cdef Chunks _chunks, _dotted
    cdef object _is_ordinary, _match_chunk
    cdef dict _ordinary
    cdef list _finished
    cdef str _line
    cdef Py_ssize_t _start  # of the chunk at hand
    cdef int _places[LONGEST_SHAPED + 1]  # as `Chunks.parts` leaves them
    cdef bint _one_per_line, _is_full_stop
    cdef int _tail, _closers
    cdef Py_ssize_t _most_tokens

    def __init__(
        self, Tokens sentence not None, Chunks chunks not None, Chunks dotted not None, *,
        is_ordinary, match_chunk, one_per_line, most_tokens,
    ):
        self._sentence, self._chunks, self._dotted = sentence, chunks, dotted
        self._is_ordinary, self._match_chunk, self._ordinary = is_ordinary, match_chunk, {}
        self._one_per_line, self._most_tokens = one_per_line, most_tokens

    def cut(self, str line not None, long long offset):
        cdef Py_ssize_t at = 0
        while at < len(line):
            self._finished = []
            at = self._read(line, at, offset)
            for sentence in self._finished:
                yield sentence

    def is_surely_over(self):
        cdef Tokens sentence = self._sentence
        if self._tail == OPEN:
            return False
        if self._tail == CLOSED:
            return self._is_full_stop
        if self._tail == STOPPED and (
            not sentence.has_loose_stop or sentence.words[len(sentence.words) - 2].islower()
        ):
            return True
        return sentence.is_surely_over()

    cpdef tuple take(self):
        cdef Tokens sentence = self._sentence
        cdef bint is_settled = self._tail == STOPPED or not sentence.has_loose_stop
        self._tail = OPEN
        if not is_settled:
            return sentence.take()
        taken = sentence.words, sentence.spans
        sentence.words, sentence.spans, sentence.next_items = [], Spans.__new__(Spans), ()
        sentence.has_loose_stop = False
        return taken

    cdef Py_ssize_t _read(self, str line, Py_ssize_t at, long long offset) except -1:
        cdef Tokens sentence = self._sentence
        cdef int kind = PyUnicode_KIND(line)
        cdef void *text = PyUnicode_DATA(line)
        cdef Py_ssize_t start, length = len(line)
        cdef Py_UCS4 character = 0
        cdef bint is_word, has_stop, is_first
        cdef unsigned int code
        cdef Chunks chunks
        cdef Part part
        while len(self._finished) < MOST_AT_ONCE:
            while at < length and Py_UNICODE_ISSPACE(PyUnicode_READ(kind, text, at)):
                at += 1
            if at == length:
                break
            start, code, is_word, has_stop = at, 0, True, False
            while at < length:
                character = PyUnicode_READ(kind, text, at)
                if not is_letter(character):
                    if Py_UNICODE_ISSPACE(character):
                        break
                    is_word, has_stop = False, has_stop or character == "."
                code, at = with_letter(code, character), at + 1
            if not is_word and at < length and <int>character > 127:
                at = self._match_chunk(line, start).end()
                has_stop = "." in line[start:at]
            if is_word and self._tail == OPEN and len(sentence.words) < self._most_tokens:
                if not self._chunks.may_be_named(code):
                    sentence.words.append(PyUnicode_Substring(line, start, at))
                    sentence.spans.add(offset + start, offset + at)
                    continue
            self._line, self._start, is_first = line, start, True
            chunks = self._dotted if has_stop else self._chunks
            for part in chunks.parts(line, start, at, self._places):
                if not self._one_per_line and self._ends_before(part):
                    self._finished.append(self.take())
                self._add(part, offset + start, is_first)
                is_first = False
        return at

    cdef inline int _place(self, Part part, Py_ssize_t edge) noexcept:
        """Where in the chunk a word begins or ends: word 0 has the edges 0 and 1."""
        cdef int offset = offsets_of(part)[edge]
        return offset if self._places[0] < 0 else self._places[offset]

    cdef inline str _word(self, Part part, Py_ssize_t at):
        if self._places[0] < 0:
            return <str>part.words[at]
        cdef Py_ssize_t start = self._place(part, 2 * at), end = self._place(part, 2 * at + 1)
        return PyUnicode_Substring(self._line, self._start + start, self._start + end)

    cdef tuple _words(self, Part part):
        if self._places[0] < 0:
            return part.words
        return tuple([self._word(part, at) for at in range(len(part.words))])

    cdef bint _ends_before(self, Part part) except -1:
        cdef int opening = part.opening
        if len(self._sentence.words) < self._most_tokens:
            if self._tail == OPEN:
                return False
            if self._tail != DOUBTFUL and opening != UNCLEAR:
                if self._tail == CLOSED and opening == SMALL:
                    return False
                if self._is_full_stop or (self._tail == STOPPED and opening == CAPITAL):
                    return True
        return self._sentence.ends_before(self._words(part), self._line, self._start)

    cdef int _add(self, Part part, long long offset, bint follows_space) except -1:
        cdef Tokens sentence = self._sentence
        cdef const unsigned char *roles = part.roles
        cdef Py_ssize_t at, count = len(part.words)
        cdef str word
        cdef int role
        for at in range(count):
            if sentence.has_loose_stop:
                if self._tail != STOPPED or part.may_bind_stop:
                    sentence.settle_stop_before(self._words(part), at)
                    self._tail = DOUBTFUL
                sentence.has_loose_stop = False
            word, role = self._word(part, at), roles[at]
            if role == WORD or (role == NUMBER and at == 0 and follows_space):
                self._tail = OPEN
            elif role == STOP:
                self._is_full_stop, self._closers = word[0] == ".", 0
                sentence.has_loose_stop = self._is_full_stop and at > 0
                self._tail = STOPPED if self._is_sure_stop() else DOUBTFUL
            elif role == QUOTE and (self._tail == STOPPED or self._tail == CLOSED):
                self._closers += 1
                self._tail = CLOSED if self._closers <= MOST_CLOSERS else DOUBTFUL
            elif self._tail != OPEN or not (role == QUOTE or role == BRACKET):
                self._tail = DOUBTFUL
            if role == QUOTE and word[0] == '"':
                sentence.is_in_quotes = not sentence.is_in_quotes if count == 1 else at == 0
            sentence.words.append(word)
            sentence.spans.add(offset + self._place(part, 2 * at), offset + self._place(part, 2 * at + 1))
        return 0

    cdef bint _is_sure_stop(self) except -1:
        cdef list words = self._sentence.words
        if self._tail != OPEN or not words:
            return False
        if not self._sentence.has_loose_stop:
            return True
        word = words[len(words) - 1]
        found = self._ordinary.get(word)
        if found is None:
            if len(self._ordinary) >= MOST_KEPT:
                self._ordinary.clear()
            found = self._ordinary[word] = len(word) < 50 and self._is_ordinary(word)
        return found
