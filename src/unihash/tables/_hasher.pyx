"""From a key to its code: the lanes by which a scheme places it."""

from unihash.families import AnyKey
from unihash.families._function import draw_compiled
from unihash.families._tabulating import scales_a_word
from unihash.tables._policy import seed_for

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.families._arith cimport mix
from unihash.families._function cimport HashFunction
from unihash.families._tabulated cimport TabulatedFunction
from unihash.families._whole_words cimport is_outside_domain


@cython.final
@cython.no_gc_clear
cdef class Hasher:
    """The functions of one draw.

    In general a lane is the answer of a function drawn for this number of buckets, and a last lane
    from `hash()` supplies the tags. Where the family scales a word, each half of that word is a
    lane. Those serve at every size, so the table grows without hashing its keys again.
    """

    def __cinit__(self, plan, size_t buckets, size_t draw):
        self.plan, self.buckets, self.draw = plan, buckets, draw
        family, ranges = plan.family, plan.ranges(buckets)
        self.scales = scales_a_word(family)
        self.takes_any_key = self.scales and isinstance(family, AnyKey)
        if self.scales:
            ranges = [2**64] * ((len(ranges) + 1) // 2)
        self.width = 2 * len(ranges) if self.scales else len(ranges) + 1
        self.functions = tuple([
            draw_compiled(family, size, seed_for(plan.seed, draw, i))
            for i, size in enumerate(ranges)
        ])
        if self.takes_any_key and self.width == 2:
            self.tables = (<TabulatedFunction?>self.functions[0]).tables[0]

    cdef int encode(self, object key, uint32_t* code) except -1:
        cdef uint64_t word
        cdef Py_ssize_t i
        if not self.scales:
            code[self.width - 1] = <uint32_t>mix(hash(key))
        elif not self.takes_any_key and type(key) is not int:
            hash(key)  # only hashable keys may be stored, whatever the family takes
        for i in range(len(self.functions)):
            word = (<HashFunction>self.functions[i]).hash_key(key)
            if self.scales:
                code[2 * i], code[2 * i + 1] = word >> 32, <uint32_t>word
            else:
                code[i] = <uint32_t>word
        return 0

    cdef bint rejects(self, object key, object error) except -1:
        """Whether this error from `encode` only means that the key is outside the domain."""
        return not self.takes_any_key and is_outside_domain(key, error)
