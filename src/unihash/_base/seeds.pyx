"""Expands a seed into random words, the same on every platform and in every release."""

import operator
import os

import numpy as np

from unihash._base.checks import check_int, show

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport GAMMA, mix
from unihash._base.cpython cimport low_word_of
from unihash._base.machine cimport bit_length

cdef object WORDS = 2**64


def resolve_seed(seed):
    """`seed` as a plain int; for None, 64 bits from the operating system."""
    if type(seed) is int:
        return seed
    if seed is None:
        return int.from_bytes(os.urandom(8), "little")
    try:
        return int(operator.index(seed))
    except TypeError:
        raise TypeError(f"seed must be an int or None, not {show(seed)}") from None


@cython.final
cdef class SeedStream:
    """SplitMix64, started from any int. Streams of different `purpose` are unrelated."""

    def __init__(self, seed, str purpose not None=""):
        cdef uint64_t word
        cdef size_t _
        seed = resolve_seed(seed)
        if 0 <= seed < WORDS:  # the same bytes as below, without the objects
            word = low_word_of(seed)
            self.state = bit_length(word) // 8 + 1
            for _ in range(self.state):
                self.absorb(<uint8_t>word)
                word >>= 8
        else:
            self.state = seed.bit_length() // 8 + 1
            for byte in seed.to_bytes(self.state, "little", signed=True):
                self.absorb(byte)
        for byte in <bytes>purpose.encode():
            self.absorb(byte)

    cdef inline void absorb(self, uint8_t byte) noexcept:
        self.state = mix((self.state + GAMMA) ^ byte)

    cdef void fill(self, uint64_t* out, size_t count) noexcept nogil:
        cdef uint64_t state = self.state
        cdef size_t i
        for i in range(count):
            state += GAMMA
            out[i] = mix(state)
        self.state = state

    cpdef uint64_t word(self) noexcept:
        """The next 64 bits."""
        cdef uint64_t word
        self.fill(&word, 1)
        return word

    def words(self, count):
        """The next `count` words, as an array."""
        words = np.empty(count, np.uint64)
        self.fill(<uint64_t*>address_of(words), len(words))
        return words

    cdef uint64_t word_up_to(self, uint64_t last) noexcept:
        """As `below(last + 1)`, for `last` from 1."""
        cdef uint64_t word
        while True:
            word = self.word() >> 64 - bit_length(last)
            if word <= last:
                return word

    def several_below(self, limit, size_t count):
        """`count` calls of `below`, for a limit from 2 to 2**64."""
        cdef uint64_t last = check_int("limit", limit, 2, WORDS) - 1
        return [self.word_up_to(last) for _ in range(count)]

    def below(self, limit):
        """A uniform int in range(limit), by rejection."""
        if limit < 1:
            raise ValueError(f"no int lies in range({limit})")
        if 1 < limit <= WORDS:
            return self.word_up_to(low_word_of(limit - 1))
        bits = (limit - 1).bit_length()
        while True:
            number = 0
            for _ in range(0, bits, 64):
                number = number << 64 | <object>self.word()
            number >>= -bits % 64
            if number < limit:
                return number
