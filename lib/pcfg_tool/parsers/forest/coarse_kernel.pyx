# vectorised
"""The first pass: inside weights under the unsplit grammar, then a forest of the likely edges.

A span has two layers of phrases: the lower is built by binary rules, and the upper from the lower
by one unary rule or none. With the networks' odds on each phrase A over each span:

    lower[i, j, A] = odds * sum over k and A -> B C of weight * upper[i, k, B] * upper[k, j, C]
    upper[i, j, A] = lower[i, j, A] + odds * sum over A -> B of weight * lower[i, j, B]

Each open span has a row of phrases in each layer; the closed ones share a row of zeros. A span's
weights share a power of two, so they never underflow.

A span that a user has forced takes only the unary rules that give it the label asked for, and no
span may cross it.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.forest.forest_kernel cimport NONE, SKIP, WORD, Edge, Forest, Item
from pcfg_tool.simd.lanes cimport (
    LANES, above, count_bits, flush_denormals, lanes, largest, load, lowest_bit, padded,
    plus_scaled, power_of, restore_denormals, scaled, store, times, total, two_to, zeros,
)

from array import array

cdef enum:
    EMPTY = -1000000  # the power of a span that nothing covers
    TOGETHER = 8  # left children that share a load of the right ones
    CROWDED = 6  # of the first 16 phrases; with more of them in a span, skipping costs time

cdef enum:  # each tag's groups of rules, by their children; coarse.py has the others
    TAG_PHRASE, PHRASE_TAG, TAG_TAG, TAG

cdef struct Entry:  # a rule in its group
    int parent, left, right, number
    int source  # where to find the weight of its children
    float weight

cdef struct Chart:
    int length, phrases, symbols, width, lefts, rights
    const Entry* entries
    const int* runs  # [group][phrase]: where its rules start among the entries
    int unary  # the group of the unary rules over phrases
    const int* firsts  # where each word's readings start
    const int* tags  # [reading]
    float* leaves  # [word][symbol]
    float* bare_leaves  # the same, with zeros for a word that is forced to be a phrase
    int* leaf_items  # 0 for none
    int* rows  # [span]: its number among the open ones; the closed ones share the next
    int closed
    float* cells  # [row][phrase]: the upper layers, then the lower ones
    int* cell_items
    size_t lower  # where the lower layers start
    const float* odds  # [row][layer][phrase], the lower layer first
    int odds_width
    float least_odds  # a span with no phrase above this is left empty
    int* powers  # [span]
    float* factors  # [split]: what brings its two parts to the span's power
    int* live  # the rows of the left parts of the splits whose factor is not 0
    float* parts  # [live split][phrase]: the right parts times their factors
    float* pairs  # [left][right], summed over the splits
    float* has_left  # [phrase]: above 0 if some live split has it on the left
    float* shares  # [phrase]: posterior for each unit of inside weight
    const Entry** likely
    float threshold
    int forced_count, rule_count
    const int* forced  # the start and end of each forced span
    const char* masks  # [forced span]: whether it allows each rule; then each phrase, with no rule
    const char* allowed  # the mask of the span whose unary rules are being visited, or NULL


cdef inline size_t span(const Chart* c, int start, int end) noexcept nogil:
    """Number a span; those with one start lie together."""
    return <size_t>start * (2 * c.length - start + 1) // 2 + end - start - 1


cdef inline size_t cell(const Chart* c, int start, int end) noexcept nogil:
    """Find a span's upper layer."""
    return <size_t>c.rows[span(c, start, end)] * c.width


cdef inline const float* odds(const Chart* c, int start, int end, bint upper) noexcept nogil:
    """Find the networks' odds for one layer of a span."""
    return c.odds + (2 * <size_t>c.rows[span(c, start, end)] + upper) * c.odds_width


cdef inline const char* mask_of(const Chart* c, int start, int end) noexcept nogil:
    """Find a forced span's mask; NULL for any other."""
    cdef int i
    for i in range(c.forced_count):
        if c.forced[2 * i] == start and c.forced[2 * i + 1] == end:
            return c.masks + <size_t>i * (c.rule_count + c.phrases)
    return NULL


cdef inline bint is_open(const Chart* c, int start, int end) noexcept nogil:
    """Tell whether the networks give any phrase a chance over a span."""
    cdef const float* chances = odds(c, start, end, False)
    cdef int symbol
    for symbol in range(c.phrases):
        if chances[symbol] > c.least_odds:
            return True
    return False


cdef int sum_pairs(Chart* c, int start, int end) noexcept nogil:
    """Fill `factors`, `has_left` and `pairs` for a span, and return the power that they leave out."""
    cdef int k, i, left, right, power = EMPTY, splits = end - start - 1, width = c.width, live = 0
    cdef const int* powers = c.powers + span(c, start, start + 1)
    cdef const float* source
    cdef lanes sums[TOGETHER]
    cdef lanes part
    for k in range(splits):
        power = max(power, powers[k] + c.powers[span(c, start + k + 1, end)])
    if power < EMPTY // 2:
        return EMPTY
    for k in range(splits):
        c.factors[k] = two_to(powers[k] + c.powers[span(c, start + k + 1, end)] - power)
        if c.factors[k]:
            source = c.cells + cell(c, start + k + 1, end)
            for right in range(0, c.rights, 16):
                store(c.parts + live * width + right, scaled(load(source + right), c.factors[k]))
            c.live[live] = c.rows[span(c, start, start + k + 1)]
            live += 1
    for left in range(0, c.lefts, 16):
        part = zeros()
        for k in range(live):
            part = largest(part, load(c.cells + <size_t>c.live[k] * width + left))
        store(c.has_left + left, part)
    for left in range(0, c.lefts, 8):
        if not above(load(c.has_left + left), 0) & (1 << TOGETHER) - 1:
            continue
        for right in range(0, c.rights, 16):
            for i in range(TOGETHER):
                sums[i] = zeros()
            source = c.cells + left
            for k in range(live):
                part = load(c.parts + k * width + right)
                for i in range(TOGETHER):
                    sums[i] = plus_scaled(sums[i], part, source[<size_t>c.live[k] * width + i])
            for i in range(TOGETHER):
                store(c.pairs + (left + i) * width + right, sums[i])
    return power


cdef inline int visit_runs(
    const Chart* c, size_t run, int count, const float* children, float factor, float* parents,
    int found,
) noexcept nogil:
    """Add some runs' rules to `parents`; without those, list the likely ones after `found`."""
    cdef const Entry* rule = c.entries + c.runs[run]
    cdef const Entry* end = c.entries + c.runs[run + count]
    cdef const float* shares = c.shares
    cdef float threshold = c.threshold
    if c.allowed:
        while rule < end:
            if c.allowed[rule.number] and parents:
                parents[rule.parent] += rule.weight * children[rule.source] * factor
            elif c.allowed[rule.number]:
                c.likely[found] = rule
                found += rule.weight * children[rule.source] * factor * shares[rule.parent] > threshold
            rule += 1
    elif parents:
        while rule < end:
            parents[rule.parent] += rule.weight * children[rule.source] * factor
            rule += 1
    else:
        while rule < end:
            c.likely[found] = rule
            found += rule.weight * children[rule.source] * factor * shares[rule.parent] > threshold
            rule += 1
    return found


cdef inline int visit(
    const Chart* c, size_t group, const float* children, float factor, float* parents, int found
) noexcept nogil:
    """Visit a group's runs for the phrases that have a weight among `children`."""
    cdef size_t run = group * c.width
    cdef int first
    cdef uint64_t rest
    if count_bits(above(load(children), 0)) > CROWDED:
        return visit_runs(c, run, c.width, children, factor, parents, found)
    for first in range(0, c.width, 16):
        rest = above(load(children + first), 0)
        while rest:
            found = visit_runs(
                c, run + first + lowest_bit(rest), 1, children, factor, parents, found
            )
            rest &= rest - 1
    return found


cdef inline int visit_word(
    const Chart* c, int kind, int word, const float* others, float factor, float* parents, int found
) noexcept nogil:
    """Visit the rules of one kind for each tag of a word."""
    cdef int tag
    cdef size_t group
    cdef float weight
    cdef const float* leaves = c.leaves if kind == TAG else c.bare_leaves
    for tag in c.tags[c.firsts[word]:c.firsts[word + 1]]:
        group, weight = kind + 4 * (tag - c.phrases), factor * leaves[word * c.symbols + tag]
        if kind == TAG_TAG or kind == TAG:  # with no phrase for a child, all are in one run
            found = visit_runs(c, group * c.width, 1, others, weight, parents, found)
        else:
            found = visit(c, group, others, weight, parents, found)
    return found


cdef int visit_binary(const Chart* c, int start, int end, float* parents) noexcept nogil:
    """Visit every binary rule that may cover a span whose pairs are summed."""
    cdef int found = 0, first, left
    cdef uint64_t rest
    for first in range(0, c.lefts, 16):
        rest = above(load(c.has_left + first), 0)
        while rest:
            left, rest = first + lowest_bit(rest), rest & (rest - 1)
            found = visit(
                c, c.unary - c.phrases + left, c.pairs + left * c.width, 1, parents, found
            )
    cdef const float* others = c.cells + cell(c, start + 1, end)
    found = visit_word(c, TAG_PHRASE, start, others, c.factors[0], parents, found)
    others = c.cells + cell(c, start, end - 1)
    found = visit_word(c, PHRASE_TAG, end - 1, others, c.factors[end - start - 2], parents, found)
    if end - start == 2:
        others = c.bare_leaves + (start + 1) * c.symbols
        found = visit_word(c, TAG_TAG, start, others, c.factors[0], parents, found)
    return found


cdef int visit_unary(Chart* c, int start, int end, float* parents) noexcept nogil:
    """Visit every unary rule that may cover a span."""
    cdef float one = 1
    cdef int found
    c.allowed = mask_of(c, start, end)
    if end - start == 1:
        found = visit_word(c, TAG, start, &one, 1, parents, 0)
    else:
        found = visit(c, c.unary, c.cells + c.lower + cell(c, start, end), 1, parents, 0)
    c.allowed = NULL
    return found


cdef void fill(Chart* c, int start, int end) noexcept nogil:
    """Work out a span's inside weights."""
    cdef float* upper = c.cells + cell(c, start, end)
    cdef float* lower = upper + c.lower
    cdef int i, power = 0, shift
    cdef float mass = 0
    cdef lanes unary
    cdef const char* mask = mask_of(c, start, end)
    c.powers[span(c, start, end)] = EMPTY
    if c.rows[span(c, start, end)] == c.closed:
        return
    if end - start > 1:
        power = sum_pairs(c, start, end) if is_open(c, start, end) else EMPTY
        if power == EMPTY:
            return
        visit_binary(c, start, end, lower)
        for i in range(0, c.width, 16):
            store(lower + i, times(load(lower + i), load(odds(c, start, end, False) + i)))
            mass += total(load(lower + i))
        if not mass > 0:
            return
        shift = power_of(mass)
        for i in range(0, c.width, 16):
            store(lower + i, scaled(load(lower + i), two_to(-shift)))
        power += shift
    c.powers[span(c, start, end)] = power
    visit_unary(c, start, end, upper)
    for i in range(0, c.width, 16):
        unary = times(load(upper + i), load(odds(c, start, end, True) + i))
        store(upper + i, unary if mask else plus_scaled(load(lower + i), unary, 1))
    for i in range(c.phrases if mask else 0):
        upper[i] += lower[i] * mask[c.rule_count + i]


cdef inline float inside(const Chart* c, int symbol, int start, int end) noexcept nogil:
    """Look up the inside weight of a tag, or of a phrase in the upper layer."""
    if symbol < c.phrases:
        return c.cells[cell(c, start, end) + symbol]
    return c.leaves[start * c.symbols + symbol]


cdef inline int reach(
    Chart* c, Forest forest, int symbol, int start, int end, size_t layer, float posterior
) noexcept nogil:
    """Add to an item's posterior, making the item if it is new; return its number."""
    cdef int* slot = c.leaf_items + start * c.symbols + symbol
    if symbol < c.phrases:
        slot = c.cell_items + layer + cell(c, start, end) + symbol
    if not slot[0]:
        slot[0] = forest.item_count
        forest.items[slot[0]] = Item(symbol, 0, 0)
        forest.item_count += 1
    forest.items[slot[0]].posterior += posterior
    return slot[0]


cdef inline void link(
    Forest forest, int parent, int left, int right, int rule, float odds, float posterior
) noexcept nogil:
    """Add an edge, for which there is room."""
    forest.edges[forest.edge_count] = Edge(parent, left, right, rule, odds, posterior, 0, 0)
    forest.edge_count += 1


cdef bint share_out(Chart* c, Forest forest, size_t layer) noexcept nogil:
    """Fill `shares` for one layer of a span; tell whether the forest has any item there."""
    cdef int symbol, item
    cdef bint any_item = False
    for symbol in range(c.phrases):
        item = c.cell_items[layer + symbol]
        c.shares[symbol] = 0
        if item:
            c.shares[symbol] = forest.items[item].posterior / c.cells[layer + symbol]
            any_item = True
    return any_item


cdef bint expand_upper(Chart* c, Forest forest, int start, int end) noexcept nogil:
    """Add the likely edges under a span's upper items; False if memory ran out."""
    cdef size_t here = cell(c, start, end)
    cdef const Entry* rule
    cdef int symbol, parent, child, found
    cdef float posterior
    cdef const float* chances = odds(c, start, end, True)
    cdef const char* mask = mask_of(c, start, end)
    if not share_out(c, forest, here):
        return True
    if not forest.reserve(c.phrases):
        return False
    for symbol in range(c.phrases):
        posterior = c.shares[symbol] * c.cells[c.lower + here + symbol]
        if posterior > c.threshold and (not mask or mask[c.rule_count + symbol]):
            child = reach(c, forest, symbol, start, end, c.lower, posterior)
            link(forest, c.cell_items[here + symbol], NONE, child, SKIP, 1, posterior)
        c.shares[symbol] *= chances[symbol]
    found = visit_unary(c, start, end, NULL)
    if not forest.reserve(found):
        return False
    for rule in c.likely[:found]:
        posterior = rule.weight * c.shares[rule.parent] * (
            c.cells[c.lower + here + rule.right] if rule.right < c.phrases
            else inside(c, rule.right, start, end)
        )
        child = reach(c, forest, rule.right, start, end, c.lower, posterior)
        parent = c.cell_items[here + rule.parent]
        link(forest, parent, NONE, child, rule.number, chances[rule.parent], posterior)
    return True


cdef bint expand_lower(Chart* c, Forest forest, int start, int end) noexcept nogil:
    """Add the likely edges under a span's lower items; False if memory ran out."""
    cdef size_t here = c.lower + cell(c, start, end)
    cdef const Entry* rule
    cdef int symbol, parent, split, first, last, left, right, found
    cdef float posterior, factor
    cdef const float* chances = odds(c, start, end, False)
    if not share_out(c, forest, here):
        return True
    factor = two_to(sum_pairs(c, start, end) - c.powers[span(c, start, end)])
    for symbol in range(c.phrases):
        c.shares[symbol] *= factor * chances[symbol]
    found = visit_binary(c, start, end, NULL)
    for rule in c.likely[:found]:
        if not forest.reserve(end - start):
            return False
        first = start + 1 if rule.right < c.phrases else end - 1
        last = end - 1 if rule.left < c.phrases else start + 1
        factor = rule.weight * c.shares[rule.parent]
        for split in range(first, last + 1):
            posterior = factor * c.factors[split - start - 1] * (
                inside(c, rule.left, start, split) * inside(c, rule.right, split, end)
            )
            if posterior > c.threshold:
                left = reach(c, forest, rule.left, start, split, 0, posterior)
                right = reach(c, forest, rule.right, split, end, 0, posterior)
                parent = c.cell_items[here + rule.parent]
                link(forest, parent, left, right, rule.number, chances[rule.parent], posterior)
    return True


cdef bint grow(Chart* c, Forest forest) noexcept nogil:
    """Fill the chart bottom-up and the forest top-down; False if memory ran out."""
    cdef int start, end, reading, item
    for start in reversed(range(c.length)):
        for end in range(start + 1, c.length + 1):
            fill(c, start, end)
    forest.item_count, forest.edge_count = 1, 0  # 0 means no item, so the root starts as item 1
    if not forest.reserve(1):
        return False
    if inside(c, 0, 0, c.length) > 0:
        forest.items[0] = Item(0, 1, 0)
        link(forest, 0, NONE, reach(c, forest, 0, 0, c.length, 0, 1), SKIP, 1, 1)
    for start in range(c.length):
        for end in reversed(range(start + 1, c.length + 1)):
            if c.powers[span(c, start, end)] == EMPTY:
                continue
            if not (expand_upper(c, forest, start, end) and expand_lower(c, forest, start, end)):
                return False
        if not forest.reserve(c.symbols):
            return False
        for reading in range(c.firsts[start], c.firsts[start + 1]):
            item = c.leaf_items[start * c.symbols + c.tags[reading]]
            if item:
                link(forest, item, NONE, reading, WORD, 1, forest.items[item].posterior)
    return True


cdef void close_crossing(Chart* c) noexcept nogil:
    """Close the spans that cross a forced one, and hide forced words from the binary rules."""
    cdef int i, start, end, inner, outer
    for i in range(c.forced_count):
        start, end = c.forced[2 * i], c.forced[2 * i + 1]
        if end == start + 1:
            memset(c.bare_leaves + start * c.symbols, 0, c.symbols * sizeof(float))
        for inner in range(start + 1, end):
            for outer in range(start):
                c.rows[span(c, outer, inner)] = c.closed
            for outer in range(end + 1, c.length + 1):
                c.rows[span(c, inner, outer)] = c.closed


def fill_forest(Forest forest, grammar, evidence, float threshold, float least_odds, forced=None):
    """Put the edges with a posterior above the threshold in a forest; tell if it has a tree."""
    cdef Chart c
    c.length, c.threshold = len(evidence.firsts) - 1, threshold
    c.phrases, c.symbols, c.width = grammar.phrases, grammar.symbols, padded(grammar.phrases)
    odds = array("f", [1] * c.width) if evidence.odds is None else evidence.odds
    c.odds = <float*>address(odds)
    c.least_odds = least_odds
    c.lefts, c.rights = grammar.lefts, grammar.rights
    c.entries, c.runs = <Entry*>address(grammar.entries), <int*>address(grammar.runs)
    c.unary = 4 * (c.symbols - c.phrases) + c.phrases
    c.firsts, c.tags = <int*>address(evidence.firsts), <int*>address(evidence.tags)
    cdef const float* weights = <float*>address(evidence.weights)
    cdef size_t spans = span(&c, c.length - 1, c.length) + 1, leaves = c.length * <size_t>c.symbols
    cdef size_t rules = c.runs[len(grammar.runs) - 1]
    cdef const int* numbers = NULL
    c.closed, c.odds_width = spans, 0
    if evidence.spans is not None:
        numbers = <int*>address(evidence.spans)
        c.closed, c.odds_width = len(evidence.odds) // 2, evidence.odds.shape[1]
    cdef bint has_all = not numbers or spans == <size_t>len(evidence.spans)
    if not has_all or (c.odds_width or len(odds)) < c.width:
        raise ValueError("the odds do not fit the sentence")
    c.rule_count, c.forced_count, c.allowed = rules, 0, NULL
    if forced is not None:
        c.forced, c.masks = <int*>address(forced.spans), <char*>address(forced.masks)
        c.forced_count = len(forced.spans) // 2
        if len(forced.masks) != c.forced_count * (rules + c.phrases) or max(forced.spans, default=0) > c.length:
            raise ValueError("the brackets do not fit the sentence")
    c.lower = (<size_t>c.closed + 1) * c.width
    cdef size_t size = rules * sizeof(Entry*) + sizeof(Entry*) + sizeof(float) * (
        4 * c.lower + 2 * (leaves + spans + c.length) + (c.length + c.width + 2) * <size_t>c.width
        + leaves * (c.forced_count > 0)
    )
    cdef int word, reading, number
    cdef size_t at
    cdef unsigned mode
    cdef bint fitted = False, found = False
    with nogil:
        c.cells = <float*>forest.borrow(size)
        if c.cells:
            c.parts = c.cells + 2 * c.lower
            c.pairs = c.parts + c.length * c.width
            c.has_left = c.pairs + c.width * c.width
            c.shares = c.has_left + c.width
            c.likely = <const Entry**>(c.shares + c.width)
            c.leaves = <float*>(c.likely + rules + 1)
            c.factors = c.leaves + leaves
            c.powers = <int*>(c.factors + c.length)
            c.rows = c.powers + spans
            c.live = c.rows + spans
            c.leaf_items = c.live + c.length
            c.cell_items = c.leaf_items + leaves
            for at in range(spans):
                number = numbers[at] if numbers else <int>at
                c.rows[at] = number if 0 <= number < c.closed else c.closed
            for word in range(c.length):
                for reading in range(c.firsts[word], c.firsts[word + 1]):
                    c.leaves[word * c.symbols + c.tags[reading]] = weights[reading]
            c.bare_leaves = c.leaves
            if c.forced_count:
                c.bare_leaves = <float*>(c.cell_items + 2 * c.lower)
                memcpy(c.bare_leaves, c.leaves, leaves * sizeof(float))
                close_crossing(&c)
            mode = flush_denormals()
            fitted = grow(&c, forest)
            found = fitted and forest.keep_above(0)
            restore_denormals(mode)
            forest.give_back(c.cells, size)
    if not fitted:
        raise MemoryError
    return found
