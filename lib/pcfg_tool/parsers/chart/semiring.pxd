# One recurrence, two semirings: (max, +) over log weights in floats, and (+, *) in doubles.

from libc.math cimport INFINITY, exp, log

from pcfg_tool.parsers.chart.chart_kernel cimport Rules, Score
from pcfg_tool.simd.lanes cimport (
    best_of_doubles, best_of_floats, clear_doubles, clear_floats, raise_doubles, raise_floats,
)


cdef inline Score zero(Score like) noexcept nogil:
    return -INFINITY if Score is float else 0


cdef inline Score from_weight(double weight, Score like) noexcept nogil:
    return log(weight) if Score is float else weight


cdef inline Score from_log(float log_weight, Score like) noexcept nogil:
    return log_weight if Score is float else exp(log_weight)


cdef inline float to_log(Score score) noexcept nogil:
    return score if Score is float else log(score)


cdef inline Score rule_score(const Rules *rules, int rule, Score like) noexcept nogil:
    return rules.logs[rule] if Score is float else rules.weights[rule]


cdef inline Score plus(Score one, Score other) noexcept nogil:
    return max(one, other) if Score is float else one + other


cdef inline Score times(Score one, Score other) noexcept nogil:
    return one + other if Score is float else one * other


cdef inline void clear_row(Score *row, int blocks) noexcept nogil:
    if Score is float:
        clear_floats(row, blocks)
    else:
        clear_doubles(row, blocks)


cdef inline void add_row(Score *to, Score *source, Score weight, int blocks) noexcept nogil:
    """to = plus(to, times(source, weight)), lane by lane."""
    if Score is float:
        raise_floats(to, source, weight, blocks)
    else:
        raise_doubles(to, source, weight, blocks)


cdef inline Score best_product(Score *one, Score *other, int blocks) noexcept nogil:
    if Score is float:
        return best_of_floats(one, other, blocks)
    else:
        return best_of_doubles(one, other, blocks)
