# vectorised
"""Run a model's networks over one sentence. layers.pxd has the recurrences.

    words' features (and an encoder's vectors) -> LSTMs -> each word's tags
                                                        -> each gap's two vectors -> spans
Only the spans that are likely to be in the tree are labelled. Such a span gets two rows of odds:
for the phrases over two children, and for those over one. Rows of words include the two edges.
"""

cimport cython
from cpython cimport array
from libc.math cimport exp, logf
from libc.stdint cimport int8_t
from libc.string cimport memcpy, memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.latent.dense cimport (
    NATIVE, Matrix, Weights, add_affine, add_row, at_least, exp_of, floats_at, get, matrix, native,
    part, put, require, room_for, row, spread, weights_of, where_positive, within,
)
from pcfg_tool.parsers.latent.layers cimport add_span_scores, find_marginals, recur, width_row
from pcfg_tool.simd.lanes cimport flush_denormals, restore_denormals

import array

cdef enum:
    CLOSED = -1  # in place of a span's row
    TOGETHER = 32  # spans in one product

cdef array.array INTS = array.array("i"), FLOATS = array.array("f")

cdef struct Tempering:
    float threshold
    double power
    float limit
    bint by_marginals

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


cdef class Lstm:
    """A network, which has been checked, as far as the words' tags and the gaps' vectors."""

    cdef list owner
    cdef Matrix embeddings
    cdef const float* embedding_scales  # NULL if they are bfloat16
    cdef Weights projection, tags, gaps
    cdef Layer* layers
    cdef int depth, widest

    def __cinit__(self, network):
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
        self.tags, self.gaps = self.affine(network.tags), self.affine(network.gaps)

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
        """Add to the tags' scores and the gaps' vectors."""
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
        # A gap has the forward state of the word before it and the backward one of the word after.
        add_affine(floats_at(scratch + size, rows - 1, 2 * size), self.gaps, gaps)

    def read(self, word_features):
        """The tags' scores for each row of features, and the vectors of the gaps between rows."""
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


@cython.final
cdef class Scorer(Lstm):
    """One network of a latent model that has been checked."""

    cdef Matrix widths
    cdef const float* brackets  # NULL in format 1, which labels every span
    cdef Weights labels

    def __cinit__(self, network):
        cdef Matrix widths = unpacked(network.widths, self.owner)
        cdef int i
        self.labels = self.affine(network.labels)
        self.widths = zeros(widths.rows, widths.columns, self.owner)
        for i in range(widths.rows):
            add_row(row(self.widths, i), widths, i)
        if network.brackets is not None:
            self.brackets = copied(network.brackets, self.owner)
        if network.projection is not None:
            self.projection = self.affine(network.projection)

    cdef void label(self, Matrix gaps, const int* rows, Matrix out, float* scratch) noexcept nogil:
        """Add the labels' scores of the spans that have a row."""
        cdef int size = self.widths.columns, start, end, i, waiting = 0, done = 0
        cdef const float* width
        cdef float* hidden
        cdef native opening
        for start in range(gaps.rows):
            for end in range(start + 1, gaps.rows):
                rows += 1
                if (rows - 1)[0] == CLOSED:
                    continue
                hidden, width, i = scratch + waiting * size, width_row(self.widths, start, end), 0
                while i < size:
                    opening = get(row(gaps, start) + i) + get(width + i)
                    put(hidden + i, at_least(opening + get(row(gaps, end) + size + i), 0))
                    i += NATIVE
                waiting += 1
                if waiting == TOGETHER or done + waiting == out.rows:
                    add_affine(
                        floats_at(scratch, waiting, size), self.labels, part(out, done, waiting)
                    )
                    done, waiting = done + waiting, 0


cdef void normalise(float* scores, int count, float share, float* scratch) noexcept nogil:
    """Turn the sum of the networks' scores into log probabilities."""
    cdef float best = scores[0], mass = 0
    cdef int i
    for i in range(count):
        best = max(best, scores[i])
    i = 0
    while i < count:
        put(scores + i, (get(scores + i) - spread(best)) * spread(share))
        put(scratch + i, exp_of(at_least(get(scores + i), -30)))
        i += NATIVE
    for i in range(count):
        mass += scratch[i]
    mass, i = logf(mass), 0
    while i < count:
        put(scores + i, get(scores + i) - spread(mass))
        i += NATIVE


cdef void to_odds(
    float* scores, int count, float base, float least, float power, float limit
) noexcept nogil:
    """Turn each score into exp(power * (score - base)), within exp(±limit); 0 if below `least`."""
    cdef int i = 0
    cdef native odds
    while i < count:
        odds = exp_of(within((get(scores + i) - spread(base)) * spread(power), limit))
        put(scores + i, where_positive(at_least(get(scores + i), -1e30) - spread(least), odds))
        i += NATIVE


@cython.final
cdef class Scores:
    """What some networks make of a sentence, on average."""

    cdef list owner
    cdef void** scorers
    cdef Matrix* gaps  # [network]
    cdef Matrix tags, brackets, marginals
    cdef float* scratch
    cdef int count, length

    def __cinit__(self, list scorers not None, word_features, word_vectors):
        """Read the features of the words and the edges, and their vectors or None."""
        cdef Matrix features = matrix(word_features), vectors = floats_at(NULL, features.rows, 0)
        cdef Scorer first = <Scorer?>scorers[0], scorer
        cdef list owner = [scorers[:]]
        cdef int rows = features.rows, i
        cdef size_t room = 0
        cdef unsigned mode
        if word_vectors is not None:
            vectors = matrix(word_vectors)
        require(rows > 2 and vectors.rows == rows and not (features.halves or vectors.halves))
        require(features.column_step == vectors.column_step == 1)
        self.owner, self.count, self.length = owner, len(scorers), rows - 2
        self.scorers = <void**>room_for(self.count * sizeof(void*), owner)
        self.gaps = <Matrix*>room_for(self.count * sizeof(Matrix), owner)
        for i in range(self.count):
            scorer = <Scorer?>scorers[i]
            require(scorer.projection.depth == vectors.columns)
            require((not scorer.brackets) == (not first.brackets))
            require(scorer.tags.source.columns == first.tags.source.columns)
            require(scorer.labels.source.columns == first.labels.source.columns)
            self.scorers[i] = <void*>scorer
            self.gaps[i] = zeros(rows - 1, scorer.gaps.source.columns, owner)
            room = max(room, scorer.scratch_size(rows), <size_t>rows * rows)
            room = max(room, <size_t>(TOGETHER * scorer.widths.columns))
            room = max(room, <size_t>scorer.labels.source.columns)
        self.scratch = <float*>room_for(room * sizeof(float), owner)
        self.tags = zeros(rows, first.tags.source.columns, owner)
        if first.brackets:
            self.brackets = zeros(rows - 1, rows - 1, owner)
            self.marginals = zeros(rows - 1, rows - 1, owner)
        with nogil:
            mode = flush_denormals()
            for i in range(self.count):
                (<Scorer>self.scorers[i]).run(
                    features, vectors, self.tags, self.gaps[i], self.scratch
                )
                if first.brackets:
                    add_span_scores(
                        self.gaps[i], (<Scorer>self.scorers[i]).widths,
                        (<Scorer>self.scorers[i]).brackets, 1.0 / self.count, self.brackets,
                    )
            if first.brackets:
                find_marginals(
                    self.brackets, floats_at(self.scratch, rows - 1, rows - 1), self.marginals
                )
            restore_denormals(mode)

    def spans(self, int phrases, float threshold, double power, float limit, bint by_marginals):
        """Each span's row or -1, by start and then end; and the odds of the rows' phrases.

        A span or phrase whose probability is below the threshold is closed.
        """
        cdef int length = self.length, start, end, i, opened = 0
        cdef int width = (<Scorer>self.scorers[0]).labels.source.columns // 2
        require(0 < phrases < width)
        numbers = array.clone(INTS, <Py_ssize_t>length * (length + 1) // 2, False)
        cdef int* rows = <int*>address(numbers)
        cdef int* at = rows
        cdef Tempering tempering = Tempering(threshold, power, limit, by_marginals)
        cdef unsigned mode
        for start in range(length):
            for end in range(start + 1, length + 1):
                at[0] = CLOSED
                if end == start + 1 or self.chance(start, end) >= threshold:
                    at[0], opened = opened, opened + 1
                at += 1
        odds = cleared(2 * opened, width)
        cdef Matrix out = floats_at(<float*>address(odds), opened, 2 * width)
        with nogil:
            mode, at = flush_denormals(), rows
            for i in range(self.count):
                (<Scorer>self.scorers[i]).label(self.gaps[i], rows, out, self.scratch)
            for start in range(length):
                for end in range(start + 1, length + 1):
                    if at[0] != CLOSED:
                        self.weigh(row(out, at[0]), width, phrases, start, end, tempering)
                    at += 1
            restore_denormals(mode)
        return numbers, odds

    cdef inline float chance(self, int start, int end) noexcept nogil:
        """A span's probability of being in the tree, if the networks say."""
        return row(self.marginals, start)[end] if self.marginals.data else 1

    cdef void weigh(
        self, float* lower, int width, int phrases, int start, int end, Tempering tempering
    ) noexcept nogil:
        """Turn a span's two rows of scores into odds. The column after the phrases is for none.

        Over a whole tree the odds multiply to its probability by the networks, to some power;
        or, by marginals, to the product of its labelled spans' probabilities.
        """
        cdef float* upper = lower + width
        cdef double share = 1.0 / self.count, power = tempering.power
        cdef float threshold = tempering.threshold, limit = tempering.limit
        cdef float least = -1e38, none, bracket
        if not self.marginals.data:
            to_odds(lower, width, lower[phrases], least, power * share, limit)
            to_odds(upper, width, upper[phrases], least, power * share, limit)
            return
        if threshold > 0:
            least = logf(threshold / self.chance(start, end) if end > start + 1 else threshold)
        normalise(upper, phrases + 1, share, self.scratch)
        none = max(upper[phrases], -limit / power)
        if end > start + 1:
            normalise(lower, phrases, share, self.scratch)
            bracket = row(self.brackets, start)[end]
            if tempering.by_marginals:
                bracket = logf(max(self.chance(start, end), 1e-9))
            to_odds(lower, width, -bracket - none, least, power, limit)
        to_odds(upper, width, none, least, power, limit)

    def readings(
        self, list keys, list given, list entries, list weights, int first_tag, double power,
        float margin,
    ):
        """The arrays of `Evidence` for each word's tags within a margin of its best.

        `given` has a tag or -1 for each word, or is empty. A reading's entry is that of the first
        of its word's `keys` among its tag's `entries`; its weight is multiplied by its tag's.
        """
        cdef int count = len(entries), word, tag, best, i, first, found = 0
        cdef float share = 1.0 / self.count, distance
        cdef const float* score
        require(0 < count == len(weights) <= self.tags.columns and len(keys) == self.length)
        require(len(given) in (0, self.length))
        cdef array.array firsts = array.clone(INTS, self.length + 1, True)
        cdef array.array tags = array.clone(INTS, 0, False), places = array.clone(INTS, 0, False)
        cdef array.array values = array.clone(FLOATS, 0, False)
        for word in range(self.length):
            first = found
            array.resize_smart(tags, found + count)
            array.resize_smart(values, found + count)
            score, best = row(self.tags, word + 1), given[word] if given else -1
            if 0 <= best < count:
                tags.data.as_ints[found], values.data.as_floats[found] = best, 0
                found += 1
            else:
                best = 0
                for tag in range(count):
                    if score[tag] > score[best]:
                        best = tag
                for tag in range(count):
                    distance = 0 if tag == best else share * (score[best] - score[tag])
                    if tag == best or distance < margin:
                        i, found = found, found + 1
                        while i > first and values.data.as_floats[i - 1] > distance:
                            tags.data.as_ints[i] = tags.data.as_ints[i - 1]
                            values.data.as_floats[i] = values.data.as_floats[i - 1]
                            i -= 1
                        tags.data.as_ints[i], values.data.as_floats[i] = tag, distance
            firsts.data.as_ints[word + 1] = found
        array.resize(tags, found)
        array.resize(values, found)
        array.resize(places, found)
        for word in range(self.length):
            for i in range(firsts.data.as_ints[word], firsts.data.as_ints[word + 1]):
                tag = tags.data.as_ints[i]
                tags.data.as_ints[i] += first_tag
                distance = values.data.as_floats[i]
                values.data.as_floats[i] = exp(-power * distance) * <double>weights[tag]
                places.data.as_ints[i] = first_entry(entries[tag], keys[word])
        return firsts, tags, values, places


cdef int first_entry(dict entries, list keys) except -1:
    for key in keys:
        entry = entries.get(key)
        if entry is not None:
            return entry
    return 0
