from unihash.tables._dict.core cimport DictCore


cdef int make_room(DictCore table) except -1
cdef Py_ssize_t begin_batch(DictCore table, size_t count) except -1
cdef int trim_after_batch(DictCore table, size_t capacity_before) except -1


cdef inline bint has_room(DictCore table) noexcept:
    cdef size_t used = table.entries.used
    return (
        table.entries.size < table.index.capacity
        and used < table.entries.room
        and used < table.index.cache.room
    )
