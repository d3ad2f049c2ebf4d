"""Loops over arrays of C numbers, for code that cannot wait for numpy to load."""

from libc.math cimport log
from libc.string cimport memcpy

from array import array


def zeros(str typecode, Py_ssize_t count):
    """An array of zeros."""
    return array(typecode, [0]) * count


def group(keys, int lowest, int limit):
    """A stable sort by keys in range(lowest, limit): where each key's run starts, and the order."""
    if not all_within(keys, lowest, limit):
        raise ValueError("a key is out of range")
    cdef int index, count = len(keys)
    starts, order = zeros("i", limit - lowest + 2), zeros("i", count)
    cdef const int *key = <int *>address(keys)
    cdef int *start = <int *>address(starts)
    cdef int *ordered = <int *>address(order)
    for index in range(count):
        start[key[index] - lowest + 2] += 1
    for index in range(limit - lowest):
        start[index + 2] += start[index + 1]
    for index in range(count):
        ordered[start[key[index] - lowest + 1]] = index
        start[key[index] - lowest + 1] += 1
    starts.pop()
    return starts, order


def take(values, order):
    """`[values[index] for index in order]`, as an array of the same type."""
    if not all_within(order, 0, len(values)):
        raise IndexError("an index is out of range")
    taken = zeros(memoryview(values).format, len(order))
    cdef Py_ssize_t index, size = taken.itemsize
    cdef const char *source = <char *>address(values)
    cdef const int *ordered = <int *>address(order)
    cdef char *target = <char *>address(taken)
    for index in range(len(order)):
        memcpy(target + index * size, source + ordered[index] * size, size)
    return taken


def logarithms(weights):
    """The natural logarithms of doubles, as floats."""
    logs = zeros("f", len(weights))
    cdef const double *weight = <double *>address(weights)
    cdef float *result = <float *>address(logs)
    cdef Py_ssize_t index
    for index in range(len(weights)):
        result[index] = log(weight[index])
    return logs


def all_within(numbers, int lowest, int limit):
    """Whether all these ints lie in range(lowest, limit)."""
    cdef const int *number = <int *>address(numbers)
    cdef Py_ssize_t index
    for index in range(len(numbers)):
        if not lowest <= number[index] < limit:
            return False
    return True


def are_starts(starts, int total):
    """Whether these ints rise from 0 to `total`, as the starts of runs do."""
    cdef const int *start = <int *>address(starts)
    cdef Py_ssize_t index, count = len(starts)
    for index in range(1, count):
        if start[index] < start[index - 1]:
            return False
    return count > 0 and start[0] == 0 and start[count - 1] == total


def all_positive(weights):
    """Whether all these doubles are finite and above 0."""
    cdef const double *weight = <double *>address(weights)
    cdef Py_ssize_t index
    for index in range(len(weights)):
        if not 0 < weight[index] <= 1.7976931348623157e308:
            return False
    return True
