from libc.stdint cimport uint8_t

from unihash._hashing.function cimport HashFunction


cdef int octets_of(HashFunction function, object key, uint8_t* out) except -1
