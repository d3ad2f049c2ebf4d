"""A flat tree as the rules for heads and relations see it. phrases_kernel.pxd has the layout."""

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcpy

from pcfg_tool.trees.atoms_kernel cimport Slot, find, slot_of
from pcfg_tool.trees.flat_kernel cimport Node, is_tag, is_word, text_of
from pcfg_tool.trees.tree_kernel cimport utf8

cdef extern from "Python.h":
    int PyByteArray_Resize(object array, Py_ssize_t size) except -1

cdef enum:
    MOST_WORDS = 1 << 17
    MOST_BYTES = 1 << 23


@cython.final
cdef class Label:
    """What a label says, worked out once."""


@cython.final
cdef class Phrases:
    """One tree at a time. `describe` gives a label's category, its functions, its XPOS and whether
    it is strange to the head rules; `keyword` is that of `english`; and `spell` gives what is
    printed for a word, its category and its tag.
    """

    def __init__(self, describe, keyword, spell):
        self._describe, self._keyword, self._spell = describe, keyword, spell
        self.values, self._numbers = [False, True], {False: 0, True: 1}
        self.labels, self._labels, self._known, self.spellings = [], Atoms(), Atoms(), bytearray(4)
        self.blank.fields[TRAITS], self.blank.fields[RELATION] = self.number(frozenset()), self.number("root")
        self.blank.fields[UPOS], self.blank.fields[XPOS] = self.number("X"), self.number("_")
        for field in range(PARENT, FIELDS):
            self.blank.fields[field] = NONE
        self.blank.keyword = self.blank.index = self.blank.text = NONE

    def __dealloc__(self):
        PyMem_Free(self.rows)
        PyMem_Free(self.memory)

    cdef int number(self, value) except -1:
        found = self._numbers.get(value)
        if found is None:
            found = self._numbers[value] = len(self.values)
            self.values.append(value)
        return found

    cdef int lay_out(self, FlatTree flat) except -1:
        cdef int at, child, before, listed = 0
        cdef Node *node
        cdef Row *row
        cdef Label label
        self._make_room(flat.count + 2)
        if self._known.count > MOST_WORDS or self._known.used + len(self.spellings) > MOST_BYTES:
            self._known, self.spellings = Atoms(), bytearray(4)
        self.flat, self.word_count, self.phrase_count, self.has_strange_label = flat, 0, 0, False
        for at in range(flat.count):
            node, row = flat.nodes + at, self.rows + at
            row[0] = self.blank
            if is_word(node) and is_tag(node - 1):
                continue
            row.label = self._label(node.text, 0 if is_word(node) else node.size)
            label = <Label>self.labels[row.label]
            self.has_strange_label |= label.is_strange
            row.fields[PARENT] = node.parent
            row.fields[CATEGORY], row.fields[FUNCTIONS] = label.fields[0], label.fields[1]
            row.fields[HEAD] = row.fields[ANCHOR] = at
            if is_word(node) or is_tag(node):
                row.fields[IS_WORD], row.text = True, at + is_tag(node)
                if is_tag(node):
                    row.fields[XPOS] = label.fields[2]
                if not label.is_empty:
                    row.index, self.words[self.word_count] = self.word_count, at
                    self.word_count += 1
        for at in range(flat.count - 1, 0, -1):
            if self.rows[at].index != NONE or self.rows[at].fields[CHILDREN]:
                self.rows[flat.nodes[at].parent].fields[CHILDREN] += 1
        for at in range(flat.count):
            row = self.rows + at
            if not row.fields[CHILDREN]:
                continue
            self.phrases[self.phrase_count], row.first_child = at, listed
            self.phrase_count += 1
            child, before = at + 1, NONE
            while child < flat.nodes[at].end:
                if self.rows[child].index != NONE or self.rows[child].fields[CHILDREN]:
                    self.children[listed], self.rows[child].fields[BEFORE] = child, before
                    if before != NONE:
                        self.rows[before].fields[AFTER] = child
                    listed, before = listed + 1, child
                child = flat.nodes[child].end
        return 0

    cdef int _make_room(self, int count) except -1:
        cdef size_t room = 2 * <size_t>count
        if count <= self.room:
            return 0
        PyMem_Free(self.rows)
        PyMem_Free(self.memory)
        self.rows, self.room = <Row *>PyMem_Malloc(room * sizeof(Row)), 0
        self.memory = <int *>PyMem_Malloc(8 * room * sizeof(int))
        if not self.rows or not self.memory or room >= 1u << 28:
            raise MemoryError
        self.phrases, self.words, self.children = self.memory, self.memory + room, self.memory + 2 * room
        self.dependents, self.spare, self.room = self.memory + 3 * room, self.memory + 4 * room, room
        return 0

    cdef int _label(self, const char *text, int size) except -1:
        cdef Slot *slot = find(self._labels, text, size)
        if slot.start:
            return slot.number
        cdef Label label = Label.__new__(Label)
        label.text = text_of(text, size)
        label.category, functions, label.xpos, label.is_strange = self._describe(label.text)
        label.fields[0], label.fields[1] = self.number(label.category), self.number(functions)
        label.fields[2], label.is_empty = self.number(label.xpos), label.category == "-NONE-"
        self.labels.append(label)
        return slot_of(self._labels, text, size).number

    cdef int gather_dependents(self) noexcept:
        """List each word's dependents, and put the words into `spare`, governors first."""
        cdef int at, word, governor, listed = 0, reached = 0
        cdef Row *row
        for word in self.words[:self.word_count]:
            self.rows[word].fields[DEPENDENTS] = 0
        for word in self.words[:self.word_count]:
            governor = self.rows[word].fields[GOVERNOR]
            if governor == NONE:
                self.spare[reached], reached = word, reached + 1
            else:
                self.rows[governor].fields[DEPENDENTS] += 1
        for word in self.words[:self.word_count]:
            listed += self.rows[word].fields[DEPENDENTS]
            self.rows[word].first_dependent = listed
        for at in range(self.word_count - 1, -1, -1):
            governor = self.rows[self.words[at]].fields[GOVERNOR]
            if governor != NONE:
                self.rows[governor].first_dependent -= 1
                self.dependents[self.rows[governor].first_dependent] = self.words[at]
        at = 0
        while at < reached:
            row, at = self.rows + self.spare[at], at + 1
            for word in self.dependents[row.first_dependent : row.first_dependent + row.fields[DEPENDENTS]]:
                self.spare[reached], reached = word, reached + 1
        return reached

    cdef int find_keyword(self, int node) except -1:
        cdef Node *word = self.flat.nodes + max(self.rows[node].text, 0)
        cdef Known *known
        if self.rows[node].text == NONE:
            return self.number("")
        known = <Known *>&slot_of(self._known, word.text, word.size).value
        if not known.keyword:
            known.keyword = self.number(self._keyword(text_of(word.text, word.size))) + 1
        self.rows[node].keyword = known.keyword - 1
        return known.keyword - 1

    cdef Spelling *spelling(self, int node) except NULL:
        """What `spell` makes of a word. It may move when the next is asked for."""
        cdef Node *word = self.flat.nodes + self.rows[node].text
        cdef Known *known = <Known *>&slot_of(self._known, word.text, word.size).value
        cdef int at = known.spelling
        cdef Spelling *found
        cdef Label label
        cdef Py_ssize_t size, start = len(self.spellings)
        while at:
            found = <Spelling *>(PyByteArray_AS_STRING(self.spellings) + at)
            if found.label == self.rows[node].label:
                return found
            at = found.earlier
        label = self.labels[self.rows[node].label]
        spelled = self._spell(text_of(word.text, word.size), label.category, label.text)
        cdef const char *text = utf8(spelled, &size)
        if start + size >= 1 << 30:
            raise MemoryError
        PyByteArray_Resize(self.spellings, (start + sizeof(Spelling) + size + 3) & ~3)
        found = <Spelling *>(PyByteArray_AS_STRING(self.spellings) + start)
        found[0], known.spelling = Spelling(self.rows[node].label, size, known.spelling), start
        memcpy(found + 1, text, size)
        return found
