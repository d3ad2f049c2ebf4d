"""The inner loops of binarising. They recurse once a level, and count the levels.

    (A B C D)    becomes    (A B (A|<C,D> C D)),    built from the last child backwards
"""

from cpython.exc cimport PyErr_CheckSignals

from pcfg_tool.trees.tree_kernel cimport DEEPEST, Tree, is_preterminal, node

from pcfg_tool.errors import InputError, quoted

cdef enum:
    UNSPLIT = -1  # in place of the children that a new node remembers

TOO_DEEP = "a tree may be at most 10,000 levels deep"


def binarise_tree(Tree tree not None, Py_ssize_t horizontal, Py_ssize_t vertical, bint split):
    """One tree, binarised; without `split`, it only gets the ancestors in its labels."""
    return binarised(tree, (), max(horizontal, 0) if split else UNSPLIT, vertical, 1)


cdef object binarised(item, tuple ancestors, Py_ssize_t horizontal, Py_ssize_t vertical, int depth):
    if type(item) is not Tree or is_preterminal(<Tree>item):
        return item
    cdef Tree tree = <Tree>item
    cdef Py_ssize_t first, last = len(tree.children) - 1
    if depth > DEEPEST:
        raise InputError(TOO_DEEP)
    if last > DEEPEST and horizontal != UNSPLIT:
        raise InputError(f"{TOO_DEEP}, and {quoted(tree.label)} would take {last:,} when binarised")
    cdef str history = f"^<{','.join(ancestors)}>" if ancestors else ""
    if vertical > 1:
        ancestors = (tree.label,) + ancestors[:vertical - 2]
    cdef list children = [
        binarised(child, ancestors, horizontal, vertical, depth + 1) for child in tree.children
    ]
    if last < 2 or horizontal == UNSPLIT:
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
    return debinarised(tree, 1)


cdef Tree debinarised(Tree tree, int depth):
    if is_preterminal(tree):
        return tree
    cdef list children = []
    gather(tree, children, depth)
    return node(original_label(tree.label) or tree.label, tuple(children))


cdef int gather(Tree tree, list children, int depth) except -1:
    """Add a node's original children. A chain of new nodes to the right costs no level."""
    cdef tuple own = tree.children
    cdef Py_ssize_t at = 0
    if depth > DEEPEST:
        raise InputError(TOO_DEEP)
    while at < len(own):
        child = own[at]
        at += 1
        if type(child) is not Tree:
            children.append(child)
        elif is_preterminal(<Tree>child) or not is_new_node((<Tree>child).label):
            children.append(debinarised(<Tree>child, depth + 1))
        elif at < len(own):
            gather(<Tree>child, children, depth + 1)
        else:
            own, at = (<Tree>child).children, 0
    return 0
