cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._hashing.function cimport HashFunction
from unihash._hashing.tabulated cimport LazyTables


@cython.final
@cython.no_gc_clear
cdef class TableOptions:
    cdef readonly object config, family
    cdef object known_seed  # None until it is needed, if none was given


@cython.final
@cython.no_gc_clear
cdef class KeyHasher:
    cdef TableOptions options
    cdef tuple functions
    cdef HashFunction first
    cdef LazyTables* any_key  # of `first`, if that is AnyKey's and the only function; or NULL
    cdef size_t serial  # from 1. It says whose some hashes are, and keeps nothing alive
    cdef size_t draw, buckets, width
    cdef bint scaled, takes_any_key, of_one_class

    cdef void expect(self, size_t keys) noexcept


cdef TableOptions new_options(object config, object family, object seed)
cdef int hash_by_each(KeyHasher hasher, object key, uint32_t* hashes) except -1
# As `hash_key` for each key, through the user's `many`. False if that does not take them.
cdef bint hash_by_user(KeyHasher hasher, list keys, uint32_t* hashes) except -1
cdef int pass_over_refusal(KeyHasher hasher, object key, bint storing) except -1


cdef inline void split(uint64_t full_hash, uint32_t* hashes) noexcept:
    hashes[0], hashes[1] = full_hash >> 32, <uint32_t>full_hash


cdef inline int hash_key(KeyHasher hasher, object key, uint32_t* hashes) except -1:
    if hasher.width != 2 or not hasher.scaled:
        return hash_by_each(hasher, key, hashes)
    if not hasher.takes_any_key and type(key) is not int and type(key) is not str:
        hash(key)  # only hashable keys may be stored, whatever the family takes
    split(hasher.first.hash_key(key), hashes)
    return 0


ctypedef int (*Unchecked)(KeyHasher hasher, object key, uint32_t* hashes) noexcept


cdef inline bint try_key(KeyHasher hasher, object key, uint32_t* hashes, bint storing) except -1:
    """As `hash_key`, but False for a key outside the domain, unless it is for `storing`."""
    # The cast leaves an error set, to be looked at afterwards: `try` costs a tenth of a lookup.
    if (<Unchecked>hash_key)(hasher, key, hashes) == 0:
        return True
    return pass_over_refusal(hasher, key, storing)
