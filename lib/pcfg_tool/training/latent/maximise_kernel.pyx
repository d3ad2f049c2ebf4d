"""The M-step for one symbol: smoothed weights in place of its expected counts.

    a phrase's weight[rule, a] = (1 - pull) * count[rule, a] / count[a] + pull * that ratio's mean
    a tag's weight[word, a]    = P(a | word) / P(a), with P(a | word) pulled towards its classes'

It works out `em.weights_of` on expect_kernel's rows: the weights by substate, then the sums, each
padded to whole vectors. A count is a weight times its sum. The sums are left at 0.
"""

from libc.stdint cimport int64_t

from pcfg_tool.simd.lanes cimport (
    flush_denormals, lanes, load, padded, plus_scaled, restore_denormals, scaled, store, times,
    total, zeros,
)
from pcfg_tool.training.latent.checked cimport items

cdef enum:
    MOST_SUBSTATES = 64

cdef struct Table:
    float* rows
    int64_t count
    int width


cdef Table table_of(array, int size) except *:
    """Check that an array holds rows for so many substates."""
    if not 1 <= size <= MOST_SUBSTATES:
        raise ValueError(f"a symbol has from 1 to {MOST_SUBSTATES} substates")
    rows = <float*>items(array, "float32", len(array) * 2 * padded(size))
    return Table(rows, len(array), padded(size))


cdef inline float* weights(Table table, int64_t row) noexcept nogil:
    """Find a row's first half."""
    return table.rows + row * 2 * table.width


cdef inline float* sums(Table table, int64_t row) noexcept nogil:
    """Find a row's second half."""
    return weights(table, row) + table.width


cdef void take_counts(Table table, float* totals) noexcept nogil:
    """Put the counts in the weights' place, and add them up by substate."""
    cdef unsigned mode = flush_denormals()
    cdef int64_t row
    cdef lanes counts
    cdef int i
    for i in range(0, table.width, 16):
        store(totals + i, zeros())
    for row in range(table.count):
        for i in range(0, table.width, 16):
            counts = times(load(weights(table, row) + i), load(sums(table, row) + i))
            store(weights(table, row) + i, counts)
            store(totals + i, plus_scaled(load(totals + i), counts, 1))
    restore_denormals(mode)


def smooth_rules(array, int size, float smoothing, float rare_pull):
    """Set a phrase's weights: relative frequencies, pulled towards their mean over substates."""
    cdef Table table = table_of(array, size)
    cdef float[MOST_SUBSTATES] totals, pulls, to_own, to_mean
    cdef float mean, seen
    cdef lanes own
    cdef int64_t row
    cdef int i
    with nogil:
        take_counts(table, totals)
        for i in range(table.width):
            seen = totals[i] + 1e-6
            pulls[i] = (smoothing + (1 - smoothing) * rare_pull / (rare_pull + seen)) * (i < size)
            to_own[i], to_mean[i] = (1 - pulls[i]) / seen, 1 / (seen * size)
        for row in range(table.count):
            mean = 0
            for i in range(0, table.width, 16):
                mean += total(times(load(weights(table, row) + i), load(&to_mean[i])))
            for i in range(0, table.width, 16):
                own = times(load(weights(table, row) + i), load(&to_own[i]))
                store(weights(table, row) + i, plus_scaled(own, load(&pulls[i]), mean))
                store(sums(table, row) + i, zeros())


cdef narrow_classes(Table table, const float* tokens, level, float pull):
    """Replace what each word backs off to, kept in its sums, by its class at this level."""
    cdef int64_t member_count = len(level.members), class_count = len(level.firsts)
    cdef const int64_t* members = <int64_t*>items(level.members, "int64", member_count)
    cdef const int64_t* firsts = <int64_t*>items(level.firsts, "int64", class_count)
    cdef int64_t number, first, end, word
    cdef lanes votes
    cdef int i
    for word in members[:member_count]:
        if not 0 <= word < table.count:
            raise ValueError("a class's member is no word")
    for number in range(class_count):
        first = firsts[number]
        end = firsts[number + 1] if number + 1 < class_count else member_count
        if not 0 <= first < end <= member_count:
            raise ValueError("a class has no members")
        for i in range(0, table.width, 16):
            votes = scaled(load(sums(table, members[first]) + i), pull)
            for word in members[first:end]:
                votes = plus_scaled(votes, load(weights(table, word) + i), 1 / tokens[word])
            votes = scaled(votes, 1 / (end - first + pull))
            for word in members[first:end]:
                store(sums(table, word) + i, votes)


def smooth_words(array, int size, words, float class_pull, float word_pull, float floor):
    """Set a tag's weights, each word's pulled towards those of its classes."""
    cdef Table table = table_of(array, size)
    cdef const float* tokens = <float*>items(words.counts, "float32", table.count)
    cdef float[MOST_SUBSTATES] priors, factors, floors
    cdef float whole = 0
    cdef lanes shares
    cdef int64_t row
    cdef int i
    take_counts(table, priors)
    for i in range(size):
        whole += priors[i] + 1e-3
    for i in range(table.width):
        priors[i] = (priors[i] + 1e-3) / whole
        factors[i], floors[i] = (1 - floor) / priors[i] * (i < size), floor * (i < size)
    for row in range(table.count):
        for i in range(0, table.width, 16):
            store(sums(table, row) + i, load(&priors[i]))
    for level in words.classes:
        narrow_classes(table, tokens, level, class_pull)
    for row in range(table.count):
        for i in range(0, table.width, 16):
            shares = load(weights(table, row) + i)
            shares = plus_scaled(shares, load(sums(table, row) + i), word_pull)
            shares = times(scaled(shares, 1 / (tokens[row] + word_pull)), load(&factors[i]))
            store(weights(table, row) + i, plus_scaled(shares, load(&floors[i]), 1))
            store(sums(table, row) + i, zeros())
