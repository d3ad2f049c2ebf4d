"""How the training kernels take numpy's arrays."""

from pcfg_tool.grammar.arrays_kernel cimport address


cdef inline void* items(array, str kind, Py_ssize_t count) except? NULL:
    """Where an array's items lie, once it is known to have so many, of this type, with no gaps."""
    if array.dtype != kind or array.size != count or not array.flags.carray:
        raise ValueError(f"expected {count} items of {kind}, found {array.size} of {array.dtype}")
    return address(array)
