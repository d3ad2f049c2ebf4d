"""Edit the tree in a line of `parse --json`, and keep its file, its text and its words' offsets."""

from collections.abc import Mapping, Sequence
from typing import Any

from pcfg_tool.query.editing.nodes import TrackedWord
from pcfg_tool.query.editing.rules import Rule, edited
from pcfg_tool.query.nodes_kernel import Index, index_of
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import EMPTY_TAG, as_written


def edited_fields(
    fields: Mapping[str, Any], index: Index, rules: Sequence[Rule]
) -> Mapping[str, Any] | None:
    """The line's fields after the edits. A changed tree loses the parser's phrases and weight."""
    if index.label(0) == "NOPARSE" or not any(rule.pattern.nodes(index) for rule in rules):
        return fields
    old: Any = fields.get("tokens")
    tagged = index.tree.tagged()
    spoken = [at for at, (_, tag) in enumerate(tagged) if tag != EMPTY_TAG]
    is_sound = isinstance(old, list) and len(old) == len(spoken)
    tokens = dict(zip(spoken, old)) if is_sound and all(type(t) is dict for t in old) else {}
    words = (TrackedWord.at(word, at) for at, (word, _) in enumerate(tagged))
    if (result := edited(index_of(index.tree.with_words(words)), rules)) is None:
        return None
    new = _tokens(result.tree, tokens, fields.get("start")) if tokens else []
    changed = {"tree": str(result.tree), "tokens": new, "phrases": [], "log_weight": None}
    return {**fields, **changed, **({"weight": None} if "weight" in fields else {})}


def _tokens(tree: Tree, old: Mapping[int, dict[str, Any]], end: object) -> list[dict[str, Any]]:
    """A new word is given no width, at the end of the word before it."""
    from pcfg_tool.dependency.lemmas import lemma

    tokens = []
    for word, tag in tree.tagged():
        if tag == EMPTY_TAG:
            continue
        token = old.get(word.position) if isinstance(word, TrackedWord) else None
        token = token or {"text": as_written(str(word)), "start": end, "end": end}
        if (token.get("word"), token.get("tag")) != (word, tag):
            token = token | {
                "word": str(word),
                "tag": tag,
                "lemma": lemma(as_written(str(word)), tag),
            }
        tokens.append(token)
        end = token.get("end")
    return tokens
