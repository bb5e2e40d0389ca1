from libc.stdint cimport uint64_t

from unihash.families._function cimport HashFunction


cdef bint is_outside_domain(object key, object error) except -1


cdef inline bint try_hash(HashFunction function, object key, uint64_t* out) except -1:
    """Hashes `key` to `out`; False if it lies outside the domain, and so is in no container."""
    try:
        out[0] = function.hash_key(key)
    except (TypeError, ValueError) as error:
        if is_outside_domain(key, error):
            return False
        raise
    return True
