"""Earley's algorithm over rules of at most two children, one word at a time.

An item whose dot stands first is a predicted symbol. One whose dot stands between two children is
a finished left child under a predicted parent, so all rules with that left child share it.

    predict    A is expected at i, and A -> B C            so B is expected at i
    scan       the tag T is expected at j                  best(T, j, j + 1) = log weight(T -> word j)
    advance    A is expected at i, A -> B C, B over (i, k)  so C is expected at k, and B waits there
    complete   best(A, i, j) = max of log weight(A -> B C) + best(B, i, k) + best(C, k, j)

`column` has a float for each symbol and start: its best weight up to the latest word. `waiting` has
a list for each position and left child. Finished weights are copied into the chart's rows.
"""

from libc.math cimport INFINITY, log
from libc.stdlib cimport calloc, free, malloc

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport (
    ABSENT, BLOCK, CHOICE, Cells, Chart, Index, Rules, Step, packed_steps, writable_score,
)
from pcfg_tool.parsers.chart.heap cimport make_room

from pcfg_tool.grammar.arrays_kernel import group

cdef struct Item:
    int number  # a symbol, or where a left child began
    float weight

cdef struct Items:
    Item *items
    size_t count, room

cdef struct Search:
    const Rules *rules
    Cells *cells
    const int *right_starts  # by right child + 1
    const int *by_right
    const Step *steps
    int step_count, root, places
    # By symbol and start: the best weight up to the latest word. Plus infinity, which nothing can
    # beat, marks a symbol that was not predicted there.
    float *column
    Items *found  # by start: the symbols that have a weight in the column
    Items *waiting  # by position and left child
    Items unexpanded  # predicted symbols
    size_t work, budget, held, limit


cdef inline float *weight_of(Search *search, int symbol, int start) noexcept nogil:
    return search.column + <size_t>symbol * search.places + start


cdef inline void append(Search *search, Items *known, int number, float weight) noexcept nogil:
    cdef size_t room = known.room
    if not make_room(<void **>&known.items, &known.room, known.count, sizeof(Item)):
        search.cells.overflowed = True
        return
    search.held += (known.room - room) * sizeof(Item)
    known.items[known.count] = Item(number, weight)
    known.count += 1


cdef inline void relax(Search *search, int symbol, int start, float weight) noexcept nogil:
    cdef float *best = weight_of(search, symbol, start)
    if weight > best[0]:
        if best[0] == -INFINITY:
            append(search, search.found + start, symbol, 0)
        best[0] = weight


cdef inline void expect(Search *search, int symbol, int position) noexcept nogil:
    if symbol != ABSENT and weight_of(search, symbol, position)[0] == INFINITY:
        weight_of(search, symbol, position)[0] = -INFINITY
        append(search, &search.unexpanded, symbol, 0)


cdef void predict(Search *search, int position) noexcept nogil:
    """Expect all that an expected symbol can begin with, looking past empty children."""
    cdef const Rules *rules = search.rules
    cdef int symbol, index, rule
    while search.unexpanded.count:
        search.unexpanded.count -= 1
        symbol = search.unexpanded.items[search.unexpanded.count].number
        for index in range(rules.parent_starts[symbol], rules.parent_starts[symbol + 1]):
            rule = rules.by_parent[index]
            expect(search, rules.lefts[rule], position)
            if rules.lefts[rule] == ABSENT or rules.empty[rules.lefts[rule]] > -INFINITY:
                expect(search, rules.rights[rule], position)
            search.work += 1


cdef bint scan(Search *search, int position) noexcept nogil:
    """False if no tag of the word was expected."""
    cdef const Cells *cells = search.cells
    cdef int tag
    for tag in range(cells.tag_starts[position], cells.tag_starts[position + 1]):
        relax(search, cells.tags[tag].symbol, position, log(cells.tags[tag].weight))
    return search.found[position].count > 0


cdef void follow_unary_rules(Search *search, int start) noexcept nogil:
    cdef int at = 0
    cdef float weight
    while at < search.step_count:
        weight = weight_of(search, search.steps[at].source, start)[0]
        if -INFINITY < weight < INFINITY:
            relax(search, search.steps[at].target, start, weight + <float>search.steps[at].weight)
            at += 1
        else:
            at = search.steps[at].skip
        search.work += 1


cdef void complete(Search *search, int symbol, int start, float weight) noexcept nogil:
    """Finish the items that wait for this symbol as their last child."""
    cdef const Rules *rules = search.rules
    cdef Items *waiting = search.waiting + <size_t>start * search.rules.left_count
    cdef Items *lefts
    cdef Item left
    cdef int index, rule, parent
    for index in range(search.right_starts[symbol + 1], search.right_starts[symbol + 2]):
        rule = search.by_right[index]
        parent = rules.parents[rule]
        if rules.lefts[rule] != ABSENT:
            lefts = waiting + search.rules.left_places[rules.lefts[rule]]
            for left in lefts.items[:lefts.count]:
                relax(search, parent, left.number, left.weight + (weight + rules.logs[rule]))
            search.work += lefts.count
        elif rules.kinds[parent] == CHOICE:
            relax(search, parent, start, weight + rules.logs[rule])
        search.work += 1


cdef void advance(Search *search, int symbol, int start, int end, float weight) noexcept nogil:
    """Move the dot over this symbol where it is a first child, and expect the second."""
    cdef const Rules *rules = search.rules
    cdef bint is_wanted = False
    cdef int rule
    for rule in range(rules.left_starts[symbol + 1], rules.left_starts[symbol + 2]):
        if weight_of(search, rules.parents[rule], start)[0] != INFINITY:
            expect(search, rules.rights[rule], end)
            is_wanted = True
        search.work += 1
    if is_wanted:
        append(search, search.waiting + <size_t>end * search.rules.left_count + search.rules.left_places[symbol], start, weight)


cdef void finish_span(Search *search, int start, int end) noexcept nogil:
    """Shorter spans with this end are done, so only unary rules can add to this one."""
    cdef Items *found = search.found + start
    cdef size_t at = 0
    cdef int symbol
    cdef float weight
    follow_unary_rules(search, start)
    while at < found.count:
        symbol = found.items[at].number
        weight = weight_of(search, symbol, start)[0]
        weight_of(search, symbol, start)[0] = -INFINITY
        writable_score(search.cells, symbol, start, end)[0] = weight
        complete(search, symbol, start, weight)
        advance(search, symbol, start, end, weight)
        at += 1
    found.count = 0


cdef int run(Search *search) noexcept nogil:
    """The number of words that begin a sentence; -1 past a limit."""
    cdef Cells *cells = search.cells
    cdef int start, position
    cdef size_t at
    for at in range(<size_t>search.rules.symbols * search.places):
        search.column[at] = INFINITY
    expect(search, search.root, 0)
    predict(search, 0)
    for position in range(cells.length):
        if not scan(search, position):
            return position
        for start in range(position, -1, -1):
            if search.found[start].count:
                finish_span(search, start, position + 1)
            cells.overflowed |= cells.used * BLOCK + search.held > search.limit
            if cells.overflowed or search.work > search.budget:
                return -1
        predict(search, position + 1)
    return cells.length


cdef class Recogniser:
    """Fills charts for one grammar. `steps` are its unary closure's, for the best tree."""

    cdef Search plan
    cdef Index index
    cdef list kept

    def __init__(self, Index index not None, steps, int root):
        cdef Search *plan = &self.plan
        cdef const Rules *rules = &index.rules
        self.index, self.kept = index, []
        plan.rules, plan.root, plan.step_count = rules, root, len(steps)
        starts, order = group(index.tables.rights, ABSENT, rules.symbols)
        plan.right_starts, plan.by_right = <int *>self.keep(starts), <int *>self.keep(order)
        plan.steps = <Step *>self.keep(packed_steps(steps))

    cdef void *keep(self, numbers) except? NULL:
        self.kept.append(numbers)
        return address(numbers)

    def fill(self, Chart chart not None, tags, size_t budget, bint lists_expected):
        """How many words begin a sentence (-1 past a limit), and the symbols expected after them."""
        if chart.index is not self.index:
            raise ValueError("the chart belongs to another grammar")
        cdef Search search = self.plan
        cdef int symbol, reached = -1
        cdef size_t at, places = len(tags) + 1, lists = places * (search.rules.left_count + 1)
        cdef size_t column_size = places * search.rules.symbols * sizeof(float)
        chart.reset(tags, sizeof(float), 0)
        search.cells, search.places, search.budget, search.limit = &chart.cells, places, budget, chart.limit
        search.held = column_size + lists * sizeof(Items)
        chart.cells.overflowed |= search.held > search.limit
        if chart.cells.overflowed:
            return -1, []
        search.column, search.found = <float *>malloc(column_size), <Items *>calloc(lists, sizeof(Items))
        try:
            if not (search.column and search.found):
                raise MemoryError
            search.waiting = search.found + places
            with nogil:
                reached = run(&search)
            expected = []
            for symbol in range(search.rules.symbols if lists_expected and reached >= 0 else 0):
                if weight_of(&search, symbol, reached)[0] != INFINITY:
                    expected.append(symbol)
            return reached, expected
        finally:
            for at in range(lists if search.found else 0):
                free(search.found[at].items)
            free(search.found)
            free(search.column)
            free(search.unexpanded.items)
