"""What the guided beam of guided.pxi knows of a grammar before it sees a sentence.

Most symbols of a binarised grammar are intermediate: each only ever ends one other symbol, its anchor,
and fits into a context as well as that does, less a constant. So contexts are kept for the anchors
alone. The early symbols are the first anchors, in their order. Weights are logarithms. On the way
down from a parent to its right child, the left child counts with its total weight, which is 1 if the
grammar's weights are probabilities. No such way may gain, or a cycle would rise for ever.
"""

from libc.math cimport INFINITY, fabs
from libc.stdlib cimport qsort

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport ABSENT, CHOICE, Index, Rules
from pcfg_tool.parsers.chart.partition cimport find_log_totals

from pcfg_tool.grammar.arrays_kernel import zeros


cdef class Guide:
    """The estimates for one grammar and start symbol."""

    def __init__(self, Index index not None, int root):
        cdef const Rules *rules = &index.rules
        if not 0 <= root < rules.symbols:
            raise IndexError(root)
        self.index, self.kept = index, []
        cdef int *anchor_of = <int *>self.keep(zeros("i", rules.symbols))
        cdef float *depths = <float *>self.keep(zeros("f", rules.symbols))
        cdef float *totals = <float *>self.keep(zeros("f", rules.symbols))
        find_log_totals(index, totals)
        early = [own for own in rules.early[:rules.early_count]]
        tags = sorted(set(index.tables.entry_tags))
        anchors = list(dict.fromkeys([*early, root, *tags]))
        while shared := find_anchors(rules, anchors, totals, anchor_of, depths):
            anchors += shared
        self.arrays.anchors, self.arrays.root = len(anchors), anchor_of[root]

        ends = anchor_ends(rules, anchors, totals, anchor_of, depths)
        self.arrays.down = self.links([(above, below, w) for (above, below), w in ends.items()], len(anchors))
        cdef Links up = self.links([(below, above, w) for (above, below), w in ends.items()], len(anchors))
        self.arrays.ups = self.closure(up, {anchor_of[tag] for tag in tags})
        lifts = [
            (anchor_of[rules.lifts[lift].child], anchor_of[parent], rules.lifts[lift].weight)
            for parent in early
            for lift in range(rules.lift_starts[parent], rules.lift_starts[parent + 1])
        ]
        self.arrays.lifts = self.links(lifts, len(anchors))

        cdef int *starts = <int *>self.keep(zeros("i", rules.symbols + 2))
        cdef Use *uses = <Use *>self.keep(bytearray(rules.count * sizeof(Use)))
        list_uses(rules, anchor_of, depths, starts, uses)
        cdef Pair *pairs = <Pair *>self.keep(bytearray((rules.count + 1) * sizeof(Pair)))
        cdef Symbol *symbols = <Symbol *>self.keep(bytearray((rules.symbols + 1) * sizeof(Symbol)))
        cdef int symbol, use
        for symbol in range(rules.symbols):
            symbols[symbol].anchor, symbols[symbol + 1].first_use = anchor_of[symbol], starts[symbol + 1]
            for use in range(starts[symbol], starts[symbol + 1]):
                symbols[symbol].follows |= left_bit(rules, rules.early[uses[use].left])
        for symbol in anchors:
            symbols[symbol].follows |= ANYTHING
        for use in range(starts[rules.symbols]):
            uses[use].follows = symbols[uses[use].parent].follows
        pair_up(rules.symbols, symbols, uses, pairs)
        self.arrays.symbols, self.arrays.pairs, self.arrays.uses = symbols, pairs, uses

    cdef void *keep(self, numbers) except? NULL:
        self.kept.append(numbers)
        return address(numbers)

    cdef Links links(self, list triples, int anchors) except *:
        cdef int *starts = <int *>self.keep(zeros("i", anchors + 1))
        cdef Link *links = <Link *>self.keep(bytearray(len(triples) * sizeof(Link)))
        cdef int at, source
        for at, (source, target, weight) in enumerate(sorted(triples)):
            links[at] = Link(target, weight)
            starts[source + 1] += 1
        for at in range(anchors):
            starts[at + 1] += starts[at]
        return Links(starts, links)

    cdef Links closure(self, Links graph, set sources) except *:
        """The best way from each of some anchors to every other."""
        cdef int source, anchor, anchors = self.arrays.anchors
        cdef float *weights = <float *>self.keep(zeros("f", anchors))
        cdef Queue queue = Queue(anchors, <int *>self.keep(zeros("i", anchors + 1)), <unsigned char *>self.keep(bytearray(anchors)))
        cdef int *starts = <int *>self.keep(zeros("i", anchors + 1))
        cdef bytearray links = bytearray()
        cdef Link link
        for source in range(anchors):
            if source in sources:
                for anchor in range(anchors):
                    weights[anchor] = 0 if anchor == source else -INFINITY
                spread(queue, graph, weights, NULL, -INFINITY)
                for anchor in range(anchors):
                    if weights[anchor] > -INFINITY:
                        link = Link(anchor, weights[anchor])
                        links += (<char *>&link)[:sizeof(Link)]
            starts[source + 1] = len(links) // sizeof(Link)
        return Links(starts, <Link *>self.keep(links))


cdef inline float capped(float weight, float above, float below) noexcept:
    return min(weight, above - below - <float>1e-4 * (fabs(above) + fabs(below)))


cdef inline float descent(const Rules *rules, const float *totals, int rule) noexcept:
    """The weight from a rule's parent down to its right child."""
    cdef float left = 0 if rules.lefts[rule] == ABSENT else totals[rules.lefts[rule]]
    return capped(rules.logs[rule] + left, totals[rules.parents[rule]], totals[rules.rights[rule]])


cdef list find_anchors(const Rules *rules, list anchors, const float *totals, int *anchor_of, float *depths):
    """Give each symbol its anchor and its weight below that. Return those that have several."""
    cdef int anchor, symbol, index, rule, child
    cdef float depth
    cdef set shared = set(), fixed = set(anchors)
    for symbol in range(rules.symbols):
        anchor_of[symbol], depths[symbol] = ABSENT, -INFINITY
    for anchor, symbol in enumerate(anchors):
        anchor_of[symbol], depths[symbol] = anchor, 0
    for anchor in range(len(anchors)):
        waiting = [anchors[anchor]]
        for symbol in waiting:
            for index in range(rules.parent_starts[symbol], rules.parent_starts[symbol + 1]):
                rule = rules.by_parent[index]
                child = rules.rights[rule]
                if child == ABSENT:
                    continue
                depth = depths[symbol] + descent(rules, totals, rule)
                if anchor_of[child] != ABSENT and anchor_of[child] != anchor:
                    shared.add(child)
                elif depth > depths[child]:
                    anchor_of[child], depths[child] = anchor, depth
                    waiting.append(child)
    return sorted(shared - fixed)


cdef dict anchor_ends(const Rules *rules, list anchors, const float *totals, const int *anchor_of, const float *depths):
    """The best weight with which one anchor ends in another, with no third between them."""
    cdef dict ends = {}
    cdef int rule, parent, child, lift
    cdef float weight
    for rule in range(rules.count):
        parent, child = rules.parents[rule], rules.rights[rule]
        if child != ABSENT and anchor_of[parent] != ABSENT and anchor_of[child] != anchor_of[parent]:
            key, weight = (anchor_of[parent], anchor_of[child]), depths[parent] + descent(rules, totals, rule)
            ends[key] = max(weight, ends.get(key, weight))
    for parent in anchors:
        for lift in range(rules.lift_starts[parent], rules.lift_starts[parent + 1]):
            child = rules.lifts[lift].child
            key, weight = (anchor_of[parent], anchor_of[child]), capped(rules.lifts[lift].weight, totals[parent], totals[child])
            ends[key] = max(weight, ends.get(key, weight))
    return ends


cdef void list_uses(const Rules *rules, const int *anchor_of, const float *depths, int *starts, Use *uses) noexcept:
    cdef int rule, parent, right, index, option, symbol
    cdef float weight
    cdef Use use
    for is_counted in (False, True):
        for rule in range(rules.left_starts[1], rules.count):
            parent, right = rules.parents[rule], rules.rights[rule]
            if anchor_of[parent] == ABSENT:
                continue
            weight = depths[parent] + rules.logs[rule]
            use = Use(anchor_of[rules.lefts[rule]], anchor_of[parent], weight, rule, parent, 0, rules.logs[rule], ABSENT, 0, 0)
            if rules.kinds[right] != CHOICE:
                file_use(use, right, starts, uses, is_counted)
                continue
            for index in range(rules.parent_starts[right], rules.parent_starts[right + 1]):
                option = rules.by_parent[index]
                use.choice, use.option, use.option_weight = right, option, rules.logs[option]
                use.weight = weight + use.option_weight
                file_use(use, rules.rights[option], starts, uses, is_counted)
        for symbol in range(0 if is_counted else rules.symbols):
            starts[symbol + 2] += starts[symbol + 1]


cdef inline void file_use(Use use, int right, int *starts, Use *uses, bint is_counted) noexcept:
    if is_counted:
        uses[starts[right + 1]] = use
    starts[right + 2 - is_counted] += 1


cdef int compare_uses(const void *first, const void *second) noexcept nogil:
    cdef const Use *one = <const Use *>first
    cdef const Use *other = <const Use *>second
    return one.left - other.left or (one.weight < other.weight) - (one.weight > other.weight) or one.rule - other.rule


cdef void pair_up(int symbol_count, Symbol *symbols, Use *uses, Pair *pairs) noexcept:
    """Sort each anchor's uses into pairs. An intermediate symbol has too few to need that."""
    cdef int symbol, first, end, index, count = 0
    for symbol in range(symbol_count):
        if symbols[symbol].follows & ANYTHING:
            first, end = symbols[symbol].first_use, symbols[symbol + 1].first_use
            qsort(uses + first, end - first, sizeof(Use), compare_uses)
            for index in range(first, end):
                if index == first or uses[index].left != uses[index - 1].left:
                    pairs[count] = Pair(uses[index].left, uses[index].weight, index, index)
                    count += 1
                pairs[count - 1].end += 1
            first = symbols[symbol].first_pair
            qsort(pairs + first, count - first, sizeof(Pair), compare_pairs)
        symbols[symbol + 1].first_pair = count


cdef int compare_pairs(const void *first, const void *second) noexcept nogil:
    cdef const Pair *one = <const Pair *>first
    cdef const Pair *other = <const Pair *>second
    return (one.weight < other.weight) - (one.weight > other.weight) or one.left - other.left
