"""The loop over the lines of RULES and LEXICON."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport memcmp

from pcfg_tool.trees.tree_kernel cimport is_space, utf8


def add_lines(str text not None, dict table not None, arrows, weights):
    """Put each line's weight into `table`, up to the first that is amiss: give its number, or None.

    Lines are rules with one of the `arrows`, or without those, lexicon entries. `weights` turns a
    spelling into a weight, or into None.
    """
    cdef Py_ssize_t size, count, number = 0
    cdef const char *at = utf8(text, &size)
    cdef const char *end = at + size
    cdef list fields = []
    while at < end:
        number += 1
        count = read_fields(&at, end, fields)
        if not count:
            continue
        if arrows and count > 3 and fields[1] in arrows:
            key = (fields[0], tuple(fields[2:count - 1]))
        elif not arrows and count == 3:
            key = (fields[0], fields[1])
        else:
            return number
        weight = weights[fields[count - 1]]
        if weight is None or table.setdefault(key, weight) != weight:
            return number
    return None


cdef Py_ssize_t read_fields(const char **line, const char *end, list fields) except -1:
    """Move past a line, and count its fields. One that the line before had too stays the same str."""
    cdef const char *at = line[0]
    cdef const char *start
    cdef const char *known
    cdef Py_ssize_t size, count = 0
    while at < end and at[0] != c'\n':
        start = at
        while at < end and not is_space(at[0]):
            at += 1
        if at == start:
            at += 1
            continue
        if count == len(fields):
            fields.append("")
        known = utf8(fields[count], &size)
        if size != at - start or memcmp(known, start, size):
            fields[count] = PyUnicode_DecodeUTF8(start, at - start, NULL)
        count += <unsigned char>start[0] < 128 or not (<str>fields[count]).isspace()
    line[0] = at + 1
    return count
