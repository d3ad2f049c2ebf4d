"""The error that bad data raises, in every layer."""


class InputError(Exception):
    """Bad data: the cause and what to try, and the place (`file:line`) when it is known."""

    def __init__(self, cause: str, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


def quoted(text: str, width: int = 40) -> str:
    """Some input for a message: shortened, and with no raw control characters."""
    return repr(text if len(text) <= width else text[:width] + "...")


def listed(names: list[str], most: int = 5) -> str:
    """The first few of some names, and how many more there are."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
