"""Buckets for the newest slots of a banded index, to which one slot is added in O(bands).

Each band is a hash table with chaining. Codes are hashes already, so their top bits are the bucket.
A new entry goes to the front of its chains, and so a search that has begun is not disturbed.
"""

import numpy as np

from unihash._base.limits import check_memory

cimport cython
from libc.stdint cimport uint32_t

from unihash._base.address cimport address_of
from unihash._base.machine cimport bit_length
from unihash.similarity._engine.rows cimport LIVE, Rows


@cython.final
cdef class Chains:
    """Room for at least `size` slots from `start` on."""

    def __cinit__(self, size_t start, size_t size, size_t bands):
        self.start = self.stop = start
        self.bands, self.shift = bands, 32 - bit_length(size | 15)
        self.capacity = <size_t>1 << 32 - self.shift
        check_memory("the index", 12 * bands * self.capacity)
        self.heads = np.zeros(bands * self.capacity, np.uint32)
        self.links = np.empty(bands * self.capacity, np.uint64)
        self.head_data = <uint32_t*>address_of(self.heads)
        self.link_data = <ChainLink*>address_of(self.links)

    @property
    def nbytes(self):
        return self.heads.nbytes + self.links.nbytes

    cdef bint extend(self, Rows rows, size_t stop) except -1:
        """Links the slots up to `stop`, or returns False if there is no room. It keeps the GIL."""
        cdef size_t slot, band, entry
        cdef uint32_t code
        if rows.code_words != self.bands or not self.stop <= stop <= rows.count:
            raise ValueError("these chains were made for other rows")
        if stop - self.start > self.capacity:
            return False
        for slot in range(self.stop, stop):
            entry = slot - self.start + 1
            for band in range(self.bands if rows.state_data[slot] == LIVE else 0):
                code = rows.code(slot)[band]
                self.link(band, entry)[0] = ChainLink(code, self.head(band, code)[0])
                self.head(band, code)[0] = entry
        self.stop = stop
        return True
