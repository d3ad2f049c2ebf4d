"""Count and replace the words in blocks of lines as filters print them, with no tree made.

A word is what follows a space and opens no bracket. Columns or a count may stand before a tree.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport strtoll
from libc.string cimport memchr, memcmp

from pcfg_tool.trees.atoms_kernel cimport Atoms, Slot, find, slot_of
from pcfg_tool.trees.flat_kernel cimport PADDING, end_of_atom, text_of

cdef bytes ZEROS = bytes(PADDING)
cdef int64_t MOST = <int64_t>1 << 61  # where counting stops, far beyond any threshold

cdef struct Words:
    const char *start  # of the latest word
    const char *end
    const char *line_end
    const char *block_end
    int64_t times  # the tree's count
    Py_ssize_t position  # in its sentence


cdef inline Words words_of(bytes padded):
    cdef const char *start = padded
    return Words(NULL, start, start, start + len(padded) - PADDING, 1, 0)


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

    `stand_in(word, position)` is asked once for a word at position 0, and once for any other.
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

    def count(self, bytes block not None):
        """Count the words of some lines."""
        cdef bytes padded = block + ZEROS
        cdef Words words = words_of(padded)
        cdef Slot *slot
        while next_word(&words):
            slot = slot_of(self.words, words.start, words.end - words.start)
            slot.value = min(slot.value + min(words.times, MOST), MOST)

    def replace_rare(self, bytes block not None):
        """Some lines, with a stand-in for each rare word."""
        cdef bytes padded = block + ZEROS
        cdef Words words = words_of(padded)
        cdef const char *copied = padded
        cdef list parts = []
        cdef Slot *slot
        while next_word(&words):
            slot = find(self.words, words.start, words.end - words.start)
            if slot.value <= self.threshold:
                parts.append(copied[:words.start - copied])
                parts.append(self.replacement(slot, &words))
                copied = words.end
        parts.append(copied[:words.block_end - copied])
        return b"".join(parts)

    cdef bytes replacement(self, Slot *slot, Words *words):
        key = 2 * <int64_t>slot.number + (words.position == 0) if slot.start else None
        known = self.stand_ins.get(key)
        if known is None:
            word = text_of(words.start, words.end - words.start)
            known = self.stand_in(word, words.position).encode("utf-8", "surrogatepass")
            if slot.start:
                self.stand_ins[key] = known
        return known
