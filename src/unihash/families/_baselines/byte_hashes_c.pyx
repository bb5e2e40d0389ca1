# optimize: 3
"""The functions of FNV1a, Jenkins, Murmur3 and Pearson: a hash of bytes, modulo the buckets."""

cimport cython
from libc.stdint cimport UINT32_MAX, uint8_t, uint32_t, uint64_t

from unihash._base.divisor cimport Divisor, divisor_after, remainder
from unihash._base.unbox cimport Span, bytes_of
from unihash._hashing.function cimport HashFunction


cdef extern from "unihash/families/_baselines/byte_hashes.h" nogil:
    uint32_t fnv1a_32 "uh_fnv1a_32"(const uint8_t* data, size_t size)
    uint64_t fnv1a_64 "uh_fnv1a_64"(const uint8_t* data, size_t size)
    uint32_t one_at_a_time "uh_one_at_a_time"(const uint8_t* data, size_t size)
    uint64_t pearson "uh_pearson"(const uint8_t* permutation, const uint8_t* data, size_t size)
    uint32_t murmur3_32 "uh_murmur3_32"(uint32_t seed, const uint8_t* data, size_t size)
    uint64_t murmur3_64 "uh_murmur3_64"(uint32_t seed, const uint8_t* data, size_t size)


cdef class _BytesFunction(HashFunction):
    cdef Divisor divisor

    def __init__(self, name, buckets):
        HashFunction.__init__(self, name, buckets)
        self.divisor = divisor_after(self.last)

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return 0

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Span span
        if not isinstance(key, (str, bytes)):
            self.refuse(TypeError, "str and bytes", key)
        _owner = bytes_of(key, &span)
        return remainder(self.digest(span.data, span.size), self.divisor)

    cdef size_t try_texts(
        self, const uint8_t* text, const size_t* starts, const size_t* stops, size_t count,
        uint64_t* out,
    ) noexcept nogil:
        cdef size_t i
        for i in range(count):
            out[i] = remainder(self.digest(text + starts[i], stops[i] - starts[i]), self.divisor)
        return count


@cython.final
cdef class FNV1aFunction(_BytesFunction):
    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return fnv1a_32(data, size) if self.last <= UINT32_MAX else fnv1a_64(data, size)


@cython.final
cdef class JenkinsFunction(_BytesFunction):
    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return one_at_a_time(data, size)


@cython.final
cdef class Murmur3Function(_BytesFunction):
    cdef uint32_t seed

    def __init__(self, name, buckets, seed):
        _BytesFunction.__init__(self, name, buckets)
        self.seed = seed

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        if self.last <= UINT32_MAX:
            return murmur3_32(self.seed, data, size)
        return murmur3_64(self.seed, data, size)


@cython.final
cdef class PearsonFunction(_BytesFunction):
    cdef uint8_t permutation[256]

    def __init__(self, name, buckets, permutation):
        _BytesFunction.__init__(self, name, buckets)
        for i, value in zip(range(256), permutation):
            self.permutation[i] = value

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return pearson(self.permutation, data, size)
