"""The loops over all rules in making a grammar's tables, which grammar/tables.py lays out.

    A -> B C D    becomes    A -> B <C D>    and    <C D> -> C D, of weight 1

Rules are four parallel arrays: parents, left children and right children as ints, weights as doubles.
"""

from libc.string cimport memcpy

from pcfg_tool.grammar.arrays_kernel cimport address

from zlib import crc32

from pcfg_tool.grammar.arrays_kernel import all_within, zeros


cdef class Columns:
    """Parents, left children, right children and weights, with room for a likely number of rules."""

    def __init__(self, Py_ssize_t room):
        self.hold(tuple([zeros(typecode, max(room, 1)) for typecode in "iiid"]))

    cdef int hold(self, tuple arrays) except -1:
        self.arrays, self.room = arrays, len(arrays[0])
        self.parent, self.left = <int *>address(arrays[0]), <int *>address(arrays[1])
        self.right, self.weight = <int *>address(arrays[2]), <double *>address(arrays[3])
        return 0

    cdef int add(self, int parent, int left, int right, double weight) except -1:
        if self.count == self.room:
            self.hold(tuple([column * 2 for column in self.arrays]))
        self.parent[self.count], self.weight[self.count] = parent, weight
        self.left[self.count], self.right[self.count] = left, right
        self.count += 1
        return 0

    cdef tuple finished(self):
        return tuple([column[:self.count] for column in self.arrays])


cdef inline int number(dict numbers, key) except -1:
    known = numbers.get(key)
    if known is None:
        known = numbers[key] = len(numbers)
    return known


def number_rules(dict rules not None, dict numbers not None):
    """The rules as columns, with helpers for the tails of long ones. Symbols go into `numbers`."""
    cdef tuple children
    cdef Py_ssize_t index, known
    cdef int parent, left, right, tail
    cdef double weight
    cdef Columns columns = Columns(len(rules))
    for (label, children), weight in rules.items():
        parent = number(numbers, label)
        if weight <= 0:
            continue
        left = right = ABSENT
        if children:
            right = number(numbers, children[len(children) - 1])
        for index in range(len(children) - 2, 0, -1):
            left = number(numbers, children[index])
            known = len(numbers)
            tail = number(numbers, (left, right))
            if tail == known:
                columns.add(tail, left, right, 1.0)
            right = tail
        if len(children) > 1:
            left = number(numbers, children[0])
        columns.add(parent, left, right, weight)
    return columns.finished()


def number_lexicon(dict lexicon not None, dict numbers not None):
    """The entries' words in UTF-8, their tags and their weights."""
    cdef Columns columns = Columns(len(lexicon))
    cdef list words = []
    cdef str word
    cdef double weight
    for (tag, word), weight in lexicon.items():
        if weight > 0:
            words.append(word.encode())
            columns.add(number(numbers, tag), ABSENT, ABSENT, weight)
    tags, _, _, weights = columns.finished()
    return words, tags, weights


def hashes(list words not None, unsigned int buckets):
    """Each word's bucket."""
    found = zeros("i", len(words))
    cdef int *bucket = <int *>address(found)
    cdef Py_ssize_t index
    for index in range(len(words)):
        bucket[index] = <unsigned int>crc32(words[index]) % buckets
    return found


def joined(list texts not None, order):
    """Some byte strings end to end in this order, and where each starts."""
    if not all_within(order, 0, len(texts)):
        raise IndexError("an index is out of range")
    cdef const int *ordered = <int *>address(order)
    cdef Py_ssize_t at, count = len(order)
    starts = zeros("i", count + 1)
    cdef int *start = <int *>address(starts)
    for at in range(count):
        start[at + 1] = start[at] + len(<bytes?>texts[ordered[at]])
    cdef bytearray whole = bytearray(start[count])
    for at in range(count):
        memcpy(<char *>whole + start[at], <char *><bytes>texts[ordered[at]], start[at + 1] - start[at])
    return bytes(whole), starts


def factor(parents, lefts, rights, weights, bytes nullable not None):
    """Put a choice under each run of rules with one parent and one left child, and count those.

    Rules with a child that may be empty stay, as a choice's span must differ from its parent's.
    """
    cdef const int *parent = <int *>address(parents)
    cdef const int *left = <int *>address(lefts)
    cdef const int *right = <int *>address(rights)
    cdef const double *weight = <double *>address(weights)
    cdef const char *may_be_empty = nullable
    cdef int rule, options, end, first = 0, count = len(parents), choice = len(nullable)
    cdef Columns columns = Columns(2 * count)
    while first < count:
        end, options = first, 0
        while end < count and parent[end] == parent[first] and left[end] == left[first]:
            options += left[end] != ABSENT and not may_be_empty[left[end]] | may_be_empty[right[end]]
            end += 1
        for rule in range(first, end):
            if options > 1 and not may_be_empty[right[rule]]:
                columns.add(choice, ABSENT, right[rule], weight[rule])
            else:
                columns.add(parent[rule], left[rule], right[rule], weight[rule])
        if options > 1:
            columns.add(parent[first], left[first], choice, 1.0)
            choice += 1
        first = end
    return columns.finished(), choice - len(nullable)
