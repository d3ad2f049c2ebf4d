"""The inner loops of reading brackets: recursive descent over a text's UTF-8, which ends in a zero.

    node = "(" label (node | word)* ")"

The children of all open nodes wait on one stack, until their parent closes and takes them.
"""

from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8

from pcfg_tool.trees.tree_kernel cimport DEEPEST, Tree, is_space, node, utf8

from pcfg_tool.errors import quoted

cdef enum:
    REMEMBERED_ATOMS = 1 << 12

# Labels and most words recur, and a remembered str brings its hash along. A larger table would
# miss the cache, which costs more than a new str.
cdef list remembered = [""] * REMEMBERED_ATOMS


cdef inline bint ends_atom(unsigned char byte) noexcept:
    return byte <= c')' and (byte >= c'(' or byte == 0 or is_space(byte))


cdef inline void skip_spaces(const char **at) noexcept:
    while is_space(at[0][0]):
        at[0] += 1


cdef inline bint differ(const char *one, const char *other, Py_ssize_t size) noexcept:
    """Atoms are too short to repay a call of memcmp."""
    cdef char difference = 0
    while size:
        size -= 1
        difference |= one[size] ^ other[size]
    return difference != 0


cdef str read_atom(const char **at):
    cdef const char *start = at[0]
    cdef const char *end = start
    cdef unsigned int code = 0
    cdef Py_ssize_t size
    while not ends_atom(end[0]):
        code = (code ^ <unsigned char>end[0]) * 16777619u
        end += 1
    at[0] = end
    code = (code ^ code >> 15) % REMEMBERED_ATOMS
    cdef str atom = <str>remembered[code]
    cdef const char *known = utf8(atom, &size)
    if size != end - start or differ(known, start, size):
        atom = PyUnicode_DecodeUTF8(start, end - start, NULL)
        if end - start < 64:
            remembered[code] = atom
    return atom


cdef Tree read_node(const char **at, list children, Py_ssize_t first, int depth, bint childless):
    """The node that opens at `at`. `children` is a stack that all levels share, from `first` on."""
    cdef Py_ssize_t count = first, index
    if depth > DEEPEST:
        raise ValueError("a tree may be at most 10,000 levels deep")
    at[0] += 1
    skip_spaces(at)
    cdef str label = read_atom(at)
    skip_spaces(at)
    while at[0][0] != c')':
        if at[0][0] == 0:
            raise ValueError("a closing bracket is missing")
        if at[0][0] == c'(':
            child = read_node(at, children, count, depth + 1, childless)
            if childless and not (<Tree>child).children:
                child = (<Tree>child).label
        elif <unsigned char>at[0][0] < 128:
            child = read_atom(at)
        else:
            child = read_atom(at)
            # Text from web pages is indented with no-break spaces.
            if child.isspace() and not (count == first and at[0][0] == c')'):
                skip_spaces(at)
                continue
        if at[0][0] == c')' and count == first and label:
            at[0] += 1
            return node(label, (child,))
        while len(children) <= count:
            children.append(None)
        children[count] = child
        count += 1
        skip_spaces(at)
    if count == first and not (childless and label):
        raise ValueError(
            f"{quoted(f'({label})')} has no word or phrase in it; "
            "a bracket that is a word is spelled -LRB- or -RRB-"
        )
    if not label and depth > 1:
        raise ValueError("a bracket inside the tree has no label; only the root may lack one")
    at[0] += 1
    cdef tuple own = PyTuple_New(count - first)
    for index in range(count - first):
        child = children[first + index]
        Py_INCREF(child)
        PyTuple_SET_ITEM(own, index, child)
    return node(label, own)


def parse_tree(str text not None, str unlabelled not None = "ROOT", bint childless = False):
    """The one tree that is all of `text`, or ValueError(cause, the line's offset in `text`).

    A root with no label gets `unlabelled`. With `childless`, `(A (B))` is `(A B)`.
    """
    cdef const char *start = PyUnicode_AsUTF8AndSize(text, NULL)
    cdef const char *at = start
    cdef Tree tree
    try:
        skip_spaces(&at)
        if at[0] != c'(':
            raise ValueError("expected an opening bracket")
        tree = read_node(&at, [None] * 32, 0, 1, childless)
        skip_spaces(&at)
        if at[0] != 0:
            raise ValueError("there is text after the tree")
    except ValueError as error:
        raise ValueError(str(error), start[:at - start].count(b"\n")) from None
    return tree if tree.label else node(unlabelled, tree.children)


def scan(str text not None, Py_ssize_t position, Py_ssize_t depth):
    """Follow brackets until none is open or the text ends; give that position and depth."""
    cdef Py_UCS4 character
    while position < len(text):
        character = text[position]
        position += 1
        depth += (character == "(") - (character == ")")
        if depth <= 0:
            break
    return position, depth
