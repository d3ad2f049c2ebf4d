"""The step limit that ends a search in a message, not a hang."""

from pcfg_tool.errors import option
from pcfg_tool.parsers.base import PastLimit

MAX_STEPS = 1_000_000
TEXTBOOK_STEPS = 100_000  # each is a line of the trace, and left recursion takes them all


def step_limit(asked: int | None, is_textbook: bool) -> int:
    """The most steps that a search may take."""
    return (TEXTBOOK_STEPS if is_textbook else MAX_STEPS) if asked is None else asked


class Steps:
    """Counts the steps of one search."""

    def __init__(self, limit: int, advice: str = "") -> None:
        self._limit = limit
        self._advice = advice
        self.taken = 0

    def take(self, count: int = 1) -> None:
        """Some more steps, or PastLimit."""
        self.taken += count
        if self.taken > self._limit:
            advice = f"{option('max_steps')} allows more{self._advice}"
            raise PastLimit(f"gave up after {self._limit:,} steps; {advice}")
