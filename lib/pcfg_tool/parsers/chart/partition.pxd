# Each symbol's total weight over all its trees, Z. Times Z(B) Z(C) / Z(A), the weights of the rules
# `A -> B C` are probabilities, and rank a sentence's trees as before (Chi 1999). As every tree of a
# sentence has the same words, a factor for each word ranks them as before too, and makes Z finite:
#
#     Z(A) = factor * (the weights of A's words) + sum over rules A -> B C of  weight * Z(B) * Z(C)
#
# Treebanks lie just under the largest factor that does, so bisection looks for that one.

from libc.math cimport M_LN2, exp2, fabs, floor, log

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.chart.chart_kernel cimport CHOICE, Index, Rules
from pcfg_tool.parsers.chart.wide cimport Wide, wide, wide_above, wide_double, wide_log, wide_plus, wide_times

cdef enum:
    ENDLESS = 16384  # a total with a higher power of two is taken to grow without bound


cdef inline int find_log_totals(Index index, float *logs) except -1:
    """Leave `logs` at 0 if the weights are probabilities already, or if no factor will do."""
    cdef const Rules *rules = &index.rules
    cdef const int *tags = <int *>address(index.tables.entry_tags)
    cdef const double *weights = <double *>address(index.tables.entry_weights)
    cdef bytearray memory = bytearray((2 * rules.symbols + 1) * sizeof(Wide))
    cdef Wide *words = <Wide *>address(memory)
    cdef Wide *totals = words + rules.symbols + 1  # an absent child has the number -1, and weighs 1
    cdef double heaviest = 1e-300
    cdef int at
    for at in range(len(index.tables.entry_tags)):
        words[tags[at]] = wide_plus(words[tags[at]], wide(weights[at]))
        heaviest = max(heaviest, weights[at])
    if are_probabilities(rules, words, totals):
        return 0
    cdef double middle = -log(heaviest), step = 20
    if settles(rules, words, middle + 2 * step, totals):  # few sentences, and a finite sum as it is
        middle = step = 0
    while step > 0.02:
        middle += step if settles(rules, words, middle, totals) else -step
        step /= 2
    if settles(rules, words, middle - 3 * step, totals):
        for at in range(rules.symbols):
            logs[at] = wide_log(totals[at]) if wide_above(totals[at], wide(0)) else 0
    return 0


cdef inline Wide total_of(const Rules *rules, int symbol, Wide own, const Wide *totals) noexcept:
    cdef int rule
    cdef Wide children
    for rule in rules.by_parent[rules.parent_starts[symbol]:rules.parent_starts[symbol + 1]]:
        children = wide_times(totals[rules.lefts[rule]], totals[rules.rights[rule]])
        own = wide_plus(own, wide_times(wide(rules.weights[rule]), children))
    return own


cdef inline bint are_probabilities(const Rules *rules, const Wide *words, Wide *totals) noexcept:
    cdef int symbol
    for symbol in range(-1, rules.symbols):
        totals[symbol] = wide(1)
    for symbol in range(rules.symbols):
        if rules.kinds[symbol] == CHOICE:
            totals[symbol] = total_of(rules, symbol, wide(0), totals)
    for symbol in range(rules.symbols):
        if rules.kinds[symbol] != CHOICE and not fabs(wide_double(total_of(rules, symbol, words[symbol], totals)) - 1) < 0.05:
            return False
    return True


cdef inline bint settles(const Rules *rules, const Wide *words, double log_factor, Wide *totals) noexcept:
    """Iterate from 0, and say whether the early symbols' totals stop growing."""
    cdef int symbol, passes, calm = 0, power = <int>floor(log_factor / M_LN2)
    cdef Wide total, factor = wide(exp2(log_factor / M_LN2 - power))
    factor.exponent += power
    for symbol in range(rules.symbols):
        totals[symbol] = wide(0)
    for passes in range(40):
        calm += 1
        for symbol in range(rules.symbols):
            total = total_of(rules, symbol, wide_times(factor, words[symbol]), totals)
            if total.exponent > ENDLESS:
                return False
            if rules.is_early[symbol] and wide_above(total, wide_times(wide(1.02), totals[symbol])):
                calm = 0
            totals[symbol] = total
        if calm == 4:
            return True
    return False
