"""Running text from a treebank's tagged words, by the usual rules of spacing."""

from pcfg_tool.trees.sentences import as_written

_NO_SPACE_BEFORE = {",", ".", ";", ":", "?", "!", "%", ")", "]", "}", "/", "—", "–"}
_NO_SPACE_AFTER = {"(", "[", "{", "/", "—", "–", "#"}
_CLITICS = {"n't", "'s", "'m", "'d", "'ll", "'re", "'ve"}
_FUSED = {("gon", "na"), ("wan", "na"), ("got", "ta")}
_STRAIGHT = {"``": '"', "''": '"', "`": "'"}


def detokenised(tagged):
    """One sentence, as people type it."""
    text, last, is_open = "", "", True
    for word, tag in tagged:
        word = as_written(word)
        if word == "." and last.endswith(".") and last[0].isalpha():
            continue
        is_clitic = word.lower().replace("’", "'") in _CLITICS or (last.lower(), word) in _FUSED
        is_attached = is_clitic or word in _NO_SPACE_BEFORE or tag in ("''", "POS", "HYPH")
        text += " " * (not (is_open or is_attached)) + _STRAIGHT.get(word, word)
        is_currency = tag == "$" and not word.isalpha()
        last, is_open = word, word in _NO_SPACE_AFTER or is_currency or tag in ("``", "HYPH")
    return text
