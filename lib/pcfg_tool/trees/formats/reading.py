"""From a source to the reader of its format."""

from collections.abc import Iterator
from importlib import import_module
from itertools import chain

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats import FORMATS, psd
from pcfg_tool.trees.formats.base import HEADERS, Found, Settings
from pcfg_tool.trees.formats.detection import detected, unread_kind
from pcfg_tool.trees.records import NO_RECORD, record
from pcfg_tool.trees.sentences import BLANK


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees and faults of a source in any format. Lines with no tree at all are a fault."""
    ahead, blanks = source.ahead(), 0
    for first in ahead:
        if first.strip():
            break
        blanks += 1
        if settings.blanks:  # at once, as the next line may wait for this answer
            yield blanks, BLANK, NO_RECORD
    else:
        return
    name = source.format or detected(chain([first], ahead))
    kind = None if name else unread_kind(source.first_line(HEADERS))
    if source.format or name not in (None, "penn"):
        module = import_module(f"{__package__}.{FORMATS[name or 'penn'][0]}")
        stream: Iterator[Found] = module.read(source, settings)
    else:  # a historical corpus may show only in a later tree
        stream = psd.read(source, settings, is_sure=False)
    for line, found, beside in stream:
        if found is not BLANK:
            if kind and isinstance(found, InputError):
                found = InputError(kind, found.place)
            yield line, found, beside
            yield from stream
            return
        if line > blanks:
            yield line, found, beside
    if not record(first):
        cause = "there is no tree in these lines, only headers or comments"
        yield 1, InputError(kind or cause, source.place(blanks + 1)), NO_RECORD
