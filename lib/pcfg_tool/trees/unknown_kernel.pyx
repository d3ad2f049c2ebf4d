"""Count and replace the words in trees as `str` spells them, with no Python object for a word.

The distinct words lie end to end as UTF-8. A hash table of Slots has each one's place and count.
"""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memchr, memcmp

from pcfg_tool.trees.tree_kernel cimport utf8

cdef struct Slot:
    int64_t count
    size_t start  # in the spellings
    uint32_t code, size  # the size is 0 in a free slot

cdef struct Word:
    const char *start
    const char *end
    uint32_t code


cdef inline bint next_word(Word *word, const char *end) noexcept:
    """Move on from one word to the next: what follows a space and opens no bracket."""
    cdef const char *at = word.end
    while True:
        at = <const char *>memchr(at, c' ', end - at)
        if not at:
            return False
        at += 1
        if at[0] != c'(':
            break
    word.start, word.code = at, 0
    while at < end and at[0] != c')' and at[0] != c' ':
        word.code = (word.code ^ <unsigned char>at[0]) * 16777619u
        at += 1
    word.end = at
    return True


cdef class Vocabulary:
    """How often each word occurs: a hash table that is at most half full."""

    cdef bytearray table, spellings
    cdef size_t size, used

    def __init__(self, counts):
        self.size, self.table, self.spellings = 64, bytearray(64 * sizeof(Slot)), bytearray()
        for word, times in counts.items():
            self.count(f" {word}", min(times, 1 << 61))

    def count(self, str line not None, int64_t times=1):
        """Count a tree's words."""
        cdef Py_ssize_t size
        cdef Word word = Word(NULL, utf8(line, &size), 0)
        cdef const char *end = word.end + size
        cdef Slot *slot
        while next_word(&word, end):
            slot = self.find(word)
            if not slot.size:
                slot[0] = Slot(0, len(self.spellings), word.code, word.end - word.start)
                self.spellings += word.start[:slot.size]
                self.used += 1
            slot.count = min(slot.count + times, <int64_t>1 << 62)
            if 2 * self.used > self.size:
                self.grow()

    def replace_rare(self, str line not None, int64_t threshold, stand_in):
        """With `stand_in(word, position)` for each word that was counted at most `threshold` times."""
        cdef Py_ssize_t size, position = 0
        cdef const char *copied = utf8(line, &size)
        cdef const char *end = copied + size
        cdef Word word = Word(NULL, copied, 0)
        cdef list parts = []
        while next_word(&word, end):
            if word.start < word.end and self.find(word).count <= threshold:
                parts += (text(copied, word.start), stand_in(text(word.start, word.end), position))
                copied = word.end
            position += 1
        return "".join([*parts, text(copied, end)]) if parts else line

    cdef inline Slot *find(self, Word word) noexcept:
        """A word's slot, or the free one where it belongs."""
        cdef Slot *slots = <Slot *><char *>self.table
        cdef size_t at = (word.code ^ word.code >> 15) & (self.size - 1), size = word.end - word.start
        while slots[at].size and (
            slots[at].code != word.code
            or slots[at].size != size
            or memcmp(<char *>self.spellings + slots[at].start, word.start, size)
        ):
            at = (at + 1) & (self.size - 1)
        return slots + at

    cdef int grow(self) except -1:
        cdef bytearray old = self.table
        cdef const char *start
        cdef Slot slot
        self.table, self.size = bytearray(2 * len(old)), 2 * self.size
        for slot in (<Slot *><char *>old)[:self.size // 2]:
            if slot.size:
                start = <char *>self.spellings + slot.start
                self.find(Word(start, start + slot.size, slot.code))[0] = slot
        return 0


cdef inline str text(const char *start, const char *end):
    return PyUnicode_DecodeUTF8(start, end - start, "surrogatepass")
