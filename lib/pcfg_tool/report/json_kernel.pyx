"""Write a parsed sentence's tokens and phrases as JSON, with no Python object for either.

`phrases.json_line` is the plain version. The sentence's text is escaped once, and `places` has the
byte at which each of its characters begins there, so that a token's or a phrase's text is a copy.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport fabs, rint
from libc.string cimport memcpy, strlen

from pcfg_tool.trees.tree_kernel cimport Tree, Walk, is_node, is_preterminal, utf8

from pcfg_tool.trees.sentences import EMPTY_TAG

cdef const char *HEX = "0123456789abcdef"
cdef const char *SHORT_ESCAPES = "btn.fr"  # from the backspace on

cdef struct Phrase:
    Py_ssize_t item, first, last, parent  # its node in the walk, its tokens, the phrase above


cdef void *grown(void *memory, size_t size) except NULL:
    memory = PyMem_Realloc(memory, size)
    if not memory:
        raise MemoryError
    return memory


@cython.final
cdef class Buffer:
    cdef char *bytes
    cdef Py_ssize_t used, room

    def __dealloc__(self):
        PyMem_Free(self.bytes)

    cdef inline char *reserve(self, Py_ssize_t size) except NULL:
        if self.used + size >= self.room:
            self.bytes = <char *>grown(self.bytes, 2 * (self.used + size) + 8192)
            self.room = 2 * (self.used + size) + 8192
        return self.bytes + self.used

    cdef inline int copy(self, const char *text, Py_ssize_t size) except -1:
        memcpy(self.reserve(size), text, size)
        self.used += size
        return 0

    cdef inline int put(self, const char *text) except -1:
        return self.copy(text, strlen(text))

    cdef int put_text(self, str text) except -1:
        cdef Py_ssize_t size = 0
        cdef const char *start = utf8(text, &size)
        return self.copy(start, size)

    cdef int put_number(self, size_t number) except -1:
        cdef char[20] digits
        cdef int at = 20
        while number or at == 20:
            at -= 1
            digits[at] = c'0' + number % 10
            number //= 10
        return self.copy(digits + at, 20 - at)

    cdef int put_share(self, double share) except -1:
        """As `repr(round(share, 6))`, which is left to decide near a tie and on an exponent."""
        cdef double millionths = rint(share * 1e6)
        if not 100 <= millionths <= 1e6 or fabs(share * 1e6 - millionths) > 0.499:
            return self.put_text(repr(round(<object>share, 6)))
        if millionths == 1e6:
            return self.put("1.0")
        self.put("0")
        self.put_number(1000000 + <size_t>millionths)
        self.bytes[self.used - 7] = c'.'
        while self.bytes[self.used - 1] == c'0':
            self.used -= 1
        return 0

    cdef int put_escaped(self, str text, Py_ssize_t *places) except -1:
        """What stands between a string's quotes, with escapes for all that a terminal would obey."""
        cdef char *out = self.reserve(6 * len(text))
        cdef unsigned int code, shift
        cdef Py_UCS4 character
        for character in text:
            code = character
            if places:
                places[0] = out - self.bytes
                places += 1
            if 32 <= code < 127 and code != c'"' and code != c'\\':
                out[0] = code
                out += 1
            elif 32 <= code < 127 or (8 <= code <= 13 and code != 11):
                out[0], out[1] = c'\\', code if code > 13 else SHORT_ESCAPES[code - 8]
                out += 2
            elif code < 0xa0 or 0x2028 <= code <= 0x202e or 0x2066 <= code <= 0x2069 or code | 1 == 0xffff:
                out[0], out[1] = c'\\', c'u'
                for shift in range(4):
                    out[2 + shift] = HEX[code >> (12 - 4 * shift) & 15]
                out += 6
            else:
                shift = 6 if code < 0x800 else 12 if code < 0x10000 else 18
                out[0] = (0xc0 if shift == 6 else 0xe0 if shift == 12 else 0xf0) | code >> shift
                out += 1
                while shift:
                    shift -= 6
                    out[0] = 0x80 | code >> shift & 63
                    out += 1
        self.used = out - self.bytes
        if places:
            places[0] = self.used
        return 0

    cdef int put_string(self, str text) except -1:
        if text is None:
            return self.put("null")
        self.put('"')
        self.put_escaped(text, NULL)
        return self.put('"')


@cython.final
cdef class Line:
    cdef Buffer out, text
    cdef Py_ssize_t *places
    cdef Py_ssize_t start, length, phrase_count
    cdef Phrase *phrases
    cdef list spans

    def __cinit__(self, passage):
        cdef str text = passage.text
        self.out, self.text = Buffer(), Buffer()
        self.start, self.length, self.spans = passage.start, len(text), list(passage.spans)
        self.places = <Py_ssize_t *>grown(NULL, (self.length + 1) * sizeof(Py_ssize_t))
        self.text.put_escaped(text, self.places)

    def __dealloc__(self):
        PyMem_Free(self.places)
        PyMem_Free(self.phrases)

    @cython.boundscheck(True)
    cdef (Py_ssize_t, Py_ssize_t) span(self, Py_ssize_t token) except *:
        start, end = self.spans[token]
        return start, end

    cdef int put_between(self, Py_ssize_t start, Py_ssize_t end) except -1:
        start = min(max(start - self.start, 0), self.length)
        end = min(max(end - self.start, start), self.length)
        self.out.put('"text": "')
        self.out.copy(self.text.bytes + self.places[start], self.places[end] - self.places[start])
        return self.out.put('"')

    cdef int put_offsets(self, Py_ssize_t start, Py_ssize_t end) except -1:
        self.out.put(', "start": ')
        self.out.put_number(start)
        self.out.put(', "end": ')
        return self.out.put_number(end)

    cdef int put_token(self, Py_ssize_t token, str word, str tag, lemma) except -1:
        cdef Py_ssize_t start, end
        start, end = self.span(token)
        self.out.put(", {" if token else "{")
        self.put_between(start, end)
        self.out.put(', "word": ')
        self.out.put_string(word)
        self.out.put(', "tag": ')
        self.out.put_string(tag)
        self.put_offsets(start, end)
        self.out.put(', "lemma": ')
        self.out.put_string(None if tag is None else lemma(word, tag))
        return self.out.put("}")

    cdef int put_tokens(self, Walk walk, lemma) except -1:
        """Also finds the phrases, the root first."""
        cdef Py_ssize_t at = 0, token = 0, leaves = 0, inside = -1
        cdef Tree node
        for item in walk.items[:walk.count]:
            leaves += item != NULL and not is_node(item)
        cdef bint has_empties = leaves > len(self.spans)  # else the lexicon has such words
        self.phrases = <Phrase *>grown(NULL, walk.count * sizeof(Phrase))
        while at < walk.count:
            item = walk.items[at]
            if not item:
                self.phrases[inside].last = token
                inside = self.phrases[inside].parent
            elif not is_node(item):
                self.put_token(token, <object>item, None, lemma)
                token += 1
            elif is_preterminal(node := <Tree>item):
                if not (has_empties and node.label == EMPTY_TAG and node.children[0] == "*"):
                    self.put_token(token, node.children[0], node.label, lemma)
                    token += 1
                at += 2
            else:
                self.phrases[self.phrase_count] = Phrase(at, token, token, inside)
                inside = self.phrase_count
                self.phrase_count += 1
            at += 1
        return 0

    cdef int put_phrase(self, str label, Py_ssize_t first, Py_ssize_t last, posterior) except -1:
        cdef Py_ssize_t end = self.span(last - 1)[1] if last else self.start
        cdef Py_ssize_t start = self.span(first)[0] if first < last else end
        self.out.put('{"label": ')
        self.out.put_string(label)
        self.out.put(", ")
        self.put_between(start, end)
        self.out.put(', "tokens": [')
        self.out.put_number(first)
        self.out.put(", ")
        self.out.put_number(last)
        self.out.put("]")
        self.put_offsets(start, end)
        self.out.put(', "confidence": ')
        if posterior is None or first == last:
            self.out.put("null")
        else:
            self.out.put_share(posterior((label, first, last), 0.0))
        return self.out.put("}")


def parsed_line(
    passage, Tree tree not None, str brackets, double log_weight, posteriors, lemma, str file=None
):
    """The object for a sentence with a debinarised tree. `lemma` takes a word and a tag."""
    cdef Line line = Line(passage)
    cdef Buffer out = line.out
    cdef Walk walk = Walk(tree)
    cdef Phrase phrase
    cdef Py_ssize_t at
    out.put("{")
    if file is not None:
        out.put('"file": ')
        out.put_string(file)
        out.put(", ")
    out.put('"line": ')
    out.put_number(passage.line)
    out.put(", ")
    line.put_between(line.start, line.start + line.length)
    line.put_offsets(line.start, line.start + line.length)
    out.put(', "tree": ')
    out.put_string(brackets)
    out.put(', "log_weight": ')
    out.put_text(repr(log_weight).replace("inf", "Infinity").replace("nan", "NaN"))
    out.put(', "error": null, "tokens": [')
    line.put_tokens(walk, lemma)
    out.put('], "phrases": [')
    posterior = None if posteriors is None else posteriors.get
    for at in range(1, line.phrase_count):
        phrase = line.phrases[at]
        out.put(", " if at > 1 else "")
        line.put_phrase((<Tree>walk.items[phrase.item]).label, phrase.first, phrase.last, posterior)
    out.put("]}")
    return PyUnicode_DecodeUTF8(out.bytes, out.used, "surrogatepass")
