# vectorised
"""The network's layers, backwards, and the step that follows the gradient."""

from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.latent.dense cimport (
    NATIVE, Matrix, add_product, add_row, at_least, exp_of, get, matrix, native, part, put, require,
    root_of, row, spread, tanh_of,
)
from pcfg_tool.simd.lanes cimport flush_denormals, restore_denormals


def spread_rows(table, choices, gradients):
    """The reverse of `sum_rows`: add each row of gradients to the table's rows that it chose."""
    cdef Matrix target = matrix(table), chosen = matrix(choices), source = matrix(gradients)
    cdef Py_ssize_t i
    cdef int choice
    require(source.columns == target.columns and chosen.rows == source.rows)
    with nogil:
        for i in range(source.rows):
            for choice in (<int*>row(chosen, i))[:chosen.columns]:
                if 0 <= choice < target.rows:
                    add_row(row(target, choice), source, i)


def to_errors(scores, int count, answers, weights):
    """Turn each row into its weight times the cross-entropy's gradient, over `count` columns."""
    cdef Matrix m = matrix(scores)
    cdef const int* answer = <int*>address(answers)
    cdef const float* weight = <float*>address(weights)
    cdef float* score
    cdef float best, mass
    cdef int number, i
    require(m.rows == len(answers) == len(weights) and count <= m.columns)
    with nogil:
        for number in range(m.rows):
            score = row(m, number)
            best, mass = score[0], 0
            for i in range(count):
                best = max(best, score[i])
            i = 0
            while i < count:
                put(score + i, exp_of(at_least(get(score + i) - spread(best), -30)))
                i += NATIVE
            memset(score + count, 0, (m.columns - count) * sizeof(float))
            for i in range(count):
                mass += score[i]
            i = 0
            while i < count:
                put(score + i, get(score + i) * spread(weight[number] / mass))
                i += NATIVE
            score[answer[number]] -= weight[number]


cdef inline void undo_cell(
    float* gates, const float* cell, const float* earlier, const float* error, float* carried,
    int size,
) noexcept nogil:
    """Turn a step's gates into their gradients. `carried` has the state's, then the cell's."""
    cdef int i = 0
    cdef native enter, keep, leave, new, shown, at_state, at_cell, one = spread(1)
    while i < size:
        enter, keep = get(gates + i), get(gates + size + i)
        leave, new = get(gates + 2 * size + i), get(gates + 3 * size + i)
        shown, at_state = tanh_of(get(cell + i)), get(error + i) + get(carried + i)
        at_cell = get(carried + size + i) + at_state * leave * (one - shown * shown)
        put(gates + i, at_cell * new * enter * (one - enter))
        put(gates + size + i, at_cell * get(earlier + i) * keep * (one - keep))
        put(gates + 2 * size + i, at_state * shown * leave * (one - leave))
        put(gates + 3 * size + i, at_cell * enter * (one - new * new))
        put(carried + i, spread(0))
        put(carried + size + i, at_cell * keep)
        i += NATIVE


def unroll(activations, transposed, sentence_starts, cells_in, state_errors):
    """The reverse of `recur`, whose gates become their gradients. The weights are transposed."""
    cdef Matrix gates = matrix(activations), both = matrix(transposed)
    cdef Matrix cells = matrix(cells_in), errors = matrix(state_errors)
    cdef const int* starts = <int*>address(sentence_starts)
    cdef int size = both.columns, count = len(sentence_starts) - 1, way, time, i, live, at
    cdef int wide = 4 * size  # one way's gates
    cdef unsigned mode
    require(gates.rows == cells.rows == errors.rows == starts[count] and both.rows == 8 * size)
    cdef float* scratch = <float*>calloc((6 * count + 1) * size, sizeof(float))
    if not scratch:
        raise MemoryError
    cdef Matrix carried = Matrix(scratch, count, size, 2 * size, 1, False)
    cdef Matrix latest = Matrix(row(carried, count), count, 4 * size, 4 * size, 1, False)
    cdef float* nothing = row(latest, count)
    with nogil:
        mode = flush_denormals()
        for way in range(2):
            memset(scratch, 0, 2 * size * count * sizeof(float))
            live = 0
            for time in reversed(range(starts[1])):
                while live < count and starts[live + 1] - starts[live] > time:
                    live += 1
                for i in range(live):
                    at = starts[i] + time if way else starts[i + 1] - 1 - time
                    undo_cell(
                        row(gates, at) + wide * way, row(cells, at) + size * way,
                        row(cells, at + 1 - 2 * way) + size * way if time else nothing,
                        row(errors, at) + size * way, row(carried, i), size,
                    )
                    memcpy(row(latest, i), row(gates, at) + wide * way, wide * sizeof(float))
                if time:
                    add_product(part(latest, 0, live), part(both, wide * way, wide), carried)
        restore_denormals(mode)
        free(scratch)


def transpose(source, target):
    """Copy a matrix's columns into another's rows, in squares that suit the cache."""
    cdef Matrix a = matrix(source), b = matrix(target)
    cdef int top, column, i
    require(a.rows == b.columns and a.columns == b.rows and a.rows % 8 == 0)
    with nogil:
        for top in range(0, a.rows, 8):
            for column in range(a.columns):
                for i in range(8):
                    row(b, column)[top + i] = row(a, top + i)[column]


def descend(arrays, rows, float rate, float shrink):
    """Take an Adam step in some rows, and clear their gradients.

    The arrays are the weights, their gradients, and the running means of those and their squares.
    """
    cdef Matrix weights = matrix(arrays[0]), gradients = matrix(arrays[1])
    cdef Matrix means = matrix(arrays[2]), squares = matrix(arrays[3])
    cdef const int* chosen = <int*>address(rows)
    cdef int number, i, count = len(rows)
    cdef native gradient, mean, square
    cdef unsigned mode
    with nogil:
        mode = flush_denormals()
        for number in chosen[:count]:
            i = 0
            while i < weights.columns:
                gradient = get(row(gradients, number) + i)
                mean = get(row(means, number) + i) * spread(0.9) + gradient * spread(0.1)
                square = get(row(squares, number) + i) * spread(0.99)
                square = square + gradient * gradient * spread(0.01)
                put(row(gradients, number) + i, spread(0))
                put(row(means, number) + i, mean)
                put(row(squares, number) + i, square)
                put(
                    row(weights, number) + i,
                    get(row(weights, number) + i) * spread(1 - shrink)
                    - spread(rate) * mean / (root_of(square) + spread(1e-4)),
                )
                i += NATIVE
        restore_denormals(mode)
