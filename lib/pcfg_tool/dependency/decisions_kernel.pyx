"""Remember what Python rules did by what they asked, and do it again without them.

A rule first runs on Probes, which pass for Phrases and note each question with its answer, and each
change. The notes of all its runs form a decision tree. For the next node the kernel puts the same
questions, and calls the rule only when an answer is new. A rule that looks at two labels is thus
called once for each pair of them.

Within a run, nodes are named by slots, in the order in which they turn up: the rule's own is 0.
The answer to a question for a node is its slot, so it also tells which nodes are the same.

`entries` has the runs' notes end to end: questions, each with its answer, then changes, then DONE
with the result. A question's `others` are the same question with other answers, as a binary tree
on the answer's bits. Common answers come early, so they lie near its top and close together.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.string cimport memset

from pcfg_tool.dependency.phrases_kernel cimport *

cdef enum:
    DONE = 32
    CHANGE = 64  # plus the field
    MOST_ENTRIES = 1 << 20  # then all is forgotten, so that memory stays flat


cdef void *resized(void *memory, size_t size) except NULL:
    memory = PyMem_Realloc(memory, size)
    if not memory:
        raise MemoryError
    return memory


cdef inline int *other(Entry *entries, int at, int answer) noexcept:
    """The link to a question's entry for another answer, or the empty one where that belongs."""
    cdef unsigned int bits = answer
    cdef int *link
    while True:
        link = &entries[at].others[bits & 1]
        at, bits = link[0], bits >> 1
        if not at or entries[at].answer == answer:
            return link


@cython.final
cdef class Decisions:
    """Applies `rules`, by their numbers, to the nodes of `tree`."""

    def __init__(self, Phrases tree not None, list rules not None):
        self.tree, self.rules, self.entry_count = tree, rules, 1
        self.remembered = <Rule *>PyMem_Calloc(len(rules) + 1, sizeof(Rule))
        if not self.remembered:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.entries)
        PyMem_Free(self.trace)
        PyMem_Free(self.slots)
        PyMem_Free(self.remembered)

    cdef int prepare(self) except -1:
        """After each new tree is laid out."""
        if self.slot_room < self.tree.room:
            self.slots = <int *>resized(self.slots, self.tree.room * sizeof(int))
            self.slot_room = self.tree.room
        return 0

    cdef inline int slot_of(self, int node) noexcept:
        if node == NONE:
            return NONE
        cdef Row *row = self.tree.rows + node
        if row.run != self.run:
            row.run, row.slot, row.asked = self.run, self.slot_count, 0
            self.slots[self.slot_count] = node
            self.slot_count += 1
        return row.slot

    cdef int replay(self, int rule, int node) except -1:
        cdef int at = self.remembered[rule].root, found
        cdef Entry *entry
        self.run, self.slot_count = self.run + 1, 0
        self.slot_of(node)
        while at:
            entry = self.entries + at
            if entry.question >= DONE:
                while entry.question != DONE:
                    found = entry.answer
                    if gives_node(entry.question - CHANGE) and found != NONE:
                        found = self.slots[found]
                    change(self.tree, self.slots[entry.slot], entry.question - CHANGE, found)
                    entry += 1
                return entry.answer
            found = self.slots[entry.argument] if entry.question == PRECEDES else entry.argument
            found = answer(self.tree, self.slots[entry.slot], entry.question, found)
            if gives_node(entry.question):
                found = self.slot_of(found)
            if found != entry.answer:
                at = other(self.entries, at, found)[0]
            at += at != 0
        return self.learn(rule, node)

    cdef int learn(self, int rule, int node) except -1:
        cdef bint result
        cdef Entry first
        self.run, self.slot_count, self.trace_count = self.run + 1, 0, 0
        self.probes, self.has_new_head = [], False
        try:
            result = self.rules[rule](self.probe(self.slot_of(node)))
        finally:
            self.probes = None
        self.note(DONE, 0, 0, result)
        if self.entry_count + self.trace_count > MOST_ENTRIES:
            self.entry_count = 1
            memset(self.remembered, 0, len(self.rules) * sizeof(Rule))
        self.keep(rule)
        first = self.trace[0]
        if self.trace_count == 2 and not result and first.answer < IDLE_ANSWERS:
            if first.question < PARENT or first.question == TAG or first.question == KEYWORD:
                self.remembered[rule].question = first.question
                self.remembered[rule].is_idle[first.answer] = True
        return result

    cdef int note(self, int question, int slot, int argument, int answer) except -1:
        if self.trace_count == self.trace_room:
            self.trace = <Entry *>resized(self.trace, (2 * <size_t>self.trace_room + 64) * sizeof(Entry))
            self.trace_room = 2 * self.trace_room + 64
        self.trace[self.trace_count] = Entry(question, slot, argument, answer, [0, 0])
        self.trace_count += 1
        return 0

    cdef int keep(self, int rule) except -1:
        """Hang the trace into the rule's decision tree, from its first new answer on."""
        cdef int known = 0, step, room = self.entry_count + self.trace_count
        cdef int *link = &self.remembered[rule].root
        cdef int at = link[0]
        if room > self.entry_room:
            self.entries = <Entry *>resized(self.entries, 2 * <size_t>room * sizeof(Entry))
            self.entry_room = 2 * room
        while at:
            while self.trace[known].question > DONE:
                known += 1
            if self.trace[known].question != self.entries[at].question or self.entries[at].question >= DONE:
                raise RuntimeError(f"{self.rules[rule]} depends on more than it asks of phrases")
            if self.trace[known].answer != self.entries[at].answer:
                link = other(self.entries, at, self.trace[known].answer)
                at = link[0]
            if at:
                at, known = at + 1, known + 1
        link[0] = self.entry_count
        for step in range(known, self.trace_count):
            if self.trace[step].question < DONE:
                self.entries[self.entry_count] = self.trace[step]
                self.entry_count += 1
        for step in range(self.trace_count):
            if self.trace[step].question >= DONE:
                self.entries[self.entry_count] = self.trace[step]
                self.entry_count += 1
        return 0

    cdef object probe(self, int slot):
        cdef Probe probe
        if slot == NONE:
            return None
        if slot == len(self.probes):
            probe = Probe.__new__(Probe)
            probe._decisions, probe._slot, probe._node = self, slot, self.slots[slot]
            self.probes.append(probe)
        return self.probes[slot]


@cython.final
@cython.no_gc
@cython.freelist(32)
cdef class Probe:
    """Passes for a `phrases.Phrase` during one run of a rule."""

    cdef Decisions _decisions
    cdef int _slot, _node

    cdef int _ask(self, int question, int argument) except -2:
        cdef Decisions decisions = self._decisions
        cdef Row *row = decisions.tree.rows + self._node
        if decisions.probes is None or decisions.has_new_head:
            raise RuntimeError("a rule asked about a phrase after its run, or after `take_head`")
        cdef int found = decisions.slots[argument] if question == PRECEDES else argument
        found = answer(decisions.tree, self._node, question, found)
        if gives_node(question):
            found = decisions.slot_of(found)
        if not row.asked >> question & 1:
            decisions.note(question, self._slot, argument, found)
            row.asked |= (question != CHILD and question != DEPENDENT and question != PRECEDES) << question
        return found

    cdef object _value(self, int question):
        return self._decisions.tree.values[self._ask(question, 0)]

    cdef object _other(self, int question):
        return self._decisions.probe(self._ask(question, 0))

    cdef list _list(self, int counted, int listed):
        cdef Decisions decisions = self._decisions
        cdef Row *row = decisions.tree.rows + self._node
        cdef int at
        found = [decisions.probe(self._ask(listed, at)) for at in range(self._ask(counted, 0))]
        row.asked |= 1 << listed
        return found

    cdef int _set(self, int field, value) except -1:
        cdef Decisions decisions = self._decisions
        cdef int noted, stored
        if not gives_node(field):
            noted = stored = decisions.tree.number(value)
        elif value is None:
            noted = stored = NONE
        else:
            noted, stored = (<Probe?>value)._slot, (<Probe>value)._node
        decisions.note(CHANGE + field, self._slot, 0, noted)
        change(decisions.tree, self._node, field, stored)
        decisions.tree.rows[self._node].asked |= 1 << field  # the run itself has settled it
        return 0

    def precedes(self, Probe other not None):
        return self._ask(PRECEDES, other._slot) != 0

    def take_head(self, Probe child not None):
        self._set(HEAD, child)
        self._decisions.has_new_head = True

    @property
    def category(self):
        return self._value(CATEGORY)

    @property
    def functions(self):
        return self._value(FUNCTIONS)

    @functions.setter
    def functions(self, value):
        self._set(FUNCTIONS, value)

    @property
    def traits(self):
        return self._value(TRAITS)

    @traits.setter
    def traits(self, value):
        self._set(TRAITS, value)

    @property
    def relation(self):
        return self._value(RELATION)

    @relation.setter
    def relation(self, value):
        self._set(RELATION, value)

    @property
    def upos(self):
        return self._value(UPOS)

    @upos.setter
    def upos(self, value):
        self._set(UPOS, value)

    @property
    def xpos(self):
        return self._value(XPOS)

    @property
    def is_word(self):
        return self._value(IS_WORD)

    @property
    def tag(self):
        return self._value(TAG)

    @property
    def keyword(self):
        return self._value(KEYWORD)

    @property
    def parent(self):
        return self._other(PARENT)

    @property
    def head(self):
        return self._other(HEAD)

    @property
    def anchor(self):
        return self._other(ANCHOR)

    @property
    def governor(self):
        return self._other(GOVERNOR)

    @governor.setter
    def governor(self, value):
        self._set(GOVERNOR, value)

    @property
    def before(self):
        return self._other(BEFORE)

    @property
    def after(self):
        return self._other(AFTER)

    @property
    def children(self):
        return self._list(CHILDREN, CHILD)

    @property
    def dependents(self):
        return self._list(DEPENDENTS, DEPENDENT)
