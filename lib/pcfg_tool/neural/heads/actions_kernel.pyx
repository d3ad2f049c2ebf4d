# vectorised
"""Beam search over derivations, and the features of their states.

    hidden(state) = max(0, the sum of its features' rows)
    score(state after action) = score(state) + log softmax(hidden(state) · weights)[action]

The softmax is over the actions that the state allows. After each of the 2n - 1 steps, the best
`width` states go on. States lie in one array, step after step and the best first. Each is also its
stack's top item, and points to the state whose top lies below it, so a step copies no stack.
"""

cimport cython
from libc.math cimport INFINITY, logf
from libc.stdint cimport uint16_t
from libc.stdlib cimport calloc, free

from pcfg_tool.neural.dense cimport (
    NATIVE, Matrix, at_least, exp_of, get, matrix, put, require, row, spread,
)
from pcfg_tool.simd.lanes cimport (
    LANES, above, lanes, load, load_halves, plus_scaled, store, total, zeros,
)
from pcfg_tool.trees.tree_kernel cimport node

cdef enum:
    SHIFT, REDUCE, LAST_REDUCE, LAST_SHIFT, MOVES  # as in trees/transitions.py

cdef enum:
    GAP_FEATURES = 4
    STACK_FEATURES = 10
    NO_ROW = -1

cdef struct State:
    double score
    const State* previous  # in the derivation
    const State* below  # on the stack; the empty stack lies below itself
    int start, end  # the top item's words; the input goes on at `end`
    int action  # the one that made the top item, which says what that is
    int first_child, last_child  # the actions that made those

cdef struct Actions:
    int starts[MOVES + 1]  # of each move's; a move's first has no label, unless it is a last move
    int none  # their number, which stands for an item that is not there


cdef Actions checked_actions(move_starts) except *:
    cdef Actions actions
    actions.starts = move_starts
    actions.none = actions.starts[MOVES]
    require(actions.starts[0] == 0)
    for move in range(MOVES):
        require(actions.starts[move] < actions.starts[move + 1])
    return actions


# The transition system


cdef inline void begin(State* state, const Actions* actions) noexcept nogil:
    state[0] = State(0, NULL, state, 0, 0, actions.none, actions.none, actions.none)


cdef inline (int, int) allowed(
    const State* state, const Actions* actions, int length
) noexcept nogil:
    """The range of actions that a state may take next."""
    cdef bint may_shift = state.end < length, may_reduce = state.start > 0
    cdef int first = SHIFT if may_shift else REDUCE, last = REDUCE if may_reduce else SHIFT
    if length == 1:
        first = last = LAST_SHIFT
    elif not may_shift and state.below.start == 0:
        first = last = LAST_REDUCE
    return actions.starts[first], actions.starts[last + 1]


cdef inline State after(const State* state, int action, const Actions* actions) noexcept nogil:
    """The state that an action leads to."""
    cdef const State* left = state.below
    if not actions.starts[REDUCE] <= action < actions.starts[LAST_SHIFT]:
        return State(0, state, state, state.end, state.end + 1, action, actions.none, actions.none)
    cdef bint left_goes_on = left.action == actions.starts[REDUCE]
    cdef int first_child = left.first_child if left_goes_on else left.action
    return State(0, state, left.below, left.start, state.end, action, first_child, state.action)


cdef inline int size_class(const State* item, const Actions* actions) noexcept nogil:
    """0 for no words, 1 for one, 2 for up to three, 3 for up to seven, and so on."""
    cdef int size = item.end - item.start, digits = 0
    while size >> digits and digits < min(6, actions.none):
        digits += 1
    return digits


cdef inline void describe(
    const State* state, const Actions* actions, int length, int* gaps, int* stack
) noexcept nogil:
    """Give a state's features as rows: of the gaps' vectors, and of the stack's table."""
    cdef const State* second = state.below
    cdef const State* third = second.below
    cdef int feature
    gaps[0], gaps[1], gaps[2], gaps[3] = second.start, state.start, state.end, state.end + 1
    for feature in range(GAP_FEATURES):
        gaps[feature] = gaps[feature] * GAP_FEATURES + feature if gaps[feature] <= length else NO_ROW
    stack[0], stack[1], stack[2] = state.action, state.first_child, state.last_child
    stack[3], stack[4], stack[5] = second.action, second.first_child, second.last_child
    stack[6], stack[7] = third.action, third.last_child
    stack[8], stack[9] = size_class(state, actions), size_class(second, actions)
    for feature in range(STACK_FEATURES):
        stack[feature] += feature * (actions.none + 1)


def features(move_starts, const int[:] derivations, const int[:] sentence_starts):
    """For training: the rows of fenceposts, then of the stack, for the state before each action.

    The derivations lie end to end. Each sentence has a row for each word, and two more.
    """
    cdef Actions actions = checked_actions(move_starts)
    cdef Py_ssize_t steps = len(derivations), done = 0
    cdef int sentence, length, step, action, first, end, i
    cdef bytearray rows = bytearray(steps * (GAP_FEATURES + STACK_FEATURES) * sizeof(int))
    cdef int* found = <int*><char*>rows
    cdef State* states = <State*>allocate(steps + 1, sizeof(State))
    try:
        for sentence in range(len(sentence_starts) - 1):
            length = sentence_starts[sentence + 1] - sentence_starts[sentence] - 2
            require(done + 2 * length - 1 <= steps)
            begin(states, &actions)
            for step in range(2 * length - 1):
                action, done = derivations[done], done + 1
                first, end = allowed(states + step, &actions, length)
                if not first <= action < end:
                    raise ValueError(f"step {step} of the derivation is not allowed")
                describe(states + step, &actions, length, found, found + GAP_FEATURES)
                for i in range(GAP_FEATURES):
                    found[i] += GAP_FEATURES * sentence_starts[sentence] * (found[i] != NO_ROW)
                states[step + 1] = after(states + step, action, &actions)
                found += GAP_FEATURES + STACK_FEATURES
    finally:
        free(states)
    return rows


# The scorer

cdef enum:
    BLOCK = 32  # actions whose scores are summed side by side, in registers

cdef struct Scorer:
    Matrix gaps, stack, weights
    float* hidden
    int* active  # the hidden units above 0, which are the few that count
    float* scores  # for each action
    float odds[16]  # some of them against the best one's


cdef inline int activate(Scorer* scorer, const int* gaps, const int* stack) noexcept nogil:
    """Fill in the hidden layer, and count its active units. The bias is the last of them."""
    cdef int size = scorer.stack.columns, count = 0, unit = 0, i
    cdef const uint16_t* table = <const uint16_t*>scorer.stack.data
    cdef lanes sums
    while unit < size:
        sums = zeros()
        for i in range(GAP_FEATURES):
            if gaps[i] != NO_ROW:
                sums = plus_scaled(sums, load(row(scorer.gaps, gaps[i]) + unit), 1)
        for i in range(STACK_FEATURES):
            sums = plus_scaled(sums, load_halves(table + stack[i] * scorer.stack.row_step + unit), 1)
        store(scorer.hidden + unit, sums)
        unit += LANES
    scorer.hidden[size] = 1
    for unit in range(size + 1):
        scorer.active[count] = unit
        count += scorer.hidden[unit] > 0
    return count


cdef inline void score_actions(
    Scorer* scorer, const State* state, const Actions* actions, int length, int first, int end
) noexcept nogil:
    """Fill in the scores of a range of actions. The others in their blocks get -inf."""
    cdef int gaps[GAP_FEATURES]
    cdef int stack[STACK_FEATURES]
    describe(state, actions, length, gaps, stack)
    cdef int count = activate(scorer, gaps, stack), block = first - first % BLOCK, unit, i
    cdef const uint16_t* weights
    cdef lanes low, high
    while block < end:
        low = high = zeros()
        for unit in scorer.active[:count]:
            weights = <const uint16_t*>scorer.weights.data + unit * scorer.weights.row_step + block
            low = plus_scaled(low, load_halves(weights), scorer.hidden[unit])
            high = plus_scaled(high, load_halves(weights + LANES), scorer.hidden[unit])
        store(scorer.scores + block, low)
        store(scorer.scores + block + LANES, high)
        block += BLOCK
    for i in range(first - first % BLOCK, first):
        scorer.scores[i] = -INFINITY
    for i in range(end, block):
        scorer.scores[i] = -INFINITY


cdef inline float log_total(Scorer* scorer, int first, int end) noexcept nogil:
    """The logarithm of the softmax's denominator."""
    cdef float best = scorer.scores[first]
    cdef lanes mass = zeros()
    cdef int start = first - first % LANES, i, j
    for i from start <= i < end by LANES:
        if above(load(scorer.scores + i), best):
            for j in range(LANES):
                best = max(best, scorer.scores[i + j])
    for i from start <= i < end by LANES:
        for j in range(LANES // NATIVE):
            put(
                scorer.odds + j * NATIVE,
                exp_of(at_least(get(scorer.scores + i + j * NATIVE) - spread(best), -30)),
            )
        mass = plus_scaled(mass, load(scorer.odds), 1)
    return best + logf(total(mass))


# The beam


cdef inline int admit(State* beam, int count, int width, State state) noexcept nogil:
    """Put a state in its place by score, pushing the worst off a full beam. Give the new count."""
    cdef int place = min(count, width - 1)
    while place and beam[place - 1].score < state.score:
        beam[place] = beam[place - 1]
        place -= 1
    beam[place] = state
    return min(count + 1, width)


cdef int advance(
    Scorer* scorer, const Actions* actions, int length, State* beam, int count, int width
) noexcept nogil:
    """Take one step: fill the next beam, which follows this one's `count` states. Give its count."""
    cdef State* following = beam + count
    cdef State candidate
    cdef int filled = 0, rank, action, first, end
    cdef double base
    for rank in range(count):
        if filled == width and beam[rank].score <= following[width - 1].score:
            break  # scores only fall
        first, end = allowed(beam + rank, actions, length)
        score_actions(scorer, beam + rank, actions, length, first, end)
        base = beam[rank].score - log_total(scorer, first, end)
        for action in range(first, end):
            if filled < width or base + scorer.scores[action] > following[width - 1].score:
                candidate = after(beam + rank, action, actions)
                candidate.score = base + scorer.scores[action]
                filled = admit(following, filled, width, candidate)
    return filled


def memory_needed(length, width):
    """The bytes that `search` takes for its states."""
    return 2 * length * width * sizeof(State)


def search(move_starts, gap_vectors, stack_vectors, weights, int width, int wanted):
    """List up to `wanted` derivations, the best first: each one's log probability and actions."""
    cdef Actions actions = checked_actions(move_starts)
    cdef Scorer scorer
    scorer.gaps, scorer.stack = matrix(gap_vectors), matrix(stack_vectors)
    scorer.weights = matrix(weights)
    cdef int length = scorer.gaps.rows // GAP_FEATURES - 1, count = 1, filled, rank
    cdef Py_ssize_t size = scorer.stack.columns, columns = scorer.weights.columns
    cdef State* states = NULL
    cdef State* beam
    require(length > 0 and width > 0 and scorer.stack.rows == STACK_FEATURES * (actions.none + 1))
    require(scorer.gaps.columns == size == scorer.weights.rows - 1 and size % LANES == 0)
    require(actions.none <= columns and columns % BLOCK == 0)
    require(scorer.weights.halves and scorer.stack.halves and not scorer.gaps.halves)
    require(scorer.gaps.column_step == scorer.stack.column_step == scorer.weights.column_step == 1)
    scorer.scores = <float*>allocate(columns + 2 * (size + 1), sizeof(float))
    scorer.hidden = scorer.scores + columns
    scorer.active = <int*>(scorer.hidden + size + 1)
    try:
        beam = states = <State*>allocate(<size_t>2 * length * width, sizeof(State))
        with nogil:
            begin(beam, &actions)
            for _ in range(2 * length - 1):
                filled = advance(&scorer, &actions, length, beam, count, width)
                beam, count = beam + count, filled
        return [(beam[rank].score, history(beam + rank)) for rank in range(min(count, wanted))]
    finally:
        free(states)
        free(scorer.scores)


cdef list history(const State* state):
    cdef list actions = []
    while state.previous:
        actions.append(state.action)
        state = state.previous
    actions.reverse()
    return actions


@cython.boundscheck(True)
def built(list actions not None, list derivation not None, tagged_words):
    """The tree that `transitions.stacks` ends with, for the actions that have these numbers."""
    cdef list stack = [], item, right
    queue = iter(tagged_words)
    for number in derivation:
        move, labels = actions[number][0], actions[number][1]
        if move == SHIFT or move == LAST_SHIFT:
            item = [next(queue)]
        else:
            right = stack.pop()
            item = stack.pop()
            item += right
        for label in labels:
            item = [node(label, tuple(item))]
        stack.append(item)
    return stack.pop()[0]


def with_tags(scores, list tags not None, words, given):
    """Each word under the tag given, or else under the one that its row of scores likes best."""
    cdef Matrix m = matrix(scores)
    cdef list found = []
    cdef const float* score
    cdef int number, column, best, count = len(tags)
    require(0 < count <= m.columns and m.rows == len(words) and m.column_step == 1 and not m.halves)
    for number in range(m.rows):
        score, best = row(m, number), 0
        for column in range(count):
            if score[column] > score[best]:
                best = column
        found.append(node(given[number] or tags[best], (words[number],)))
    return found


cdef void* allocate(size_t count, size_t size) except NULL:
    cdef void* memory = calloc(count, size)
    if not memory:
        raise MemoryError
    return memory
