"""The functions of the string baselines.

Most hash bytes. StringHash, JavaString and DEK read a str by code point.
"""

cimport cython
from cpython.unicode cimport (
    PyUnicode_1BYTE_KIND, PyUnicode_DATA, PyUnicode_GetLength, PyUnicode_KIND, PyUnicode_READ,
)
from libc.stdint cimport UINT32_MAX, uint8_t, uint32_t, uint64_t

from unihash._base.arithmetic cimport u128
from unihash._base.cpython cimport PyBytes_AS_STRING, PyBytes_GET_SIZE
from unihash._base.divisor cimport Divisor, divisor_after, remainder, remainder_wide
from unihash._hashing.function cimport HashFunction, StringFunction
from unihash.families._from_function_c cimport ByteHashFunction


cdef extern from "unihash/families/_baselines/byte_hashes.h" nogil:
    uint32_t fnv1a_32 "uh_fnv1a_32"(const uint8_t* data, size_t size)
    uint64_t fnv1a_64 "uh_fnv1a_64"(const uint8_t* data, size_t size)
    uint32_t djb2 "uh_djb2"(const uint8_t* data, size_t size)
    uint64_t siphash "uh_siphash"(const uint64_t* key, const uint8_t* data, size_t size)
    uint32_t one_at_a_time "uh_one_at_a_time"(const uint8_t* data, size_t size)
    uint64_t pearson "uh_pearson"(const uint8_t* permutation, const uint8_t* data, size_t size)
    uint32_t murmur3_32 "uh_murmur3_32"(uint32_t seed, const uint8_t* data, size_t size)
    uint64_t murmur3_64 "uh_murmur3_64"(uint32_t seed, const uint8_t* data, size_t size)


cdef class _BytesFunction(StringFunction):
    cdef Divisor divisor

    def __init__(self, name, buckets):
        HashFunction.__init__(self, name, buckets)
        self.divisor = divisor_after(self.last)

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return 0

    cdef uint64_t hash_string(self, unsigned kind, const uint8_t* data, size_t size) noexcept nogil:
        return remainder(self.digest(data, size), self.divisor)


@cython.final
cdef class FNV1aFunction(_BytesFunction):
    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return fnv1a_32(data, size) if self.last <= UINT32_MAX else fnv1a_64(data, size)


@cython.final
cdef class JenkinsFunction(_BytesFunction):
    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return one_at_a_time(data, size)


@cython.final
cdef class DJB2Function(_BytesFunction):
    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return djb2(data, size)


@cython.final
cdef class SipHashFunction(ByteHashFunction):
    cdef uint64_t key[2]

    def __init__(self, name, buckets, key):
        ByteHashFunction.__init__(self, name, buckets)
        self.key[1], self.key[0] = divmod(key, 2**64)

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return siphash(self.key, data, size)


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


cdef enum:
    # DEK's state grows by five bits a character, so its time is quadratic.
    MAX_DEK_LENGTH = 65536
    # The state starts below 2**21, as every code point is. One limb more stays 0.
    MAX_DEK_LIMBS = (21 + 5 * MAX_DEK_LENGTH) // 64 + 2


cdef struct Characters:
    void* data
    int kind
    Py_ssize_t length


cdef int characters_of(HashFunction function, object key, Characters* out) except -1:
    if isinstance(key, str):
        out.length = PyUnicode_GetLength(key)
        out.data, out.kind = PyUnicode_DATA(key), PyUnicode_KIND(key)
    elif isinstance(key, bytes):
        out.length = PyBytes_GET_SIZE(key)
        out.data, out.kind = PyBytes_AS_STRING(key), PyUnicode_1BYTE_KIND
    else:
        function.refuse(TypeError, "str and bytes", key)
    return 0


cdef inline uint64_t code_at(const Characters* text, Py_ssize_t i) noexcept:
    return <uint64_t>PyUnicode_READ(text.kind, text.data, i)


cdef class _CharacterFunction(HashFunction):
    cdef Divisor divisor

    def __init__(self, name, buckets):
        HashFunction.__init__(self, name, buckets)
        self.divisor = divisor_after(self.last)


@cython.final
cdef class StringHashFunction(_CharacterFunction):
    cdef uint64_t base

    def __init__(self, name, buckets, base):
        _CharacterFunction.__init__(self, name, buckets)
        self.base = base

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Characters text
        cdef uint64_t state = 0
        cdef Py_ssize_t i
        characters_of(self, key, &text)
        for i in range(text.length):
            state = remainder_wide(<u128>state * self.base + code_at(&text, i), self.divisor)
        return state


@cython.final
cdef class JavaStringFunction(_CharacterFunction):
    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Characters text
        cdef uint32_t code, state = 0
        cdef Py_ssize_t i
        characters_of(self, key, &text)
        for i in range(text.length):
            code = code_at(&text, i)
            if code > 0xFFFF:  # a pair of surrogates
                state = 31 * state + 0xD800 + (code - 0x10000 >> 10)
                code = 0xDC00 + (code & 0x3FF)
            state = 31 * state + code
        return remainder(state, self.divisor)


cdef inline void shift_and_xor(uint64_t* limbs, Py_ssize_t count) noexcept:
    """state = state << 5 ^ state >> 27, on limbs that run from the lowest."""
    cdef uint64_t limb, below = 0
    cdef Py_ssize_t i
    for i in range(count):
        limb = limbs[i]
        limbs[i] = (limb << 5 | below >> 59) ^ (limb >> 27 | limbs[i + 1] << 37)
        below = limb


@cython.final
cdef class DEKFunction(_CharacterFunction):
    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Characters text
        cdef uint64_t limbs[MAX_DEK_LIMBS]
        cdef uint64_t bucket = 0
        cdef Py_ssize_t i, count = 1
        characters_of(self, key, &text)
        if text.length > MAX_DEK_LENGTH:
            self.refuse(ValueError, f"keys of up to {<object>MAX_DEK_LENGTH:,} characters", key)
        limbs[0], limbs[1] = text.length, 0
        for i in range(text.length):
            if limbs[count - 1] >> 59:
                count += 1
                limbs[count] = 0
            shift_and_xor(limbs, count)
            limbs[0] ^= code_at(&text, i)
        for i in reversed(range(count)):
            bucket = remainder_wide(<u128>bucket << 64 | limbs[i], self.divisor)
        return bucket
