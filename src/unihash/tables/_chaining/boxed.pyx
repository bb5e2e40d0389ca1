"""The chains of ChainingTable, and of every table's overflow area."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from unihash._base.machine cimport release, resize
from unihash.tables._dict.scheme cimport (
    NO_ENTRY,
    CachedHashes,
    Scheme,
    bucket_of,
    entry_in,
    has_tag,
    hashes_of,
    tag_of,
    tagged_index,
)
from unihash.tables._probes cimport MAX_PROBES


@cython.final
@cython.no_gc
cdef class Chaining(Scheme):
    def __cinit__(self):
        self.stride = 1
        self.is_capped = True

    def __dealloc__(self):
        release(self.following)

    cdef int allocate(
        self, CachedHashes cache, size_t buckets, bint scaled, size_t entry_limit
    ) except -1:
        Scheme.allocate(self, cache, buckets, scaled, entry_limit)
        self.following = <uint32_t*>resize(NULL, entry_limit * sizeof(uint32_t))
        if self.following == NULL:
            raise MemoryError(f"no memory for {entry_limit:,} chain nodes")
        return 0

    cdef void clear(self) noexcept:
        Scheme.clear(self)
        self.full_chain = NULL

    cdef int copy_from(self, Scheme source, size_t entries) except -1:
        memcpy(self.following, (<Chaining>source).following, entries * sizeof(uint32_t))
        return Scheme.copy_from(self, source, entries)

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        cdef uint32_t tagged, tag = tag_of(self, hashes)
        if cursor[0]:
            tagged = self.following[cursor[0] - 1]
        else:
            tagged = self.data[bucket_of(self, hashes[self.hash_used])]
        while tagged:
            if has_tag(self, tagged, tag):
                cursor[0] = entry_in(self, tagged) + 1
                return entry_in(self, tagged)
            tagged = self.following[entry_in(self, tagged)]
        return NO_ENTRY

    cdef uint32_t* slot_for(self, uint32_t entry, size_t* position) noexcept:
        """The slot that names the entry, or the empty one that ends its chain. Counts the steps."""
        cdef uint32_t* tagged = head_of(self, entry)
        cdef size_t passed = 0
        while tagged[0] and entry_in(self, tagged[0]) != entry:
            tagged = self.following + entry_in(self, tagged[0])
            passed += 1
        position[0] = passed
        return tagged

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef uint32_t* head = head_of(self, entry)
        cdef size_t length = MAX_PROBES
        if self.is_capped and entry >= MAX_PROBES:  # it is the newest, so fewer lie before it
            if head != self.full_chain:
                self.slot_for(entry, &length)
            if length == MAX_PROBES:
                self.full_chain = head
                return False
        self.following[entry] = head[0]
        head[0] = tagged_index(self, entry)
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t position
        cdef uint32_t* tagged = self.slot_for(entry, &position)
        if not tagged[0]:
            return False
        tagged[0], self.full_chain = self.following[entry], NULL
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef size_t position
        cdef bint is_here = self.slot_for(entry, &position)[0] != 0
        return position + is_here

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t bucket, nodes = 0
        cdef uint32_t tagged
        for bucket in range(self.buckets):
            tagged = self.data[bucket]
            while tagged:
                nodes += 1
                if nodes > self.entry_limit:
                    raise AssertionError(f"the chain of bucket {bucket} has no end")
                tagged = self.following[entry_in(self, tagged)]
        return nodes

    cdef list entries_in(self, size_t bucket):
        cdef uint32_t tagged = self.data[bucket]
        chain = []
        while tagged:
            chain.append(entry_in(self, tagged))
            tagged = self.following[entry_in(self, tagged)]
        return chain or [None]

    cdef size_t nbytes(self) noexcept:
        return Scheme.nbytes(self) + self.entry_limit * sizeof(uint32_t)


cdef inline uint32_t* head_of(Chaining chains, uint32_t entry) noexcept:
    return chains.data + bucket_of(chains, hashes_of(chains.cache, entry)[chains.hash_used])


cdef Scheme overflow_area(CachedHashes cache, size_t entry_limit):
    """Chains that take any entry. They use its last hash, since the others have failed it."""
    cdef Chaining area = Chaining.__new__(Chaining)
    area.hash_used, area.is_capped = cache.width - 1, False
    area.allocate(cache, entry_limit // 4 + 1, True, entry_limit)
    area.clear()
    return area
