"""What the top-down and the shift-reduce parser share: backtracking that always ends.

Empty rules and cycles would let either go on for ever without reading a word. So:

- A search builds only phrases that have words. It decides for each rule which children stay empty,
  and their trees are filled in afterwards.
- A symbol may lie above itself over the same words only `laps` times: at first, never.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.grammar.graphs import cycles
from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.grammar.symbols import Productions, nullable, only_children, useful
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.steps import Steps
from pcfg_tool.parsers.traces.stream import Move, Use

Listener = Callable[[Move], None]


class State(NamedTuple):
    """`chain` has the symbols of cycles so far that cover the same words as the stack's top."""

    stack: tuple[Child, ...]
    position: int
    chain: tuple[str, ...] = ()


class Phrase(NamedTuple):
    """A rule, and for each child a phrase, a word, or the label of a symbol that stays empty."""

    rule: Rule
    parts: tuple["Phrase | Word | str", ...]


Option = tuple[Use | None, State]  # one without a rule reads a word


class Analyses:
    """One sentence's analyses, and what is needed to fill in the symbols that they leave empty."""

    def __init__(self, rules: Productions, steps: Steps) -> None:
        self.rules, self.steps = rules, steps
        self.by_parent: dict[Child, list[Rule]] = {}
        self.nullable: set[str] = set()
        self.cyclic: set[str] = set()
        self.laps = 0

    def phrases(self) -> Iterator[Phrase]:
        """Each analysis within the laps allowed."""
        raise NotImplementedError


class Search(Analyses):
    """The search for one sentence's analyses. `rules` has only those that its words can use."""

    rule_verb: str
    word_verb: str

    def __init__(self, task: Task, steps: Steps, listener: Listener | None = None) -> None:
        self.start, self.sentence, self._listener = task.start, task.sentence, listener
        present = set(task.sentence)
        fitting = {
            rule: weight
            for rule, weight in task.rules.items()
            if all(type(child) is str or child in present for child in rule[1])
        }
        super().__init__(useful(fitting, task.start), steps)
        for rule in self.rules:
            self.by_parent.setdefault(rule[0], []).append(rule)
        self.nullable = nullable(self.rules)
        groups = cycles(only_children(self.rules, self.nullable))
        self.cyclic = {symbol for group in groups for symbol in group}
        self._beginnings: dict[Child, set[Child]] = {}

    def ends(self) -> tuple[State, tuple[Child, ...]]:
        """The first state, and the stack that accepts once all words are read."""
        raise NotImplementedError

    def moves(self, state: State) -> Iterator[Option]:
        """What may be tried next, in order."""
        raise NotImplementedError

    def phrase(self, uses: list[Use]) -> Phrase:
        """The analysis that some rules make, in the order they were used."""
        raise NotImplementedError

    def phrases(self) -> Iterator[Phrase]:
        """Each analysis within the laps allowed, depth first. No dead end is searched twice."""
        first, accepting = self.ends()
        self._tell("start", first, 0)
        dead_ends: set[State] = set()
        accepted, has_backed_out = 0, False
        # Each entry: the move that led here, the moves still to try, and the analyses before it.
        path: list[tuple[Option, Iterator[Option], int]] = [((None, first), self.moves(first), 0)]
        while path:
            self.steps.take()
            (_, here), untried, accepted_before = path[-1]
            if (move := next(untried, None)) is None:
                if accepted == accepted_before:
                    dead_ends.add(here)
                path.pop()
                has_backed_out = True
            elif move[1] not in dead_ends:
                use, state = move
                if has_backed_out:
                    self._tell("backtrack", here, len(path) - 1)
                self._tell(self.rule_verb if use else self.word_verb, state, len(path), use)
                has_backed_out = False
                path.append((move, self.moves(state), accepted))
                if state.stack == accepting and state.position == len(self.sentence):
                    self._tell("accept", state, len(path) - 1)
                    accepted += 1
                    yield self.phrase([use for (use, _), _, _ in path if use])

    def linked(self, chain: tuple[str, ...], symbol: str) -> tuple[str, ...] | None:
        """A chain with one more symbol over the same words; None if that is a lap too many."""
        if symbol not in self.cyclic:
            return ()
        self.steps.take(len(chain))
        return (*chain, symbol) if chain.count(symbol) <= self.laps else None

    def beginnings(self, symbol: Child) -> set[Child]:
        """A symbol, and all the symbols and words that it can begin with."""
        if symbol not in self._beginnings:
            found = self._beginnings[symbol] = {symbol}
            agenda = [symbol]
            while agenda:
                self.steps.take()
                for _, children in self.by_parent.get(agenda.pop(), ()):
                    new = set(self.leading(children)) - found
                    found |= new
                    agenda += new
        return self._beginnings[symbol]

    def leading(self, children: Iterable[Child]) -> Iterator[Child]:
        """The children up to the first that cannot be empty."""
        for child in children:
            yield child
            if child not in self.nullable:
                return

    def _tell(self, action: str, state: State, depth: int, use: Use | None = None) -> None:
        if self._listener:
            self._listener(Move(action, state.stack, state.position, depth, use))


def assembled(uses: Iterable[Use], order: int) -> Phrase:
    """Join rules that come after their children: those first to last (1), or last to first (-1)."""
    finished: list[Phrase] = []
    for rule, is_solid in uses:
        parts = [
            child if isinstance(child, Word) else finished.pop() if solid else str(child)
            for child, solid in list(zip(rule[1], is_solid))[::-order]
        ]
        finished.append(Phrase(rule, tuple(parts[::-order])))
    return finished[0]
