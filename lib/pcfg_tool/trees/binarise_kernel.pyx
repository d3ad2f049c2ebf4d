"""The inner loops of binarising."""

from cpython.exc cimport PyErr_CheckSignals

from pcfg_tool.trees.tree_kernel cimport Tree, is_preterminal, node


def binarise_tree(Tree tree not None, Py_ssize_t horizontal, Py_ssize_t vertical):
    """One tree, binarised."""
    return binarised(tree, (), horizontal, vertical)


cdef object binarised(item, tuple ancestors, Py_ssize_t horizontal, Py_ssize_t vertical):
    if type(item) is not Tree or is_preterminal(<Tree>item):
        return item
    cdef Tree tree = <Tree>item
    cdef Py_ssize_t first, last = len(tree.children) - 1
    cdef str history = f"^<{','.join(ancestors)}>" if ancestors else ""
    if vertical > 1:
        ancestors = (tree.label,) + ancestors[:vertical - 2]
    cdef list children = [binarised(child, ancestors, horizontal, vertical) for child in tree.children]
    if last < 2:
        return node(tree.label + history, tuple(children))
    cdef list labels = [(<Tree>c).label if type(c) is Tree else c for c in tree.children]
    rest = children[last]
    for first in range(last - 1, 0, -1):
        PyErr_CheckSignals()
        remembered = ",".join(labels[first:first + min(horizontal, last)])
        rest = node(f"{tree.label}|<{remembered}>{history}", (children[first], rest))
    return node(tree.label + history, (children[0], rest))


cdef inline bint is_new_node(str label):
    return label.endswith(">") and label.find("|<", 1) > 0


cpdef str original_label(str label):
    """A phrase's label without its history; None for a node that binarising added."""
    if not label.endswith(">"):
        return label
    if is_new_node(label):
        return None
    cdef Py_ssize_t mark = label.find("^<", 1)
    return label[:mark] if mark > 0 else label


def debinarise_tree(Tree tree not None):
    """One tree, debinarised."""
    return debinarised(tree)


cdef Tree debinarised(Tree tree):
    if is_preterminal(tree):
        return tree
    cdef list children = []
    gather(tree, children)
    return node(original_label(tree.label) or tree.label, tuple(children))


cdef int gather(Tree tree, list children) except -1:
    for child in tree.children:
        if type(child) is not Tree:
            children.append(child)
        elif not is_preterminal(<Tree>child) and is_new_node((<Tree>child).label):
            gather(<Tree>child, children)
        else:
            children.append(debinarised(<Tree>child))
    return 0
