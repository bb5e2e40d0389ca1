"""Keys as whole 64-bit words, for the containers that keep no keys to tell them apart by."""

from unihash.families._function import BrokenFamilyError, draw_compiled
from unihash.families._seeds import SeedStream

cimport cython
from libc.stdint cimport uint64_t

from unihash.families._arith cimport mix
from unihash.families._function cimport HashFunction


cdef enum:
    BLOCK = 256

MAX_DRAWS = 8


def draw_words(family, seed, draws):
    """A function onto 2**64 buckets, made of from 1 to MAX_DRAWS members of `family`.

    Keys that one member separates share a word only by a chance of about 2**-64, so several draws
    give a whole word from a family that has only 32 bits. No bit of it need be good by itself.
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


cdef bint is_outside_domain(object key, object error) except -1:
    """Whether that is all `error` means. An unhashable key is an error, as it is to a dict."""
    if isinstance(error, BrokenFamilyError):
        return False
    try:
        hash(key)
    except (TypeError, ValueError):
        return False
    return True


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
