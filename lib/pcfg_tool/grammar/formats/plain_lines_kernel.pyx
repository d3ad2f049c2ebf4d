"""RULES and LEXICON straight to numbered columns, with no Python object for a line.

It numbers symbols as tabulate_kernel.pyx does, and gives up at any line that `induce` would not
write, so every message comes from course_files.py. Labels, weights' spellings and whole lines are
looked up in hash tables with open addressing, whose keys point into the text.
"""

from cpython.conversion cimport PyOS_string_to_double
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.grammar.transform.tabulate_kernel cimport ABSENT, Columns
from pcfg_tool.trees.tree_kernel cimport is_space, utf8

from pcfg_tool.grammar.arrays_kernel import zeros

cdef enum:
    MOST_FIELDS = 128

cdef struct Field:
    const char *start
    Py_ssize_t size
    uint64_t hash

cdef struct Bucket:
    uint32_t hash
    int number  # plus 1


class Unusual(Exception):
    """A line needs the careful reader."""


cdef class Spellings:
    """Numbers distinct fields from 0."""

    cdef list texts
    cdef bytearray memory
    cdef Bucket *buckets
    cdef size_t mask

    def __init__(self):
        self.texts, self.memory = [], bytearray(1024 * sizeof(Bucket))
        self.buckets, self.mask = <Bucket *>address(self.memory), 1023

    cdef int number(self, Field field) except -1:
        cdef uint32_t hash = field.hash >> 32
        cdef size_t at = hash & self.mask
        cdef bytes text
        while self.buckets[at].number:
            if self.buckets[at].hash == hash:
                text = <bytes>self.texts[self.buckets[at].number - 1]
                if len(text) == field.size and not memcmp(<char *>text, field.start, field.size):
                    return self.buckets[at].number - 1
            at = (at + 1) & self.mask
        self.texts.append(text_of(field))
        self.buckets[at] = Bucket(hash, len(self.texts))
        if 2 * <size_t>len(self.texts) > self.mask:
            self.grow()
        return len(self.texts) - 1

    cdef int grow(self) except -1:
        cdef size_t at, mask = 4 * self.mask + 3
        cdef bytearray memory = bytearray((mask + 1) * sizeof(Bucket))
        cdef Bucket *buckets = <Bucket *>address(memory)
        cdef Bucket bucket
        for bucket in self.buckets[:self.mask + 1]:
            at = bucket.hash & mask
            while bucket.number and buckets[at].number:
                at = (at + 1) & mask
            if bucket.number:
                buckets[at] = bucket
        self.memory, self.buckets, self.mask = memory, buckets, mask
        return 0


cdef class Lines:
    """One file's lines in turn, each with the fields before its weight."""

    cdef const char *at
    cdef const char *end
    cdef Field[MOST_FIELDS] fields
    cdef int count
    cdef double weight
    cdef size_t most
    cdef Spellings spellings
    cdef list weights
    cdef object memory
    cdef uint64_t *seen  # the hashes of the lines so far
    cdef size_t mask

    def __init__(self, str text not None):
        cdef Py_ssize_t size
        self.at = utf8(text, &size)
        self.end, self.most = self.at + size, text.count("\n") + 1
        self.spellings, self.weights = Spellings(), []
        self.mask = (1 << int(self.most * 3 // 2).bit_length()) - 1
        self.memory = zeros("Q", self.mask + 1)
        self.seen = <uint64_t *>address(self.memory)

    cdef bint advance(self) except -1:
        cdef const char *at = self.at
        cdef const char *start
        cdef uint64_t hash
        cdef int count = 0
        while at < self.end and not (count and at[0] == c'\n'):
            start, hash = at, <uint64_t>0xCBF29CE484222325ULL  # FNV-1a
            while not is_space(at[0]) and at < self.end:
                hash, at = (hash ^ <unsigned char>at[0]) * <uint64_t>0x100000001B3ULL, at + 1
            if at == start:
                at += 1
            elif count == MOST_FIELDS:
                raise Unusual
            else:
                self.fields[count] = Field(start, at - start, mixed(hash))
                count += 1
        self.at, self.count = at, count - 1
        if count:
            self.read_weight(self.fields[count - 1])
            self.refuse_repeat()
        return count > 0

    cdef int read_weight(self, Field field) except -1:
        cdef int number = self.spellings.number(field)
        cdef char *end = NULL
        if number == len(self.weights):
            if not c'0' <= field.start[0] <= c'9':
                raise Unusual
            self.weights.append(PyOS_string_to_double(field.start, &end, NULL))
            if end != field.start + field.size or not 0 < self.weights[number] < INFINITY:
                raise Unusual
        self.weight = self.weights[number]
        return 0

    cdef int refuse_repeat(self) except -1:
        cdef uint64_t *seen = self.seen
        cdef uint64_t hash = 0
        cdef int index
        for index in range(self.count):
            hash = mixed(hash ^ self.fields[index].hash) | 1
        cdef size_t at = (hash >> 32) & self.mask
        while seen[at]:
            if seen[at] == hash:
                raise Unusual
            at = (at + 1) & self.mask
        seen[at] = hash
        return 0


cdef inline uint64_t mixed(uint64_t hash) noexcept:
    hash *= <uint64_t>0x9E3779B97F4A7C15ULL
    return (hash ^ hash >> 32) * <uint64_t>0x9E3779B97F4A7C15ULL


cdef inline bytes text_of(Field field):
    cdef bytes text = field.start[:field.size]
    if <unsigned char>field.start[0] > 127 and text.decode().isspace():
        raise Unusual
    return text


def number_lines(str rules not None, str lexicon not None):
    """The labels, with none for a helper; the rules' columns; the words, their tags and weights."""
    cdef Spellings labels = Spellings()
    cdef Lines lines = Lines(rules)
    cdef Field *fields = lines.fields
    cdef Columns columns = Columns(lines.most)
    cdef dict helpers = {}
    cdef list words = []
    cdef int index, parent, left, right
    while lines.advance():
        if lines.count < 3 or fields[1].size != 2 or memcmp(fields[1].start, b"->", 2):
            raise Unusual
        parent, right = labels.number(fields[0]), labels.number(fields[lines.count - 1])
        for index in range(lines.count - 2, 2, -1):
            left = labels.number(fields[index])
            if (left, right) not in helpers:
                helpers[left, right] = len(labels.texts)
                columns.add(len(labels.texts), left, right, 1.0)
                labels.texts.append(b"")
            right = helpers[left, right]
        columns.add(parent, labels.number(fields[2]) if lines.count > 3 else ABSENT, right, lines.weight)
    numbered = columns.finished()

    lines = Lines(lexicon)
    fields, columns = lines.fields, Columns(lines.most)
    while lines.advance():
        if lines.count != 2:
            raise Unusual
        words.append(text_of(fields[1]))
        columns.add(labels.number(fields[0]), ABSENT, ABSENT, lines.weight)
    if not words:
        raise Unusual
    tags, _, _, weights = columns.finished()
    return labels.texts, numbered, words, tags, weights
