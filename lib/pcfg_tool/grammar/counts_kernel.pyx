"""The inner loop of counting rules."""

from cpython.object cimport PyObject

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.trees.tree_kernel cimport Tree, Walk, is_node, is_preterminal

from pcfg_tool.grammar.arrays_kernel import zeros

cdef enum:
    RECENT = 1 << 16


cdef class Tally:
    """Counts rules and entries. Making a dict's key for each node would cost more than reading it,
    so a small table of the recent ones counts first, and hands over to the dicts."""

    cdef dict rules, lexicon
    cdef list keys  # a tag and its word, or a parent and its children's labels
    cdef object kept
    cdef long long *counts  # negative for an entry

    def __init__(self, dict rules not None, dict lexicon not None):
        self.rules, self.lexicon, self.keys = rules, lexicon, [()] * RECENT
        self.kept = zeros("q", RECENT)
        self.counts = <long long *>address(self.kept)

    def add(self, Tree tree not None):
        """Count a tree's rules. Stop at a node that has a word with a sibling, and give that node."""
        cdef Walk walk = Walk(tree)
        cdef PyObject *item
        for item in walk.items[:walk.count]:
            if is_node(item) and not self.add_node(<Tree>item):
                return <Tree>item
        return None

    def finish(self):
        """Bring the dicts up to date."""
        for slot in range(RECENT):
            self.hand_over(slot)

    cdef bint add_node(self, Tree parent) except -1:
        cdef int step = -1 if is_preterminal(parent) else 1
        cdef size_t code = hash(parent.label)
        for child in parent.children:
            if step > 0 and type(child) is not Tree:
                return False
            code = code * 1000003 ^ hash(name(child))
        cdef Py_ssize_t slot = code % RECENT
        if self.counts[slot] * step <= 0 or not is_key(<tuple>self.keys[slot], parent):
            self.hand_over(slot)
            self.keys[slot] = (parent.label, *[name(child) for child in parent.children])
        self.counts[slot] += step
        return True

    cdef int hand_over(self, Py_ssize_t slot) except -1:
        cdef tuple key = <tuple>self.keys[slot]
        if self.counts[slot] < 0:
            self.lexicon[key] = self.lexicon.get(key, 0) - self.counts[slot]
        elif self.counts[slot] > 0:
            key = (key[0], key[1:])
            self.rules[key] = self.rules.get(key, 0) + self.counts[slot]
        self.counts[slot] = 0
        return 0


cdef inline str name(child):
    return (<Tree>child).label if type(child) is Tree else child


cdef inline bint is_key(tuple key, Tree parent) except -1:
    cdef Py_ssize_t index
    if len(key) != len(parent.children) + 1 or <str>key[0] != parent.label:
        return False
    for index in range(len(parent.children)):
        if <str>key[index + 1] != name(parent.children[index]):
            return False
    return True
