cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from unihash._hashing.function cimport HashFunction
from unihash.tables._unboxed.keys.arena cimport Arena, Records
from unihash.tables._unboxed.slot cimport BLOCK, Homes


cdef struct StringBlock:
    size_t starts[BLOCK]  # addresses
    size_t stops[BLOCK]
    uint8_t kinds[BLOCK]


@cython.final
cdef class StringHashes:
    cdef HashFunction full, first, second  # the last two are None where `full` gives the homes
    cdef uint64_t buckets
    cdef bint is_compiled

    # Returns the tag of an exact str or bytes.
    cdef int64_t hash_one(self, object key, unsigned kind, Homes* homes) except -1
    cdef int hash_block(
        self, const StringBlock* strings, size_t count, uint64_t* firsts, uint64_t* seconds,
        int64_t* tags,
    ) except -1 nogil
    # A function from the handles in `arena` to the first home, or for `choice` 1 the second.
    cdef HashFunction of_handles(self, Arena arena, size_t choice)


cdef void read_records(
    Records records, const int64_t* handles, size_t count, StringBlock* strings
) noexcept nogil
