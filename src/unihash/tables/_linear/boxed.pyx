"""The slots of LinearProbingTable: a ring of tagged indexes."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._dict.scheme cimport (
    NO_ENTRY,
    Scheme,
    bucket_of,
    entry_in,
    has_tag,
    home_of,
    tag_of,
    tagged_index,
)
from unihash.tables._linear.moves cimport linear_close
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess, ahead, linear_vacancy
from unihash.tables._probes cimport MAX_PROBES


@cython.final
@cython.no_gc
cdef class LinearProbing(Scheme):
    def __cinit__(self):
        self.stride = 1

    cdef inline SlotAccess access(self) noexcept:
        return SlotAccess(<void*>self, self.buckets, vacancy, resident_home, NULL, move)

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        cdef uint32_t tagged, tag = tag_of(self, hashes)
        cdef size_t step, home = bucket_of(self, hashes[0])
        for step in range(cursor[0], min(self.buckets, <size_t>MAX_PROBES)):
            tagged = self.data[ahead(home, step, self.buckets)]
            if has_tag(self, tagged, tag):
                cursor[0] = step + 1
                return entry_in(self, tagged)
            if not tagged:
                break
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef size_t slot = linear_vacancy(self.access(), home_of(self, entry))
        if slot == NO_SLOT:
            return False
        self.data[slot] = tagged_index(self, entry)
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t slot = ahead(home_of(self, entry), self.probes(entry) - 1, self.buckets)
        if entry_in(self, self.data[slot]) != entry:
            return False
        self.data[slot] = 0
        linear_close(self.access(), slot)
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef size_t step, home = home_of(self, entry), run = min(self.buckets, <size_t>MAX_PROBES)
        for step in range(run):
            if entry_in(self, self.data[ahead(home, step, self.buckets)]) in (entry, NO_ENTRY):
                return step + 1
        return run


cdef inline size_t vacancy(void* table, size_t bucket) noexcept nogil:
    return NO_SLOT if (<Scheme>table).data[bucket] else bucket


cdef inline size_t resident_home(void* table, size_t slot, size_t choice) noexcept nogil:
    return home_of(<Scheme>table, entry_in(<Scheme>table, (<Scheme>table).data[slot]))


cdef inline void move(void* table, size_t source, size_t target, size_t home) noexcept nogil:
    cdef uint32_t* slots = (<Scheme>table).data
    slots[target], slots[source] = slots[source], 0
