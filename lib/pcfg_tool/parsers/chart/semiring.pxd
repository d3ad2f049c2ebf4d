# One recurrence, three semirings, each told by its C type:
#
#     float     the log weight of the best tree      plus is max           times is +
#     double    the summed weight of all trees       plus is +             times is *
#     LogSum    that sum's logarithm                 log(exp a + exp b)    times is +
#
# The last is slow, and is for the sentences whose sums leave the range of doubles.

from libc.math cimport INFINITY, M_LN2, exp, log, log1p
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pcfg_tool.parsers.chart.chart_kernel cimport BLOCK, LogSum, Rules, Score
from pcfg_tool.simd.lanes cimport (
    best_of_floats, clear_doubles, clear_floats, dot_doubles, raise_doubles, raise_floats,
)


cdef inline Score zero(Score like) noexcept nogil:
    return 0 if Score is double else -INFINITY


cdef inline Score from_weight(double weight, Score like) noexcept nogil:
    return weight if Score is double else log(weight)


cdef inline double to_weight(Score score) noexcept nogil:
    return score if Score is double else exp(score)


cdef inline Score from_log(float log_weight, Score like) noexcept nogil:
    return exp(log_weight) if Score is double else log_weight


cdef inline float rough_log(Score score) noexcept nogil:
    """For sums it is up to 0.06 too low, which is near enough to prune by: a double's bits, as a number."""
    cdef int64_t bits
    if Score is double:
        memcpy(&bits, &score, sizeof(bits))
        return <float>(bits - (<int64_t>1023 << 52)) * <float>(M_LN2 / 2.0 ** 52) if score else -INFINITY
    else:
        return score


cdef inline Score rule_score(const Rules *rules, int rule, Score like) noexcept nogil:
    return rules.logs[rule] if Score is float else from_weight(rules.weights[rule], like)


cdef inline Score plus(Score one, Score other) noexcept nogil:
    if Score is LogSum:
        one, other = max(one, other), min(one, other)
        return one + log1p(exp(other - one)) if other > -INFINITY and other > one - 50 else one
    else:
        return max(one, other) if Score is float else one + other


cdef inline Score times(Score one, Score other) noexcept nogil:
    return one * other if Score is double else one + other


cdef inline Score inverse(Score score) noexcept nogil:
    return 1 / score if Score is double else -score


cdef inline void clear_row(Score *row, int blocks) noexcept nogil:
    cdef size_t lane
    if Score is float:
        clear_floats(row, blocks)
    elif Score is double:
        clear_doubles(row, blocks)
    else:
        for lane in range(blocks * (BLOCK // sizeof(Score))):
            row[lane] = -INFINITY


cdef inline void add_row(Score *to, Score *source, Score weight, int blocks) noexcept nogil:
    """to = plus(to, times(source, weight)), lane by lane."""
    cdef size_t lane
    if Score is float:
        raise_floats(to, source, weight, blocks)
    elif Score is double:
        raise_doubles(to, source, weight, blocks)
    else:
        for lane in range(blocks * (BLOCK // sizeof(Score))):
            if source[lane] > -INFINITY:
                to[lane] = plus(to[lane], source[lane] + weight)


cdef inline Score dot(Score *one, Score *other, int blocks) noexcept nogil:
    """The semiring's sum of two rows' products."""
    cdef Score total = zero(one[0])
    cdef size_t lane
    if Score is double:
        return dot_doubles(one, other, blocks)
    else:
        for lane in range(blocks * (BLOCK // sizeof(Score))):
            if other[lane] > -INFINITY:
                total = plus(total, one[lane] + other[lane])
        return total


cdef inline Score best_product(Score *one, Score *other, int blocks) noexcept nogil:
    cdef double[8] most
    cdef size_t block, lane
    if Score is float:
        return best_of_floats(one, other, blocks)
    elif Score is double:
        for lane in range(8):
            most[lane] = 0
        for block in range(blocks):
            for lane in range(8):
                most[lane] = max(most[lane], one[8 * block + lane] * other[8 * block + lane])
        return max(max(max(most[0], most[4]), max(most[1], most[5])), max(max(most[2], most[6]), max(most[3], most[7])))
    else:
        return dot(one, other, blocks)
