cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.arithmetic cimport TEXT
from unihash._base.bytes cimport same_bytes
from unihash._base.machine cimport touch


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


cdef inline void fetch_values(PackedValues values, const int64_t* indexes, size_t count) noexcept:
    """Brings values into the cache, with their waits for memory side by side."""
    cdef const int64_t* numbers = values.ints if values.ints else <const int64_t*>values.floats
    cdef size_t i
    if numbers:
        for i in range(count):
            touch(numbers + indexes[i])
    elif values.data_size:
        for i in range(count):
            touch(
                <void*>(values.narrow_ends + indexes[i]) if values.narrow_ends
                else <void*>(values.wide_ends + indexes[i])
            )
        for i in range(count):
            touch(values.data + min(start_of(values, indexes[i]), values.data_size - 1))
            touch(values.data + min(start_of(values, indexes[i] + 1) - 1, values.data_size - 1))


cdef inline int equals_string(
    PackedValues values, Py_ssize_t index, unsigned kind, const uint8_t* data, size_t size
) noexcept:
    """Whether a value is this str or bytes; -1 if it has another type, and so must be decoded."""
    if not (values.narrow_ends or values.wide_ends):
        return -1
    cdef uint64_t start = start_of(values, index), stop = start_of(values, index + 1)
    if not start < stop <= values.data_size or values.data[start] not in b"sb":
        return -1
    return (
        stop - start - 1 == size and values.data[start] == (c's' if kind == TEXT else c'b')
        and same_bytes(values.data + start + 1, data, size)
    )
