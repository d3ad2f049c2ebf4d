# Part of nodes_kernel.pyx: `narrow` of conditions.py, for patterns that refer back to no name.

cpdef enum Test:
    LABELLED, IS_ROOT, IS_LEAF, RELATED, NOT, ANY_OF, ALL_OF


@cython.final
cdef class Filter:
    """A test over `parts`. A relation's are its target, and what its chain may pass if it is one."""

    cdef Test test
    cdef tuple parts, steps
    cdef Verdicts verdicts

    def __cinit__(self, Test test, parts=(), steps=(), Verdicts verdicts=None):
        self.test, self.parts, self.verdicts = test, tuple(parts), verdicts
        self.steps = tuple([tuple(map(int, step)) for step in steps])
        if not all([type(part) is Filter for part in self.parts]):
            raise TypeError("a filter's parts are filters")
        if (test == LABELLED and verdicts is None) or (test in (RELATED, NOT) and not self.parts):
            raise TypeError("this filter lacks a part")

    def matches(self, Index index not None, find_heads):
        """The nodes that pass. `find_heads` is called with the index before a step to a head."""
        return self.narrow(index.everything(), find_heads)

    cdef Nodes narrow(self, Nodes nodes, find_heads):
        cdef Nodes others
        if not nodes:
            return nodes
        if self.test == LABELLED:
            return nodes.labelled(self.verdicts)
        if self.test == IS_ROOT:
            others = no_nodes(nodes.index)
            others.has[0] = nodes.has[0]
            return others
        if self.test == IS_LEAF:
            return nodes & nodes.index.leaves()
        if self.test == RELATED:
            others = (<Filter>self.parts[0]).narrow(self.follow(nodes, False, find_heads), find_heads)
            return nodes & self.follow(others, True, find_heads) if others else others
        if self.test == ALL_OF:
            for part in self.parts:
                nodes = (<Filter>part).narrow(nodes, find_heads)
            return nodes
        others = nodes
        for part in self.parts:
            others = others - (<Filter>part).narrow(others, find_heads)
        return others if self.test == NOT else nodes - others

    cdef Nodes follow(self, Nodes nodes, bint is_converse, find_heads):
        cdef Nodes found = None, through, reached
        cdef int axis, nth, is_back, repeats
        for axis, nth, is_back, repeats in self.steps:
            if axis == HEAD:
                find_heads(nodes.index)
            through = nodes.index.everything() if repeats else None
            if repeats and len(self.parts) > 1:
                through = (<Filter>self.parts[1]).narrow(through, find_heads)
            reached = nodes.step(<Axis>axis, nth, is_back != is_converse, through)
            found = reached if found is None else found | reached
        return no_nodes(nodes.index) if found is None else found
