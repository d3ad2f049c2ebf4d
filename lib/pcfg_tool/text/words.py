"""Cut the text between two spaces into tokens, as the GUM treebank has them.

Patterns run on an ASCII outline of the text, so they need no Unicode tables, and tokens keep the
characters that were typed.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from pcfg_tool.text.abbreviations import is_abbreviation
from pcfg_tool.text.english_words import is_english
from pcfg_tool.text.function_words import OPENERS, is_opener

Span = tuple[int, int]

PREFIXES = (
    "anti|bi|co|counter|cross|de|e|ex|extra|inter|intra|macro|micro|mid|mini|multi|neo|non|pan"
    "|post|pre|pro|proto|pseudo|quasi|re|semi|socio|sub|super|trans|tri|ultra|un"
)
_DOMAINS = "com|org|net|edu|gov|io|info|uk|us|de"
_FILE_TYPES = "bat|csv|dll|docx?|exe|gif|html?|jpe?g|js|json|md|pdf|png|py|sys|txt|xlsx?|xml|zip"
_NO_FILE_TYPES = "and|but|he|it|my|she|the|then|there|they|this|we|when|you"
EMOTICON = r"[:;=]['-]?(?:\)+|\(+|[DPp/|*])|</?3+|\^_*\^|-_+-|[oO]_[oO]"
# Repeats that can fail late are bounded, so that no text takes quadratic time.
_TOKEN = rf"""(?xi)
      -[LR][RSC]B-
    | (?:[a-z]{{2,8}}://|www\.|doi:|mailto:) (?:[^<>"`()\[\]]|\(\w{{1,80}}\))*
      (?:[\w/=\#]|\(\w{{1,80}}\))
    | \w[\w.+-]{{0,63}} @ [\w-]{{1,63}} (?:\.[\w-]+)+
    | (?:\w[\w-]{{0,62}}\.){{1,5}} (?-i:{_DOMAINS}) (?-i:\.[a-z]{{2}})? \b (?:/[\w/.%?=&\#-]*[\w/])?
    | (?<=`) (?<!``) [^`]{{1,80}} (?=`(?!`))
    | (?<![\w.]) (?:[~.]{{1,2}}/|/(?=[\w.-]{{1,63}}/\w)|[a-z]:\\) [\w./\\-]{{0,255}} [\w/]
    | (?:\w[\w./-]{{0,127}}\.) (?-i:{_FILE_TYPES}|{_FILE_TYPES.upper()})\b (?!\.\w)
    | \w[\w.-]{{0,63}} (?:/[\w.-]{{1,63}}){{1,9}} \.(?-i:[a-z]{{2,4}})\b
    | </?[a-z]\w{{0,15}}/?> | &(?:amp|lt|gt|quot|nbsp|\#\d{{2,5}});
    | (?<!\w) [\#@][a-z]\w*
    | (?-i: ^(?:{EMOTICON})(?=[.,!?]*$) | :-[()]$ )
    | \.{{2,}} | -{{2,}} | `{{2,}} | '' | \*{{2,}} | \#{{2,}} | ={{2,}} | ~{{2,}}
    | \d{{4}}-[01]\d-[0-3]\d (?:T\d\d(?::\d\d){{1,2}}(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?)? \b
    | [0-3]?\d-[0-3]?\d-(?:19|20)\d\d\b | (?:1-)?(?:\d{{3}}-){{1,2}}\d{{4}}\b
    | (?:v\d+(?:\.\d+)+ | \d+(?:\.\d+){{2,9}}) (?:-?(?:alpha|beta|rc|dev|[ab](?=\d))\.?\d*)? \b
      (?![.,:/]\d)
    | \d+(?:\.\d+)? (?:\.x|e[+-]\d+) \b
    | (?:\d+(?:[.,:/]\d+)+ | (?<![\w.)\]%])(?<!\w")\.\d+) (?:st|nd|rd|th|s)?
    | \d+ (?=(?:[ap]m|[ckm]?m|[km]?g|ml|lbs?|oz|ft|mph|[kmgt]b)\b|[ap]\.m\b)
    | (?-i: [A-Z]{{1,2}}\$ | [A-Z]{{1,3}}&[A-Z]{{1,3}}s?\b )
    | (?-i: (?!M[rs]|Dr|St) [A-Z][a-z]?\.[A-Z][a-z]?\b(?!\.\w) )
    | (?-i: (?:Yahoo|Jeopardy|Joomla|Wham)! )
    | (?-i: ^\.(?:NET|Net|(?!(?:{_NO_FILE_TYPES})\b)[a-z]{{2,}})\b(?!\.\w) )
    | ph\.d\b | (?:(?:{PREFIXES})-)? (?:[a-z]\.){{1,8}}[a-z]\b | [cg]\+\+\d* | [a-gj]\#(?!\w)
    | (?:s/he|w/o|b/c)\b | w/$
    | (?P<dotted> [a-z_]\w{{0,63}} (?:\.\w{{1,63}}){{1,12}} \b )
    | '(?:s|m|d|ll|re|ve|em|til|cause|cuz|\d0s)\b(?!') | ^'\d\d\b(?!') | 'n'
    | (?<!\w)'t(?=is\b|was\b)
    | (?-i: ^(?:[A-Za-z][a-z]{{0,2}}|{PREFIXES})-$ )
    | (?P<word> (?:(?:{PREFIXES})-(?=\w))* \w+ (?:'\w+)* (?:-(?:wise|esque)\b)? (?:\(s\))? )
    | .
"""
_match_token = re.compile(_TOKEN).match
_find_clitic = re.compile(r"(?i)(?<=\w)(?:n't|'(?:s|m|d|ll|re|ve))$").search
_LONGEST_CLITIC = 3
_MOST_CLITICS = 3
# Two words written as one, and where the second begins.
_FUSED = {"cannot": 3, "gimme": 3, "gonna": 3, "gotta": 3, "lemme": 3, "lotta": 3, "wanna": 3}
_FUSED |= {"outta": 3, "y'all": 2, "c'mon": 3}
_CLIPPED = frozenset(["an", "o", "ol", "lil", "th", "wi"])
# Any other run of letters is cut as all the rest are, which the cache of shapes relies on.
_NAMED = [_TOKEN, *_FUSED, *_CLIPPED, "tis twas lrb rrb lsb rsb lcb rcb"]
NAMED_WORDS = frozenset(re.findall("[a-z]{2,}", re.sub(r"\\[a-z]", " ", " ".join(_NAMED).lower())))
_stop_before_note = re.compile(r"\.(?=[⁰¹²³⁴-⁹])").sub
_LOOK_ALIKES = {"’": "'", "ʼ": "'", "´": "'", "‐": "-", "‑": "-", "“": '"', "”": '"'}


def token_spans(text: str) -> list[Span]:
    """Where the tokens of text with no space lie. A full stop after a word is always cut off."""
    # No token runs on from a stop into a note's raised number.
    outline = text if text.isascii() else "".join(map(_outline, _stop_before_note("…", text)))
    spans: list[Span] = []
    for start, end in _matches(outline):
        if spans and _modifies(text, spans[-1][0], start):
            spans[-1] = spans[-1][0], end
        else:
            spans.append((start, end))
    return spans


def _matches(outline: str) -> Iterator[Span]:
    start = 0
    while token := _match_token(outline, start):
        end = token.end()
        if token.lastgroup == "dotted" and not _is_name(token[0], outline[end : end + 1]):
            end = outline.index(".", start)
        if token.lastgroup == "word" and _is_clipped(outline, start, end):
            end += 1
            yield start, end
        elif token.lastgroup:
            yield from pairwise([start, *_cuts(outline, start, end), end])
        else:
            yield start, end
        start = end


def _is_clipped(outline: str, start: int, end: int) -> bool:
    """Whether the apostrophe after a word stands for its last letter, as in `runnin'`."""
    if outline[end : end + 1] != "'":
        return False
    word = outline[start:end].lower()
    if word in _CLIPPED:
        return (
            outline[start - 1 : start] not in ("'", ">", "`") and outline[end + 1 : end + 2] != "'"
        )
    return len(word) > 3 and word.endswith("in") and is_english(word + "g") and not is_english(word)


def _is_name(dotted: str, after: str) -> bool:
    """Whether this is like `Node.js` or `os.path`, and not words that lack a space."""
    left, right, *more = dotted.split(".")
    if (more and not is_opener(more[-1])) or after == "(" or "_" in dotted:
        return True
    if right[0].isdigit():
        return left[-1].isdigit()
    if is_opener(right) or (right in OPENERS and len(right) > 2) or right == "i":
        return False
    if is_abbreviation(left, right) and (right.istitle() or left.istitle()):
        return False
    return not (right.istitle() and right.isalpha()) or (left[0].isupper() and right == "Net")


def _cuts(outline: str, start: int, end: int) -> list[int]:
    """Where the clitics of one word begin, and where it meets the underscores that stress it."""
    word = outline[start:end]
    if second := _FUSED.get(word.lower()):
        return [start + second]
    cuts: list[int] = []
    if "_" in word and word.strip("_") and not (word[:2] == word[-2:] == "__"):
        first, last = end - len(word.lstrip("_")), start + len(word.rstrip("_"))
        if "_" not in outline[first:last]:
            inner = [first, *_cuts(outline, first, last), last]
            return [cut for cut in inner if start < cut < end]
    while len(cuts) < _MOST_CLITICS:
        clitic = _find_clitic(outline, max(start + 1, end - _LONGEST_CLITIC), end)
        if not clitic:
            break
        end = clitic.start()
        cuts.insert(0, end)
    return cuts


def _modifies(text: str, before: int, at: int) -> bool:
    """Whether a character only shapes the token before it, as in an emoji of several."""
    character = text[at]
    if "🇦" <= character <= "🇿":  # two such letters are a flag
        return at - before == 1 and "🇦" <= text[before] <= "🇿"
    return _is_modifier(character) or (text[at - 1] == "\u200d" and not character.isascii())


def _is_modifier(character: str) -> bool:
    is_skin_tone, is_tag = "🏻" <= character <= "🏿", "\U000e0020" <= character <= "\U000e007f"
    return is_skin_tone or is_tag or character in "\u200d\ufe0e\ufe0f\u20e3"


def _outline(character: str) -> str:
    if character.isascii():
        return character
    if character in _LOOK_ALIKES:
        return _LOOK_ALIKES[character]
    if _is_modifier(character):
        return "\0"
    kind = unicodedata.category(character)
    if kind[0] in "LM" or kind == "Cf":
        return "X" if kind == "Lu" else "x"
    return "0" if kind[0] == "N" or kind == "Zs" else ">"  # a space here groups digits
