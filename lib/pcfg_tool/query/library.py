"""Files of patterns with names: those of `grep --known` and `measure`, and users' own.

# A comment just above a pattern describes it.
NAME: PATTERN
    an indented line goes on with the pattern
{PART}: text that later patterns may use as {PART}
"""

import re
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError, listed, quoted
from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source
from pcfg_tool.query.search import Pattern

_NAMED = r"\s*(\{[\w-]+\}|\w[\w/+.-]*(?: \w[\w/+.-]*)*?)(?: *:| += | *\t)(.*)"
_LONGEST = 1_000_000  # of a pattern, once its parts are filled in


class Entry(NamedTuple):
    """A pattern as a file has it."""

    name: str
    text: str
    description: str
    place: str

    def pattern(
        self,
        rules: HeadRules,
        ignores_case: bool = False,
        warn: Callable[[str], None] = warnings.warn,
    ) -> Pattern:
        """The pattern, ready for use. A fault in it has the entry's place."""
        try:
            return Pattern(self.text, rules, ignores_case, warn=warn)
        except InputError as error:
            raise InputError(error.cause, self.place) from None


def read_entries(source: Source) -> list[Entry]:
    """A file's patterns, with their parts filled in."""
    entries: list[Entry] = []
    parts: dict[str, str] = {}
    for entry in _as_written(source):
        text = re.sub(r"\{[\w-]+\}", lambda part: parts.get(part[0], part[0]), entry.text).strip()
        if len(text) > _LONGEST:
            raise InputError("with its parts filled in, this pattern is too long", entry.place)
        if entry.name.startswith("{"):
            parts[entry.name] = text
        else:
            entries.append(entry._replace(text=text))
    if not entries:
        raise InputError("there is no pattern here; one is `modals: MD < __`", source.name)
    return entries


def known_patterns() -> dict[str, Entry]:
    """The constructions that ship with the product, by name."""
    return {entry.name: entry for entry in read_entries(Source(bundled("known.patterns")))}


def known_pattern(name: str) -> Entry:
    """One construction that ships with the product. InputError if there is none of that name."""
    known = known_patterns()
    if entry := known.get(name.lower().replace("_", "-")):
        return entry
    raise InputError(f"no pattern is known as {quoted(name)}; there are {listed([*known], 99)}")


def _as_written(source: Source) -> Iterator[Entry]:
    entry, comment, margin = None, "", 0
    for number, line in enumerate(source.lines(), 1):
        text = line.strip()
        indent = len(line) - len(line.lstrip())
        if not text or text.startswith("#"):
            comment = f"{comment} {text.lstrip('# ')}".strip() if text else ""
        elif entry and indent > margin:
            entry, comment = entry._replace(text=f"{entry.text} {text}"), ""
        elif named := re.fullmatch(_NAMED, line):
            yield from [entry] if entry else []
            entry = Entry(named[1], named[2], comment, source.place(number))
            comment, margin = "", indent
        else:
            cause = f"expected a name before the pattern, as in `mine: {text[:40]}`"
            advice = "; a line that goes on with a pattern is indented" if entry else ""
            raise InputError(cause + advice, source.place(number))
    yield from [entry] if entry else []
