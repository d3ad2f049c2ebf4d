"""Compare a test tree's brackets with the gold ones, on flat trees, and add up the counts.

This is the quick way for pairs whose words are the same bytes. `scoring.compare_pair` and
`evalb.compare_pair` are the plain versions, and also take the pairs that `compare` declines.

Each tree becomes its scored words and its brackets. Those come parents first, which sorts them by
start and then by falling end, so one pass over both lists finds the brackets that share a span.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.stdint cimport uint64_t
from libc.string cimport memchr, memcmp, memcpy, memset

from pcfg_tool.trees.flat_kernel cimport FlatTree, Node, is_tag, is_text, is_word, text_of

cpdef enum:  # what a label means
    ROOT = 1  # on top, it only wraps the tree
    UNSCORED = 2  # as a phrase, it is no bracket
    SILENT = 4  # as a tag, it takes its word out of its own tree
    MARK = 8  # as a gold tag, it takes its word out of both
    NO_LENGTH = 16  # as a gold tag, its word adds nothing to the sentence's length

cdef enum:  # the fields of Scores, and one more
    SENTENCES, PARSED, EXACT, GOLD, TEST, MATCHED, UNLABELLED, CROSSING, UNCROSSED, WORDS, RIGHT_TAGS
    HARDLY_CROSSED, FIELDS

cdef enum:
    SLOTS = 1024  # by the top ten bits of a hash

cdef struct Label:
    int phrase, tag, flags  # labels with one number are compared as the same

cdef struct Slot:
    uint64_t text
    Label label

cdef struct Word:
    const Node *node
    int tag, flags

cdef struct Bracket:
    int start, end, label, is_taken

cdef struct Side:
    Word *words
    Bracket *brackets
    int *places  # for each position among all leaves, how many scored words lie before it
    int word_count, bracket_count, length, room

cdef struct Total:
    long long[FIELDS] counts
    double f1s, unlabelled_f1s


cdef signed char[256] NESTING
NESTING[ord("(")], NESTING[ord(")")] = 1, -1


cdef void *grown(void *memory, size_t size) except NULL:
    memory = PyMem_Realloc(memory, size)
    if not memory:
        raise MemoryError
    return memory


cdef void release(Side *side) noexcept:
    PyMem_Free(side.words)
    PyMem_Free(side.brackets)
    PyMem_Free(side.places)


cdef inline bint is_noparse(FlatTree tree) noexcept:
    return is_text(tree.nodes, b"NOPARSE", 7)


cdef inline double share(long long *counts, long long matched) noexcept:
    cdef long long whole = counts[GOLD] + counts[TEST]
    return <double>(200 * matched) / whole if whole else 100.0 * counts[PARSED]


@cython.final
cdef class Scorer:
    """`describe` gives a label's number as a phrase, its number as a tag, and its flags.

    The pairs of numbers in `equal` match too. `cutoff` is the most words of a short sentence.
    With `skips`, as in EVALB, a sentence with no test words counts for nothing else.
    """

    cdef object describe
    cdef dict labels
    cdef frozenset equal
    cdef int most_equal
    cdef long long cutoff
    cdef bint is_labelled, skips
    cdef Label untagged
    cdef Slot[SLOTS] slots  # the latest labels of up to 8 bytes
    cdef Side gold, test
    cdef long long[FIELDS] counts  # of the latest pair
    cdef Total[2] totals  # of all sentences, and of the short ones
    cdef long long *by_label  # gold, test and matched for each number
    cdef int label_room

    def __init__(self, describe, long long cutoff, equal=(), bint is_labelled=True, bint skips=False):
        self.describe, self.labels, self.cutoff = describe, {}, cutoff
        self.equal, self.is_labelled, self.skips = frozenset(equal), is_labelled, skips
        self.most_equal = max(map(max, self.equal), default=-1)
        self.untagged = self.described("")

    def __dealloc__(self):
        release(&self.gold)
        release(&self.test)
        PyMem_Free(self.by_label)

    def compare(self, FlatTree gold not None, FlatTree test not None):
        """Score a pair and add it to the totals. False, with nothing added, if it is unusual."""
        cdef bint is_parsed = not is_noparse(test)
        cdef int at
        if is_noparse(gold) or not (is_parsed or test.count == test.words + 1):
            return False
        memset(self.counts, 0, sizeof(self.counts))
        self.counts[SENTENCES] = 1
        self.read_words(gold, &self.gold)
        self.read_words(test, &self.test)
        if is_parsed or (test.words and not self.skips):
            if not self.has_same_words():
                return False
        if self.skips and not (is_parsed and self.test.word_count):
            self.total(self.gold.length)
            return True
        self.drop_marks(gold, &self.gold)
        self.read_brackets(gold, &self.gold)
        self.test.bracket_count = 0
        if is_parsed:
            self.drop_marks(test, &self.test)
            self.read_brackets(test, &self.test)
        for at in range(self.gold.word_count):
            if not self.gold.words[at].flags & MARK:
                self.counts[WORDS] += 1
                self.counts[RIGHT_TAGS] += is_parsed and self.are_equal(
                    self.gold.words[at].tag, self.test.words[at].tag
                )
        self.match()
        self.count_crossing()
        self.counts[PARSED] = is_parsed
        self.counts[EXACT] = is_parsed and self.counts[GOLD] == self.counts[TEST] == self.counts[MATCHED]
        self.counts[UNCROSSED] = is_parsed and not self.counts[CROSSING]
        self.counts[HARDLY_CROSSED] = is_parsed and self.counts[CROSSING] <= 2
        self.total(self.gold.length)
        return True

    def add(self, long long length, counts):
        """Add the counts of a pair that was scored elsewhere."""
        cdef int at
        for at in range(FIELDS):
            self.counts[at] = counts[at] if at < len(counts) else 0
        self.total(length)

    def latest(self):
        """The latest pair's counts."""
        return self.counts

    def latest_row(self, long long number):
        """The row of EVALB's table for the pair that `compare` has just taken."""
        cdef char[256] row
        cdef long long *counts = self.counts
        cdef char *out = put_number(row, number, 4, 0)
        out = put_number(out, self.gold.length, 5, 0)
        out = put_number(out, 0 if counts[PARSED] else 2, 5, 0)
        out = put_percent(out, counts[MATCHED], counts[GOLD], 8)
        out = put_percent(out, counts[MATCHED], counts[TEST], 7)
        out = put_number(out, counts[MATCHED], 6, 0)
        out = put_number(out, counts[GOLD], 7, 0)
        out = put_number(out, counts[TEST], 5, 0)
        out = put_number(out, counts[CROSSING], 7, 0)
        out = put_number(out, counts[WORDS], 7, 0)
        out = put_number(out, counts[RIGHT_TAGS], 6, 0)
        out = put_percent(out, counts[RIGHT_TAGS], counts[WORDS], 9)
        return row[: out - row].decode("ascii")

    def sums(self, bint is_short):
        """The counts of all pairs or of the short ones, and the sums of their two kinds of F1."""
        cdef Total *total = self.totals + is_short
        return total.counts, total.f1s, total.unlabelled_f1s

    def of_label(self, int number):
        """The gold, test and matched brackets with a label's number."""
        if not 0 <= number < self.label_room:
            return 0, 0, 0
        return self.by_label[3 * number], self.by_label[3 * number + 1], self.by_label[3 * number + 2]

    cdef Label described(self, str text) except *:
        cdef Label label
        cdef int room = self.label_room
        found = self.labels.get(text)
        if found is None:
            found = self.labels[text] = self.describe(text)
        label.phrase, label.tag, label.flags = found
        if label.phrase >= room:
            self.by_label = <long long *>grown(self.by_label, 6 * (label.phrase + 1) * sizeof(long long))
            self.label_room = 2 * (label.phrase + 1)
            memset(self.by_label + 3 * room, 0, 3 * (self.label_room - room) * sizeof(long long))
        return label

    cdef inline int look_up(self, const Node *node, Label *label) except -1:
        cdef uint64_t text
        if not 0 < node.size <= 8:
            label[0] = self.described(text_of(node.text, node.size))
            return 0
        memcpy(&text, node.text, 8)
        text <<= 64 - 8 * node.size  # the bytes that follow are the high ones
        cdef Slot *slot = self.slots + ((text ^ text >> 32) * 0x9E3779B97F4A7C15ULL >> 54)
        if slot.text != text:
            slot.label, slot.text = self.described(text_of(node.text, node.size)), text
        label[0] = slot.label
        return 0

    cdef inline bint are_equal(self, int first, int second) except -1:
        return first == second or (
            max(first, second) <= self.most_equal and (first, second) in self.equal
        )

    cdef int read_words(self, FlatTree tree, Side *side) except -1:
        """The words but the silent ones. A word with a sister has no tag."""
        cdef const Node *node = tree.nodes
        cdef const Node *last = tree.nodes + tree.count
        cdef Label label
        cdef int count = 0, length = 0
        if tree.count >= side.room:
            side.words = <Word *>grown(side.words, 2 * tree.count * sizeof(Word))
            side.brackets = <Bracket *>grown(side.brackets, 2 * tree.count * sizeof(Bracket))
            side.places = <int *>grown(side.places, 4 * (tree.count + 1) * sizeof(int))
            side.room = 2 * tree.count
        node += is_noparse(tree)
        while node < last:
            label = self.untagged
            if is_tag(node):
                self.look_up(node, &label)
                node += 1
            if is_word(node):
                side.words[count] = Word(node, label.tag, label.flags)
                count += not label.flags & SILENT
                length += not label.flags & NO_LENGTH
            node += 1
        side.word_count, side.length = count, length
        return 0

    cdef bint has_same_words(self) noexcept:
        cdef const Node *gold
        cdef const Node *test
        cdef int at
        if self.gold.word_count != self.test.word_count:
            return False
        for at in range(self.gold.word_count):
            gold, test = self.gold.words[at].node, self.test.words[at].node
            if gold.size != test.size or memcmp(gold.text, test.text, gold.size):
                return False
        return True

    cdef void drop_marks(self, FlatTree tree, Side *side) noexcept:
        """Number the positions anew, by the words that the gold tags leave to be scored."""
        cdef int at, position = 0, scored = 0
        for at in range(side.word_count):
            while position <= side.words[at].node.position:
                side.places[position] = scored
                position += 1
            scored += not self.gold.words[at].flags & MARK
        for position in range(position, tree.words + 1):
            side.places[position] = scored

    cdef int read_brackets(self, FlatTree tree, Side *side) except -1:
        cdef const Node *node = tree.nodes
        cdef const Node *last = tree.nodes + tree.count
        cdef Label label
        cdef int start, end, count = 0
        cdef bint is_top = True
        while node < last:
            if is_word(node) or is_tag(node):
                node += 1 + is_tag(node)
                continue
            self.look_up(node, &label)
            start, end = side.places[node.position], side.places[tree.nodes[node.end].position]
            is_top = is_top and label.flags & ROOT != 0
            side.brackets[count] = Bracket(start, end, label.phrase, False)
            count += start < end and not is_top and not label.flags & UNSCORED
            is_top = is_top and node.children == 1
            node += 1
        side.bracket_count = count
        return 0

    cdef int match(self) except -1:
        """From the top down, each gold bracket takes the first free one that fits."""
        cdef Bracket *gold = self.gold.brackets
        cdef Bracket *test = self.test.brackets
        cdef int at, other, first = 0, unlabelled = 0, count = self.test.bracket_count
        for at in range(count):
            self.by_label[3 * test[at].label + 1] += 1
        for at in range(self.gold.bracket_count):
            self.by_label[3 * gold[at].label] += 1
            while first < count and comes_before(test + first, gold + at):
                first += 1
            unlabelled = max(unlabelled, first)
            if unlabelled < count and not comes_before(gold + at, test + unlabelled):
                self.counts[UNLABELLED] += 1
                unlabelled += 1
            for other in range(first, count):
                if comes_before(gold + at, test + other):
                    break
                if not test[other].is_taken and (
                    not self.is_labelled or self.are_equal(gold[at].label, test[other].label)
                ):
                    test[other].is_taken = True
                    self.counts[MATCHED] += 1
                    self.by_label[3 * gold[at].label + 2] += 1
                    break
        self.counts[GOLD], self.counts[TEST] = self.gold.bracket_count, count
        return 0

    cdef void count_crossing(self) noexcept:
        """Gold brackets nest, so only the narrowest one around each gap between words matters."""
        cdef Bracket *gold = self.gold.brackets
        cdef Bracket *test
        cdef int gap, at = 0, inside = -1, words = self.counts[WORDS]
        cdef int *narrowest = self.gold.places  # which is no longer needed
        cdef int *above = narrowest + words + 1
        if self.counts[UNLABELLED] == self.counts[TEST]:
            return
        for gap in range(words + 1):
            while at < self.gold.bracket_count and gold[at].start < gap:
                above[at], inside, at = inside, at, at + 1
            while inside >= 0 and gold[inside].end <= gap:
                inside = above[inside]
            narrowest[gap] = inside
        for at in range(self.test.bracket_count):
            test = self.test.brackets + at
            self.counts[CROSSING] += (
                narrowest[test.start] >= 0 and gold[narrowest[test.start]].end < test.end
            ) or (narrowest[test.end] >= 0 and gold[narrowest[test.end]].start > test.start)

    cdef void total(self, long long length) noexcept:
        cdef int at, kind
        cdef Total *total
        for kind in range(1 + (length <= self.cutoff)):
            total = self.totals + kind
            for at in range(FIELDS):
                total.counts[at] += self.counts[at]
            total.f1s += share(self.counts, self.counts[MATCHED])
            total.unlabelled_f1s += share(self.counts, self.counts[UNLABELLED])


cdef inline bint comes_before(const Bracket *first, const Bracket *second) noexcept:
    return first.start < second.start or (first.start == second.start and first.end > second.end)


cdef char *put_number(char *out, long long number, int width, int decimals) noexcept:
    """Right-aligned, with a point before the last `decimals` digits."""
    cdef char[24] digits
    cdef int size = 0
    while number or size <= decimals + (decimals > 0):
        size += 1
        if decimals and size == decimals + 1:
            digits[24 - size] = c'.'
        else:
            digits[24 - size] = c'0' + number % 10
            number //= 10
    width = max(width, size)
    memset(out, c' ', width - size)
    memcpy(out + width - size, digits + 24 - size, size)
    return out + width


cdef char *put_percent(char *out, long long part, long long whole, int width) except NULL:
    """With two decimals. A tie goes as Python rounds the double."""
    cdef long long hundredths = (20000 * part + whole) // (2 * whole) if whole else 0
    if whole and (20000 * part + whole) % (2 * whole) == 0:
        hundredths = round(round(<object>(<double>(100 * part) / whole), 2) * 100)
    return put_number(out, hundredths, width, 2)


def top_of(FlatTree tree not None):
    """The top node's label, whether it has one child, and whether that label stands below too."""
    cdef const Node *top = tree.nodes
    cdef int at
    cdef bint is_elsewhere = False
    for at in range(1, tree.count):
        is_elsewhere |= not is_word(top + at) and is_text(top + at, top.text, top.size)
    return text_of(top.text, top.size), top.children == 1, is_elsewhere


def labels_in_brackets(FlatTree tree not None):
    """The phrases' labels that end in `>` or `]`, as those of binarising and lexicalising do."""
    cdef const Node *node
    cdef int at
    cdef list found = []
    for at in range(tree.count):
        node = tree.nodes + at
        if node.size and node.text[node.size - 1] in b">]" and not (is_word(node) or is_tag(node)):
            found.append(text_of(node.text, node.size))
    return found


def closed_lines(bytes block not None):
    """The number of lines, if each is one bracket from its first byte to its last; else -1."""
    cdef const char *at = block
    cdef const char *end = at + len(block)
    cdef const char *stop
    cdef Py_ssize_t lines = 0, depth, least
    while at < end:
        stop = <const char *>memchr(at, c'\n', end - at)
        stop = stop if stop else end
        if stop - at < 2 or at[0] != c'(' or (stop - 1)[0] != c')':
            return -1
        depth, least = 0, 1
        while at < stop - 1:
            depth += NESTING[<unsigned char>at[0]]
            least = min(least, depth)
            at += 1
        if depth != 1 or least != 1:
            return -1
        at, lines = stop + 1, lines + 1
    return lines
