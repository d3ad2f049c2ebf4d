# Which symbols can begin at each position, in a tree of the whole sentence. Most symbols of a
# binarised grammar are intermediate: the first children of their rule must be found further left.
# Going by the tags alone rules out most of them, and never one that a tree could hold.

from libc.string cimport memcpy

from pcfg_tool.parsers.chart.chart_kernel cimport ABSENT, BLOCK, CHOICE, SEVERAL, Cells, Rules, allocate, is_phrase, place

cdef struct Marks:
    const Rules *rules
    unsigned char *was_useful  # by symbol: at any position so far
    int *found  # those symbols, in the order of finding
    int found_count, root


cdef inline size_t useful_bytes(const Rules *rules, size_t length) noexcept nogil:
    return (length + 2 + sizeof(int)) * rules.symbols + 4 * BLOCK


cdef inline const unsigned char *find_useful(const Rules *rules, Cells *cells, int root) noexcept nogil:
    """A flag by start, then by symbol. The table lies in the chart, which may overflow."""
    cdef size_t symbols = rules.symbols
    cdef Marks marks = Marks(rules, NULL, <int *>place(cells, allocate(cells, useful_bytes(rules, cells.length) // BLOCK)), 0, root)
    if cells.overflowed:
        return NULL
    marks.was_useful = <unsigned char *>(marks.found + symbols + 1)
    cdef unsigned char *after_phrase = marks.was_useful + symbols
    cdef unsigned char *table = after_phrase + symbols
    cdef unsigned char *row
    cdef int start, index, followed = 0
    memcpy(after_phrase, rules.is_early, symbols)
    memcpy(marks.was_useful, rules.is_early, symbols)
    memcpy(marks.found, rules.early, rules.early_count * sizeof(int))
    marks.found_count = rules.early_count
    mark(&marks, after_phrase, root)
    memcpy(table, after_phrase, symbols)
    for start in range(1, cells.length):
        # A phrase may be of any length, so what can follow one can begin anywhere from here on.
        index, followed = followed, marks.found_count
        follow_phrases(&marks, after_phrase, index, followed)
        row = <unsigned char *>memcpy(table + start * symbols, after_phrase, symbols)
        for index in range(cells.tag_starts[start - 1], cells.tag_starts[start]):
            follow_word(&marks, row - symbols, row, cells.tags[index].symbol)
    return table


cdef inline void follow_phrases(Marks *marks, unsigned char *row, int first, int end) noexcept nogil:
    """Mark the right children that follow a phrase, in the rules of some of the symbols found."""
    cdef const Rules *rules = marks.rules
    cdef const int *after_phrase = rules.after_phrase
    cdef unsigned char *was_useful = marks.was_useful
    cdef int *found = marks.found
    cdef int symbol, rule, right, count = marks.found_count
    for symbol in found[first:end]:
        right = after_phrase[symbol]
        if right == SEVERAL:
            marks.found_count = count
            for rule in rules.by_parent[rules.parent_starts[symbol]:rules.parent_starts[symbol + 1]]:
                if rules.lefts[rule] != ABSENT and is_phrase(rules, rules.lefts[rule]):
                    mark(marks, row, rules.rights[rule])
            count = marks.found_count
        else:
            right = marks.root if right == ABSENT else right  # marked already, which spares a branch
            found[count] = right
            count += not was_useful[right]
            row[right] = was_useful[right] = True
    marks.found_count = count


cdef inline void follow_word(Marks *marks, const unsigned char *before, unsigned char *row, int tag) noexcept nogil:
    """Mark the right children that follow a tag, where their parent was useful a word before."""
    cdef const Rules *rules = marks.rules
    cdef const int *parents = rules.parents
    cdef int[256] listed
    cdef int rule, count, first = rules.left_starts[tag + 1], end = rules.left_starts[tag + 2]
    while first < end:
        count = 0
        for rule in range(first, min(first + 256, end)):
            listed[count] = rule
            count += before[parents[rule]]
        for rule in listed[:count]:
            mark(marks, row, rules.rights[rule])
        first += 256


cdef inline void mark(Marks *marks, unsigned char *row, int symbol) noexcept nogil:
    """Mark a symbol, or a choice and its options, whose rules lie side by side."""
    cdef const Rules *rules = marks.rules
    cdef const int *symbols = &symbol
    cdef unsigned char *was_useful = marks.was_useful
    cdef int *found = marks.found
    cdef int own, count = 1, found_count = marks.found_count
    if rules.kinds[symbol] == CHOICE:
        count = 0 if row[symbol] else rules.parent_starts[symbol + 1] - rules.parent_starts[symbol]
        symbols = rules.rights + (rules.by_parent[rules.parent_starts[symbol]] if count else 0)
        row[symbol] = True
    for own in symbols[:count]:
        found[found_count] = own
        found_count += not was_useful[own]
        row[own] = was_useful[own] = True
    marks.found_count = found_count


cdef inline bint may_end_at(const Rules *rules, const Cells *cells, int symbol, int end) noexcept nogil:
    """A symbol that is only ever a tag must be a tag of the word before."""
    cdef int tag
    if is_phrase(rules, symbol):
        return True
    for tag in range(cells.tag_starts[end - 1], cells.tag_starts[end]):
        if cells.tags[tag].symbol == symbol:
            return True
    return False
