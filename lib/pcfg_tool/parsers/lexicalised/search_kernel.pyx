"""The second pass: split each item of a coarse forest by its head word, and score the edges.

A state is a coarse item with all that later choices depend on. Bottom-up, an edge takes each state
of its head child with each of its modifier:

    inside(state) = max of inside(head child) + inside(modifier) + log P(the choices between them)

A state's own head word is not in its inside score: the phrase that it modifies chooses that. Each
state is an item of a new forest. Those of one coarse item lie together, and a beam thins them out.
"""

cimport cython
from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

from pcfg_tool.grammar.arrays_kernel cimport address
from pcfg_tool.parsers.hashing cimport scrambled
from pcfg_tool.parsers.forest.forest_kernel cimport NONE, SKIP, WORD, Edge, Forest
from pcfg_tool.parsers.lexicalised.estimate_kernel cimport Estimate, Estimator, Event, key_of

cdef enum:  # as in model.py
    STOP = -1
    UNSEEN = -2
cdef enum:
    LEFT, RIGHT
cdef enum:
    ADJACENT, APART, PAST_VERB
cdef enum:
    REMEMBERED = 1 << 14  # estimates
    STEPS_PER_NAT = 4
    MOST_STEPS = 256

cdef struct State:
    int reading  # the head word under its tag
    int head, side, previous  # as in an event; all NONE once the phrase is whole
    int distance[2]  # by side
    int item
    float inside
    float merit  # the inside score, with a guess at the cost of the head word

cdef struct Group:  # what belongs to a coarse item
    int last_edge, first_edge  # the others are linked in between
    int start, end  # among the states

cdef struct Memo:
    uint64_t key
    Estimate estimate


@cython.final
cdef class Search:
    """The work on one sentence. `grammar` is a parser.Scorer, and `readings` its Readings."""

    cdef Estimator heads, labels, tags, words
    cdef const int* wholes
    cdef const int* chain_starts
    cdef const int* chains
    cdef const unsigned char* sides
    cdef const unsigned char* is_verb
    cdef int symbols, first_tag
    cdef const int* reading_tags
    cdef const int* reading_words
    cdef const float* reading_probabilities
    cdef Forest coarse, fine
    cdef Group* groups
    cdef int* earlier_edges
    cdef Memo* memos
    cdef State* states
    cdef int count, room, start  # of the states; the latest group's begin at `start`
    cdef float beam, best
    cdef bint keeps_all, is_full

    def __cinit__(self, Forest coarse not None, Forest fine not None, grammar, readings):
        self.coarse, self.fine = coarse, fine
        self.heads, self.labels, self.tags, self.words = grammar.estimators
        self.wholes, self.chains = <int*>address(grammar.wholes), <int*>address(grammar.chains)
        self.chain_starts = <int*>address(grammar.chain_starts)
        self.sides = <unsigned char*>address(grammar.sides)
        self.is_verb = <unsigned char*>address(grammar.is_verb)
        self.symbols, self.first_tag = len(grammar.wholes), grammar.first_tag
        self.reading_tags = <int*>address(readings.tags)
        self.reading_words = <int*>address(readings.words)
        self.reading_probabilities = <float*>address(readings.probabilities)
        self.groups = <Group*>fine.borrow(coarse.item_count * sizeof(Group))
        self.earlier_edges = <int*>fine.borrow(coarse.edge_count * sizeof(int))
        self.memos = <Memo*>fine.borrow(REMEMBERED * sizeof(Memo))
        if not (self.groups and self.earlier_edges and self.memos):
            raise MemoryError

    def __dealloc__(self):
        free(self.groups)
        free(self.earlier_edges)
        free(self.memos)
        free(self.states)

    # The model

    cdef float log_p(self, Estimator estimator, const Event* event, float base) noexcept nogil:
        """Estimate a choice. A sentence makes the same ones over and over, so they are kept."""
        cdef uint64_t key = key_of(event, estimator.everything)
        cdef Memo* memo = self.memos + scrambled(key) % REMEMBERED
        if memo.key != key:
            memo.key = key
            memo.estimate = estimator.estimate(event)
        return logf(max(memo.estimate.seen + memo.estimate.rest * base, 1e-37))

    cdef inline Event next_event(self, const State* state, int parent, int label) noexcept nogil:
        """Describe the next choice of a phrase that is not yet whole."""
        return Event(
            parent, self.reading_tags[state.reading], self.reading_words[state.reading],
            state.head, state.side, state.previous, state.distance[state.side], label, NONE, NONE,
        )

    cdef float choose_head(self, State* state, int parent, int child) noexcept nogil:
        """Begin a phrase above a whole one."""
        state.head, state.side = child, RIGHT
        cdef Event event = self.next_event(state, parent, NONE)
        return self.log_p(self.heads, &event, 1.0 / self.symbols)

    cdef float stop(self, State* state, int parent) noexcept nogil:
        """End the right side and turn to the left, or end that and with it the phrase."""
        cdef Event event = self.next_event(state, parent, STOP)
        if state.side == LEFT:
            state.head = NONE
        state.side, state.previous = LEFT if state.side == RIGHT else NONE, NONE
        return self.log_p(self.labels, &event, 1.0 / self.symbols)

    cdef float finish(self, State* state, int parent) noexcept nogil:
        """Make a phrase whole."""
        cdef float score = 0
        while state.side != NONE:
            score += self.stop(state, parent)
        return score

    cdef float choose_tag(self, Event* event, int reading) noexcept nogil:
        """Give the event's modifier its head tag; a tag is its own."""
        event.its_tag, event.its_word = self.reading_tags[reading], self.reading_words[reading]
        if event.label >= self.first_tag:
            return 0
        return self.log_p(self.tags, event, 1.0 / (self.symbols - self.first_tag))

    cdef float choose_word(self, Event* event, int reading) noexcept nogil:
        """Give it its head tag and word."""
        cdef float score = self.choose_tag(event, reading)
        return score + self.log_p(self.words, event, self.reading_probabilities[reading])

    cdef float guess(self, int label, int reading) noexcept nogil:
        """Score a phrase's head word, with nothing known of what it modifies."""
        cdef Event event = blank(UNSEEN, label)
        return self.choose_tag(&event, reading) + logf(self.reading_probabilities[reading])

    # The search

    cdef void add(self, State state, int left, int right, int rule, float score) noexcept nogil:
        """Record an edge, and its parent's state if that is new."""
        cdef State* old = self.states + self.start
        cdef State* end = self.states + self.count
        if state.merit < self.best - self.beam:
            return
        self.best = max(self.best, state.merit)
        while old < end and not is_same(old, &state):
            old += 1
        if old < end and old.inside >= state.inside and not self.keeps_all:
            return
        if not self.fine.reserve(1):
            self.is_full = True
            return
        if old < end:
            state.item = old.item
            if state.inside > old.inside:
                old[0] = state
        else:
            state.item = self.fine.item_count
            if not self.append(state):
                self.is_full = True
                return
            self.fine.item_count += 1
        link(self.fine, state.item, left, right, rule, score)

    cdef bint append(self, State state) noexcept nogil:
        """Add a state, which may move them all; False if memory ran out."""
        cdef void* grown
        if self.count == self.room:
            if self.room >> 28 or not self.fine.spend((self.room + 1024) * sizeof(State)):
                return False
            grown = realloc(self.states, (2 * <size_t>self.room + 1024) * sizeof(State))
            if not grown:
                return False
            self.states, self.room = <State*>grown, 2 * self.room + 1024
        self.states[self.count] = state
        self.count += 1
        return True

    cdef void read_word(self, Edge edge) noexcept nogil:
        """Begin with a tag over its word."""
        cdef State state
        state.reading, state.head, state.side, state.previous = edge.right, NONE, NONE, NONE
        state.distance[LEFT] = state.distance[RIGHT] = ADJACENT
        state.inside = state.merit = 0
        self.add(state, NONE, edge.right, WORD, 0)

    cdef void climb(self, Edge edge, int symbol) noexcept nogil:
        """Take each state of an only child up a chain of phrases."""
        cdef State state
        cdef int at, child, parent
        cdef float score
        for at in range(self.groups[edge.right].start, self.groups[edge.right].end):
            state, score, child = self.states[at], 0, self.coarse.items[edge.right].symbol
            if edge.rule != SKIP:
                for parent in self.chains[
                    self.chain_starts[edge.rule]:self.chain_starts[edge.rule + 1]
                ]:
                    score += self.choose_head(&state, parent, child)
                    score += self.finish(&state, parent)
                    child = parent
                score += self.choose_head(&state, self.wholes[symbol], child)
                if self.wholes[symbol] == symbol:
                    score += self.finish(&state, symbol)
                state.inside += score
                state.merit = state.inside + self.guess(self.wholes[symbol], state.reading)
            self.add(state, NONE, state.item, edge.rule, score)

    cdef void attach(self, Edge edge, int symbol) noexcept nogil:
        """Join each state of the head child with each of the modifier."""
        cdef int side = self.sides[edge.rule], parent = self.wholes[symbol], at, other, distance
        cdef int head = edge.left if side == RIGHT else edge.right
        cdef int modifier = edge.right if side == RIGHT else edge.left
        cdef int label = self.coarse.items[modifier].symbol
        cdef State begun, state, added
        cdef Event event
        cdef float opening, score, guess
        for at in range(self.groups[head].start, self.groups[head].end):
            begun, opening = self.states[at], 0
            if begun.side == NONE:
                opening += self.choose_head(&begun, parent, self.coarse.items[head].symbol)
            if side == LEFT and begun.side == RIGHT:
                opening += self.stop(&begun, parent)
            event = self.next_event(&begun, parent, label)
            opening += self.log_p(self.labels, &event, 1.0 / self.symbols)
            guess = self.guess(parent, begun.reading)
            begun.previous = label
            for other in range(self.groups[modifier].start, self.groups[modifier].end):
                added, state = self.states[other], begun
                score = opening + self.choose_word(&event, added.reading)
                if begun.inside + added.inside + score + guess < self.best - self.beam:
                    continue
                distance = max(APART, added.distance[LEFT], added.distance[RIGHT])
                if self.is_verb[event.its_tag]:
                    distance = PAST_VERB
                state.distance[side] = max(state.distance[side], distance)
                if parent == symbol:
                    score += self.finish(&state, parent)
                state.inside += added.inside + score
                state.merit = state.inside + guess
                if side == RIGHT:
                    self.add(state, begun.item, added.item, edge.rule, score)
                else:
                    self.add(state, added.item, begun.item, edge.rule, score)

    cdef void split(self, int item) noexcept nogil:
        """Find the states of a coarse item whose children have theirs."""
        cdef Group* group = self.groups + item
        cdef int at = group.last_edge, symbol = self.coarse.items[item].symbol
        cdef Edge edge = self.coarse.edges[at]
        if edge.rule == SKIP and at == group.first_edge:
            group.start, group.end = self.groups[edge.right].start, self.groups[edge.right].end
            return
        self.start, self.best = self.count, -INFINITY
        while at and not self.is_full:
            edge, at = self.coarse.edges[at], self.earlier_edges[at]
            if edge.rule == WORD:
                self.read_word(edge)
            elif edge.left == NONE:
                self.climb(edge, symbol)
            else:
                self.attach(edge, symbol)
        group.start = group.end = self.start
        for at in range(self.start, self.count):
            if self.states[at].merit >= self.best - self.beam:
                self.states[group.end] = self.states[at]
                group.end += 1
        self.count = group.end

    cdef bint run(self) noexcept nogil:
        """Fill the fine forest, parents first; False if memory ran out."""
        cdef int at, top = self.coarse.edges[0].right  # the first edge is the root's only one
        cdef Group* group
        cdef Event event = blank(NONE, 0)
        cdef Edge* edges
        cdef float score
        for at in range(1, self.coarse.edge_count):
            group = self.groups + self.coarse.edges[at].parent
            self.earlier_edges[at], group.last_edge = group.last_edge, at
            group.first_edge = group.first_edge or at
        self.fine.item_count = 1
        for at in reversed(range(1, self.coarse.edge_count)):
            if self.groups[self.coarse.edges[at].parent].first_edge == at:
                self.split(self.coarse.edges[at].parent)
        if self.is_full or not self.fine.reserve(self.groups[top].end - self.groups[top].start):
            return False
        for at in range(self.groups[top].start, self.groups[top].end):
            score = self.choose_word(&event, self.states[at].reading)
            link(self.fine, 0, NONE, self.states[at].item, SKIP, score)
        edges = self.fine.edges
        for at in range(self.fine.edge_count // 2):
            top = self.fine.edge_count - 1 - at
            edges[at], edges[top] = edges[top], edges[at]
        return True


cdef inline Event blank(int context, int label) noexcept nogil:
    """Describe a modifier that has the same in every field of its context."""
    return Event(context, context, context, context, context, context, context, label, NONE, NONE)


cdef inline bint is_same(const State* one, const State* other) noexcept nogil:
    """Tell whether two states of an item have the same future."""
    return (
        one.reading == other.reading and one.head == other.head and one.side == other.side
        and one.previous == other.previous
        and one.distance[LEFT] == other.distance[LEFT]
        and one.distance[RIGHT] == other.distance[RIGHT]
    )


cdef inline void link(
    Forest forest, int parent, int left, int right, int rule, float score
) noexcept nogil:
    """Add an edge, for which there is room."""
    forest.edges[forest.edge_count] = Edge(parent, left, right, rule, 1, 1, score, 0)
    forest.edge_count += 1


cdef inline float through(const Edge* edge, const float* insides) noexcept nogil:
    """Score an item's best derivation that begins with this edge."""
    cdef float score = edge.score + (0 if edge.left == NONE else insides[edge.left])
    return score + (0 if edge.rule == WORD else insides[edge.right])


def lexicalise(Forest coarse, Forest fine, grammar, readings, float beam, bint keeps_all):
    """Fill an empty forest. Unless it `keeps_all` edges, only its best derivation is of use."""
    if not coarse.edge_count or fine.edge_count:
        raise ValueError("expected a forest with a tree, and an empty one")
    cdef Search search = Search(coarse, fine, grammar, readings)
    cdef bint fitted
    search.beam, search.keeps_all = beam, keeps_all
    with nogil:
        fitted = search.run()
    if not fitted:
        raise MemoryError


def keep_best(Forest forest not None, Py_ssize_t count):
    """Drop edges that none of the best `count` derivations has.

    An edge's loss is how far the best derivation with it falls short of the best of all. Each edge
    that is not its item's best has a derivation of its own, so `count` such edges are enough.
    """
    cdef size_t size = 2 * forest.item_count * sizeof(float)
    cdef float* insides = <float*>forest.borrow(size)
    cdef float* losses = insides + forest.item_count
    cdef int found[MOST_STEPS]
    cdef int at, step = 0
    cdef Edge* edge
    cdef float own, loss
    if not insides:
        raise MemoryError
    with nogil:
        memset(found, 0, sizeof(found))
        for at in range(forest.item_count):
            insides[at], losses[at] = -INFINITY, INFINITY if at else 0
        for at in reversed(range(forest.edge_count)):
            edge = forest.edges + at
            insides[edge.parent] = max(insides[edge.parent], through(edge, insides))
        for edge in forest.edges[:forest.edge_count]:
            own = insides[edge.parent] - through(edge, insides)
            loss = losses[edge.parent] + own
            edge.posterior = expf(-loss)
            if own > 0 and loss * STEPS_PER_NAT < MOST_STEPS:
                found[<int>(loss * STEPS_PER_NAT)] += 1
            if edge.left != NONE:
                losses[edge.left] = min(losses[edge.left], loss)
            if edge.rule != WORD:
                losses[edge.right] = min(losses[edge.right], loss)
        forest.give_back(insides, size)
        while count > 0 and step < MOST_STEPS:
            count, step = count - found[step], step + 1
        forest.keep_above(0 if count > 0 else expf(-<float>step / STEPS_PER_NAT))
