# optimize: 3
"""The function of the Polynomial family."""

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.arithmetic cimport BYTES, P61, TEXT, horner, scale, spread
from unihash._base.seeds cimport SeedStream
from unihash._base.unbox cimport Span, bytes_of
from unihash._hashing.function cimport HashFunction


@cython.final
cdef class PolynomialFunction(HashFunction):
    cdef uint64_t point
    cdef uint64_t spread_key[4]

    def __init__(self, name, buckets, SeedStream stream not None):
        HashFunction.__init__(self, name, buckets)
        self.point = stream.below(P61)
        stream.fill(self.spread_key, 4)

    cdef inline uint64_t bucket(
        self, unsigned kind, const uint8_t* data, size_t size
    ) noexcept nogil:
        return scale(spread(self.spread_key, horner(self.point, kind, data, size)), self.last)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Span span
        if not isinstance(key, (str, bytes)):
            self.refuse(TypeError, "str and bytes", key)
        _owner = bytes_of(key, &span)
        return self.bucket(TEXT if isinstance(key, str) else BYTES, span.data, span.size)

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef size_t i
        for i in range(count):
            out[i] = self.bucket(kind, text + starts[i], stops[i] - starts[i])
        return count
