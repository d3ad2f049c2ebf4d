"""The errors of every layer, and the parts of their messages."""


class InputError(Exception):
    """Bad data: the cause and what to try, and the place (`file:line`) when it is known."""

    def __init__(self, cause: str, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class OptionError(ValueError):
    """An option has a bad value, or does not go with the others or with the grammar."""


def _keyword(name: str, value: object) -> str:
    return f"{name}=" if value is None else f"{name}={value!r}"


spell_option = _keyword  # a command puts its flags in the place of Python's keywords


def option(name: str, value: object = None) -> str:
    """An option in a message, as its reader would type it: `unknown='unk'`, or `-u`."""
    return spell_option(name, value)


def quoted(text: str, width: int = 40) -> str:
    """Some input for a message: shortened, and with no raw control characters."""
    return repr(text if len(text) <= width else text[:width] + "...")


def listed(names: list[str], most: int = 5) -> str:
    """The first few of some names, and how many more there are."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
