"""The functions of StringHash and DEK, which read a str by code point and a bytes by byte."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_GET_SIZE
from cpython.unicode cimport (
    PyUnicode_1BYTE_KIND, PyUnicode_DATA, PyUnicode_GetLength, PyUnicode_KIND, PyUnicode_READ,
)
from libc.stdint cimport uint64_t

from unihash._base.arithmetic cimport u128
from unihash._base.divisor cimport Divisor, divisor_after, remainder_wide
from unihash._hashing.function cimport HashFunction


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


@cython.final
cdef class StringHashFunction(HashFunction):
    cdef uint64_t base
    cdef Divisor divisor

    def __init__(self, name, buckets, base):
        HashFunction.__init__(self, name, buckets)
        self.base = base
        self.divisor = divisor_after(self.last)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Characters text
        cdef uint64_t state = 0
        cdef Py_ssize_t i
        characters_of(self, key, &text)
        for i in range(text.length):
            state = remainder_wide(<u128>state * self.base + code_at(&text, i), self.divisor)
        return state


cdef inline void shift_and_xor(uint64_t* limbs, Py_ssize_t count) noexcept:
    """state = state << 5 ^ state >> 27, on limbs that run from the lowest."""
    cdef uint64_t limb, below = 0
    cdef Py_ssize_t i
    for i in range(count):
        limb = limbs[i]
        limbs[i] = (limb << 5 | below >> 59) ^ (limb >> 27 | limbs[i + 1] << 37)
        below = limb


@cython.final
cdef class DEKFunction(HashFunction):
    cdef Divisor divisor

    def __init__(self, name, buckets):
        HashFunction.__init__(self, name, buckets)
        self.divisor = divisor_after(self.last)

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
