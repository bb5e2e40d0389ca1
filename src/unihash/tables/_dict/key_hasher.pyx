# optimize: 1
"""From a key to the 32-bit hashes by which a scheme places it."""

from unihash._hashing.builtin import has_independent_bits
from unihash._hashing.function import draw_compiled
from unihash.families import AnyKey
from unihash.tables._growth import seed_for

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._base.arithmetic cimport mix
from unihash._hashing.function cimport HashFunction, is_outside_domain
from unihash._hashing.tabulated cimport TabulatedFunction


@cython.final
@cython.no_gc_clear
cdef class KeyHasher:
    """The functions of one draw.

    In general each hash comes from a function drawn for this number of buckets, and one more from
    `hash()` supplies the tags. Where the family has a 64-bit hash of independent bits, each half of
    it is one hash. Those serve at every size, so the table grows without hashing its keys again.
    """

    def __cinit__(self, config, size_t buckets, size_t draw):
        self.config, self.buckets, self.draw = config, buckets, draw
        family, ranges = config.family, config.ranges(buckets)
        self.scaled = has_independent_bits(family)
        self.takes_any_key = self.scaled and isinstance(family, AnyKey)
        if self.scaled:
            ranges = [2**64] * ((len(ranges) + 1) // 2)
        self.width = 2 * len(ranges) if self.scaled else len(ranges) + 1
        self.functions = tuple([
            draw_compiled(family, size, seed_for(config.seed, draw, i))
            for i, size in enumerate(ranges)
        ])
        if self.takes_any_key and self.width == 2:
            self.tables = (<TabulatedFunction?>self.functions[0]).tables[0]

    cdef int hash_key(self, object key, uint32_t* hashes) except -1:
        cdef uint64_t answer
        cdef Py_ssize_t i
        if not self.scaled:
            hashes[self.width - 1] = <uint32_t>mix(hash(key))
        elif not self.takes_any_key and type(key) is not int:
            hash(key)  # only hashable keys may be stored, whatever the family takes
        for i in range(len(self.functions)):
            answer = (<HashFunction>self.functions[i]).hash_key(key)
            if self.scaled:
                hashes[2 * i], hashes[2 * i + 1] = answer >> 32, <uint32_t>answer
            else:
                hashes[i] = <uint32_t>answer
        return 0

    cdef bint rejects(self, object key, object error) except -1:
        """Whether this error from `hash_key` only means that the key is outside the domain."""
        return not self.takes_any_key and is_outside_domain(error, key)
