"""Make data/lemmas.gz: the words whose lemma in WordNet is not the one that spelling gives.

    .venv/bin/python tools/lemma_exceptions.py /usr/share/wordnet    # Debian's wordnet-base

Run it after a change to dependency/endings.py. A line holds a word class, a form and its lemma.
"""

import gzip
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pcfg_tool.dependency.lemmas import CAPITALISED, DEGREE, NOUN, VERB, regular
from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source

FILES = {NOUN: "noun", VERB: "verb", DEGREE: "adj"}
SENSE_TYPES = {NOUN: "1", VERB: "2", DEGREE: "35"}
# An ending, and what may have stood in its place.
WITH_S = [("s", ""), ("(?<=[osxz])es|(?<=[cs]h)es", ""), ("ies", "y")]
ENDINGS = {
    NOUN: [*WITH_S, ("men", "man")],
    VERB: [*WITH_S, ("ied", "y"), ("ed|ing", "e"), ("ed|ing", "")],
    DEGREE: [("er|est", "e"), ("er|est", "")],
}


def rows(path: Path) -> list[list[str]]:
    """The fields of each line of a WordNet file, after its licence."""
    return [line.split() for line in path.read_text("latin-1").splitlines() if line[:1] != " "]


def exceptions(wordnet: Path, word_class: str, words: set[str]) -> Iterator[tuple[str, str]]:
    """Each form that spelling gets wrong, with the commonest of its possible lemmas."""
    lemmas = {row[0] for row in rows(wordnet / f"index.{FILES[word_class]}")}
    irregular: dict[str, list[str]] = {}
    for form, *own in rows(wordnet / f"{FILES[word_class]}.exc"):
        irregular.setdefault(form, []).extend(own)
    uses: Counter[str] = Counter()
    for sense, _, count in rows(wordnet / "cntlist.rev"):
        name, _, kind = sense.partition("%")
        uses[name] += int(count) * (kind[0] in SENSE_TYPES[word_class])
    for form in sorted(filter(str.isalpha, words | irregular.keys())):
        spelled = regular(form, word_class)
        possible = [spelled] * (spelled in lemmas and spelled != form) + irregular.get(form, [])
        if not possible or word_class == NOUN:
            cut = (re.sub(f"(?:{end})$", new, form) for end, new in ENDINGS[word_class])
            possible += [own for own in cut if own in lemmas and own != form and len(form) > 3]
        # As `series` and `need` are.
        is_own_lemma = form in lemmas and (not possible or word_class == NOUN)
        if is_own_lemma and not any(uses[own] for own in possible) and form not in irregular:
            possible.append(form)
        if possible and (best := max(possible, key=uses.__getitem__)) != spelled:
            yield form, best


def capitalised_adjectives(wordnet: Path) -> list[str]:
    """Those that WordNet never has in lower case, such as `Irish`."""
    found = set()
    for row in rows(wordnet / "data.adj"):
        found |= {re.sub(r"\(.*", "", word) for word in row[4 : 4 + 2 * int(row[3], 16) : 2]}
    return sorted(
        word for word in found if word.istitle() and word.isalpha() and word.lower() not in found
    )


def main(wordnet: Path) -> None:
    words = set(Source(bundled("english.words.gz")).text().split())
    lines = [
        f"{own} {form} {lemma}\n"
        for own in FILES
        for form, lemma in exceptions(wordnet, own, words)
    ]
    lines += [f"{CAPITALISED} {word.lower()} {word}\n" for word in capitalised_adjectives(wordnet)]
    Path(bundled("lemmas.gz")).write_bytes(gzip.compress("".join(lines).encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
