"""Count and replace the words in blocks of lines as filters print them, with no tree made.

A word is what follows a space and opens no bracket. Columns or a count may stand before a tree.
The first pass marks each word that is rare so far, with a byte that UTF-8 never has in the place of
its space. Most words are common early on, so the second pass has few to look up.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport strtoll
from libc.string cimport memchr, memcmp

from pcfg_tool.trees.atoms_kernel cimport Atoms, Key, Slot, find, key_of, probe, slot_of, slot_of_key
from pcfg_tool.trees.flat_kernel cimport PADDING, end_of_atom, text_of

cdef bytes ZEROS = bytes(PADDING)
cdef int64_t MOST = <int64_t>1 << 61  # where counting stops, far beyond any threshold

cdef enum:
    FIRST_MARK = 0xFE  # before the first word of a sentence
    LATER_MARK = 0xFF
    BATCH = 32

cdef struct Waiting:
    Key key
    int64_t times
    bint is_first

cdef struct Words:
    const char *start  # of the latest word
    const char *end
    const char *line_end
    const char *block_end
    int64_t times  # the tree's count
    Py_ssize_t position  # in its sentence


cdef inline bint next_word(Words *words) noexcept:
    cdef const char *at = words.end
    while True:
        while at[0] == c')':
            at += 1
        if at >= words.line_end:
            if not next_tree(words):
                return False
            at = words.end
        elif at[1] == c'(' or at[0] == c'(':
            at = end_of_atom(at + 1 + (at[0] != c'('))
        else:
            words.start, words.end = at + 1, end_of_atom(at + 1)
            at = words.end
            if words.start < at:
                words.position += 1
                return True


cdef bint next_tree(Words *words) noexcept:
    """Move on to the first bracket of the next line that has a parse."""
    cdef const char *at
    cdef const char *tab
    cdef const char *stop
    while words.line_end < words.block_end:
        at = words.line_end + (words.line_end[0] == c'\n')
        stop = <const char *>memchr(at, c'\n', words.block_end - at)
        words.line_end, words.times, words.position = stop if stop else words.block_end, 1, -1
        if at[0] != c'(':
            words.times = strtoll(at, NULL, 10) if c'0' <= at[0] <= c'9' else 1
            while tab := <const char *>memchr(at, c'\t', words.line_end - at):
                at, words.times = tab + 1, 1
            at = <const char *>memchr(at, c'(', words.line_end - at)
        if at and memcmp(at, b"(NOPARSE ", 9):
            words.end = at
            return True
    return False


@cython.final
cdef class Vocabulary:
    """How often each word occurs, and what stands in for those that do at most `threshold` times.

    `stand_in(word, position)` is asked once with 0 for a first word, and once with 1 for others.
    """

    cdef Atoms words
    cdef int64_t threshold
    cdef object stand_in
    cdef dict stand_ins

    def __init__(self, counts, int64_t threshold, stand_in):
        self.words, self.threshold, self.stand_in, self.stand_ins = Atoms(), threshold, stand_in, {}
        for word, times in counts.items():
            padded = word.encode("utf-8", "surrogatepass") + ZEROS
            slot_of(self.words, padded, len(padded) - PADDING).value = min(int(times), MOST)

    def marked(self, bytes block not None, bint counts):
        """Some lines with their rare words marked. If it `counts`, they are counted first."""
        cdef bytearray padded = bytearray(block) + ZEROS
        cdef char *text = padded
        cdef Words words = Words(NULL, text, text, text + len(block), 1, 0)
        cdef Waiting batch[BATCH]
        cdef Waiting *word
        cdef Slot *slot
        cdef int size = BATCH, at
        while size == BATCH:
            size = 0
            while size < BATCH and next_word(&words):
                word, size = batch + size, size + 1
                word.key = key_of(self.words, words.start, words.end - words.start)
                word.times, word.is_first = min(words.times, MOST), words.position == 0
            for at in range(size):
                word = batch + at
                if counts:
                    slot = slot_of_key(self.words, &word.key)
                    slot.value = min(slot.value + word.times, MOST)
                else:
                    slot = probe(self.words, &word.key)
                if slot.value <= self.threshold:
                    text[word.key.text - text - 1] = <char>(FIRST_MARK if word.is_first else LATER_MARK)
        return text[:len(block)]

    def replaced(self, bytes marked not None):
        """Marked lines, with a stand-in for each word that is still rare."""
        cdef bytes padded = marked + ZEROS
        cdef const char *copied = padded
        cdef const char *end = copied + len(marked)
        cdef const char *first = next_mark(copied, end, FIRST_MARK)
        cdef const char *later = next_mark(copied, end, LATER_MARK)
        cdef const char *mark = min(first, later)
        cdef const char *stop
        cdef list parts = []
        while mark < end:
            if mark == first:
                first = next_mark(mark + 1, end, FIRST_MARK)
            else:
                later = next_mark(mark + 1, end, LATER_MARK)
            stop = min(first, later)
            stop = min(stop, end_of_atom(mark + 1))
            parts += (copied[:mark - copied], b" ")
            copied = mark + 1
            if stand_in := self.replacement(copied, stop - copied, mark[0] == <char>LATER_MARK):
                parts.append(stand_in)
                copied = stop
            mark = min(first, later)
        parts.append(copied[:end - copied])
        return b"".join(parts)

    cdef bytes replacement(self, const char *word, int size, int position):
        cdef Slot *slot = find(self.words, word, size)
        if slot.value > self.threshold:
            return None
        key = 2 * <int64_t>slot.number + position if slot.start else None
        known = self.stand_ins.get(key)
        if known is None:
            known = self.stand_in(text_of(word, size), position).encode("utf-8", "surrogatepass")
            if key is not None:
                self.stand_ins[key] = known
        return known


cdef inline const char *next_mark(const char *at, const char *end, int mark) noexcept:
    at = <const char *>memchr(at, mark, end - at)
    return at if at else end
