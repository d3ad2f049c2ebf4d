"""The inner loops of binarising, from one flat tree to another.

    (A B C D)    becomes    (A B (A|<C,D> C D))
"""

from cpython.exc cimport PyErr_CheckSignals

from pcfg_tool.trees.flat_kernel cimport (
    FlatTree, Node, add_word, begin, close_before, close_node, finish, flattened, is_tag, is_word,
    open_like, open_node, put, space, text_of,
)
from pcfg_tool.trees.tree_kernel cimport DEEPEST, Tree, utf8

from pcfg_tool.errors import InputError, quoted

cdef enum:
    UNSPLIT = -1  # in place of the children that a new node remembers
    NEW_NODE = -1  # in place of the size of an original label

TOO_DEEP = "a tree may be at most 10,000 levels deep"


def binarised(Py_ssize_t horizontal, Py_ssize_t vertical, bint split, FlatTree tree not None):
    """One tree, binarised; without `split`, it only gets the ancestors in its labels."""
    cdef FlatTree flat = begin(tree, 3 * (tree.count // 2))
    add_binarised(flat, tree.nodes, tree.nodes, max(horizontal, 0) if split else UNSPLIT, vertical)
    return finish(flat)


cdef inline int add_binarised(
    FlatTree flat, Node *nodes, Node *old, Py_ssize_t horizontal, Py_ssize_t vertical
) except -1:
    if is_word(old):
        return add_word(flat, old.text, old.size)
    if not is_tag(old):
        return add_phrase(flat, nodes, old, horizontal, vertical)
    open_node(flat, old.text, old.size)
    add_word(flat, old[1].text, old[1].size)
    close_node(flat)
    return 0


cdef int add_phrase(
    FlatTree flat, Node *nodes, Node *old, Py_ssize_t horizontal, Py_ssize_t vertical
) except -1:
    """Recurses once a level."""
    cdef int depth = flat.depth, own = flat.count, rest
    cdef Node *child = old + 1
    if old.depth >= DEEPEST:
        raise InputError(TOO_DEEP)
    if old.children - 1 > DEEPEST and horizontal != UNSPLIT:
        label = quoted(text_of(old.text, old.size))
        raise InputError(f"{TOO_DEEP}, and {label} would take {old.children - 1:,} when binarised")
    if vertical > 1 and old.depth:
        open_with_ancestors(flat, nodes, old, min(vertical - 1, old.depth))
    else:
        open_node(flat, old.text, old.size)
    for rest in range(old.children, 0, -1):
        if 1 < rest < old.children and horizontal != UNSPLIT:
            open_new_node(flat, nodes, old, own, child, min(horizontal, rest))
        add_binarised(flat, nodes, child, horizontal, vertical)
        child = nodes + child.end
    while flat.depth > depth:
        close_node(flat)
    return 0


cdef int open_with_ancestors(FlatTree flat, Node *nodes, Node *old, int count) except -1:
    """A^<parent,grandparent>"""
    cdef Py_ssize_t size = old.size + 2
    cdef Node *above = old
    for _ in range(count):
        above = nodes + above.parent
        size += above.size + 1
    cdef char *label = space(flat, size)
    cdef char *out = put(label, old.text, old.size)
    out[0], out[1] = c'^', c'<'
    out, above = out + 1, old
    for _ in range(count):
        above = nodes + above.parent
        out = put(out + 1, above.text, above.size)
        out[0] = c','
    out[0] = c'>'
    return open_node(flat, label, size)


cdef int open_new_node(
    FlatTree flat, Node *nodes, Node *old, int own, Node *first, int count
) except -1:
    """A|<first,second>, and then the ancestors that `own`, the phrase's new label, has."""
    cdef Node made = flat.nodes[own]
    cdef Py_ssize_t size = made.size + 2 + (count == 0)
    cdef Node *child = first
    for _ in range(count):
        size += child.size + 1
        child = nodes + child.end
    if count > 100:
        PyErr_CheckSignals()
    cdef char *label = space(flat, size)
    cdef char *out = put(label, old.text, old.size)
    out[0], out[1] = c'|', c'<'
    out, child = out + 1 + (count == 0), first
    for _ in range(count):
        out = put(out + 1, child.text, child.size)
        out[0], child = c',', nodes + child.end
    out[0] = c'>'
    put(out + 1, made.text + old.size, made.size - old.size)
    return open_node(flat, label, size)


cdef inline int original_size(const char *label, int size) noexcept:
    """How much of a phrase's label comes before its ancestors, or NEW_NODE."""
    cdef int at, original = size
    if not size or label[size - 1] != c'>':
        return size
    for at in range(1, size - 1):
        if label[at + 1] == c'<':
            if label[at] == c'|':
                return NEW_NODE
            if label[at] == c'^':
                original = min(original, at)
    return original


def original_label(str label not None):
    """A phrase's label without its history; None for a node that binarising added."""
    cdef Py_ssize_t size
    cdef const char *text = utf8(label, &size)
    cdef int original = original_size(text, size)
    return label if original == size else None if original == NEW_NODE else text_of(text, original)


def debinarise_tree(Tree tree not None):
    """One Tree, debinarised; the very same if it bears no marks."""
    cdef FlatTree flat = flattened(tree), plain = debinarised(flat)
    return tree if plain is flat else plain.tree()


def debinarised(FlatTree tree not None):
    """One tree, debinarised; the very same if it bears no marks."""
    cdef FlatTree flat = begin(tree, tree.count)
    cdef Node *old
    cdef int at, size
    cdef bint has_marks = False
    for at in range(tree.count):
        old = tree.nodes + at
        if is_word(old):
            add_word(flat, old.text, old.size)
        else:
            size = old.size if is_tag(old) else original_size(old.text, old.size)
            has_marks |= size != old.size
            if size != NEW_NODE or not at:
                open_like(flat, old, old.text, old.size if size == NEW_NODE else size)
        close_before(flat, at + 1)
    return finish(flat) if has_marks else tree
