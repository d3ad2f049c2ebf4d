from pcfg_tool.parsers.chart.chart_kernel cimport Index

cdef struct Link:
    int target
    float weight

cdef struct Links:
    const int *starts
    const Link *links

cdef struct Use:  # a rule, as its right child sees it, with all that an offer needs in one cache line
    int left, head  # the anchors of its left child and of its parent
    float weight  # from that head down to the two children
    int rule, parent
    float rule_weight
    int choice  # between the rule and this right child; ABSENT for none
    float option_weight

cdef struct Pair:  # the uses with the same two children
    int left
    float weight  # the best one's
    int first, end

cdef struct Signposts:
    int anchors, root
    const int *heads  # by symbol: its anchor, or else the one above it; ABSENT for none
    Links down, up  # between an anchor and those that can end it
    Links lifts  # from a child to the parents that can cover the same words
    const int *pair_starts  # by right child
    const Pair *pairs  # best first
    const Use *uses  # best first


cdef class Guide:
    cdef Signposts signposts
    cdef readonly Index index
    cdef list kept

    cdef void *keep(self, numbers) except? NULL
    cdef Links links(self, list triples, int anchors) except *
