"""What the heads for tags and spans say of a sentence. crf.pxd has the recurrence.

Only the spans that are likely to be in the tree are labelled. Such a span gets two rows of odds:
for the phrases over two children, and for those over one.
"""

from cpython cimport array
from libc.math cimport INFINITY, exp, logf

from pcfg_tool.neural.crf cimport MOST_SCORE, add_span_scores, find_marginals, width_row
from pcfg_tool.neural.dense cimport (
    NATIVE, at_least, exp_of, get, native, put, spread, where_positive, within,
)
from pcfg_tool.simd.lanes cimport LANES, all_of, best_lane, first_of, lanes, largest, load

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


@cython.final
cdef class Scorer(Trunk):
    """A network with a head for spans, which has been checked."""

    cdef Matrix widths
    cdef const float* brackets  # NULL in format 1, which labels every span
    cdef Weights lower, upper

    def __cinit__(self, network, str head):
        weights = network.heads[head]
        cdef Matrix widths = unpacked(weights["widths"], self.owner)
        cdef int i
        self.lower, self.upper = self.affine(weights["lower"]), self.affine(weights["upper"])
        self.widths = zeros(widths.rows, widths.columns, self.owner)
        for i in range(widths.rows):
            add_row(row(self.widths, i), widths, i)
        if "brackets" in weights:
            self.brackets = copied(weights["brackets"].bias, self.owner)

    cdef void label(self, Matrix gaps, const int* rows, Matrix out, float* scratch) noexcept nogil:
        """Add the labels' scores of the spans that have a row."""
        cdef int size = self.widths.columns, start, end, i, waiting = 0, done = 0
        cdef const float* width
        cdef float* hidden
        cdef native opening
        cdef Matrix half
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
                    half = part(out, done, waiting)
                    half.columns //= 2
                    add_affine(floats_at(scratch, waiting, size), self.lower, half)
                    half.data = row(half, 0) + half.columns
                    add_affine(floats_at(scratch, waiting, size), self.upper, half)
                    done, waiting = done + waiting, 0


cdef void normalise(float* scores, int count, float share, float* scratch) noexcept nogil:
    """Turn the sum of the networks' scores into log probabilities."""
    cdef lanes most = all_of(-INFINITY)
    cdef int i
    for i in range(0, count, 16):
        most = largest(first_of(load(scores + i), count - i), most)
    cdef float best = best_lane(most), mass = 0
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
    cdef readonly list states  # each network's, if they were wanted

    def __cinit__(
        self, list scorers not None, word_features, word_vectors, closed=(), bint keeps_states=False
    ):
        """Read the features of the words and the edges, and their vectors or None.

        The spans in `closed` are in no tree.
        """
        cdef Matrix features = matrix(word_features), vectors = floats_at(NULL, features.rows, 0)
        cdef Scorer first = <Scorer?>scorers[0], scorer
        cdef list owner = [scorers[:]]
        cdef int rows = features.rows, i, start, end
        cdef Matrix* kept = <Matrix*>room_for(len(scorers) * sizeof(Matrix), owner)
        cdef size_t room = 0
        cdef unsigned mode
        if word_vectors is not None:
            vectors = matrix(word_vectors)
        require(rows > 2 and vectors.rows == rows and not (features.halves or vectors.halves))
        require(features.column_step == vectors.column_step == 1)
        self.owner, self.count, self.length = owner, len(scorers), rows - 2
        self.states = []
        self.scorers = <void**>room_for(self.count * sizeof(void*), owner)
        self.gaps = <Matrix*>room_for(self.count * sizeof(Matrix), owner)
        for i in range(self.count):
            scorer = <Scorer?>scorers[i]
            require(scorer.projection.depth == vectors.columns)
            require((not scorer.brackets) == (not first.brackets))
            require(scorer.tags.source.columns == first.tags.source.columns)
            require(scorer.upper.source.columns == first.upper.source.columns)
            self.scorers[i] = <void*>scorer
            self.gaps[i] = zeros(rows - 1, scorer.gaps.source.columns, owner)
            if keeps_states:
                self.states.append(cleared(rows, scorer.gaps.depth))
                kept[i] = matrix(self.states[i])
            room = max(room, scorer.scratch_size(rows), <size_t>rows * rows + LANES)
            room = max(room, <size_t>(TOGETHER * scorer.widths.columns))
            room = max(room, <size_t>scorer.upper.source.columns)
        self.scratch = <float*>room_for(room * sizeof(float), owner)
        self.tags = zeros(rows, first.tags.source.columns, owner)
        if first.brackets:
            self.brackets = zeros(rows - 1, rows - 1, owner)
            self.marginals = zeros(rows - 1, rows - 1, owner)
            for start, end in closed:
                require(0 <= start < end <= self.length)
                row(self.brackets, start)[end] = -100 * MOST_SCORE
        with nogil:
            mode = flush_denormals()
            for i in range(self.count):
                (<Scorer>self.scorers[i]).run(
                    features, vectors, self.tags, self.gaps[i], self.scratch
                )
                if keeps_states:
                    memcpy(kept[i].data, self.scratch, rows * kept[i].columns * sizeof(float))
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
        cdef int width = (<Scorer>self.scorers[0]).upper.source.columns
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

    def likely(self, float threshold):
        """The spans of one word, and those with at least this probability, in order."""
        return [
            (start, end)
            for start in range(self.length)
            for end in range(start + 1, self.length + 1)
            if end == start + 1 or self.chance(start, end) >= threshold
        ]

    def labelled(self, int phrases, list spans):
        """For distinct spans in order: their probabilities, and two rows of log probabilities each.

        The rows are for the phrase over two children and for that over one, given the span.
        """
        cdef int length = self.length, start, end, i, number = 0, last = -1, at
        cdef int width = (<Scorer>self.scorers[0]).upper.source.columns
        cdef size_t size = <size_t>length * (length + 1) // 2 * sizeof(int)
        cdef list owner = [], chances = []
        cdef int* rows = <int*>memset(room_for(size, owner), CLOSED, size)
        require(0 < phrases < width and len(spans) > 0)
        for start, end in spans:
            at = start * (2 * length - start + 1) // 2 + end - start - 1
            require(0 <= start < end <= length and at > last)
            rows[at], number, last = number, number + 1, at
            chances.append(self.chance(start, end) if end > start + 1 else 1.0)
        logs = cleared(2 * number, width)
        cdef Matrix out = floats_at(<float*>address(logs), number, 2 * width)
        with nogil:
            for i in range(self.count):
                (<Scorer>self.scorers[i]).label(self.gaps[i], rows, out, self.scratch)
            for i in range(number):
                normalise(row(out, i), phrases, 1.0 / self.count, self.scratch)
                normalise(row(out, i) + width, phrases + 1, 1.0 / self.count, self.scratch)
        return chances, logs

    def tag_scores(self):
        """The sum of the networks' scores for each tag of each word."""
        scores = cleared(self.length, self.tags.columns)
        memcpy(address(scores), row(self.tags, 1), self.length * self.tags.columns * sizeof(float))
        return scores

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
        of its word's `keys` among its tag's `entries`, or 0 if there are none; its weight is
        multiplied by its tag's.
        """
        cdef int count = len(weights), word, tag, best, i, first, found = 0
        cdef float share = 1.0 / self.count, distance
        cdef const float* score
        require(0 < count <= self.tags.columns and len(given) in (0, self.length))
        require(not entries or (len(entries) == count and len(keys) == self.length))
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
                places.data.as_ints[i] = first_entry(entries[tag], keys[word]) if entries else 0
        return firsts, tags, values, places


cdef int first_entry(dict entries, list keys) except -1:
    for key in keys:
        entry = entries.get(key)
        if entry is not None:
            return entry
    return 0
