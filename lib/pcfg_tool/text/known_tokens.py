"""A treebank's own tokens with full stops, such as `Sra.` and `EE.UU.`, which stay whole."""

from collections.abc import Callable, Container

from pcfg_tool.text.abbreviations import begins_after_abbreviation
from pcfg_tool.text.words import Span

_MOST_PARTS = 12
_LONGEST_FUNCTION_WORD = 4


class KnownTokens:
    """What a vocabulary says of full stops. Where it is silent, `otherwise` decides on a stop."""

    def __init__(
        self, vocabulary: Container[str], otherwise: Callable[[str, str, str], bool]
    ) -> None:
        self._vocabulary = vocabulary
        self._otherwise = otherwise

    def joined(self, words: list[str], spans: list[Span]) -> tuple[list[str], list[Span]]:
        """Tokens with no space between them, with each known one whole but for a final stop."""
        found: list[str] = []
        places: list[Span] = []
        start = 0
        while start < len(words):
            ends = range(min(start + _MOST_PARTS, len(words)), start + 1, -1)
            end = next((end for end in ends if self._is_whole(words[start:end])), start + 1)
            found.append("".join(words[start:end]))
            places.append((spans[start][0], spans[end - 1][1]))
            start = end
        return found, places

    def keeps_stop(self, word: str, following: str, before: str) -> bool:
        """Whether the full stop after `word` belongs to it."""
        if self.has_stop(word):
            # As the Spanish `no.` and the German `3.`, it may also be a word that ends a sentence.
            is_word = word in self._vocabulary and not word[0].isupper() and "." not in word
            is_ordinal = word.isdigit() and len(word) < 3 and bool(following)
            if not is_word or is_ordinal or (following and not following[0].isupper()):
                return True
        return self._otherwise(word, following, before)

    def begins_after(self, word: str, following: str) -> bool:
        """Whether a new sentence begins with the token that follows the abbreviation `word.`"""
        if not self.has_stop(word):
            return begins_after_abbreviation(word, following)
        is_small = following.istitle() and len(following) <= _LONGEST_FUNCTION_WORD
        is_common = is_small and following.lower() in self._vocabulary
        return is_common and not word.istitle() and not word.isdigit()

    def has_stop(self, word: str) -> bool:
        """Whether the vocabulary has `word.`"""
        if not word[-1].isalnum():
            return False
        if word + "." in self._vocabulary:
            return True
        # Its capital may be the sentence's.
        return (
            word[1:].islower()
            and word.lower() + "." in self._vocabulary
            and not (word in self._vocabulary or word.lower() in self._vocabulary)
        )

    def _is_whole(self, parts: list[str]) -> bool:
        token = "".join(parts)
        if parts[-1] == "." or not token[0].isalnum():
            return False
        return ("." in token and token in self._vocabulary) or self.has_stop(token)
