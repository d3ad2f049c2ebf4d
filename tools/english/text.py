"""Read the sentences that the large model labels for the small one."""

import gzip
import re
from collections.abc import Iterator
from pathlib import Path

from pcfg_tool import tokenise

MOST_WORDS = 70
# How a file is laid out, by its name; any other has running text.
_TOKENS = {"masc", "wikipedia"}
_LINES = {"everyday", "web", "wordnet"}


def sentences(folder: Path) -> list[list[str]]:
    """Those of all files NAME.txt.gz, each once."""
    found = {
        " ".join(words).replace("(", "-LRB-").replace(")", "-RRB-"): None
        for path in sorted(folder.glob("*.txt.gz"))
        for words in _read(path)
        if 0 < len(words) <= MOST_WORDS
    }
    return [line.split() for line in found]


def _read(path: Path) -> Iterator[list[str]]:
    name, text = path.name.partition(".")[0], gzip.decompress(path.read_bytes()).decode()
    if name in _TOKENS:
        yield from (line.split() for line in text.splitlines())
        return
    is_by_line = name in _LINES
    cut = tokenise(text if is_by_line else text.replace("\n", "\n\n"), lines=is_by_line)
    for number, words in enumerate(cut):
        # Treebanks differ on whether a hyphen parts words, so the model meets both ways.
        yield re.sub(r"(?<=\w) - (?=\w)", "-", " ".join(words)).split() if number % 2 else words
