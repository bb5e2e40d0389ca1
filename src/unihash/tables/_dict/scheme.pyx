"""The base class of the schemes, whose contract is in scheme.pxd."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport abort
from libc.string cimport memcpy, memset

from unihash._base.machine cimport bit_length, release, resize
from unihash.tables._contract cimport require_override


@cython.final
@cython.no_gc
cdef class CachedHashes:
    """`width` hashes for each entry, by entry number."""

    def __dealloc__(self):
        release(self.data)

    cdef int reserve(self, size_t room) except -1:
        if room > self.room:
            data = <uint32_t*>resize(self.data, room * self.width * sizeof(uint32_t))
            if data == NULL:
                raise MemoryError(f"no memory for the hashes of {room:,} keys")
            self.data, self.room = data, room
        return 0


@cython.no_gc
cdef class Scheme:
    def __dealloc__(self):
        release(self.data)

    cdef int allocate(
        self, CachedHashes cache, size_t buckets, bint scaled, size_t entry_limit
    ) except -1:
        """With `scaled`, hashes range over 2**32 and are scaled; without, they are the buckets."""
        require_override(self, "next_match", <void*>self.next_match, <void*>Scheme.next_match)
        require_override(self, "insert", <void*>self.insert, <void*>Scheme.insert)
        require_override(self, "remove", <void*>self.remove, <void*>Scheme.remove)
        require_override(self, "probes", <void*>self.probes, <void*>Scheme.probes)
        if not self.stride:
            raise TypeError(f"the scheme {type(self).__name__} must set its stride")
        self.cache, self.buckets, self.entry_limit = cache, buckets, entry_limit
        self.multiplier = buckets if scaled else 1ULL << 32
        self.tag_source = cache.width - 1
        self.entry_bits = bit_length(entry_limit)
        self.entry_mask = (1U << self.entry_bits) - 1
        self.data = <uint32_t*>resize(NULL, buckets * self.stride * sizeof(uint32_t))
        if self.data == NULL:
            raise MemoryError(f"no memory for {buckets:,} buckets")
        return 0

    cdef void clear(self) noexcept:
        memset(self.data, 0, self.buckets * self.stride * sizeof(uint32_t))

    cdef int copy_from(self, Scheme source, size_t entries) except -1:
        memcpy(self.data, source.data, self.buckets * self.stride * sizeof(uint32_t))
        return 0

    # Cython has no abstract methods. These four never run, since `allocate` refuses them.

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        abort()

    cdef bint insert(self, uint32_t entry) noexcept:
        abort()

    cdef bint remove(self, uint32_t entry) noexcept:
        abort()

    cdef size_t probes(self, uint32_t entry) noexcept:
        abort()

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t bucket, i, count, used = 0
        cdef const uint32_t* slots
        for bucket in range(self.buckets):
            slots = self.slots_of(bucket, &count)
            for i in range(count):
                used += slots[i] != 0
        return used

    cdef size_t nbytes(self) noexcept:
        return self.buckets * self.stride * sizeof(uint32_t)

    cdef const uint32_t* slots_of(self, size_t bucket, size_t* count) noexcept:
        count[0] = self.stride
        return self.data + bucket * self.stride

    cdef list entries_in(self, size_t bucket):
        cdef size_t i, count
        cdef const uint32_t* slots = self.slots_of(bucket, &count)
        return [entry_in(self, slots[i]) if slots[i] else None for i in range(count)]
