"""A grammar over the substates of a model's symbols, as a model's file holds it."""

import msgspec

NONE = -1  # the left child of a unary rule
MOST_SUBSTATES = 64
PADDING = 16  # weights after a grammar's last row, so that a vector may be loaded from any row


class Substates(msgspec.Struct):
    """One grammar: the model's rules over the substates of its symbols."""

    sizes: memoryview  # uint8: each symbol's substates
    masks: memoryview  # uint64: for each rule and left substate, the right ones that go with it
    weights: memoryview  # bfloat16: for each such pair, one for each of the parent's substates
    # For each tag and entry, P(substate | tag, entry) / P(substate | tag).
    lexicon: memoryview  # the byte 16e + f stands for 2 ** (e - 6) * (1 + f / 16)
