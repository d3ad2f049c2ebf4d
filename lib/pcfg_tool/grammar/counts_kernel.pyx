"""The inner loop of counting rules: count[parent, children] += times for each node of each tree.

A rule's key is its parent's label, and after a separator each child's label, or the word.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

from pcfg_tool.trees.atoms_kernel cimport Atoms, Slot, slot_of
from pcfg_tool.trees.flat_kernel cimport PADDING, FlatTree, Node, is_word, put, text_of

from pcfg_tool.errors import InputError

cdef enum:
    SEPARATOR = 0xFF  # UTF-8 has no such byte


@cython.final
cdef class Tally:
    """The counts of rules and of (tag, word) entries."""

    cdef Atoms rule_counts, entry_counts
    cdef bytearray key

    def __cinit__(self):
        self.rule_counts, self.entry_counts, self.key = Atoms(), Atoms(), bytearray()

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
        if len(self.key) < tree.size + PADDING:
            self.key = bytearray(2 * tree.size + PADDING)
        cdef char *key = self.key
        cdef char *end
        cdef Node *node = tree.nodes
        cdef Node *child
        cdef Slot *slot
        while node < tree.nodes + tree.count:
            end, child = put(key, node.text, node.size), node + 1
            if node.children == 1 and is_word(child):
                end[0] = <char>SEPARATOR
                slot = slot_of(self.entry_counts, key, put(end + 1, child.text, child.size) - key)
                node += 2
            else:
                for _ in range(node.children):
                    if is_word(child):
                        return child
                    end[0] = <char>SEPARATOR
                    end, child = put(end + 1, child.text, child.size), tree.nodes + child.end
                slot = slot_of(self.rule_counts, key, end - key)
                node += 1
            if slot.value > INT64_MAX - times:
                raise InputError(f"a rule can be counted at most {INT64_MAX:,} times")
            slot.value += times
        return NULL


cdef list spelled(Atoms counts):
    """Each key as a tuple of names, with its count."""
    cdef list found = [], names
    cdef bytes key
    cdef const char *text
    cdef Py_ssize_t start, at
    for key, count in counts.items():
        names, text, start = [], key, 0
        for at in range(len(key) + 1):
            if at == len(key) or text[at] == <char>SEPARATOR:
                names.append(text_of(text + start, at - start))
                start = at + 1
        found.append((tuple(names), count))
    return found
