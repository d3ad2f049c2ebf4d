"""Read the sentences that the large model labels for the small one."""

import gzip
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from pcfg_tool import tokenise

MOST_WORDS = 60
# How a file is laid out, by its name; any other has running text.
_TOKENS = {"masc", "wikipedia"}
_LINES = {"everyday", "web", "wordnet"}
# The odds of a file's sentences to come early, if not 1: the large files are the least varied.
_WEIGHTS = {"dialogue": 0.6, "novels": 0.3, "prose": 0.5, "speeches": 0.6, "masc": 1.5, "web": 3.0}
_RARE = range(4, 40)  # uses of a word: enough to be worth learning, too few to leave to chance


def sentences(folder: Path) -> list[list[str]]:
    """Those of all files NAME.txt.gz, each once, in a random order that favours rare words.

    Labelling takes long, so it may stop early, and the first sentences should teach the most.
    """
    weights = {
        " ".join(words).replace("(", "-LRB-").replace(")", "-RRB-"): _WEIGHTS.get(_name(path), 1)
        for path in sorted(folder.glob("*.txt.gz"))
        for words in _read(path)
        if 0 < len(words) <= MOST_WORDS
    }
    uses = Counter(word for line in weights for word in line.lower().split())
    random = Random(0)

    def turn(line: str) -> float:
        words = line.lower().split()
        rare = sum(uses[word] in _RARE and word.isalpha() for word in words)
        return random.expovariate(weights[line] * (1 + 20 * rare / (len(words) + 5)))

    return [line.split() for line in sorted(weights, key=turn)]


def _name(path: Path) -> str:
    return path.name.partition(".")[0]


def _read(path: Path) -> Iterator[list[str]]:
    name, text = _name(path), gzip.decompress(path.read_bytes()).decode()
    if name in _TOKENS:
        yield from (line.split() for line in text.splitlines())
        return
    is_by_line = name in _LINES
    cut = tokenise(text if is_by_line else text.replace("\n", "\n\n"), lines=is_by_line)
    for number, words in enumerate(cut):
        # Treebanks differ on whether a hyphen parts words, so the model meets both ways.
        yield re.sub(r"(?<=\w) - (?=\w)", "-", " ".join(words)).split() if number % 2 else words
