"""The inner loop of counting rules."""

from pcfg_tool.trees.tree_kernel cimport Tree, is_preterminal


def add_rules(Tree tree not None, dict rules not None, dict lexicon not None):
    """Count a tree's rules. Stop at a node that has a word with a sibling, and give that node."""
    cdef Tree parent
    cdef list labels
    for item in tree.preorder():
        if type(item) is not Tree:
            continue
        parent = <Tree>item
        if is_preterminal(parent):
            key = (parent.label, parent.children[0])
            lexicon[key] = lexicon.get(key, 0) + 1
            continue
        labels = []
        for child in parent.children:
            if type(child) is not Tree:
                return parent
            labels.append((<Tree>child).label)
        key = (parent.label, tuple(labels))
        rules[key] = rules.get(key, 0) + 1
    return None
