"""Tell a word that is broken at a line's end from one that has a hyphen of its own."""

import re
import unicodedata

from pcfg_tool.text.english_words import is_english
from pcfg_tool.text.function_words import is_opener

_HYPHENATED_PREFIXES = frozenset(["anti", "multi", "neo", "non", "pre", "pseudo", "quasi", "semi"])
# These are words, but more often the ends of longer ones.
_ENDINGS = frozenset(
    ["able", "age", "ally", "ant", "ate", "ed", "er", "ion", "ions", "ism", "less"]
)


def joint(left: str, right: str) -> str:
    """What stands between `left-` at a line's end and `right` on the next: '', '-' or '- '."""
    head, tail = re.findall(r"\w*\Z", left)[0], re.findall(r"\A\w*", right)[0]
    is_shouted = head.isupper() and tail.isupper()
    if not (head.isalpha() and tail.isalpha() and (tail.islower() or is_shouted)):
        return "-" if tail and not is_opener(tail) else "- "
    head, tail = (unicodedata.normalize("NFKC", part).lower() for part in (head, tail))
    if is_english(head + tail):
        return ""
    if tail in ("and", "or", "to") and not right.startswith(f"{tail}-"):  # as in: pre- and post-war
        return "- "
    is_word = is_english(head) or head in _HYPHENATED_PREFIXES or len(head) == 1
    if is_shouted and not is_word:
        return "-"
    if len(head) == 1 or (is_word and is_english(tail) and tail not in _ENDINGS):
        return "-"
    # An acronym or a name before a whole word, as in `PCFG-based`.
    return "-" if left[-1].isupper() or (not left.islower() and _is_long_word(tail)) else ""


def _is_long_word(word: str) -> bool:
    return len(word) > 4 and is_english(word)
