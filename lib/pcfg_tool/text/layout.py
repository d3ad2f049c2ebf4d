"""What the ends of lines mean in wrapped prose, Markdown, e-mail, chat and text from a PDF.

Text that is left out, such as a margin or the hyphen of a broken word, is overwritten and not
removed, so every character keeps its offset.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.text.abbreviations import leads_on
from pcfg_tool.text.function_words import UNFINISHED, is_opener
from pcfg_tool.text.hyphenation import joint

_NOTHING = "\u200b"
_match_word = re.compile(r"[\"'“‘]?[A-Za-z]+[ ,'’]").match
_match_margin = re.compile(r"[ \t]{0,3}(?:>[ \t]?)+").match
_match_fence = re.compile(r"```[^`]*$|~~~").match
# A heading, a rule or underline, a row of a table, and a header of an e-mail.
_stands_alone = re.compile(
    r"\#{1,6}\s | [-=_*~+\s]{2,}$ | \|.*\|$ | --.*--$ | \[[^\]]{1,80}\]:\s"
    r"| (?:From|To|Cc|CC|Bcc|Subject|Date|Sent|Reply-To|Attachments):\s",
    re.VERBOSE,
).match
_match_bullet = re.compile(r"[-*+–]\s|[•◦▪▫‣●○■·⁃➢✓]").match
_match_number = re.compile(r"\(?(\d{1,3}|[a-zA-Z]|[ivx]{2,4})(?:\.\d{1,2})*(?:\.?\)|\.)\s").match
_match_message = re.compile(r"\[[\d/., -]{0,12}\d:\d\d[\d: APMapm]{0,6}\]\s|<\w+>\s").match
_match_speaker = re.compile(r"[A-Za-z]\w{0,19}:\s").match
_match_field = re.compile(r"[A-Z][\w'’/#.]*(?: [\w#.]+){0,2} ?:[ \t]+(?:\S+[ \t]+){0,5}\S+$").match
_match_greeting = re.compile(
    r"(?i)(?:(?:hi|hello|hey|dear|good \w+)\b[\w .]{0,40}|(?:\w+ )?(?:regards|wishes|thanks)"
    r"|thank you|best|all the best|cheers|love|sincerely(?: yours)?|yours(?: \w+)?)[,:]$"
).match
_search_broken = re.compile(r"(?<=[^\W_])[-‐\xad]$").search
_LONGEST_WORD = 100
_WIDEST_WRAP = 140  # a longer line was not wrapped
_NARROWEST_WRAP = 45
_LONGEST_HEADING = 55


class Line(NamedTuple):
    """Text to cut into tokens."""

    text: str
    start: int  # its offset in the input
    begins: bool = False  # no earlier sentence runs on into it
    ends: bool = False  # no sentence runs on past it


def unwrapped(lines: Iterable[str]) -> Iterator[Line]:
    """The lines, which come with their ends. A broken word is moved down to its second half."""
    page, offset, held = _Page(), 0, ""
    for raw in lines:
        text, begins, ends = page.read(raw)
        start, offset = offset - len(held), offset + len(raw)
        if held and (begins or not text.strip()):
            yield Line(held, start)
            start += len(held)
        elif held:
            text = _mended(held, text)
        cut = len(text) if ends else _broken_word(text)
        text, held = text[:cut], text[cut:]
        yield Line(text, start, begins, ends)
    if held:
        yield Line(held, offset - len(held))


def _broken_word(text: str) -> int:
    """Where the last word begins if a hyphen ends it; else the text's length."""
    end = len(text.rstrip())
    if not end or text[end - 1] not in "-‐\xad" or not _search_broken(text, end - 1, end):
        return len(text)
    word = text[max(end - _LONGEST_WORD, 0) : end].split()[-1]
    return end - len(word) if len(word) < _LONGEST_WORD else len(text)


def _mended(held: str, text: str) -> str:
    word, rest = held.rstrip(), text.lstrip()
    left = word[:-1].replace(_NOTHING, "")
    between = "" if word[-1] == "\xad" else joint(left, rest[:_LONGEST_WORD])
    if between == "- ":
        return held + text
    return (word if between else word[:-1]).ljust(len(held + text) - len(rest), _NOTHING) + rest


class _Page:
    """Reads each line in the light of the last."""

    def __init__(self) -> None:
        self._last = ""  # without its margin; empty after a blank line
        self._depth = 0  # of quoting
        self._width = 0  # of the paragraph's longest line
        self._item = ""  # the number or bullet of the latest item, while its list goes on
        self._indent = 0  # of the last line
        self._began = True  # whether a sentence began with the last line
        self._stops = 0  # lines in a row that have ended in a stop
        self._is_code = False

    def read(self, raw: str) -> tuple[str, bool, bool]:
        """The line with its margin blanked, and whether sentences end before and after it."""
        if _match_word(raw) and not self._is_code:  # as most lines: no margin, rule or bullet
            line, depth, indent, ends = raw.rstrip(), 0, 0, False
            self._item = self._item if self._last else ""
            begins = bool(self._depth) or self._breaks_before(line, indent)
        else:
            raw, depth = self._without_margin(raw)
            line = raw.strip()
            is_fence = bool(_match_fence(line))
            ends = not line or is_fence or self._is_code or bool(_stands_alone(line))
            self._is_code ^= is_fence
            is_item = self._is_item(line)
            indent = len(raw[: len(raw) - len(raw.lstrip())].expandtabs())
            begins = ends or is_item or depth != self._depth or self._breaks_before(line, indent)
        self._began = begins or self._last[-1:] in ".?!"
        self._stops = self._stops + 1 if line.rstrip('"”').endswith((".", "?", "!")) else 0
        self._width = 0 if ends else max(self._width, len(line))
        self._last, self._depth, self._indent = "" if ends else line, depth, indent
        return raw, begins, ends

    def _without_margin(self, raw: str) -> tuple[str, int]:
        """The line with its margin blanked, and the depth of its quoting."""
        if raw.startswith("\ufeff"):
            raw = " " + raw[1:]
        if not self._is_code and (margin := _match_margin(raw)) and self._may_quote(raw, margin):
            return " " * margin.end() + raw[margin.end() :], margin[0].count(">")
        return raw, 0

    def _may_quote(self, raw: str, margin: re.Match[str]) -> bool:
        """A wrapped `> 5` is a comparison."""
        return bool(self._depth) or not raw[margin.end() :][:1].isdigit() or raw[-2:-1] in ".?!"

    def _is_item(self, line: str) -> bool:
        if _match_bullet(line):
            self._item = line[0]
        elif (number := _match_number(line)) and (
            not self._last or self._last[-1] in ".:" or self._follows_item(number[1])
        ):
            if number[1].isupper() and number[0][1] == "." and not self._follows_item(number[1]):
                self._item = number[1]  # or an initial, which only a next letter can tell
                return False
            self._item = number[1]
        else:
            self._item = self._item if self._last or not line else ""
            return False
        return True

    def _follows_item(self, number: str) -> bool:
        if number.isupper():
            return len(self._item) == len(number) == 1 and ord(number) == ord(self._item) + 1
        return number in ("1", "a", "i") or bool(self._item)

    def _is_heading_before(self, line: str, indent: int) -> bool:
        """Whether the last line is like those over an essay: a title, or `Name: A. Writer`."""
        last = self._last
        if len(last) > _LONGEST_HEADING or not line.lstrip("\"'“‘")[:1].isupper():
            return False
        if indent > self._indent + 1 and not self._item:  # a paragraph begins
            return True
        if not self._began:
            return False
        if len(line) <= _LONGEST_HEADING and _match_field(line):
            return len(last) <= _NARROWEST_WRAP or bool(_match_field(last))
        return (
            len(last) <= _NARROWEST_WRAP
            and bool(_match_field(last))
            and not last.split()[-1].islower()
        )

    def _breaks_before(self, line: str, indent: int) -> bool:
        """Whether the last line ended a sentence, whatever marks it had."""
        last = self._last
        if not last:
            return True
        first = line[:_LONGEST_WORD].split(None, 1)[0]
        if self._began and _is_greeting(last) and (first[0].isupper() or " " in last):
            return True
        if first[0] in "[<" and _match_message(line):
            return True
        if first[-1] == ":" and self._began and _match_speaker(line) and _match_speaker(last):
            return True
        ending = last[-_LONGEST_WORD:].rsplit(None, 1)[-1]
        if ending in UNFINISHED or ending[-1] in ",;-‐\xad":
            return False
        if first[0].isupper() and _is_greeting(line):
            return True
        if self._is_heading_before(line, indent) and not leads_on(ending.removesuffix(".")):
            return True
        if ending.endswith("."):  # an abbreviation's, or the sentence ends anyway
            is_unwrapped = len(last) > _WIDEST_WRAP or self._stops > 2
            return is_unwrapped and not (first[0].islower() or leads_on(ending[:-1]))
        # Wrapping would have kept the next word on a line with so much room.
        width = min(max(self._width, len(line)), _WIDEST_WRAP)
        has_room = len(last) + len(first) < 0.6 * width and width >= 40
        if not first.lstrip("\"'“‘(*_[")[:1].isupper():
            is_chat = self._began and last[0].islower() and not (self._item or ". " in last)
            goes_on = first in UNFINISHED or line[-1] == "."
            return is_chat and (has_room or (len(last) <= _NARROWEST_WRAP and not goes_on))
        if has_room or len(last) > _WIDEST_WRAP or (is_opener(first) and first != "I"):
            return ending[-1] != ":" or has_room or self._began
        is_after_item = bool(self._item) and not indent and len(last) <= _NARROWEST_WRAP
        return self._began and (is_after_item or _is_title(last))


def _is_greeting(line: str) -> bool:
    return line[-1] in ",:" and bool(_match_greeting(line))


def _is_title(line: str) -> bool:
    words = line.split()
    is_capitalised = all(not word[0].islower() or word in UNFINISHED for word in words)
    return len(line) < 50 and is_capitalised and line[-1].isalnum() and not is_opener(words[0])
