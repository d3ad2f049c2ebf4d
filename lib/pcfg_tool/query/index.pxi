# Part of nodes_kernel.pyx: a tree as one array of nodes, made from a Tree or straight from a line.

cdef struct Node:
    PyObject* item  # if the index was made from a Tree
    const char* label  # in UTF-8
    const char* closing  # its last character, if the index was made from a line
    uint64_t key  # a label of up to seven bytes, as a number; else 0
    int length  # of the label
    int parent, previous, last_child
    int place, children  # its number among its sisters, from 1; how many children it has
    int start, stop  # its leaves' numbers
    int leaf  # not about this node: the leaf that has this number among the leaves


def index_of(Tree tree not None):
    """Number a tree's nodes."""
    cdef Walk walk = Walk(tree)
    cdef Index index = Index(tree, walk.count)
    cdef Py_ssize_t length
    cdef const char* label
    for item in walk.items[:walk.count]:
        if item:
            label = utf8((<Tree>item).label if is_node(item) else <object>item, &length)
            index.open(label, length).item = item
        if not is_node(item):  # a word, or a node's end
            index.close(NULL)
    return index


def index_of_flat(FlatTree flat not None):
    """Number the nodes of a tree that was read, without making a Tree. They point into its line."""
    cdef str line = str(flat)
    cdef Py_ssize_t length
    cdef const char* at = utf8(line, &length)
    cdef Index index = Index(line, flat.count)
    cdef int i, opens
    for i in range(flat.count):
        opens = flat.nodes[i].children != WORD
        index.open(at + opens, flat.nodes[i].size)
        at += opens + flat.nodes[i].size
        if not opens:
            index.close(at - 1)
        for _ in range(flat.nodes[i].depth + opens - flat.nodes[i + 1].depth):
            index.close(at)
            at += 1
        at += 1
    return index


@cython.final
@cython.no_gc
cdef class Index:
    """A tree's numbered nodes, as one of the functions above makes them."""

    cdef object source  # the tree or the line, which the nodes point into
    cdef readonly int size
    cdef Node* nodes
    cdef int current, leaf_count  # while it is made
    cdef bytes heads
    cdef readonly object head_rules  # what the heads were found by

    def __cinit__(self, source, Py_ssize_t most_nodes):
        self.source, self.current = source, NONE
        self.nodes = <Node*>allocate(most_nodes * sizeof(Node))

    def __dealloc__(self):
        PyMem_Free(self.nodes)

    cdef inline Node* open(self, const char* label, int length) noexcept:
        cdef Node* node = self.nodes + self.size
        cdef uint64_t key = length < 8
        cdef int i
        for i in range(length if key else 0):
            key = key << 8 | <unsigned char>label[i]
        node.item, node.label, node.length, node.key = NULL, label, length, key
        node.parent, node.previous, node.last_child = self.current, NONE, NONE
        node.place, node.children, node.start = 1, 0, self.leaf_count
        if self.current != NONE:
            self.nodes[self.current].children += 1
            node.place = self.nodes[self.current].children
            node.previous = self.nodes[self.current].last_child
            self.nodes[self.current].last_child = self.size
        self.current, self.size = self.size, self.size + 1
        return node

    cdef inline void close(self, const char* closing) noexcept:
        cdef Node* node = self.nodes + self.current
        if not node.children:
            self.nodes[self.leaf_count].leaf = self.current
            self.leaf_count += 1
        node.closing, node.stop, self.current = closing, self.leaf_count, node.parent

    @property
    def tree(self):
        """The whole tree."""
        return self.source if type(self.source) is Tree else parse_tree(self.source)

    def item(self, int number):
        """A node, or a leaf's word."""
        cdef Node* node = self.checked(number)
        if not node.children:
            return label_of(node)
        return <object>node.item if node.item else parse_tree(self.text(number))

    def text(self, int number):
        """A node as it is printed, or a leaf's word."""
        cdef Node* node = self.checked(number)
        if node.item or not node.children:
            return str(self.item(number))
        return PyUnicode_DecodeUTF8(node.label - 1, node.closing - node.label + 2, "surrogatepass")

    def label(self, int number):
        """A node's label, or a leaf's word."""
        return label_of(self.checked(number))

    def is_leaf(self, int number):
        """Whether a node has no children."""
        return not self.checked(number).children

    def words(self, int number):
        """The leaves under a node, or the leaf itself."""
        cdef Node* node = self.checked(number)
        cdef int i
        return [label_of(self.nodes + self.nodes[i].leaf) for i in range(node.start, node.stop)]

    def span(self, int number):
        """Where a node's leaves start and end among the tree's, as a slice."""
        cdef Node* node = self.checked(number)
        return node.start, node.stop

    def path(self, int number):
        """The way down from the root to a node, as places among sisters, from 0."""
        cdef Node* node = self.checked(number)
        cdef list places = []
        while node.parent != NONE:
            places.append(node.place - 1)
            node = self.nodes + node.parent
        return places[::-1]

    def chosen_children(self, choices):
        """A child of each node: its only one, or the one at the place that `choices` gives.

        The keys of `choices` are a node's label and then its children's, in UTF-8 and a line each.
        """
        cdef Nodes found = no_nodes(self)
        cdef int i, child, place
        for i in range(self.size):
            child = self.nodes[i].last_child
            if child == NONE:
                continue
            place = choices[self.production(i)] if self.nodes[i].children > 1 else 0
            while self.nodes[child].place > max(place + 1, 1):
                child = self.nodes[child].previous
            found.has[child] = 1
        return found

    cdef bytes production(self, int number):
        cdef Node* node = self.nodes + number
        cdef Py_ssize_t end = node.length
        cdef int child = node.last_child
        while child != NONE:
            end += self.nodes[child].length + 1
            child = self.nodes[child].previous
        cdef bytes key = PyBytes_FromStringAndSize(NULL, end)
        cdef char* text = key
        memcpy(text, node.label, node.length)
        child = node.last_child
        while child != NONE:
            end -= self.nodes[child].length + 1
            text[end] = c'\n'
            memcpy(text + end + 1, self.nodes[child].label, self.nodes[child].length)
            child = self.nodes[child].previous
        return key

    def set_heads(self, Nodes heads not None, rules):
        """Name the nodes that head their parents, before any step to a head."""
        heads.beside(self.everything())
        self.heads, self.head_rules = heads.has[:self.size], rules

    def parent(self, int number):
        """A node's parent, which for the root is -1."""
        return self.checked(number).parent

    cpdef Nodes everything(self):
        """The set of all nodes."""
        cdef Nodes found = no_nodes(self)
        memset(found.has, 1, self.size)
        return found

    def leaves(self):
        """The set of the leaves."""
        cdef Nodes found = no_nodes(self)
        cdef int i
        for i in range(self.size):
            found.has[i] = not self.nodes[i].children
        return found

    def of(self, numbers):
        """The set of some nodes."""
        cdef Nodes found = no_nodes(self)
        for number in numbers:
            found.has[self.checked(number) - self.nodes] = 1
        return found

    cdef Node* checked(self, int number) except NULL:
        if not 0 <= number < self.size:
            raise IndexError(f"there is no node {number}")
        return self.nodes + number

    cdef inline int link(self, int i, Axis axis, int nth) noexcept:
        """The node from which a step along an axis leads to node i; for NTH_LEAF, the reverse."""
        cdef Node* node = self.nodes + i
        cdef int sisters
        if axis == SELF:
            return i
        if axis == NEXT_SISTER:
            return node.previous
        if axis == NTH_LEAF:
            if not node.children or not 0 < abs(nth) <= node.stop - node.start:
                return NONE
            return self.nodes[node.start + nth - 1 if nth > 0 else node.stop + nth].leaf
        if axis == CHILD or node.parent == NONE:
            return node.parent
        if axis == HEAD:
            return node.parent if (<const char*>self.heads)[i] else NONE
        sisters = self.nodes[node.parent].children
        if axis == ONLY_CHILD:
            return node.parent if sisters == 1 else NONE
        return node.parent if node.place == (nth if nth > 0 else sisters + 1 + nth) else NONE
