# vectorised
"""The network's layers, forwards. Outputs start as zeros; rows hold a multiple of 32 numbers."""

from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.latent.dense cimport (
    NATIVE, Matrix, add_product, add_row, at_least, exp_of, get, matrix, native, part, put, require,
    row, sigmoid_of, spread, tanh_of, within,
)
from pcfg_tool.simd.lanes cimport flush_denormals, restore_denormals


cdef void add_affine(Matrix inputs, Matrix weights, Matrix out) noexcept nogil:
    """Add a product, and the weights' last row if the inputs have no column for it."""
    cdef Py_ssize_t i
    if weights.rows > inputs.columns:
        for i in range(out.rows):
            add_row(row(out, i), weights, inputs.columns)
    add_product(inputs, weights, out)


def multiply(inputs, weights, out):
    """Add `inputs` times `weights` to `out`. An extra last row of weights is a bias."""
    cdef Matrix a = matrix(inputs), b = matrix(weights), c = matrix(out)
    cdef unsigned mode
    require(a.rows == c.rows and b.columns == c.columns and 0 <= b.rows - a.columns <= 1)
    require(b.column_step == c.column_step == 1 and b.columns % 32 == 0)
    with nogil:
        mode = flush_denormals()
        add_affine(a, b, c)
        restore_denormals(mode)


def sum_rows(table, choices, out):
    """Add to each row of `out` the table's rows that it chooses; a negative choice is none."""
    cdef Matrix source = matrix(table), chosen = matrix(choices), target = matrix(out)
    cdef Py_ssize_t i
    cdef int choice
    require(source.columns == target.columns and chosen.rows == target.rows)
    with nogil:
        for i in range(target.rows):
            for choice in (<int*>row(chosen, i))[:chosen.columns]:
                if 0 <= choice < source.rows:
                    add_row(row(target, i), source, choice)


cdef inline void step_cell(
    float* gates, const float* recurrent, float* cell, float* state, int size
) noexcept nogil:
    """Take one LSTM step. The gates (in, forget, out, new) are left as their activations."""
    cdef int i = 0
    cdef native enter, keep, leave, new
    while i < size:
        enter = sigmoid_of(get(gates + i) + get(recurrent + i))
        keep = sigmoid_of(get(gates + size + i) + get(recurrent + size + i))
        leave = sigmoid_of(get(gates + 2 * size + i) + get(recurrent + 2 * size + i))
        new = tanh_of(get(gates + 3 * size + i) + get(recurrent + 3 * size + i))
        put(gates + i, enter)
        put(gates + size + i, keep)
        put(gates + 2 * size + i, leave)
        put(gates + 3 * size + i, new)
        put(cell + i, keep * get(cell + i) + enter * new)
        put(state + i, leave * tanh_of(get(cell + i)))
        i += NATIVE


def recur(gate_inputs, weights, sentence_starts, cells_out, states_out):
    """Run an LSTM each way over sentences whose rows lie one after another, the longest first.

    The first half of each row, and of the weights' rows, belongs to the one that reads backwards.
    """
    cdef Matrix gates = matrix(gate_inputs), both = matrix(weights)
    cdef Matrix cells = matrix(cells_out), states = matrix(states_out)
    cdef const int* starts = <int*>address(sentence_starts)
    cdef int size = both.rows // 2, count = len(sentence_starts) - 1, way, time, i, live, at
    cdef unsigned mode
    require(gates.rows == cells.rows == states.rows == starts[count] and size % 32 == 0)
    require(gates.columns == 2 * both.columns == 8 * size)
    require(cells.columns == states.columns == 2 * size)
    cdef float* scratch = <float*>calloc(6 * size * count, sizeof(float))
    if not scratch:
        raise MemoryError
    cdef Matrix latest = Matrix(scratch, count, size, 2 * size, 1, False)  # each before its cell
    cdef Matrix recurrent = Matrix(row(latest, count), count, 4 * size, 4 * size, 1, False)
    with nogil:
        mode = flush_denormals()
        for way in range(2):
            memset(scratch, 0, 2 * size * count * sizeof(float))
            live = count
            for time in range(starts[1]):
                while starts[live] - starts[live - 1] <= time:
                    live -= 1
                memset(recurrent.data, 0, 4 * size * live * sizeof(float))
                if time:
                    add_product(part(latest, 0, live), part(both, way * size, size), recurrent)
                for i in range(live):
                    at = starts[i] + time if way else starts[i + 1] - 1 - time
                    step_cell(
                        row(gates, at) + 4 * size * way, row(recurrent, i), row(latest, i) + size,
                        row(latest, i), size,
                    )
                    memcpy(row(states, at) + size * way, row(latest, i), size * sizeof(float))
                    memcpy(row(cells, at) + size * way, row(latest, i) + size, size * sizeof(float))
        restore_denormals(mode)
        free(scratch)


def score_spans(gap_vectors, width_vectors, weights, out):
    """Add a sentence's scores, a row for each span, in order of start and then of end.

    A gap between words has a vector for the spans that start there, then one for those that end.
    """
    cdef Matrix gaps = matrix(gap_vectors), widths = matrix(width_vectors)
    cdef Matrix last = matrix(weights), scores = matrix(out)
    cdef int length = gaps.rows - 1, size = widths.columns, start, width, i
    cdef Py_ssize_t done = 0
    cdef float* vector
    cdef const float* closing
    cdef unsigned mode
    require(gaps.columns == 2 * size and last.rows == size + 1 and last.columns == scores.columns)
    require(scores.rows == <Py_ssize_t>length * (length + 1) // 2 and size % 32 == 0)
    cdef Matrix hidden = Matrix(calloc(length * size, sizeof(float)), length, size, size, 1, False)
    if not hidden.data:
        raise MemoryError
    with nogil:
        mode = flush_denormals()
        for start in range(length):
            hidden.rows = length - start
            for width in range(hidden.rows):
                vector, closing, i = row(hidden, width), row(gaps, start + width + 1) + size, 0
                memcpy(vector, row(gaps, start), size * sizeof(float))
                add_row(vector, widths, min(width, widths.rows - 1))
                while i < size:
                    put(vector + i, at_least(get(vector + i) + get(closing + i), 0))
                    i += NATIVE
            add_affine(hidden, last, part(scores, done, hidden.rows))
            done += hidden.rows
        restore_denormals(mode)
        free(hidden.data)


def to_odds(scores, int baseline, float power, float limit):
    """Turn each score into exp(power * (score - the row's baseline)), within exp(±limit)."""
    cdef Matrix m = matrix(scores)
    cdef Py_ssize_t number
    cdef int i
    cdef float* score
    cdef native base
    require(0 <= baseline < m.columns and m.columns % 32 == 0)
    with nogil:
        for number in range(m.rows):
            score, i = row(m, number), 0
            base = spread(score[baseline])
            while i < m.columns:
                put(score + i, exp_of(within((get(score + i) - base) * spread(power), limit)))
                i += NATIVE


def likely(scores, int number, int count, float scale, float margin):
    """List (column, distance below the best) for a row's scaled scores within a margin of it."""
    cdef Matrix m = matrix(scores)
    require(0 <= number < m.rows and 0 < count <= m.columns)
    cdef const float* score = row(m, number)
    cdef int i, best = 0
    for i in range(count):
        if score[i] > score[best]:
            best = i
    return [
        (i, 0 if i == best else scale * (score[best] - score[i]))
        for i in range(count)
        if i == best or scale * (score[best] - score[i]) < margin
    ]
