"""The inner loop of counting rules: count[parent, children] += 1 for each node of each tree.

Counts gather in a direct-mapped table with a cache line to a rule: its labels in UTF-8, and its count.
A rule that is evicted, or too long for a line, is added to the Python dicts.
"""

from cpython.object cimport PyObject
from libc.string cimport memcmp

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.trees.tree_kernel cimport Tree, Walk, is_node, is_preterminal, utf8

cdef enum:
    RECENT = 1 << 15
    LONGEST = 54
    SEPARATOR = 0xFF  # UTF-8 has no such byte

cdef struct Key:
    unsigned char is_entry, size
    unsigned char text[LONGEST]  # the parent's label, then the children's or the word

cdef struct Recent:  # one cache line
    Key key
    long long count


cdef class Tally:
    """Counts rules and entries. Making a dict's key for each node would cost more than reading it,
    so a table of the recent ones counts first, and hands over to the dicts."""

    cdef dict rules, lexicon
    cdef bytearray memory
    cdef Recent *recent

    def __init__(self, dict rules not None, dict lexicon not None):
        self.rules, self.lexicon, self.memory = rules, lexicon, bytearray((RECENT + 1) * sizeof(Recent))
        self.recent = <Recent *>((<size_t>address(self.memory) + 63) // 64 * 64)

    def add(self, Tree tree not None, long long times):
        """Count a tree's rules. Stop at a node that has a word with a sibling, and give that node."""
        cdef Walk walk = Walk(tree)
        cdef PyObject *item
        for item in walk.items[:walk.count]:
            if is_node(item) and not self.add_node(<Tree>item, times):
                return <Tree>item
        return None

    def finish(self):
        """Bring the dicts up to date."""
        for slot in range(RECENT):
            self.hand_over(self.recent + <int>slot)

    cdef bint add_node(self, Tree parent, long long times) except -1:
        cdef Key key
        cdef unsigned int code = 0
        key.is_entry, key.size = is_preterminal(parent), 0
        cdef bint fits = spell(&key, parent.label, &code)
        for child in parent.children:
            if type(child) is not Tree and not key.is_entry:
                return False
            fits &= spell(&key, name(child), &code)
        if not fits:
            self.put(key.is_entry, parent.label, tuple([name(child) for child in parent.children]), times)
            return True
        cdef Recent *recent = self.recent + (code ^ code >> 15) % RECENT
        if memcmp(&recent.key, &key, 2 + key.size) or recent.count >> 62:
            self.hand_over(recent)
            recent.key = key
        recent.count += times
        return True

    cdef int hand_over(self, Recent *recent) except -1:
        if recent.count:
            names = [part.decode("utf-8", "surrogatepass") for part in recent.key.text[:recent.key.size - 1].split(b"\xff")]
            self.put(recent.key.is_entry, names[0], tuple(names[1:]), recent.count)
            recent.count = 0
        return 0

    cdef int put(self, bint is_entry, str parent, tuple children, long long count) except -1:
        cdef dict table = self.lexicon if is_entry else self.rules
        key = (parent, children[0] if is_entry else children)
        table[key] = table.get(key, 0) + count
        return 0


cdef inline str name(child):
    return (<Tree>child).label if type(child) is Tree else child


cdef inline bint spell(Key *key, str atom, unsigned int *code) except -1:
    """Add an atom to a key and to its hash, if it fits."""
    cdef Py_ssize_t size, at
    cdef const char *text = utf8(atom, &size)
    cdef unsigned int mixed = code[0] + 1
    cdef unsigned char *end = key.text + key.size
    if key.size + size >= LONGEST:
        return False
    for at in range(size):
        end[at], mixed = text[at], (mixed ^ text[at]) * 16777619u
    end[size], code[0] = SEPARATOR, mixed
    key.size += size + 1
    return True
