"""The functions that take the bucket from a number or an octet with hardly any mixing."""

import operator

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint8_t, uint64_t

from unihash._base.arithmetic cimport GAMMA, P61, scale, u128
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.divisor cimport Divisor, divisor_after, remainder, remainder_signed
from unihash._base.unbox cimport int64_of
from unihash._hashing.function cimport HashFunction, IntFunction
from unihash.families._universal.ip_tuple_c cimport octets_of


cdef class _ModuloFunction(HashFunction):
    cdef Divisor divisor

    def __init__(self, name, buckets):
        HashFunction.__init__(self, name, buckets)
        self.divisor = divisor_after(self.last)

    @cython.final
    cdef void reduce(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef Divisor divisor = self.divisor
        cdef uint64_t last = self.last
        cdef size_t i
        if last & (last + 1) == 0:
            for i in range(count):
                out[i] = words[i] & last
        elif is_signed:
            for i in range(count):
                out[i] = remainder_signed(<int64_t>words[i], divisor)
        else:
            for i in range(count):
                out[i] = remainder(words[i], divisor)


@cython.final
cdef class DivisionFunction(_ModuloFunction):
    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef int64_t word
        if not PyIndex_Check(key):
            self.refuse(TypeError, "ints", key)
        number = operator.index(key) if type(key) is not int else key
        if int64_of(number, &word):
            return remainder_signed(word, self.divisor)
        return number % self.bucket_count

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        self.reduce(words, count, is_signed, out)
        return count


cdef inline uint64_t hash_of_int(uint64_t word, uint64_t is_signed) noexcept nogil:
    """CPython's hash() of an int: its size modulo 2**61 - 1, with its sign, and -2 for -1.

    It has no comparison, so that compilers vectorise it for any processor.
    """
    cdef uint64_t negative = word >> 63 & is_signed, sign = 0 - negative
    cdef uint64_t size = (word ^ sign) + negative
    size = (size & P61) + (size >> 61)
    size = (size + (size + 1 >> 61)) & P61
    size += ((size ^ 1) - 1) >> 63 & negative
    return (size ^ sign) + negative


@cython.final
cdef class BuiltinFunction(_ModuloFunction):
    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        if type(key).__hash__ is None:
            self.refuse(TypeError, "hashable keys", key)
        return remainder_signed(hash(key), self.divisor)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef size_t i
        for i in range(count):
            out[i] = hash_of_int(words[i], is_signed != 0)
        self.reduce(out, count, True, out)
        return count


@cython.final
cdef class OctetFunction(_ModuloFunction):
    cdef bint takes_last

    def __init__(self, name, buckets, bint takes_last):
        _ModuloFunction.__init__(self, name, buckets)
        self.takes_last = takes_last

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint8_t octets[16]
        cdef int length = octets_of(self, key, octets)
        return remainder(octets[length - 1 if self.takes_last else 0], self.divisor)


@cython.final
cdef class FibonacciFunction(IntFunction):
    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t last = self.last
        cdef size_t i
        for i in range(count):
            out[i] = scale(words[i] * GAMMA, last)
        return count


@cython.final
cdef class ScaledFunction(HashFunction):
    cdef uint64_t greatest  # of the keys

    def __init__(self, name, buckets, universe):
        HashFunction.__init__(self, name, buckets)
        self.greatest = universe - 1

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t word
        if self.greatest != UINT64_MAX and PyIndex_Check(key):
            key = operator.index(key)
            if not 0 <= key <= self.greatest:
                self.refuse(ValueError, f"ints from 0 to {self.greatest}", key)
        word = self.word_of(key)
        self.try_words(&word, 1, False, &word)
        return word

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t greatest = self.greatest, last = self.last
        cdef size_t i
        if greatest == UINT64_MAX:
            for i in range(count):
                out[i] = scale(words[i], last)
            return count
        for i in range(count):
            if words[i] > greatest or (is_signed and <int64_t>words[i] < 0):
                return i
            out[i] = <uint64_t>((<u128>words[i] * last + words[i]) // (greatest + 1))
        return count
