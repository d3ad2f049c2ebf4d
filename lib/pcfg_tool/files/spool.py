"""Lines that wait for a second pass."""

from collections.abc import Iterable, Iterator
from itertools import chain

_IN_MEMORY = 1 << 18  # characters; a small input is spared the import of tempfile


def spooled(lines: Iterable[str]) -> Iterator[str]:
    """Take all the lines now, and give them again later from a temporary file."""
    rest, first, size = iter(lines), [], 0
    for line in rest:
        first.append(line)
        size += len(line) + 1
        if size > _IN_MEMORY:
            break
    else:
        return iter(first)
    import tempfile

    file = tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n")  # noqa: SIM115
    file.writelines(f"{line}\n" for line in chain(first, rest))
    file.seek(0)

    def again() -> Iterator[str]:
        with file:
            yield from (line[:-1] for line in file)

    return again()
