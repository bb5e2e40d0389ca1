"""What all schemes share.

A table numbers its entries, and keeps a code for each: a few 32-bit lanes, one for each of the
scheme's hash functions, and at the end bits that place nothing. A scheme stores 32-bit links. The
low bits of a link are an entry's number plus one, so 0 is empty. The rest are a tag from the last
lane, which rules out most wrong entries before they are read.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from unihash._machine cimport release, resize


@cython.final
@cython.no_gc
cdef class Codes:
    """The codes of the entries, by number."""

    def __dealloc__(self):
        release(self.lanes)

    cdef int reserve(self, size_t room) except -1:
        if room > self.room:
            lanes = <uint32_t*>resize(self.lanes, room * self.width * sizeof(uint32_t))
            if lanes == NULL:
                raise MemoryError(f"no memory for the hashes of {room:,} keys")
            self.lanes, self.room = lanes, room
        return 0


@cython.no_gc
cdef class Scheme:
    """A subclass takes its options and sets `stride` in `__init__`; `allocate` comes next."""

    def __dealloc__(self):
        release(self.words)

    cdef int allocate(
        self, Codes codes, size_t buckets, bint scales, size_t entry_limit
    ) except -1:
        """With `scales`, lanes range over 2**32 and are scaled; without, they are the buckets."""
        self.codes, self.buckets, self.entry_limit = codes, buckets, entry_limit
        self.multiplier = buckets if scales else 1ULL << 32
        self.tag_lane = codes.width - 1
        while entry_limit >> self.entry_bits:
            self.entry_bits += 1
        self.entry_mask = (1U << self.entry_bits) - 1
        self.words = <uint32_t*>resize(NULL, buckets * self.stride * sizeof(uint32_t))
        if self.words == NULL:
            raise MemoryError(f"no memory for {buckets:,} buckets")
        return 0

    cdef void clear(self) noexcept:
        memset(self.words, 0, self.buckets * self.stride * sizeof(uint32_t))

    cdef uint32_t next_match(self, const uint32_t* code, uint64_t* cursor) noexcept:
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        return False

    cdef bint remove(self, uint32_t entry) noexcept:
        return False

    cdef size_t probes(self, uint32_t entry) noexcept:
        return 0

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t bucket, i, count, used = 0
        cdef const uint32_t* links
        for bucket in range(self.buckets):
            links = self.links_of(bucket, &count)
            for i in range(count):
                used += links[i] != 0
        return used

    cdef size_t nbytes(self) noexcept:
        return self.buckets * self.stride * sizeof(uint32_t)

    cdef const uint32_t* links_of(self, size_t bucket, size_t* count) noexcept:
        count[0] = self.stride
        return self.words + bucket * self.stride
