# optimize: 1
"""Expands a seed into random words, the same on every platform and in every release."""

import operator
import os

import numpy as np

from unihash._base.checks import show

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport mix

cdef uint64_t GOLDEN_GAMMA = 0x9E3779B97F4A7C15


def resolve_seed(seed):
    """`seed` as a plain int; for None, 64 bits from the operating system."""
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
        cdef uint8_t byte
        seed = resolve_seed(seed)
        cdef bytes digits = seed.to_bytes(seed.bit_length() // 8 + 1, "little", signed=True)
        self.state = len(digits)
        for byte in digits + purpose.encode():
            self.state = mix((self.state + GOLDEN_GAMMA) ^ byte)

    cdef void fill(self, uint64_t* out, size_t count) noexcept nogil:
        cdef uint64_t state = self.state
        cdef size_t i
        for i in range(count):
            state += GOLDEN_GAMMA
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

    def below(self, limit):
        """A uniform int in range(limit), by rejection."""
        if limit < 1:
            raise ValueError(f"no int lies in range({limit})")
        bits = (limit - 1).bit_length()
        while True:
            number = 0
            for _ in range(0, bits, 64):
                number = number << 64 | <object>self.word()
            number >>= -bits % 64
            if number < limit:
                return number
