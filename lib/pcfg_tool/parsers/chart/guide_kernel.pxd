from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from pcfg_tool.parsers.chart.chart_kernel cimport Index, Rules, is_phrase

cdef struct Link:
    int target
    float weight

cdef struct Links:
    const int *starts
    const Link *links

cdef struct Use:  # a rule, as its right child sees it, with all that an offer needs
    int left, anchor  # the anchors of its left child and of its parent
    float weight  # from that anchor down to the two children
    int rule, parent
    uint32_t follows  # the parent's
    float rule_weight
    int choice  # between the rule and this right child; ABSENT for none
    int option
    float option_weight

cdef struct Pair:  # the uses with the same two children
    int left
    float weight  # the best one's
    int first, end

cdef struct Symbol:
    int anchor  # its own number as one, or else the one above it; ABSENT for none
    uint32_t follows  # the `left_bit` of each sibling that it can follow
    int first_use, first_pair  # as a right child

cdef struct GuideArrays:
    int anchors, root
    const Symbol *symbols  # with one to spare, where the last one's uses and pairs end
    Links down  # from an anchor to those that can end it directly
    Links ups  # from a tag to all that it can end
    Links lifts  # from a child to the parents that can cover the same words
    const Pair *pairs  # best first
    const Use *uses  # best first

cdef struct Queue:  # scratch for `spread`: a ring of anchors, with one place to spare
    int anchors
    int *waiting
    unsigned char *is_waiting

cdef enum:
    ANYTHING = 1
    ANY_PHRASE = 2


cdef inline uint32_t left_bit(const Rules *rules, int symbol) noexcept nogil:
    """Phrases share a bit, and so may two tags."""
    return ANY_PHRASE if is_phrase(rules, symbol) else <uint32_t>4 << (rules.early_places[symbol] + 1) % 30


cdef inline void spread(Queue queue, Links graph, float *weights, const float *rest, float cutoff) noexcept nogil:
    """Raise weights along links until none rises, leaving out those that `rest` puts below the cut-off."""
    cdef int anchor, first = 0, last = 0
    cdef Link link
    cdef float weight, own
    for anchor in range(queue.anchors):
        queue.waiting[last] = anchor
        queue.is_waiting[anchor] = weights[anchor] > -INFINITY
        last += queue.is_waiting[anchor]
    while first != last:
        anchor, first = queue.waiting[first], 0 if first == queue.anchors else first + 1
        queue.is_waiting[anchor], own = False, weights[anchor]
        for link in graph.links[graph.starts[anchor]:graph.starts[anchor + 1]]:
            weight = own + link.weight
            if (weight > weights[link.target]) & (not rest or weight + rest[link.target] >= cutoff):
                weights[link.target], queue.waiting[last] = weight, link.target
                if not queue.is_waiting[link.target]:
                    queue.is_waiting[link.target], last = True, 0 if last == queue.anchors else last + 1


cdef class Guide:
    cdef GuideArrays arrays
    cdef readonly Index index
    cdef list kept

    cdef void *keep(self, numbers) except? NULL
    cdef Links links(self, list triples, int anchors) except *
    cdef Links closure(self, Links graph, set sources) except *
