"""Check that bytes are clean UTF-8 already, which is several times quicker than decoding them."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy


def clean_extent(bytes chunk not None):
    """(size, line breaks) of a chunk, without a last character that the next chunk may complete.

    None if it is not UTF-8, or holds a zero, a carriage return, Ctrl-Z or a byte-order mark.
    """
    cdef const unsigned char *text = chunk
    cdef Py_ssize_t at = 0, size = len(chunk), breaks = 0
    cdef uint64_t eight
    cdef int length, more
    cdef unsigned char byte, second
    while at < size:
        if at + 8 <= size:
            memcpy(&eight, text + at, 8)
            if not ((eight - 0x2020202020202020ULL) | eight) & 0x8080808080808080ULL:
                at += 8
                continue
            while 0x20 <= text[at] < 0x80:
                at += 1
        byte = text[at]
        if byte < 0x80:
            if byte in (0, 13, 26):
                return None
            at, breaks = at + 1, breaks + (byte == 10)
            continue
        if not 0xC2 <= byte <= 0xF4:
            return None
        length = 2 + (byte >= 0xE0) + (byte >= 0xF0)
        for more in range(1, length):
            if at + more == size:
                return at, breaks
            if text[at + more] & 0xC0 != 0x80:
                return None
        second = text[at + 1]
        if second < (0xA0 if byte == 0xE0 else 0x90 if byte == 0xF0 else 0):
            return None  # spelled too long
        if second > (0x9F if byte == 0xED else 0x8F if byte == 0xF4 else 0xFF):
            return None  # a surrogate, or beyond Unicode
        if byte == 0xEF and second == 0xBB and text[at + 2] == 0xBF:
            return None
        at += length
    return size, breaks
