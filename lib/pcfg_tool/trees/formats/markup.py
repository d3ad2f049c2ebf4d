"""What stands around bracketed trees: the Chinese Treebank's tags, and CorpusSearch's comments."""

import re

from pcfg_tool.trees.formats.base import Fault

TAG = r"<[/?!]?[A-Za-z-][^<>]*>"
TREE_OPENING = r"\(\s*(?:[^\s()]+\s*)?(?:\(|$)"
SINICA_NUMBER = r"#[0-9]+:\S*?\[[0-9]+\]"
_COMMENTS = {"/*": "*/", "/~*": "*~/"}


class Markup:
    """Takes the markup out of the lines of one file, in order."""

    def __init__(self) -> None:
        self.open_comment = 0  # the line on which it began
        self._closer = ""
        self._has_tags = False

    def stripped(self, number: int, line: str, is_in_tree: bool) -> str | None:
        """The line without tags, or None if it is all markup, so that no tree goes on past it."""
        text = line.strip()
        if not self.open_comment and not is_in_tree and text.startswith(tuple(_COMMENTS)):
            self.open_comment, self._closer = number, _COMMENTS["/*" if text[1] == "*" else "/~*"]
        if self.open_comment:
            _, closer, rest = line.partition(self._closer)
            self.open_comment = 0 if closer else self.open_comment
            return rest if rest.strip() else None
        if text.startswith("#") and re.match(SINICA_NUMBER, text):
            raise Fault("this line is in Sinica's format, unlike those before; read it on its own")
        if text.startswith("<") and (self._has_tags or not is_in_tree):
            tags = re.match(rf"(?:{TAG}\s*)*", text)
            assert tags
            if tags[0] and re.match(TREE_OPENING, text[tags.end() :]) and not is_in_tree:
                self._has_tags, line = True, text[tags.end() :]
            elif tags[0] and text.endswith(">"):
                self._has_tags = True
                return None
        if self._has_tags and text.endswith(">"):
            return re.sub(r"(?<=\))\s*(?:</\w+>\s*)+$", "", line)
        return line
