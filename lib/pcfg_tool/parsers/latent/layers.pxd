"""The network's layers, forwards, for parsing and training alike. Rows come in 32s of numbers.

An LSTM step, from the gates (i, f, o, g) = input + state W:
    cell = sigmoid(f) cell + sigmoid(i) tanh(g);  state = sigmoid(o) tanh(cell)
A span's hidden vector is relu(opening[start] + closing[end] + widths[end - start]), and its score
is a dot product with that. A binary tree's probability goes with exp(the sum of its spans' scores):
    inside[i, j] = score[i, j] + log(sum over k of exp(inside[i, k] + inside[k, j]))
A table of spans is a square of floats, indexed [start][end].
"""

from libc.math cimport expf, logf
from libc.string cimport memcpy, memset

from pcfg_tool.parsers.latent.dense cimport (
    NATIVE, Matrix, Weights, add_affine, floats_at, get, native, part, put, rectified_dot, row,
    sigmoid_of, tanh_of,
)

cdef enum:
    NEGLIGIBLE = -14  # the logarithm of a share of a sum that is left out
    MOST_SCORE = 60


cdef inline void step_cell(
    float* gates, const float* recurrent, float* cell, float* state, int size
) noexcept nogil:
    """Take one LSTM step. The gates (in, forget, out, new) are left as their activations."""
    cdef int i = 0
    cdef native enter, keep, leave, new
    while i < size:
        enter = sigmoid_of(get(gates + i) + get(recurrent + i))
        keep = sigmoid_of(get(gates + size + i) + get(recurrent + size + i))
        new = tanh_of(get(gates + 3 * size + i) + get(recurrent + 3 * size + i))
        put(gates + i, enter)
        put(gates + size + i, keep)
        put(gates + 3 * size + i, new)
        put(cell + i, keep * get(cell + i) + enter * new)
        i += NATIVE
    i = 0
    while i < size:  # a loop of its own, so that no division waits for another
        leave = sigmoid_of(get(gates + 2 * size + i) + get(recurrent + 2 * size + i))
        put(gates + 2 * size + i, leave)
        put(state + i, leave * tanh_of(get(cell + i)))
        i += NATIVE


cdef inline void recur(
    Matrix gates, const Weights* ways, const int* starts, int count, Matrix cells, Matrix states,
    float* scratch,
) noexcept nogil:
    """Run an LSTM each way over sentences whose rows lie one after another, the longest first.

    The first half of each row belongs to the one that reads backwards. `cells` may have no data.
    `scratch` has room for six states a sentence.
    """
    cdef int size = states.columns // 2, way, time, i, live, at
    cdef Matrix latest = Matrix(scratch, count, size, 2 * size, 1, False)  # each before its cell
    cdef Matrix recurrent = floats_at(row(latest, count), count, 4 * size)
    for way in range(2):
        memset(scratch, 0, 2 * size * count * sizeof(float))
        live = count
        for time in range(starts[1]):
            while starts[live] - starts[live - 1] <= time:
                live -= 1
            memset(recurrent.data, 0, 4 * size * live * sizeof(float))
            if time:
                add_affine(part(latest, 0, live), ways[way], recurrent)
            for i in range(live):
                at = starts[i] + time if way else starts[i + 1] - 1 - time
                step_cell(
                    row(gates, at) + 4 * size * way, row(recurrent, i), row(latest, i) + size,
                    row(latest, i), size,
                )
                memcpy(row(states, at) + size * way, row(latest, i), size * sizeof(float))
                if cells.data:
                    memcpy(row(cells, at) + size * way, row(latest, i) + size, size * sizeof(float))


cdef inline float* width_row(Matrix widths, int start, int end) noexcept nogil:
    """Find what a span's width adds to its hidden vector."""
    return row(widths, min(end - start, widths.rows) - 1)


cdef inline void add_span_scores(
    Matrix gaps, Matrix widths, const float* weights, float share, Matrix scores
) noexcept nogil:
    """Score the spans of several words. A gap has its opening vector, then its closing one."""
    cdef int start, end, size = widths.columns
    for start in range(gaps.rows):
        for end in range(start + 2, gaps.rows):
            row(scores, start)[end] += share * rectified_dot(
                row(gaps, start), width_row(widths, start, end), row(gaps, end) + size, weights,
                size,
            )


cdef inline void find_marginals(Matrix scores, Matrix inside, Matrix marginals) noexcept nogil:
    """Find each span's probability of being in the tree. `marginals` starts as zeros.

    `inside` is symmetric, so that both parts of all splits of a span lie in rows.
    """
    cdef int length = scores.rows - 1, start, end, k
    cdef float best, mass, share
    cdef float* score
    cdef float* left
    cdef float* right
    for start in reversed(range(length)):
        left, score = row(inside, start), row(scores, start)
        left[start + 1] = row(inside, start + 1)[start] = 0
        for end in range(start + 2, length + 1):
            right, mass = row(inside, end), 0
            best = left[start + 1] + right[start + 1]
            for k in range(start + 2, end):
                best = max(best, left[k] + right[k])
            for k in range(start + 1, end):
                if left[k] + right[k] - best > NEGLIGIBLE:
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
                for k in range(start + 1, end):
                    if left[k] + right[k] - best > NEGLIGIBLE:
                        share = expf(left[k] + right[k] - best)
                        row(marginals, start)[k] += share
                        row(marginals, k)[end] += share
