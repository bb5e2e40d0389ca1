"""Full 64-bit hashes from any family, and further choices of bucket from such a hash."""

from unihash._base.seeds import SeedStream
from unihash._hashing.function import draw_compiled

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from unihash._base.arithmetic cimport mix, scale
from unihash._hashing.function cimport HashFunction


cdef enum:
    BLOCK = 256

MAX_DRAWS = 8


def draw_full_hash(family, seed, draws):
    """A function onto 2**64 buckets, made of from 1 to MAX_DRAWS functions of `family`.

    Keys that one function separates share a hash only with a chance of about 2**-64, so several
    draws give a full hash from a family that has only 32 bits. Single bits of it may be biased.
    """
    cdef _Joined joined
    stream = SeedStream(seed, "whole words")
    function = draw_compiled(family, 2**64, seed)
    for _ in range(1, draws):
        joined = _Joined(type(family).__name__, 2**64)
        joined.first = function
        joined.second = draw_compiled(family, 2**64, stream.below(2**32))
        function = joined
    return function


def draw_later_choice(family, buckets, size_t choice):
    """Choice 1, 2, ... of a fixed function, whose choice 0 is its own draw onto `buckets`."""
    cdef _LaterChoice function = _LaterChoice(type(family).__name__, buckets)
    function.full, function.turn = draw_compiled(family, 2**64, 0), 11 * (choice - 1) % 32
    return function


@cython.final
@cython.internal
cdef class _LaterChoice(HashFunction):
    """The high bits of the XOR of a hash's halves, turned further for each choice.

    That serves a hash of 32 bits as it does one of 64, and it mixes nothing that the hash has not.
    """

    cdef HashFunction full
    cdef unsigned turn

    cdef inline size_t reduce(self, uint64_t* hashes, size_t count) noexcept nogil:
        cdef uint64_t folded
        cdef size_t i
        for i in range(count):
            folded = <uint32_t>(hashes[i] ^ hashes[i] >> 32)
            hashes[i] = scale((folded << 32 | folded) << self.turn, self.last)
        return count

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t hash = self.full.hash_key(key)
        self.reduce(&hash, 1)
        return hash

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        return self.reduce(out, self.full.try_words(words, count, is_signed, out))

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        return self.reduce(out, self.full.try_strings(kind, text, starts, stops, count, out))


@cython.final
@cython.internal
cdef class _Joined(HashFunction):
    cdef HashFunction first, second

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        return mix(self.first.hash_key(key)) + self.second.hash_key(key)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t firsts[BLOCK]
        cdef size_t i, size, done = 0
        while done < count:
            size = self.first.try_words(words + done, min(count - done, BLOCK), is_signed, firsts)
            size = self.second.try_words(words + done, size, is_signed, out + done)
            for i in range(size):
                out[done + i] += mix(firsts[i])
            done += size
            if size < BLOCK:
                break
        return done

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef uint64_t second
        cdef size_t i, done = self.first.try_strings(kind, text, starts, stops, count, out)
        for i in range(done):
            if not self.second.try_strings(kind, text, starts + i, stops + i, 1, &second):
                return i
            out[i] = mix(out[i]) + second
        return done
