"""The inner loop of counting rules: count[parent, children] += times for each node of each tree.

A rule's key is its parent's label, and after a separator each child's label, or the word.
All keys of a tree are made before the first is looked up, so that their slots arrive meanwhile.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

from pcfg_tool.trees.atoms_kernel cimport Atoms, Key, Slot, key_of, slot_of_key
from pcfg_tool.trees.flat_kernel cimport PADDING, FlatTree, Node, is_tag, is_word, put, text_of

from pcfg_tool.errors import InputError

cdef enum:
    SEPARATOR = 0xFF  # UTF-8 has no such byte

cdef struct Waiting:
    Key key
    bint is_entry


@cython.final
cdef class Tally:
    """The counts of rules and of (tag, word) entries."""

    cdef Atoms rule_counts, entry_counts
    cdef bytearray texts, keys

    def __cinit__(self):
        self.rule_counts, self.entry_counts = Atoms(), Atoms()
        self.texts, self.keys = bytearray(), bytearray()

    def add(self, trees, int64_t times):
        """Count each tree's rules. Stop at a word that has a sibling, and give (label, word)."""
        cdef FlatTree tree
        cdef Node *word
        for tree in trees:
            if tree is not None and (word := self.add_tree(tree, times)):
                parent = tree.nodes + word.parent
                return text_of(parent.text, parent.size), text_of(word.text, word.size)
        return None

    def rules(self):
        """The count of each (parent, children)."""
        return {(names[0], names[1:]): count for names, count in spelled(self.rule_counts)}

    def lexicon(self):
        """The count of each (tag, word)."""
        return dict(spelled(self.entry_counts))

    cdef Node *add_tree(self, FlatTree tree, int64_t times) except? NULL:
        if len(self.texts) < 2 * tree.size + PADDING:  # a label is in its own key and its parent's
            self.texts = bytearray(4 * tree.size + PADDING)
        if len(self.keys) < tree.count * sizeof(Waiting):
            self.keys = bytearray(2 * tree.count * sizeof(Waiting))
        cdef char *end = self.texts
        cdef Waiting *keys = <Waiting *><char *>self.keys
        cdef Node *node = tree.nodes
        cdef Node *child
        cdef Slot *slot
        cdef Waiting *own
        cdef int count = 0, at
        while node < tree.nodes + tree.count:
            own, child, count = keys + count, node + 1, count + 1
            own.key.text, own.is_entry = end, is_tag(node)
            end = put(end, node.text, node.size)
            for _ in range(node.children):
                if is_word(child) and not own.is_entry:
                    return child
                end[0] = <char>SEPARATOR
                end, child = put(end + 1, child.text, child.size), tree.nodes + child.end
            own.key.size = end - own.key.text
            node += 1 + own.is_entry
        for at in range(count):
            keys[at].key = key_of(self.table(keys + at), keys[at].key.text, keys[at].key.size)
        for at in range(count):
            slot = slot_of_key(self.table(keys + at), &keys[at].key)
            if slot.value > INT64_MAX - times:
                raise InputError(f"a rule can be counted at most {INT64_MAX:,} times")
            slot.value += times
        return NULL

    cdef inline Atoms table(self, Waiting *own):
        return self.entry_counts if own.is_entry else self.rule_counts


cdef list spelled(Atoms counts):
    """Each key as a tuple of names, with its count. They are sorted here, as bytes sort faster."""
    cdef list found = [], names
    cdef bytes key
    cdef const char *text
    cdef Py_ssize_t start, at
    for key, count in sorted(counts.items(), key=in_order):
        names, text, start = [], key, 0
        for at in range(len(key) + 1):
            if at == len(key) or text[at] == <char>SEPARATOR:
                names.append(text_of(text + start, at - start))
                start = at + 1
        found.append((tuple(names), count))
    return found


def in_order(tuple item):
    return item[0].replace(b"\xff", b"\0")
