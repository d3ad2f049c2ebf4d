# vectorised
"""Run a network's trunk over one sentence. lstm.pxd has the recurrence.

    words' features (and an encoder's vectors) -> LSTMs -> states -> each word's tags
                                                                  -> each fencepost's vector
Rows of words include the two edges.
"""

cimport cython
from libc.stdint cimport int8_t
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.neural.dense cimport (
    Matrix, Weights, add_affine, add_row, floats_at, matrix, part, require, room_for, row,
    weights_of,
)
from pcfg_tool.neural.lstm cimport recur
from pcfg_tool.simd.lanes cimport flush_denormals, restore_denormals

cdef struct Layer:
    Weights entering
    Weights ways[2]


cdef Matrix zeros(Py_ssize_t rows, Py_ssize_t columns, list owner) except *:
    cdef size_t size = rows * columns * sizeof(float)
    return floats_at(<float*>memset(room_for(size, owner), 0, size), rows, columns)


cdef Matrix unpacked(stored, list owner) except *:
    """A model's matrix: as it is if that is bfloat16, and otherwise in floats."""
    if stored.scales is None:
        return Matrix(address(stored.data), stored.rows, stored.columns, stored.columns, 1, True)
    cdef Matrix m = zeros(stored.rows, stored.columns, owner)
    cdef const int8_t* numbers = <int8_t*>address(stored.data)
    cdef const float* scales = copied(stored.scales, owner)
    cdef Py_ssize_t i, j
    for i in range(m.rows - (stored.bias is not None)):
        for j in range(m.columns):
            row(m, i)[j] = numbers[i * m.columns + j] * scales[j]
    if stored.bias is not None:
        memcpy(row(m, m.rows - 1), address(stored.bias), m.columns * sizeof(float))
    return m


cdef float* copied(numbers, list owner) except NULL:
    """Floats from a file, aligned."""
    return <float*>memcpy(room_for(len(numbers), owner), address(numbers), len(numbers))


cdef object cleared(Py_ssize_t rows, Py_ssize_t columns):
    """Zeros that Python can hold."""
    return memoryview(bytearray(rows * columns * sizeof(float))).cast("f", (rows, columns))


cdef class Trunk:
    """A network, which has been checked, as far as the tags and the `gaps` of a head."""

    cdef list owner
    cdef Matrix embeddings
    cdef const float* embedding_scales  # NULL if they are bfloat16
    cdef Weights projection, tags, gaps
    cdef Layer* layers
    cdef int depth, widest

    def __cinit__(self, network, str head):
        cdef list owner = [network]
        cdef Matrix both
        cdef int i, size
        self.owner, table = owner, network.embeddings
        self.embeddings = Matrix(
            address(table.data), table.rows, table.columns, table.columns, 1, table.scales is None
        )
        if table.scales is not None:
            self.embedding_scales = copied(table.scales, owner)
        self.depth, self.widest = len(network.layers), table.columns
        self.layers = <Layer*>room_for(self.depth * sizeof(Layer), owner)
        for i, layer in enumerate(network.layers):
            both = unpacked(layer.recurrent, owner)
            size, self.widest = both.rows // 2, max(self.widest, both.rows)
            self.layers[i].entering = self.affine(layer.entering)
            self.layers[i].ways[0] = weights_of(part(both, 0, size), size, owner)
            self.layers[i].ways[1] = weights_of(part(both, size, size), size, owner)
        self.tags = self.affine(network.heads["tags"]["tags"])
        self.gaps = self.affine(network.heads[head]["gaps"])
        if network.projection is not None:
            self.projection = self.affine(network.projection)

    cdef Weights affine(self, stored) except *:
        return weights_of(unpacked(stored, self.owner), stored.rows - 1, self.owner)

    cdef void embed(self, const int* features, int count, float* out) noexcept nogil:
        """Sum a word's features' rows; a negative feature is none."""
        cdef int feature, i, size = self.embeddings.columns
        cdef const int8_t* numbers
        for feature in features[:count]:
            if not 0 <= feature < self.embeddings.rows:
                continue
            if self.embeddings.halves:
                add_row(out, self.embeddings, feature)
            else:
                numbers = <int8_t*>self.embeddings.data + <Py_ssize_t>feature * size
                for i in range(size):
                    out[i] += numbers[i]
        if self.embedding_scales:
            for i in range(size):
                out[i] *= self.embedding_scales[i]

    cdef size_t scratch_size(self, size_t rows) noexcept nogil:
        """The floats that `run` needs: each row's states and gates, and one step's."""
        return (5 * rows + 3) * self.widest

    cdef void run(
        self, Matrix features, Matrix vectors, Matrix tags, Matrix gaps, float* scratch
    ) noexcept nogil:
        """Add to the tags' scores and the fenceposts' vectors. The states stay in `scratch`."""
        cdef int rows = features.rows, i, size = 0
        cdef int[2] starts = [0, rows]
        cdef Matrix states = floats_at(scratch, rows, self.embeddings.columns), gates
        cdef float* rest = scratch + <Py_ssize_t>rows * self.widest
        memset(scratch, 0, rows * states.columns * sizeof(float))
        for i in range(rows):
            self.embed(<int*>row(features, i), features.columns, row(states, i))
        if self.projection.depth:
            add_affine(vectors, self.projection, states)
        for i in range(self.depth):
            size = self.layers[i].ways[0].depth
            gates = floats_at(rest, rows, 8 * size)
            memset(rest, 0, rows * gates.columns * sizeof(float))
            add_affine(states, self.layers[i].entering, gates)
            states = floats_at(scratch, rows, 2 * size)
            recur(
                gates, self.layers[i].ways, starts, 1, floats_at(NULL, 0, 0), states,
                row(gates, rows),
            )
        add_affine(states, self.tags, tags)
        # A fencepost has the forward state of the word before, and the backward one of that after.
        add_affine(floats_at(scratch + size, rows - 1, 2 * size), self.gaps, gaps)

    def read(self, word_features):
        """The tags' scores for each row of features, and the vectors of the fenceposts."""
        cdef Matrix features = matrix(word_features)
        cdef list owner = []
        cdef int rows = features.rows
        cdef unsigned mode
        require(rows > 2 and features.column_step == 1 and not features.halves)
        require(not self.projection.depth)
        tags = cleared(rows, self.tags.source.columns)
        gaps = cleared(rows - 1, self.gaps.source.columns)
        cdef Matrix tag_scores = matrix(tags), gap_vectors = matrix(gaps)
        cdef float* scratch = <float*>room_for(self.scratch_size(rows) * sizeof(float), owner)
        with nogil:
            mode = flush_denormals()
            self.run(features, features, tag_scores, gap_vectors, scratch)
            restore_denormals(mode)
        return tags, gaps


include "heads/span_scores.pxi"
