"""One warning for input that `tokenise` should have seen first."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from pcfg_tool.errors import option, quoted
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.text.untokenised import glued_word, has_loose_mark

_TRUSTED_AFTER = 20  # sentences that were tokenised; an odd word after those is a slip


class TokenAdvice:
    """Looks at each sentence until it has had something to say."""

    def __init__(self, parser: Any, options: ParseOptions, is_model: bool) -> None:
        self._guesses = is_model or bool(options.unknown)
        self._is_over = options.tagged
        self._tokenised = 0
        workspace = None if is_model else getattr(parser, "workspace", None)
        self._knows: Callable[[str], Any] = workspace.grammar.tables.tags if workspace else _nothing

    def about(self, words: Sequence[str], is_parsed: bool, is_raw: bool = False) -> str | None:
        """What to tell the user, the first time that there is cause."""
        if self._is_over or (is_parsed and not self._guesses):
            return None
        knows, penn = self._knows, option("penn", True)
        self._tokenised += (is_tokenised := is_raw or has_loose_mark(words))
        is_suspect = not is_tokenised and self._tokenised < _TRUSTED_AFTER
        if is_suspect and (word := glued_word(words, knows)):
            advice = "put it through `tokenise` first" + f", with {penn}" * self._is_penn
            message = f"{quoted(word)} is not one token, so this looks like running text; {advice}"
        elif self._is_penn and any(word in ('"', "“") for word in islice(words, MAX_LENGTH)):
            message = f"the grammar spells quotes as the Penn Treebank does; `tokenise` with {penn}"
            message += " gives its tokens"
        else:
            return None
        self._is_over = True
        return message

    @cached_property
    def _is_penn(self) -> bool:
        return bool(self._knows("``")) and not self._knows('"') and not self._knows("“")


def _nothing(_word: str) -> bool:
    return False
