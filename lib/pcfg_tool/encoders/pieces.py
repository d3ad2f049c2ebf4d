"""Put a sentence's tokens back into running text, as encoders learnt it, and cut that in pieces."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from pcfg_tool.text.marks import opening_marks

MOST_LETTERS = 60  # of a word; its two ends tell enough
_PLAIN = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_PLAIN |= {"``": '"', "''": '"', "“": '"', "”": '"', "`": "'", "‘": "'"}
_CLINGS_TO_LAST = re.compile(r"[.,;:!?%)\]}\"'»…]+|n't|'(s|m|d|re|ve|ll)", re.IGNORECASE)
_CLINGS_TO_NEXT = frozenset("$£€#¿¡")


class Window(NamedTuple):
    """What the encoder reads at once, and the rows of its answer that are kept."""

    pieces: list[int]
    kept: slice


class Cut(NamedTuple):
    """A sentence's windows, and each word's pieces among all the rows that they keep."""

    windows: list[Window]
    words: list[slice]


def running_text(words: Sequence[str]) -> tuple[str, list[tuple[int, int]]]:
    """The text, and where each word is in it.

    >>> running_text(["``", "Do", "n't", "!", "''"])[0]
    ' "Don\\'t!"'
    """
    text, places, clings = "", [], False
    for token, opens in zip(words, opening_marks(words)):
        word = _PLAIN.get(token, token).replace("’", "'").encode(errors="replace").decode()
        if len(word) > MOST_LETTERS:
            word = word[: MOST_LETTERS // 2] + word[-MOST_LETTERS // 2 :]
        if not (clings or (text and not opens and _CLINGS_TO_LAST.fullmatch(word))):
            text += " "
        places.append((len(text), len(text) + len(word)))
        text += word
        clings = opens or word in _CLINGS_TO_NEXT
    return text, places


class Cutter:
    """An encoder's own tokenizer."""

    def __init__(self, tokenizer: str, window: int) -> None:
        """`tokenizer` is the text of a tokenizer.json."""
        from tokenizers import Tokenizer

        self._tokenizer, self._window = Tokenizer.from_str(tokenizer), window
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        self._tokenizer.encode_special_tokens = True  # a word such as [SEP] is only a word

    def cut(self, words: Sequence[str]) -> Cut:
        """Windows overlap by half, so that every piece has neighbours. A word may have no piece."""
        text, places = running_text(words)
        encoded = self._tokenizer.encode(text)
        own = [at for at, sequence in enumerate(encoded.sequence_ids) if sequence is not None]
        if not own:
            return Cut([], [slice(0, 0)] * len(words))
        ids, inner = encoded.ids, slice(own[0], own[-1] + 1)
        before, pieces, after = ids[: inner.start], ids[inner], ids[inner.stop :]
        room = max(self._window - len(before) - len(after), 1)
        windows, done = [], 0
        while done < len(pieces):
            start = max(min(done - room // 4, len(pieces) - room), 0)
            end = len(pieces) if start + room >= len(pieces) else start + room - room // 4
            kept = slice(len(before) + done - start, len(before) + end - start)
            windows.append(Window(before + pieces[start : start + room] + after, kept))
            done = end
        starts, ends = zip(*encoded.offsets[inner])
        return Cut(
            windows, [slice(bisect_right(ends, a), bisect_left(starts, b)) for a, b in places]
        )
