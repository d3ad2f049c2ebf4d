"""The CRF over binary trees, for parsing and training alike.

A span's hidden vector is relu(opening[start] + closing[end] + widths[end - start]), and its score
is a dot product with that. A binary tree's probability goes with exp(the sum of its spans' scores):
    inside[i, j] = score[i, j] + log(sum over k of exp(inside[i, k] + inside[k, j]))
A table of spans is a square of floats, indexed [start][end].
"""

from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport uint64_t

from pcfg_tool.neural.dense cimport Matrix, rectified_dot, row
from pcfg_tool.simd.lanes cimport (
    above, added, all_of, best_lane, first_of, lanes, largest, load, lowest_bit,
)

cdef enum:
    NEGLIGIBLE = -14  # the logarithm of a share of a sum that is left out
    MOST_SCORE = 60


cdef inline float* width_row(Matrix widths, int start, int end) noexcept nogil:
    """Find what a span's width adds to its hidden vector."""
    return row(widths, min(end - start, widths.rows) - 1)


cdef inline void add_span_scores(
    Matrix gaps, Matrix widths, const float* weights, float share, Matrix scores
) noexcept nogil:
    """Score the spans of several words. A row of `gaps` has an opening and a closing vector."""
    cdef int start, end, size = widths.columns
    for start in range(gaps.rows):
        for end in range(start + 2, gaps.rows):
            row(scores, start)[end] += share * rectified_dot(
                row(gaps, start), width_row(widths, start, end), row(gaps, end) + size, weights,
                size,
            )


cdef inline lanes splits_from(const float* left, const float* right, int first, int end) noexcept nogil:
    """The inside scores of sixteen splits. This reads up to a vector past the table's end."""
    return first_of(added(load(left + first), load(right + first)), end - first)


cdef inline void find_marginals(Matrix scores, Matrix inside, Matrix marginals) noexcept nogil:
    """Find each span's probability of being in the tree. `marginals` starts as zeros.

    `inside` is symmetric, so that both parts of all splits of a span lie in rows.
    """
    cdef int length = scores.rows - 1, width, start, end, first, k
    cdef float best, mass, share
    cdef uint64_t splits
    cdef lanes most
    cdef float* score
    cdef float* left
    cdef float* right
    for start in range(length):
        row(inside, start)[start + 1] = row(inside, start + 1)[start] = 0
    for width in range(2, length + 1):
        for start in range(length + 1 - width):
            end, score, mass = start + width, row(scores, start), 0
            left, right = row(inside, start), row(inside, end)
            most = all_of(-INFINITY)
            for first in range(start + 1, end, 16):
                most = largest(splits_from(left, right, first, end), most)
            best = best_lane(most)
            for first in range(start + 1, end, 16):
                splits = above(added(splits_from(left, right, first, end), all_of(-best)), NEGLIGIBLE)
                while splits:
                    k, splits = first + lowest_bit(splits), splits & (splits - 1)
                    mass += expf(left[k] + right[k] - best)
            score[end] = min(score[end], MOST_SCORE) if score[end] > -MOST_SCORE else -MOST_SCORE
            left[end] = right[start] = score[end] + best + logf(mass)
    row(marginals, 0)[length] = 1
    for start in range(length):
        left = row(inside, start)
        for end in reversed(range(start + 2, length + 1)):
            if row(marginals, start)[end] > 0:
                right = row(inside, end)
                best = left[end] - row(scores, start)[end] - logf(row(marginals, start)[end])
                for first in range(start + 1, end, 16):
                    splits = above(added(splits_from(left, right, first, end), all_of(-best)), NEGLIGIBLE)
                    while splits:
                        k, splits = first + lowest_bit(splits), splits & (splits - 1)
                        share = expf(left[k] + right[k] - best)
                        row(marginals, start)[k] += share
                        row(marginals, k)[end] += share
