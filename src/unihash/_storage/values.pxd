cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.arithmetic cimport TEXT
from unihash._base.bytes cimport same_bytes
from unihash._base.machine cimport prefetch


@cython.final
cdef class PackedValues:
    cdef readonly dict arrays  # as pack_values gave them; they own what the pointers point to
    cdef list originals  # where they have come through a pickle or no file at all
    cdef bint is_extended
    cdef str source
    cdef Py_ssize_t count
    cdef const int64_t* ints
    cdef const double* floats
    cdef const uint8_t* data
    cdef const uint32_t* narrow_ends
    cdef const uint64_t* wide_ends
    cdef size_t data_size

    cdef object at(self, Py_ssize_t index)


cdef inline uint64_t start_of(PackedValues values, Py_ssize_t index) noexcept:
    if index == 0:
        return 0
    return values.narrow_ends[index - 1] if values.narrow_ends else values.wide_ends[index - 1]


cdef inline void fetch_place(PackedValues values, Py_ssize_t index) noexcept:
    """The first of the two reads from memory that a value takes. A number takes no second."""
    if values.narrow_ends:
        prefetch(values.narrow_ends + index)
    elif values.wide_ends:
        prefetch(values.wide_ends + index)
    else:
        prefetch(<void*>(values.ints + index) if values.ints else <void*>(values.floats + index))


cdef inline void fetch_bytes(PackedValues values, Py_ssize_t index) noexcept:
    if values.narrow_ends or values.wide_ends:
        prefetch(<void*>(<size_t>values.data + start_of(values, index)))
        prefetch(<void*>(<size_t>values.data + start_of(values, index + 1) - 1))


cdef inline bint is_string(
    PackedValues values, Py_ssize_t index, unsigned kind, const uint8_t* data, size_t size
) noexcept:
    """Whether a value is this str or bytes, which it tells without an object."""
    if not (values.narrow_ends or values.wide_ends):
        return False
    cdef uint64_t start = start_of(values, index), stop = start_of(values, index + 1)
    return (
        start < stop <= values.data_size and stop - start - 1 == size
        and values.data[start] == (c's' if kind == TEXT else c'b')
        and same_bytes(values.data + start + 1, data, size)
    )
