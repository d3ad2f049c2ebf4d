"""Warnings for input that a parser takes without a fault, but that is not what it expects."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from pcfg_tool.errors import option, quoted
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.parsers.build import is_english
from pcfg_tool.parsers.languages import has_english_word, is_foreign, lacks_spaces
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.text.untokenised import glued_word, has_loose_mark

_TRUSTED_AFTER = 20  # sentences that were as expected; an odd one after those is a slip
_TAGGED = r"\S+([/_])(?:[A-Z][A-Za-z0-9$+-]{0,11}|[-.,:;$#`'!?()\"]+|-[LR][RSC]B-)"


class TokenAdvice:
    """Looks at each sentence. It speaks once of tokenising, and once of the wrong kind of text."""

    def __init__(
        self, parser: Any, options: ParseOptions, files: GrammarFiles, takes_tags: bool = True
    ) -> None:
        self._guesses = files.is_model or bool(options.unknown)
        self._takes_tags = takes_tags
        self.is_english = is_english(files)
        self._is_over = options.tagged or files.conventions.characters
        self._has_spoken_of_tokens = False
        self._tokenised = self._english = 0
        workspace = None if files.is_model else getattr(parser, "workspace", None)
        self._knows: Callable[[str], Any] = workspace.grammar.tables.tags if workspace else _nothing

    def about(self, words: Sequence[str], is_parsed: bool, raw: str = "") -> str | None:
        """What to tell the user, the first time that there is cause. `raw` is the running text."""
        if self._is_over or (is_parsed and not self._guesses):
            return None
        opening = list(islice(words, MAX_LENGTH))
        if message := self._of_tags(
            raw.split(None, 9)[:9] if raw else opening[:9]
        ) or self._of_language(opening):
            self._is_over = True
        elif not self._has_spoken_of_tokens and (message := self._of_tokens(words, bool(raw))):
            self._has_spoken_of_tokens = True
        return message

    def _of_tags(self, tokens: list[str]) -> str | None:
        if len(tokens) < 2 or tokens[0].isalnum() or self._knows(tokens[0]):
            return None
        found = [re.fullmatch(_TAGGED, token) for token in tokens]
        marks = {match[1] if match else None for match in found}
        if marks not in ({"/"}, {"_"}):
            return None
        remedy = (
            f"{option('tagged', True)} takes word/TAG" if self._takes_tags else "take the tags off"
        )
        return (
            f"the tags of tokens such as {quoted(tokens[0])} are read as part of the word; {remedy}"
        )

    def _of_language(self, words: list[str]) -> str | None:
        if not self.is_english:
            if not lacks_spaces(words) or self._knows(max(words, key=len)):
                return None
            return (
                "this text has no spaces between its words; put it through a word segmenter first"
            )
        if has_english_word(words):
            self._english += 1
        elif is_foreign(words, 3 if self._english < _TRUSTED_AFTER else 8):
            remedy = "`pcfg_tool train` makes one from a treebank of any language"
            return f"this does not look like English, which is all that this model knows; {remedy}"
        return None

    def _of_tokens(self, words: Sequence[str], is_raw: bool) -> str | None:
        knows = self._knows
        self._tokenised += (is_tokenised := is_raw or has_loose_mark(words))
        is_suspect = not is_tokenised and self._tokenised < _TRUSTED_AFTER
        if is_suspect and (word := glued_word(words, knows)):
            advice = (
                "put it through `tokenise` first" + f", with {option('penn', True)}" * self._is_penn
            )
            return f"{quoted(word)} is not one token, so this looks like running text; {advice}"
        if self._is_penn and any(word in ('"', "“") for word in islice(words, MAX_LENGTH)):
            remedy = f"`tokenise` with {option('penn', True)} gives its tokens"
            return f"the grammar spells quotes as the Penn Treebank does; {remedy}"
        return None

    @cached_property
    def _is_penn(self) -> bool:
        return bool(self._knows("``")) and not self._knows('"') and not self._knows("“")


def _nothing(_word: str) -> bool:
    return False
