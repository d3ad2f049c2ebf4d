"""Join the words that a treebank parts at hyphens, as newspapers' treebanks and most users do."""

from english.repairs import kind
from pcfg_tool.trees import Tree

_HYPHEN = Tree("HYPH", ["-"])


def joined(tree: Tree) -> Tree:
    """(ADJP (RB well) (HYPH -) (VBN known)) becomes (JJ well-known), inside a noun phrase."""
    if tree.is_preterminal:
        return tree
    children: list[Tree] = []
    for child in tree.children:
        new = joined(child)
        is_one_word_now = len(new) == 1 < len(child) and new[0].is_preterminal
        if is_one_word_now and kind(tree) == "NP" and kind(child) in ("ADJP", "QP", "UCP"):
            new = new[0]
        children.append(new)
    done: list[Tree] = []
    for at, child in enumerate(children):
        if done[-1:] == [_HYPHEN] and len(done) > 1 and _is_word(done[-2]) and _is_word(child):
            is_last = at == len(children) - 1
            tag = _tag(done[-2].label, child.label, kind(tree), is_last)
            done[-2:] = [Tree(tag, [f"{done[-2][0]}-{child[0]}"])]
        else:
            done.append(child)
    return Tree(tree.label, done)


def _is_word(node: Tree) -> bool:
    return node.is_preterminal and node[0][0].isalnum()


def _tag(first: str, last: str, phrase: str, is_last: bool) -> str:
    if phrase == "ADJP":
        return "JJ"
    if phrase == "ADVP":
        return "RB"
    if phrase == "VP" or first == last == "CD":
        return last
    if first.startswith("NNP") and last in ("NNP", "NNPS", "CD"):
        return "NNP"
    if is_last or (first == "NN" and last in ("NN", "CD")):
        return last if last.startswith("NN") else "NN"
    return "JJ"
