"""The inner loops of reading brackets: one pass over UTF-8 that ends in zeros, into a FlatTree.

    node = "(" label (node | word)* ")"
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport memchr, memcmp, memcpy

from pcfg_tool.trees.flat_kernel cimport (
    PADDING, WORD, FlatTree, Node, add_word, begin, close_node, end_of_atom, finish, is_empty_tag,
    is_text, is_word, open_node, space, text_of,
)
from pcfg_tool.trees.tree_kernel cimport DEEPEST, is_space

from pcfg_tool.errors import quoted

cdef enum:
    USUAL_NODES = 254
    LARGEST_TREE = 16 << 20

cdef enum Fault:
    SOUND, TOO_DEEP, UNCLOSED, CHILDLESS, UNLABELLED, LINE_BREAK

cdef struct Cursor:
    const char *at
    bint takes_margin  # whether any line inside the tree may start at the margin
    const char *root  # if not NULL, its label: a line may then open another one at the margin
    int breaks
    bint is_tidy  # whether the spaces so far are those that would be printed

cdef bytes ZEROS = bytes(PADDING)
CAUSES = {
    TOO_DEEP: "a tree may be at most 10,000 levels deep",
    UNCLOSED: "a closing bracket is missing",
    CHILDLESS: "{} has no word or phrase in it; a bracket that is a word is spelled -LRB- or -RRB-",
    UNLABELLED: "a bracket inside the tree has no label; only the root may lack one",
}


cdef bint is_other_label(const char *label, const char *root) noexcept:
    cdef Py_ssize_t size = end_of_atom(label) - label
    return size > 0 and (size != end_of_atom(root) - root or memcmp(label, root, size) != 0)


cdef const char *after_spaces(const char *at, Cursor *cursor) noexcept:
    """The end of spaces that are not as they would be printed; NULL at a break that is refused."""
    cursor.is_tidy = False
    while is_space(at[0]):
        if at[0] == c'\n':
            if not cursor.takes_margin and at[1] not in b" \t)":
                if not (cursor.root and at[1] == c'(' and is_other_label(at + 2, cursor.root)):
                    return NULL
            cursor.breaks += 1
        at += 1
    return at


cdef int read_nodes(FlatTree flat, Cursor *cursor, bint childless) except -1:
    """Read the tree whose bracket opens at the cursor. Give its Fault, with the cursor there."""
    cdef const char *at = cursor.at
    cdef const char *start
    cdef Node *node
    while True:
        if at[0] == c'(':
            at += 1
            if flat.depth == DEEPEST:
                cursor.at = at
                return TOO_DEEP
            if is_space(at[0]):
                at = after_spaces(at, cursor)
                if not at:
                    return LINE_BREAK
            start, at = at, end_of_atom(at)
            open_node(flat, start, at - start)
        elif at[0] == 0:
            cursor.at = at
            return UNCLOSED
        elif at[0] != c')':
            start, at = at, end_of_atom(at)
            # Text from web pages is indented with no-break spaces.
            if may_be_space(start[0]) and text_of(start, at - start).isspace() and (
                at[0] != c')' or flat.nodes[flat.current].children
            ):
                cursor.is_tidy = False
            else:
                add_word(flat, start, at - start)
        while at[0] == c')':
            node = flat.nodes + flat.current
            if not (node.children and node.size):
                cursor.at = at
                if not (node.children or (childless and node.size)):
                    return CHILDLESS
                if not node.size and node.depth:
                    return UNLABELLED
                if node.depth:
                    node.children, flat.words, cursor.is_tidy = WORD, flat.words + 1, False
            close_node(flat)
            at += 1
            if not flat.depth:
                cursor.at = at
                return SOUND
        if at[0] == c' ' and <unsigned char>at[1] > c' ' and at[1] != c')':
            at += 1
        else:
            at = after_spaces(at, cursor)
            if not at:
                return LINE_BREAK


cdef inline bint may_be_space(unsigned char first) noexcept:
    return first == 0xC2 or 0xE1 <= first <= 0xE3


cdef int complete(FlatTree flat, const char *start, Cursor *cursor, bytes unlabelled) except -1:
    """Give the root a label if it has none, or else note if the text can be printed as it is."""
    cdef char *label
    finish(flat)
    if not flat.nodes.size:
        label = space(flat, len(unlabelled))
        memcpy(label, <const char *>unlabelled, len(unlabelled))
        flat.nodes.text, flat.nodes.size = label, len(unlabelled)
        flat.size += len(unlabelled)
    elif cursor.is_tidy:
        flat.spelled, flat.size = start, cursor.at - start
    return 0


def parse_tree(str text not None, str unlabelled not None = "ROOT", bint childless = False):
    """The one tree that is all of `text`, or ValueError(cause, the line's offset in `text`).

    A root with no label gets `unlabelled`. With `childless`, `(A (B))` is `(A B)`.
    """
    cdef bytes padded = text.encode("utf-8", "surrogatepass") + ZEROS
    cdef Cursor cursor = Cursor(NULL, True, NULL, 0, False)
    cdef const char *start = after_spaces(padded, &cursor)
    cdef FlatTree flat = begin(padded, USUAL_NODES)
    cdef Node *node
    if start[0] != c'(':
        raise ValueError("expected an opening bracket", cursor.breaks)
    cursor.at = start
    if fault := read_nodes(flat, &cursor, childless):
        node = flat.nodes + flat.current
        shown = quoted(f"({text_of(node.text, node.size)})")
        raise ValueError(CAUSES[fault].format(shown), cursor.breaks)
    if after_spaces(cursor.at, &cursor)[0]:
        raise ValueError("there is text after the tree", cursor.breaks)
    complete(flat, start, &cursor, unlabelled.encode())
    return flat.tree()


@cython.final
cdef class Lines:
    """A block of lines, and an iterator over the plain trees that come next in it.

    A plain tree is sound, has its lines to itself, and means just what it says. Iteration stops
    before anything else; `take` then gives that line, and more plain trees may follow.
    If it `is_wary`, a tree over several lines is plain only once the next has begun at the margin:
    a bracket too many would have closed it too soon.
    """

    cdef bytes block, unlabelled
    cdef const char *at
    cdef const char *end
    cdef bint is_wary, keeps_blanks
    cdef FlatTree coming
    cdef Py_ssize_t coming_line
    cdef readonly Py_ssize_t number  # of the next line
    cdef readonly Py_ssize_t line  # on which the latest tree began
    cdef readonly Py_ssize_t count  # of the trees so far
    cdef readonly bint had_one_liner

    def __init__(
        self, bytes block not None, Py_ssize_t number, str unlabelled not None, *,
        bint is_wary, bint keeps_blanks,
    ):
        self.block, self.unlabelled, self.number = block + ZEROS, unlabelled.encode(), number
        self.at = PyBytes_AS_STRING(self.block)
        self.end = self.at + len(block)
        self.is_wary, self.keeps_blanks = is_wary, keeps_blanks

    @property
    def is_at_bracket(self):
        """Whether the next line opens a bracket at the margin."""
        return self.at[0] == c'('

    def take(self):
        """The next line without its end, or None."""
        if self.at == self.end:
            return None
        cdef const char *start = self.at
        cdef const char *stop = <const char *>memchr(start, c'\n', self.end - start)
        self.at, self.number = stop + 1 if stop else self.end, self.number + 1
        return PyUnicode_DecodeUTF8(start, (stop if stop else self.end) - start, NULL)

    def __iter__(self):
        return self

    def __next__(self):
        if not self.has_tree():
            raise StopIteration
        flat, self.coming, self.line = self.coming, None, self.coming_line
        self.count += 1
        return flat

    cpdef bint has_tree(self) except -1:
        """Whether a plain tree comes next."""
        if self.coming is not None:
            return True
        cdef const char *start = end_of_blank(self.at)
        while start[0] == c'\n' and not self.keeps_blanks:
            self.at, self.number = start + 1, self.number + 1
            start = end_of_blank(self.at)
        if start[0] != c'(':
            return False
        cdef Cursor cursor = Cursor(start, False, NULL, 0, True)
        if not self.is_wary:
            cursor.root = end_of_blank(start + 1)
        cdef FlatTree flat = begin(self.block, USUAL_NODES)
        if read_nodes(flat, &cursor, False) != SOUND:
            return False
        cdef const char *stop = end_of_blank(cursor.at)
        if (stop[0] != c'\n' and stop != self.end) or not is_plain(flat, start, &cursor):
            return False
        if self.is_wary and cursor.breaks and not margin_opens_next(stop, self.keeps_blanks):
            return False
        complete(flat, start, &cursor, self.unlabelled)
        self.coming, self.coming_line = flat, self.number
        self.at, self.number = stop + (stop != self.end), self.number + cursor.breaks + 1
        self.had_one_liner |= not cursor.breaks
        return True


cdef inline const char *end_of_blank(const char *at) noexcept:
    while at[0] == c' ' or at[0] == c'\t':
        at += 1
    return at


cdef bint margin_opens_next(const char *at, bint at_once) noexcept:
    while at[0] == c'\n':
        if at[1] == c'(' or at_once:
            return at[1] == c'('
        at = end_of_blank(at + 1)
    return False


cdef bint is_plain(FlatTree flat, const char *start, Cursor *cursor) noexcept:
    """False for all that the readers in Python might take otherwise, and for little else."""
    cdef Py_ssize_t size = cursor.at - start
    cdef Node *root = flat.nodes
    if size > LARGEST_TREE or is_text(root, b"NOPARSE", 7):
        return False
    if cursor.breaks and has_escaped_bracket(start, cursor.at):
        return False
    if memchr(start, c'[', size) and has_features(flat):
        return False
    if not root.size or (root.text[0] in b"IC" and root.text[1] == c'P'):
        return not may_be_historical(flat)
    return True


cdef bint has_escaped_bracket(const char *at, const char *end) noexcept:
    while True:
        at = <const char *>memchr(at, c'\\', end - at)
        if not at or at[1] in b"()":
            return at != NULL
        at += 1


cdef bint has_features(FlatTree flat) noexcept:
    """Whether a label has square brackets that may reach beyond a space; see dialects.py."""
    cdef Node item
    cdef int depth, at
    for item in flat.nodes[:flat.count]:
        if not is_word(&item) and memchr(item.text, c'[', item.size):
            depth = 0
            for at in range(item.size):
                depth += (item.text[at] == c'[') - (item.text[at] == c']')
            if depth or memchr(item.text, c'=', item.size):
                return True
    return False


cdef bint may_be_historical(FlatTree flat) noexcept:
    """Whether there is an ID or CODE, or a star with no -NONE-; see formats/psd.py."""
    cdef Node item
    for item in flat.nodes[:flat.count]:
        if item.text[0] == c'*' and is_word(&item) and not is_empty_tag(flat.nodes + item.parent):
            return True
        if item.depth == 1 and (is_text(&item, b"ID", 2) or is_text(&item, b"CODE", 4)):
            return True
    return False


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
