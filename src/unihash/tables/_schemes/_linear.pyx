"""Linear probing.

The buckets are a ring of links. An entry lies less than MAX_RUN slots past its home, with no empty
slot between the two. Removal shifts later entries back, so there are no tombstones.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._moves cimport MAX_RUN, NO_SLOT, Slots, ahead, linear_close, linear_vacancy
from unihash.tables._schemes._scheme cimport (
    NO_ENTRY,
    Scheme,
    bucket_of,
    entry_in,
    has_tag,
    home_of,
    link_to,
    tag_of,
)


@cython.final
@cython.no_gc
cdef class LinearProbing(Scheme):
    def __cinit__(self):
        self.stride = 1

    cdef inline Slots slots(self) noexcept:
        return Slots(<void*>self, self.buckets, vacancy, resident_home, NULL, move)

    cdef uint32_t next_match(self, const uint32_t* code, uint64_t* cursor) noexcept:
        cdef uint32_t link, tag = tag_of(self, code)
        cdef size_t step, home = bucket_of(self, code[0])
        for step in range(cursor[0], min(self.buckets, <size_t>MAX_RUN)):
            link = self.words[ahead(home, step, self.buckets)]
            if has_tag(self, link, tag):
                cursor[0] = step + 1
                return entry_in(self, link)
            if not link:
                break
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef size_t slot = linear_vacancy(self.slots(), home_of(self, entry))
        if slot == NO_SLOT:
            return False
        self.words[slot] = link_to(self, entry)
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t slot = ahead(home_of(self, entry), self.probes(entry) - 1, self.buckets)
        if entry_in(self, self.words[slot]) != entry:
            return False
        self.words[slot] = 0
        linear_close(self.slots(), slot)
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef size_t step, home = home_of(self, entry), run = min(self.buckets, <size_t>MAX_RUN)
        for step in range(run):
            if entry_in(self, self.words[ahead(home, step, self.buckets)]) in (entry, NO_ENTRY):
                return step + 1
        return run


cdef inline size_t vacancy(void* table, size_t bucket) noexcept nogil:
    return NO_SLOT if (<Scheme>table).words[bucket] else bucket


cdef inline size_t resident_home(void* table, size_t slot, size_t choice) noexcept nogil:
    return home_of(<Scheme>table, entry_in(<Scheme>table, (<Scheme>table).words[slot]))


cdef inline void move(void* table, size_t source, size_t target, size_t home) noexcept nogil:
    cdef uint32_t* links = (<Scheme>table).words
    links[target], links[source] = links[source], 0
