"""An LSTM, forwards, for parsing and training alike. Rows come in 32s of numbers.

A step, from the gates (i, f, o, g) = input + state W:
    cell = sigmoid(f) cell + sigmoid(i) tanh(g);  state = sigmoid(o) tanh(cell)
"""

from libc.string cimport memcpy, memset

from pcfg_tool.neural.dense cimport (
    NATIVE, Matrix, Weights, add_affine, floats_at, get, native, part, put, row, sigmoid_of, tanh_of,
)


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
