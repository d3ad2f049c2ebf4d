"""The step limit that ends a search in a message, not a hang."""

from pcfg_tool.errors import option
from pcfg_tool.parsers.base import PastLimit

MAX_STEPS = 1_000_000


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
