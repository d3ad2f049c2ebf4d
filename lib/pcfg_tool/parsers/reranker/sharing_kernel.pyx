"""Number the productions of some trees, so that what they share is looked at only once.

A production is a node's label with the items of its children; for a word, its tag and its place.
Bottom-up, one dict gives each production its number, and with that the item for its parent:

    item(node) = items[number(label, item(first child), ..., item(last child))]
"""

from pcfg_tool.trees.tree_kernel cimport DEEPEST, Tree, is_preterminal

from pcfg_tool.errors import InputError


cdef class Numbering:
    cdef object word_item, phrase_item
    cdef dict numbers
    cdef list items, used
    cdef Py_ssize_t place

    cdef object item(self, node, int depth):
        """Note the productions in a node, and give its item."""
        cdef bint is_word = type(node) is not Tree or is_preterminal(node)
        cdef list parts = [(<Tree>node).label if type(node) is Tree else ""]
        if depth > DEEPEST:
            raise InputError("a tree may be at most 10,000 levels deep")
        if is_word:
            parts.append(-1 - self.place)  # unlike any item
            self.place += 1
        else:
            for child in (<Tree>node).children:
                parts.append(self.item(child, depth + 1))
        key = tuple(parts)
        number = self.numbers.get(key)
        if number is None:
            number = self.numbers[key] = len(self.items)
            self.items.append(
                self.word_item(key[0], self.place - 1) if is_word
                else self.phrase_item(key[0], key[1:])
            )
        self.used.append(number)
        return self.items[number]


def productions(trees, word_item, phrase_item):
    """List each tree's productions, children first.

    Each new one has the next number. It goes to `word_item(tag, place)` or to
    `phrase_item(label, the children's items)`, which gives its own item, a number from 0.
    """
    cdef Numbering numbering = Numbering()
    numbering.word_item, numbering.phrase_item = word_item, phrase_item
    numbering.numbers, numbering.items = {}, []
    found = []
    for tree in trees:
        numbering.used, numbering.place = [], 0
        numbering.item(tree, 1)
        found.append(numbering.used)
    return found
