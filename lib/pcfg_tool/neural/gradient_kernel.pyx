# vectorised
"""The network's layers in training, forwards and backwards, and the step against the gradient.

lstm.pxd and crf.pxd have the recurrences. Outputs start as zeros, and are added to.
"""

from cpython cimport array
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.neural cimport crf, lstm
from pcfg_tool.neural.dense cimport (
    NATIVE, Matrix, Weights, add_affine, at_least, exp_of, floats_at, get, matrix, native,
    part, put, require, room_for, root_of, row, spread, tanh_of, weights_of, where_positive,
)
from pcfg_tool.simd.lanes cimport LANES, flush_denormals, restore_denormals

import array

cdef float LEAST_ERROR = 2e-3  # in a span's probability; from less, nothing is learnt
cdef int LONGEST = 150  # a sentence with more words teaches no brackets, at a cost of their cube


def multiply(inputs, weights, out):
    """Add `inputs` times `weights`, rounded, to `out`. An extra last row of weights is a bias."""
    cdef Matrix a = matrix(inputs), b = matrix(weights), c = matrix(out)
    cdef list owner = []
    cdef unsigned mode
    if a.columns == 1:  # a transposed row, whose steps tell nothing
        a.column_step = 0
    require(a.rows == c.rows and b.columns == c.columns and c.column_step == 1)
    require(a.columns % 32 == 0 if a.column_step == 1 else a.row_step == 1 and a.rows % 16 == 0)
    cdef Weights rounded = weights_of(b, a.columns, owner)
    with nogil:
        mode = flush_denormals()
        add_affine(a, rounded, c)
        restore_denormals(mode)


cdef inline void add_scaled(float* target, const float* source, int size, float factor) noexcept nogil:
    cdef int i = 0
    while i < size:
        put(target + i, get(target + i) + get(source + i) * spread(factor))
        i += NATIVE


def sum_rows(table, choices, out, float factor=1):
    """Add to each row of `out` the table's rows that it chooses; a negative choice is none."""
    cdef Matrix source = matrix(table), chosen = matrix(choices), target = matrix(out)
    cdef Py_ssize_t i
    cdef int choice
    require(source.columns == target.columns and chosen.rows == target.rows)
    with nogil:
        for i in range(target.rows):
            for choice in (<int*>row(chosen, i))[:chosen.columns]:
                if 0 <= choice < source.rows:
                    add_scaled(row(target, i), row(source, choice), source.columns, factor)


def spread_rows(table, choices, gradients, float factor=1):
    """The reverse of `sum_rows`: add each row of gradients to the table's rows that it chose."""
    cdef Matrix target = matrix(table), chosen = matrix(choices), source = matrix(gradients)
    cdef Py_ssize_t i
    cdef int choice
    require(source.columns == target.columns and chosen.rows == source.rows)
    with nogil:
        for i in range(source.rows):
            for choice in (<int*>row(chosen, i))[:chosen.columns]:
                if 0 <= choice < target.rows:
                    add_scaled(row(target, choice), row(source, i), source.columns, factor)


def add_up(rows, out):
    """Add every row to a single one."""
    cdef Matrix source = matrix(rows), target = matrix(out)
    cdef Py_ssize_t i
    require(source.columns == target.columns and target.rows == 1)
    with nogil:
        for i in range(source.rows):
            add_scaled(row(target, 0), row(source, i), source.columns, 1)


def distinct(list tables, int count):
    """The numbers from 0 to `count` that are in some arrays of them, each once."""
    cdef bytearray is_there = bytearray(count)
    cdef array.array found = array.array("i")
    cdef int number, size = 0
    for table in tables:
        array.resize(found, size + table.size)
        for number in (<int*>address(table))[:<Py_ssize_t>table.size]:
            if 0 <= number < count and not is_there[number]:
                is_there[number], found.data.as_ints[size], size = 1, number, size + 1
    array.resize(found, size)
    return found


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


def recur(gate_inputs, weights, sentence_starts, cells_out, states_out):
    """Run an LSTM each way. The first half of the weights' rows is the backward one's."""
    cdef Matrix gates = matrix(gate_inputs), both = matrix(weights)
    cdef Matrix cells = matrix(cells_out), states = matrix(states_out)
    cdef const int* starts = <int*>address(sentence_starts)
    cdef int size = both.rows // 2, count = len(sentence_starts) - 1
    cdef list owner = []
    cdef unsigned mode
    require(gates.rows == cells.rows == states.rows == starts[count] and size % 32 == 0)
    require(gates.columns == 2 * both.columns == 8 * size)
    require(cells.columns == states.columns == 2 * size)
    cdef float* scratch = <float*>room_for(6 * size * count * sizeof(float), owner)
    cdef Weights[2] ways
    ways[0] = weights_of(part(both, 0, size), size, owner)
    ways[1] = weights_of(part(both, size, size), size, owner)
    with nogil:
        mode = flush_denormals()
        lstm.recur(gates, ways, starts, count, cells, states, scratch)
        restore_denormals(mode)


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


def unroll(activations, weights, sentence_starts, cells_in, state_errors):
    """The reverse of `recur`, whose gates become their gradients."""
    cdef Matrix gates = matrix(activations), both = matrix(weights)
    cdef Matrix cells = matrix(cells_in), errors = matrix(state_errors)
    cdef const int* starts = <int*>address(sentence_starts)
    cdef int size = both.rows // 2, count = len(sentence_starts) - 1, way, time, i, live, at
    cdef int wide = 4 * size  # one way's gates
    cdef list owner = []
    cdef unsigned mode
    require(gates.rows == cells.rows == errors.rows == starts[count] and both.columns == wide)
    cdef float* scratch = <float*>room_for((6 * count + 1) * size * sizeof(float), owner)
    cdef Matrix carried = Matrix(scratch, count, size, 2 * size, 1, False)
    cdef Matrix latest = floats_at(row(carried, count), count, wide)
    cdef float* nothing = <float*>memset(row(latest, count), 0, size * sizeof(float))
    cdef Weights[2] ways
    ways[0] = weights_of(matrix(weights[:size].T), wide, owner)
    ways[1] = weights_of(matrix(weights[size:].T), wide, owner)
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
                    add_affine(part(latest, 0, live), ways[way], part(carried, 0, live))
        restore_denormals(mode)


cdef void undo_span(
    Matrix[3] values, Matrix[3] gradients, int start, int end, float error
) noexcept nogil:
    """Add a span's share to the gradients of the gaps, the widths and the weights of its score."""
    cdef int size = values[1].columns, i = 0
    cdef const float* width = crf.width_row(values[1], start, end)
    cdef float* opening = row(gradients[0], start)
    cdef float* closing = row(gradients[0], end) + size
    cdef float* widening = crf.width_row(gradients[1], start, end)
    cdef float* weights = row(gradients[2], 0)
    cdef native hidden, step
    while i < size:
        hidden = get(row(values[0], start) + i) + get(width + i)
        hidden = hidden + get(row(values[0], end) + size + i)
        step = where_positive(hidden, get(row(values[2], 0) + i) * spread(error))
        put(opening + i, get(opening + i) + step)
        put(closing + i, get(closing + i) + step)
        put(widening + i, get(widening + i) + step)
        put(weights + i, get(weights + i) + where_positive(hidden, hidden * spread(error)))
        i += NATIVE


def learn_brackets(arrays, array_gradients, sentence_starts, own_spans, span_chances):
    """Add the gradient of the trees' negative log probability among all binary trees.

    The arrays are the fenceposts' vectors, the widths', and a row of weights for the score. A
    sentence has a fencepost after each of its rows but the last. Its spans are pairs of those, and
    each has a probability of being in its tree.
    """
    cdef Matrix[3] values, gradients
    cdef Matrix gaps, gap_errors, scores, inside, errors, spans = matrix(own_spans)
    cdef const int* starts = <int*>address(sentence_starts)
    cdef const int* own
    cdef const float* chances = <float*>address(span_chances)
    cdef int count = len(sentence_starts) - 1, sentence, first, size, start, end, i, last, done = 0
    cdef float total
    cdef size_t most = (LONGEST + 1) ** 2
    cdef list owner = []
    cdef unsigned mode
    for i in range(3):
        values[i], gradients[i] = matrix(arrays[i]), matrix(array_gradients[i])
        require(values[i].rows == gradients[i].rows and values[i].columns == gradients[i].columns)
    gaps, gap_errors = values[0], gradients[0]
    require(gaps.columns == 2 * values[1].columns == 2 * values[2].columns)
    require(gaps.rows == starts[count] - 1 and spans.columns == 2)
    require(spans.rows == len(span_chances))
    cdef float* tables = <float*>room_for((3 * most + LANES) * sizeof(float), owner)
    with nogil:
        mode = flush_denormals()
        for sentence in range(count):
            first, size = starts[sentence], starts[sentence + 1] - starts[sentence] - 1
            if size > LONGEST + 1:
                continue
            values[0], gradients[0] = part(gaps, first, size), part(gap_errors, first, size)
            memset(tables, 0, 2 * size * size * sizeof(float))
            scores = floats_at(tables, size, size)
            errors = floats_at(row(scores, size), size, size)
            inside = floats_at(row(errors, size), size, size)
            crf.add_span_scores(values[0], values[1], row(values[2], 0), 1, scores)
            crf.find_marginals(scores, inside, errors)
            # A teacher's unlikely spans are missing. Unless the marginals shrink to the same total,
            # lowering all scores lowers the loss without end.
            last, total = done, 0
            while last < spans.rows and (<int*>row(spans, last))[1] < first + size:
                own, last = <int*>row(spans, last), last + 1
                total += chances[last - 1] * (first <= own[0] < own[1] - 1)
            for i in range(size * size if size > 2 else 0):
                row(errors, 0)[i] *= total / (size - 2)
            while done < last:
                own, done = <int*>row(spans, done), done + 1
                if own[0] >= first:
                    row(errors, own[0] - first)[own[1] - first] -= chances[done - 1]
            for start in range(size):
                for end in range(start + 2, size):
                    if abs(row(errors, start)[end]) > LEAST_ERROR:
                        undo_span(values, gradients, start, end, row(errors, start)[end])
        restore_denormals(mode)


def descend(arrays, part_gradients, rows, float rate, float shrink):
    """Take an Adam step in some rows, and clear their gradients.

    The arrays are the weights, and the running means of their gradients and of the squares.
    The gradients of a batch's parts lie one after another.
    """
    cdef Matrix weights = matrix(arrays[0]), means = matrix(arrays[1]), squares = matrix(arrays[2])
    cdef Matrix gradients = matrix(part_gradients.reshape(-1, weights.columns))
    cdef Py_ssize_t place
    cdef const int* chosen = <int*>address(rows)
    cdef int number, i, count = len(rows)
    cdef native gradient, mean, square
    cdef unsigned mode
    with nogil:
        mode = flush_denormals()
        for number in chosen[:count]:
            i = 0
            while i < weights.columns:
                gradient, place = spread(0), number
                while place < gradients.rows:
                    gradient = gradient + get(row(gradients, place) + i)
                    put(row(gradients, place) + i, spread(0))
                    place += weights.rows
                mean = get(row(means, number) + i) * spread(0.9) + gradient * spread(0.1)
                square = get(row(squares, number) + i) * spread(0.99)
                square = square + gradient * gradient * spread(0.01)
                put(row(means, number) + i, mean)
                put(row(squares, number) + i, square)
                put(
                    row(weights, number) + i,
                    get(row(weights, number) + i) * spread(1 - shrink)
                    - spread(rate) * mean / (root_of(square) + spread(1e-4)),
                )
                i += NATIVE
        restore_denormals(mode)
