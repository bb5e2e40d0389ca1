"""The functions of the DotProduct family."""

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.arithmetic cimport P61, scale, spread, u128
from unihash._base.cpython cimport PyIndex_Check, PyTuple_GET_ITEM, PyTuple_GET_SIZE
from unihash._base.divisor cimport Divisor, divisor_after, remainder, remainder_wide
from unihash._base.seeds cimport SeedStream
from unihash._hashing.function cimport HashFunction, IntFunction


@cython.final
cdef class DotProductFunction(IntFunction):
    """The sum of a coefficient times each byte of the key's words, modulo `prime`.

    An int is one word. A tuple is the word 0, then its length plus 1, then its ints, so no two keys
    agree when padded with zeros. A tuple's coefficients are drawn again as it is read, and so it
    may have any length. Unless the buckets are the prime, the sum is then spread over them.
    """

    cdef uint64_t multiples[8][256]  # of an int's coefficients: reading beats multiplying
    cdef uint64_t spread_key[4]
    cdef uint64_t tuple_state, prime_mask
    cdef Divisor prime
    cdef bint spreads

    def __cinit__(self):
        self.prime = divisor_after(1)

    def __init__(self, name, buckets, prime, SeedStream stream not None):
        cdef uint64_t gap, multiple
        cdef int i, digit
        HashFunction.__init__(self, name, buckets)
        self.prime = divisor_after(prime - 1)
        self.prime_mask = (1 << (prime - 1).bit_length()) - 1
        self.spreads = prime != buckets
        stream.fill(self.spread_key, 4)
        for i in range(8):
            gap = self.prime.value - self.draw_coefficient(stream)
            multiple = 0
            for digit in range(256):
                self.multiples[i][digit] = multiple
                multiple = multiple - gap + (self.prime.value if multiple < gap else 0)
        self.tuple_state = stream.state

    cdef inline uint64_t draw_coefficient(self, SeedStream stream) noexcept:
        cdef uint64_t candidate
        while True:
            candidate = stream.word() & self.prime_mask
            if candidate < self.prime.value:
                return candidate

    cdef u128 weigh(self, uint64_t word, SeedStream stream) noexcept:
        """Less than 2**75, so no tuple that fits in memory overflows the total."""
        cdef u128 total = 0
        cdef int i
        for i in range(8):
            total += <u128>self.draw_coefficient(stream) * <uint8_t>(word >> 8 * i)
        return total

    cdef inline uint64_t bucket(self, uint64_t residue) noexcept nogil:
        return scale(spread(self.spread_key, residue), self.last) if self.spreads else residue

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        if not isinstance(key, tuple):
            if not PyIndex_Check(key):
                self.refuse(TypeError, "ints and tuples of ints", key)
            return IntFunction.hash_key(self, key)
        cdef Py_ssize_t i, length = PyTuple_GET_SIZE(key)
        cdef SeedStream stream = SeedStream.__new__(SeedStream)
        stream.state = self.tuple_state
        cdef u128 total = self.weigh(length + 1, stream)
        for i in range(length):
            total += self.weigh(self.word_of(<object>PyTuple_GET_ITEM(key, i)), stream)
        return self.bucket(remainder_wide(total, self.prime))

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef u128 total
        cdef uint64_t short_total
        cdef size_t i, place
        for i in range(count):
            if self.prime.value <= P61:  # eight residues fit a word
                short_total = 0
                for place in range(8):
                    short_total += self.multiples[place][<uint8_t>(words[i] >> 8 * place)]
                out[i] = self.bucket(remainder(short_total, self.prime))
            else:
                total = 0
                for place in range(8):
                    total += self.multiples[place][<uint8_t>(words[i] >> 8 * place)]
                out[i] = self.bucket(remainder_wide(total, self.prime))
        return count
