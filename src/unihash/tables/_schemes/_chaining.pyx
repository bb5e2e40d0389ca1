"""Separate chaining.

A bucket is the link to its newest entry, and `following[entry]` the link to the next. Every entry
is in the chain of its home, and no chain is longer than MAX_RUN.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._machine cimport release, resize
from unihash.tables._moves cimport MAX_RUN
from unihash.tables._schemes._scheme cimport (
    NO_ENTRY,
    Codes,
    Scheme,
    bucket_of,
    code_of,
    entry_in,
    has_tag,
    link_to,
    tag_of,
)


@cython.final
@cython.no_gc
cdef class Chaining(Scheme):
    def __cinit__(self):
        self.stride = 1
        self.is_capped = True

    def __dealloc__(self):
        release(self.following)

    cdef int allocate(
        self, Codes codes, size_t buckets, bint scales, size_t entry_limit
    ) except -1:
        Scheme.allocate(self, codes, buckets, scales, entry_limit)
        self.following = <uint32_t*>resize(NULL, entry_limit * sizeof(uint32_t))
        if self.following == NULL:
            raise MemoryError(f"no memory for {entry_limit:,} links")
        return 0

    cdef void clear(self) noexcept:
        Scheme.clear(self)
        self.full_chain = NULL

    cdef uint32_t next_match(self, const uint32_t* code, uint64_t* cursor) noexcept:
        cdef uint32_t link, tag = tag_of(self, code)
        if cursor[0]:
            link = self.following[cursor[0] - 1]
        else:
            link = self.words[bucket_of(self, code[self.lane])]
        while link:
            if has_tag(self, link, tag):
                cursor[0] = entry_in(self, link) + 1
                return entry_in(self, link)
            link = self.following[entry_in(self, link)]
        return NO_ENTRY

    cdef uint32_t* link_before(self, uint32_t entry, size_t* position) noexcept:
        """The link to the entry, or the empty one that ends its chain. Counts those passed."""
        cdef uint32_t* link = self.words + bucket_of(self, code_of(self.codes, entry)[self.lane])
        cdef size_t passed = 0
        while link[0] and entry_in(self, link[0]) != entry:
            link = self.following + entry_in(self, link[0])
            passed += 1
        position[0] = passed
        return link

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef uint32_t* head = self.words + bucket_of(self, code_of(self.codes, entry)[self.lane])
        cdef size_t length = MAX_RUN
        if self.is_capped and entry >= MAX_RUN:  # it is the newest, so fewer lie before it
            if head != self.full_chain:
                self.link_before(entry, &length)
            if length == MAX_RUN:
                self.full_chain = head
                return False
        self.following[entry] = head[0]
        head[0] = link_to(self, entry)
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t position
        cdef uint32_t* link = self.link_before(entry, &position)
        if not link[0]:
            return False
        link[0], self.full_chain = self.following[entry], NULL
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef size_t position
        cdef bint is_here = self.link_before(entry, &position)[0] != 0
        return position + is_here

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t bucket, links = 0
        cdef uint32_t link
        for bucket in range(self.buckets):
            link = self.words[bucket]
            while link:
                links += 1
                if links > self.entry_limit:
                    raise AssertionError(f"the chain of bucket {bucket} has no end")
                link = self.following[entry_in(self, link)]
        return links

    cdef size_t nbytes(self) noexcept:
        return Scheme.nbytes(self) + self.entry_limit * sizeof(uint32_t)


cdef Scheme overflow_area(Codes codes, size_t entry_limit):
    """Chains that take any entry. They go by the last lane, since the others have failed it."""
    cdef Chaining area = Chaining.__new__(Chaining)
    area.lane, area.is_capped = codes.width - 1, False
    area.allocate(codes, entry_limit // 4 + 1, True, entry_limit)
    area.clear()
    return area
