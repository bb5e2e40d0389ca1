"""The part of the overflow area that is indexed by value, for floods of keys with one hash.

No draw separates keys that share a hash(), so a lookup would compare with them all. Where it meets
more than a few, it gives each a digest (digests.py) and moves it here. That runs Python code, which
a rebuild may not, so a rebuild puts them back and leaves the moving to the next lookup.

Each entry here is in two lists. A key with a digest is compared with the list of that digest. One
without may equal anything, so it is compared with the list of its hash, as in a dict.
"""

import numpy as np

from unihash.tables._dict.digests import KeyDigester

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.address cimport address_of
from unihash.tables._chaining.boxed cimport overflow_area
from unihash.tables._dict.scheme cimport CachedHashes, bucket_of, hashes_of


@cython.final
@cython.no_gc_clear
cdef class ValueIndex:
    def __cinit__(self, CachedHashes cache not None, size_t entry_limit, seed):
        self.digester, self.cache, self.digests = KeyDigester(seed), cache, CachedHashes()
        self.digests.width = 1
        self.digests.reserve(entry_limit)
        self.by_digest = overflow_area(self.digests, entry_limit)
        self.arrays = states, heads, neighbors = (
            np.zeros(entry_limit, np.uint8),
            np.zeros(self.by_digest.buckets, np.uint32),
            np.zeros((entry_limit + 1, 2), np.uint32),  # writes to a missing neighbour go to row 0
        )
        self.states, self.heads = <uint8_t*>address_of(states), <uint32_t*>address_of(heads)
        self.neighbors = <Neighbors*>address_of(neighbors)

    cdef int64_t digest(self, object key) except -2:
        """Runs Python code, which may free this index."""
        digester = self.digester
        digest = digester(key)
        return NO_DIGEST if digest is None else <int64_t>digest

    cdef uint32_t* head(self, const uint32_t* hashes) noexcept:
        """The start of the list for these hashes. While it is 0, no entry here has them."""
        return self.heads + bucket_of(self.by_digest, hashes[self.cache.width - 1])

    cdef void insert(self, uint32_t entry, uint32_t digest) noexcept:
        cdef uint32_t* head = self.head(hashes_of(self.cache, entry))
        self.states[entry], self.digests.data[entry] = INDEXED, digest
        self.by_digest.insert(entry)
        self.neighbors[entry + 1] = Neighbors(0, head[0])
        self.neighbors[head[0]].previous = entry + 1
        head[0] = entry + 1

    cdef bint remove(self, uint32_t entry) noexcept:
        """Forgets any entry of the table, and returns whether it was here."""
        cdef bint was_here = self.states[entry] == INDEXED
        cdef Neighbors around = self.neighbors[entry + 1]
        self.states[entry] = UNSEEN
        if was_here:
            self.by_digest.remove(entry)
            self.neighbors[around.following].previous = around.previous
            if around.previous:
                self.neighbors[around.previous].following = around.following
            else:
                self.head(hashes_of(self.cache, entry))[0] = around.following
        return was_here

    cdef uint32_t next_match(
        self, const uint32_t* hashes, int64_t digest, uint64_t* cursor
    ) noexcept:
        """As a scheme's, for a key with these hashes and this digest."""
        cdef uint32_t narrow = <uint32_t>digest
        if digest != NO_DIGEST:
            return self.by_digest.next_match(&narrow, cursor)
        cursor[0] = self.neighbors[cursor[0]].following if cursor[0] else self.head(hashes)[0]
        return <uint32_t>cursor[0] - 1

    cdef Py_ssize_t nbytes(self) except -1:
        total = self.by_digest.nbytes() + self.digests.room * sizeof(uint32_t)
        return total + sum([array.nbytes for array in self.arrays])
