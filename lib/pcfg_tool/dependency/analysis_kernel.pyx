"""Take a flat tree through `steps.Step`s, as `steps.apply` does, and spell out the result."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport memchr, memcpy

from pcfg_tool.dependency.decisions_kernel cimport Decisions, apply
from pcfg_tool.dependency.phrases_kernel cimport *
from pcfg_tool.trees.flat_kernel cimport (
    FlatTree, Node, add_word, begin, close_node, finish, is_tag, is_word, open_node, space,
)
from pcfg_tool.trees.tree_kernel cimport utf8

cdef enum:
    PARENTS_FIRST, CHILDREN_FIRST, NON_HEADS, WORDS, GOVERNORS_FIRST

cdef enum:
    TAB = 9
    NEWLINE = 10
    SPACE = 32


def may_have_marks(FlatTree flat not None):
    """Whether the label of some phrase looks binarised or lexicalised."""
    cdef Node *node
    cdef int at
    for at in range(flat.count):
        node = flat.nodes + at
        if not is_word(node) and not is_tag(node) and node.size > 1:
            if node.text[node.size - 1] == c']' or memchr(node.text, c'<', node.size):
                return True
    return False


@cython.final
cdef class Analysis:
    """The latest tree that was `read`."""

    cdef Phrases _tree
    cdef Decisions _decisions
    cdef list _steps
    cdef char *_text
    cdef Py_ssize_t _size, _room

    def __init__(self, Phrases tree not None, steps):
        self._tree = tree
        self._steps = [(step.order, step.only_with is not None) for step in steps]
        self._decisions = Decisions(tree, [own for step in steps for own in (step.rule, step.only_with)])

    def __dealloc__(self):
        PyMem_Free(self._text)

    @property
    def size(self):
        """How many labels and other values are kept."""
        return len(self._tree.values) + len(self._tree.labels)

    @property
    def word_count(self):
        return self._tree.word_count

    def read(self, FlatTree flat not None):
        cdef int number, order
        cdef bint is_guarded
        self._tree.lay_out(flat)
        self._decisions.prepare()
        for number in range(len(self._steps)):
            order, is_guarded = <tuple>self._steps[number]
            self._take_step(2 * number, order, is_guarded)

    def categories_if_strange(self):
        """The tree's categories, if the head rules lack any; else None."""
        cdef Phrases tree = self._tree
        cdef int at
        if not tree.has_strange_label:
            return None
        return {
            tree.values[tree.rows[at].fields[CATEGORY]]
            for at in range(tree.flat.count)
            if not is_word(tree.flat.nodes + at)
        }

    cdef int _take_step(self, int rule, int order, bint is_guarded) except -1:
        cdef Phrases tree = self._tree
        cdef int count = tree.phrase_count, at, node, child
        cdef int *nodes = tree.phrases
        cdef int *below
        cdef Row *row
        if order == WORDS:
            nodes, count = tree.words, tree.word_count
        elif order == GOVERNORS_FIRST:
            nodes, count = tree.spare, tree.gather_dependents()
        for at in range(count):
            node = nodes[count - 1 - at if order == CHILDREN_FIRST or order == NON_HEADS else at]
            row = tree.rows + node
            if order == NON_HEADS:
                for child in tree.children[row.first_child : row.first_child + row.fields[CHILDREN]]:
                    if child != row.fields[HEAD]:
                        apply(self._decisions, rule, child)
            elif not is_guarded:
                apply(self._decisions, rule, node)
            else:
                is_of_word = order == GOVERNORS_FIRST
                below = tree.dependents + row.first_dependent if is_of_word else tree.children + row.first_child
                for child in below[:row.fields[DEPENDENTS if is_of_word else CHILDREN]]:
                    if apply(self._decisions, rule + 1, child):
                        apply(self._decisions, rule, node)
                        break
        return 0

    cdef inline int _governor(self, int place) noexcept:
        """Places count the words from 1, and 0 is the root's."""
        cdef int node = self._tree.rows[self._tree.words[place - 1]].fields[GOVERNOR]
        return 0 if node == NONE else self._tree.rows[node].index + 1

    def uncross_punctuation(self):
        """As `validity.uncross_punctuation`."""
        cdef Phrases tree = self._tree
        cdef int count = tree.word_count, mark = tree.number("punct"), place, first, low, high, between
        cdef int *left = tree.spare
        cdef int *right = left + count + 1
        cdef bint crosses
        for place in range(count + 1):
            left[place] = right[place] = place
        for place in range(1, count + 1):
            low, high = min(place, self._governor(place)), max(place, self._governor(place))
            left[high], right[low] = min(left[high], low), max(right[low], high)
        place = 1
        while place <= count:
            first, crosses = place, False
            while place <= count and tree.rows[tree.words[place - 1]].fields[RELATION] == mark:
                low, high = min(place, self._governor(place)), max(place, self._governor(place))
                for between in range(low + 1, high):
                    crosses |= left[between] < low or right[between] > high
                place += 1
            if crosses and (first > 1 or place <= count):
                for between in range(first, place):
                    change(tree, tree.words[between - 1], GOVERNOR, tree.words[first - 2 if first > 1 else place - 1])
            place += 1

    def governors(self):
        """For each word, the place of its governor."""
        return [self._governor(place) for place in range(1, self._tree.word_count + 1)]

    def conllu(self):
        """The comment with the text, and the words' lines. `spell` gives a form, a tab and a lemma."""
        cdef Phrases tree = self._tree
        cdef Spelling *spelled
        cdef const char *text
        cdef int at
        cdef Row *row
        self._size = 0
        self._put(b"# text =", 8, SPACE)
        for at in range(tree.word_count):
            spelled = tree.spelling(tree.words[at])
            text = <const char *>(spelled + 1)
            self._put(text, <const char *>memchr(text, TAB, spelled.size) - text, SPACE)
        self._text[self._size - 1] = NEWLINE
        for at in range(tree.word_count):
            row = tree.rows + tree.words[at]
            self._put_number(at + 1)
            spelled = tree.spelling(tree.words[at])
            self._put(<const char *>(spelled + 1), spelled.size, TAB)
            self._put_column(tree.values[row.fields[UPOS]])
            self._put_column(tree.values[row.fields[XPOS]])
            self._put(b"_", 1, TAB)
            self._put_number(self._governor(at + 1))
            self._put_column(tree.values[row.fields[RELATION]])
            self._put(b"_\t_", 3, NEWLINE)
        return PyUnicode_DecodeUTF8(self._text, self._size, "surrogatepass")

    cdef inline int _put(self, const char *text, Py_ssize_t size, char after) except -1:
        cdef void *larger
        if self._size + size >= self._room:
            larger = PyMem_Realloc(self._text, 2 * (self._size + size) + 1024)
            if not larger:
                raise MemoryError
            self._text, self._room = <char *>larger, 2 * (self._size + size) + 1024
        memcpy(self._text + self._size, text, size)
        self._text[self._size + size] = after
        self._size += size + 1
        return 0

    cdef inline int _put_column(self, value) except -1:
        cdef Py_ssize_t size
        cdef const char *text = utf8(value, &size)
        return self._put(text, size, TAB)

    cdef inline int _put_number(self, int number) except -1:
        cdef char digits[12]
        cdef int at = 12
        while at == 12 or number:
            at -= 1
            digits[at], number = 48 + number % 10, number // 10
        return self._put(digits + at, 12 - at, TAB)

    def lexicalised(self, root_labels, str no_mark):
        """The tree with what `spell` gives for a phrase's head word, or `no_mark`, after its label."""
        cdef Phrases tree = self._tree
        cdef FlatTree old = tree.flat, new = begin(old, old.count + 2)
        cdef Spelling *spelled
        cdef Node *node
        cdef int at, anchor
        cdef Py_ssize_t size
        cdef const char *mark
        cdef char *label
        for at in range(old.count):
            node = old.nodes + at
            if is_word(node):
                add_word(new, node.text, node.size)
            elif is_tag(node) or (at == 0 and (<Label>tree.labels[tree.rows[0].label]).text in root_labels):
                open_node(new, node.text, node.size)
            else:
                anchor = tree.rows[at].fields[ANCHOR]
                if anchor == at:
                    mark = utf8(no_mark, &size)
                else:
                    spelled = tree.spelling(anchor)
                    mark, size = <const char *>(spelled + 1), spelled.size
                label = space(new, node.size + size)
                memcpy(label, node.text, node.size)
                memcpy(label + node.size, mark, size)
                open_node(new, label, node.size + size)
            while new.depth > node[1].depth:
                close_node(new)
        return finish(new)
