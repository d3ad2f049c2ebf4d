"""Top-down and shift-reduce parsing as they are taught: every choice is tried, in the file's order.

Nothing looks ahead and no dead end is remembered, so left recursion runs away from the top down,
and empty rules and cycles do so from the bottom up.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from pcfg_tool.errors import listed, option
from pcfg_tool.grammar.graphs import Graph, cycles
from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.grammar.symbols import left_corners, nullable, only_children
from pcfg_tool.parsers.backtracking.search import Analyses, Listener, Phrase, assembled
from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.steps import Steps
from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Move, Use

_TALLEST_SHOWN = 20  # or a runaway's trace would grow with the square of its steps


class _Choice(NamedTuple):
    """What a move takes off the stack and puts on it, top last. With no rule it reads a word."""

    action: str
    use: Use | None
    popped: tuple[Child, ...]
    pushed: tuple[Child, ...]


class _Textbook(Analyses):
    """A depth-first search on one stack, which backtracking restores."""

    is_top_down: bool

    def __init__(self, task: Task, steps: Steps, listener: Listener | None = None) -> None:
        super().__init__(task.rules, steps)
        self._task, self._listener = task, listener
        self._spelling = Spelling(is_typeset=True)
        self._stack: list[Child] = [task.start] if self.is_top_down else []
        self._position = 0
        self._path: list[_Choice] = []

    def phrases(self) -> Iterator[Phrase]:
        """Each analysis, depth first."""
        accepting = [] if self.is_top_down else [self._task.start]
        untried: list[Iterator[_Choice]] = []
        self._tell("start")
        while True:
            if accepts := self._next_word is None and self._stack == accepting:
                self._tell("accept")
                uses = [choice.use for choice in self._path if choice.use]
                yield assembled(reversed(uses), -1) if self.is_top_down else assembled(uses, 1)
            untried.append(iter(self._choices()))
            if (choice := next(untried[-1], None)) is None:
                why = "to look for another tree" if accepts else self._why_stuck()
                undone = []
                while choice is None and self._path:
                    untried.pop()
                    undone.append(self._undo())
                    choice = next(untried[-1], None)
                if choice is None:
                    self._tell("stop", why=f"{'' if accepts else why + '; '}no choice is left")
                    return
                self._tell("backtrack", why=why + self._taken_back(undone))
            self._do(choice)

    @property
    def _next_word(self) -> Word | None:
        sentence = self._task.sentence
        return sentence[self._position] if self._position < len(sentence) else None

    def _choices(self) -> Sequence[_Choice]:
        raise NotImplementedError

    def _why_stuck(self) -> str:
        raise NotImplementedError

    def _taken_back(self, undone: list[_Choice]) -> str:
        """What a backtrack says of the moves that it undoes, which come latest first."""
        raise NotImplementedError

    def _loops(self, rule: Rule) -> bool:
        """Whether a rule can be used again and again before the next word is read."""
        raise NotImplementedError

    def _do(self, choice: _Choice) -> None:
        self._stack[len(self._stack) - len(choice.popped) :] = choice.pushed
        self._position += not choice.use
        self._path.append(choice)
        self._tell(choice.action, choice.use)

    def _undo(self) -> _Choice:
        choice = self._path.pop()
        self._stack[len(self._stack) - len(choice.pushed) :] = choice.popped
        self._position -= not choice.use
        return choice

    def _tell(self, action: str, use: Use | None = None, why: str = "") -> None:
        try:
            self.steps.take()
        except PastLimit:
            if cause := self._runaway():
                remedy = (
                    f"leave out {option('textbook', True)}, or take {option('paradigm', 'earley')}"
                )
                limit = f"gave up after {self.steps.taken - 1:,} steps ({option('max_steps')})"
                raise PastLimit(f"{limit}: {cause}; {remedy}") from None
            raise
        if self._listener:
            top = self._stack[-_TALLEST_SHOWN:]
            shown, buried = top[::-1] if self.is_top_down else top, len(self._stack) - len(top)
            self._listener(Move(action, shown, self._position, len(self._path), use, why, buried))

    def _runaway(self) -> str:
        """The rules that the path repeats most with no word between, if it repeats any."""
        uses: Counter[tuple[Rule, int]] = Counter()
        position = 0
        for choice in self._path:
            position += not choice.use
            if choice.use:
                uses[choice.use.rule, position] += 1
        looping = {use: times for use, times in uses.items() if times > 1 and self._loops(use[0])}
        most = max(looping.values(), default=0)
        rules = dict.fromkeys(rule for (rule, _), times in looping.items() if times + 1 >= most)
        if not rules:
            return ""
        names = listed(list(map(self._spelling.rule, rules)))
        if self.is_top_down:
            return f"the left recursion of {names} never ends"
        return f"reducing by {names} never ends, as it reads no word"


def _groups(graph: Graph) -> dict[Child, int]:
    """A number for each symbol of a cycle, which it shares with the rest of that cycle."""
    return {symbol: number for number, group in enumerate(cycles(graph)) for symbol in group}


def _solid(rule: Rule) -> Use:
    return Use(rule, (True,) * len(rule[1]))


class TextbookTopDown(_Textbook):
    """Expands the leftmost goal by each of its rules, and matches a word once it is the goal."""

    is_top_down = True

    def _choices(self) -> Sequence[_Choice]:
        if not self._stack:
            return []
        if (goal := self._stack[-1]) == self._next_word:
            return [_Choice("match", None, (goal,), ())]
        return self._expansions[goal]

    def _why_stuck(self) -> str:
        word = self._next_word and self._spelling.child(self._next_word)
        if not self._stack:
            return f"no goal is left for {word}"
        goal = self._spelling.child(self._stack[-1])
        if not isinstance(self._stack[-1], Word):
            return f"{goal} has no rule"
        return f"{goal} does not match {word or 'the end of the input'}"

    def _taken_back(self, undone: list[_Choice]) -> str:
        goals = dict.fromkeys(self._spelling.child(c.popped[0]) for c in undone[:-1] if c.use)
        return f"; no rule is left for {listed(list(goals))}" if goals else ""

    def _loops(self, rule: Rule) -> bool:
        empty = nullable(self.rules)
        groups = _groups(left_corners(self.rules, empty))
        first = left_corners([rule], empty).get(rule[0], [])
        return rule[0] in groups and groups[rule[0]] in map(groups.get, first)

    @cached_property
    def _expansions(self) -> dict[Child, list[_Choice]]:
        expansions: dict[Child, list[_Choice]] = defaultdict(list)
        for rule in self.rules:
            expansions[rule[0]].append(_Choice("expand", _solid(rule), rule[:1], rule[1][::-1]))
        return expansions


class TextbookShiftReduce(_Textbook):
    """Tries each reduction, then the shift, and last the empty rules, which always fit."""

    is_top_down = False

    def _choices(self) -> Sequence[_Choice]:
        stack, word = self._stack, self._next_word
        choices = [
            choice
            for choice in (self._reductions[stack[-1]] if stack else ())
            if tuple(stack[-len(choice.popped) :]) == choice.popped
        ]
        if word is not None:
            choices.append(_Choice("shift", None, (), (word,)))
        return choices + self._reductions[None]

    def _why_stuck(self) -> str:
        return "no shift and no reduction is left"

    def _taken_back(self, undone: list[_Choice]) -> str:
        use = undone[-1].use
        return f"; back to before {self._spelling.use(use) if use else 'the shift'}"

    def _loops(self, rule: Rule) -> bool:
        return not rule[1] or rule[0] in _groups(only_children(self.rules, nullable(self.rules)))

    @cached_property
    def _reductions(self) -> dict[Child | None, list[_Choice]]:
        """By a rule's last child."""
        reductions: dict[Child | None, list[_Choice]] = defaultdict(list)
        for rule in self.rules:
            choice = _Choice("reduce", _solid(rule), rule[1], rule[:1])
            reductions[rule[1][-1] if rule[1] else None].append(choice)
        return reductions
