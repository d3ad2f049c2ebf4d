"""Join a page's files and its data into one file."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_FOLDER = Path(__file__).parent
_DATA = "<!-- data -->"


def record(value: object) -> str:
    """JSON that can stand inside a script element, whatever its strings say."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return text.encode(errors="replace").decode()  # JSON input can spell half a character


def page(name: str, records: Iterable[str]) -> Iterator[str]:
    """The lines of a page. Each record is passed on as soon as it comes."""
    html = _read(f"{name}.html")
    html = re.sub('<link rel="stylesheet" href="(.*)">', lambda at: _inline("style", at[1]), html)
    html = re.sub('<script src="(.*)"></script>', lambda at: _inline("script", at[1]), html)
    before, after = html.split(_DATA)
    yield before + '<script type="application/json" id="data">['
    for number, line in enumerate(records):
        yield "," * bool(number) + line
    yield "]</script>" + after.rstrip()


def _inline(element: str, name: str) -> str:
    return f"<{element}>\n{_read(name)}</{element}>"


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
