# A tree as one array of Nodes, in the order of its text. Words are Nodes too.
#
#                 (S  (N  dogs) (VP (V  bark)))  sentinel
#     number       0   1  2      3   4  5        6 = count
#     children     2   1  WORD   1   1  WORD
#     parent      -1   0  1      0   3  4
#     end          6   3  3      6   6  6
#     depth        0   1  2      1   2  3        0
#     position     0   0  0      1   1  1        2 = words
#
# So node i's first child is i + 1, its next sister is its `end`, and it spans the words from its
# `position` to that of its `end`. A Node's text is UTF-8 inside the line that was read, with no
# zero after it. PADDING more bytes may be read after any text, so short ones move as a block.
#
# A stage makes a new FlatTree: `begin`, then `open_node`, `add_word` and `close_node` in the order
# of the text, then `finish`. New labels go into `space`.

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy, memmove

from pcfg_tool.trees.tree_kernel cimport Tree

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>
    /* How many of eight bytes come before the first that is at most ')'. */
    static inline int before_low_byte(const char *text) {
        uint64_t bytes;
        memcpy(&bytes, text, 8);
        bytes = (bytes - 0x2a2a2a2a2a2a2a2aULL) & ~bytes & 0x8080808080808080ULL;
        return bytes ? __builtin_ctzll(bytes) >> 3 : 8;
    }
    """
    int before_low_byte(const char *text) noexcept

cdef enum:
    WORD = -1
    PADDING = 16

cdef struct Node:
    const char *text  # a label or a word
    int size, children, parent, end, depth, position


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class FlatTree:
    cdef Node *nodes
    cdef int count, words
    cdef const char *spelled  # the tree's text, if it was read just as it is printed; else NULL
    cdef Py_ssize_t size  # of that text; else a bound on it
    cdef object keeps  # the owners of all the texts
    cdef int room, current, depth  # while it is made
    cdef char *spare
    cdef Py_ssize_t spare_size

    cpdef Tree tree(self)


cdef FlatTree begin(object keeps, int room)
cdef int grow(FlatTree flat) except -1
cdef char *space(FlatTree flat, Py_ssize_t size) except NULL
cdef char *spell(FlatTree flat, char *out) noexcept  # needs `size` + PADDING bytes; gives the end
cdef str text_of(const char *text, Py_ssize_t size)
cpdef FlatTree flattened(Tree tree)


cdef inline Node *add(FlatTree flat, const char *text, int size, int children) except NULL:
    if flat.count + 1 >= flat.room:
        grow(flat)
    cdef Node *node = flat.nodes + flat.count
    flat.count += 1
    flat.size += size + 3
    node[0] = Node(text, size, children, flat.current, flat.count, flat.depth, flat.words)
    flat.nodes[flat.current].children += 1  # a spare Node lies before the root
    return node


cdef inline int open_node(FlatTree flat, const char *text, int size) except -1:
    add(flat, text, size, 0)
    flat.current, flat.depth = flat.count - 1, flat.depth + 1
    return 0


cdef inline int add_word(FlatTree flat, const char *text, int size) except -1:
    add(flat, text, size, WORD)
    flat.words += 1
    return 0


cdef inline void close_node(FlatTree flat) noexcept:
    cdef Node *node = flat.nodes + flat.current
    node.end, flat.current, flat.depth = flat.count, node.parent, flat.depth - 1


cdef inline int open_like(FlatTree flat, const Node *old, const char *text, int size) except -1:
    """Open a node that is to end where one of another tree does; `close_before` sees to that."""
    open_node(flat, text, size)
    flat.nodes[flat.current].end = old.end
    return 0


cdef inline void close_before(FlatTree flat, int number) noexcept:
    """Close the nodes from `open_like` that do not reach this node of the other tree."""
    while flat.depth and flat.nodes[flat.current].end <= number:
        close_node(flat)


cdef inline FlatTree finish(FlatTree flat):
    flat.nodes[flat.count] = Node(NULL, 0, 0, -1, flat.count, 0, flat.words)
    return flat


cdef inline bint is_word(const Node *node) noexcept:
    return node.children == WORD


cdef inline bint is_tag(const Node *node) noexcept:
    """Whether the only child is a word."""
    return node.children == 1 and node[1].children == WORD


cdef inline bint is_text(const Node *node, const char *text, int size) noexcept:
    return node.size == size and memcmp(node.text, text, size) == 0


cdef inline bint is_empty_tag(const Node *node) noexcept:
    return is_text(node, b"-NONE-", 6)


cdef inline const char *end_of_atom(const char *at) noexcept:
    """The next space, bracket or zero. The text must end in PADDING zeros."""
    cdef unsigned char byte
    while True:
        at += before_low_byte(at)
        byte = at[0]
        if byte <= c')':
            if (<uint64_t>0x301F0003E01 >> byte) & 1:  # zero, the spaces and the brackets
                return at
            at += 1


cdef inline char *put(char *out, const char *text, Py_ssize_t size) noexcept:
    """Copy a text, and give the end of the copy. Both must have PADDING after them."""
    if size <= PADDING:
        memmove(out, text, PADDING)
    else:
        memcpy(out, text, size)
    return out + size
