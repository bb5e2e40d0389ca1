"""Where a table's entries are: their codes, a scheme, and an overflow area for what it refuses."""

from unihash.tables._policy import seed_for

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from unihash._machine cimport prefetch
from unihash.families._arith cimport mix
from unihash.tables._entries cimport Entries
from unihash.tables._hasher cimport Hasher
from unihash.tables._schemes._chaining cimport overflow_area
from unihash.tables._schemes._scheme cimport NO_ENTRY, Codes, Scheme, bucket_of, code_of


cdef enum:
    PREFETCH_DISTANCE = 24
    MANY = 64


cdef bint has_twin(Layout layout, uint32_t entry) noexcept:
    cdef const uint32_t* code = code_of(layout.codes, entry)
    cdef uint64_t[2] cursor = [0, 0]
    cdef uint32_t other = next_match(layout, code, cursor)
    while other != NO_ENTRY:
        if same_code(code, code_of(layout.codes, other), layout.codes.width):
            return True
        other = next_match(layout, code, cursor)
    return False


@cython.final
@cython.no_gc_clear
cdef class Layout:
    """Once it is made, nothing here runs Python code or starts the collector."""

    def __cinit__(self, Hasher hasher not None, size_t buckets, size_t capacity):
        plan = hasher.plan
        self.hasher, self.capacity = hasher, capacity
        self.codes = Codes()
        self.codes.width = hasher.width
        self.scheme = plan.shape.new_scheme(seed_for(plan.seed, hasher.draw, 0))
        # Holes take numbers too, and a table lets them be a third of its keys or 32.
        self.scheme.allocate(self.codes, buckets, hasher.scales, capacity + capacity // 2 + 64)

    cdef uint32_t next_in_overflow(self, const uint32_t* code, uint64_t* cursor) noexcept:
        return self.overflow.next_match(code, cursor + 1)

    cdef int add_to_overflow(self, uint32_t entry) except -1:
        """Returns 1 if the entry counts as misplaced, and otherwise 0.

        It does not count if a stored entry has its very code: then the two keys have one hash(),
        and no draw would part them. Once many are misplaced, that is not worth a search.
        """
        if self.overflow is None:
            self.overflow = overflow_area(self.codes, self.scheme.entry_limit)
        cdef bint is_misplaced = self.misplaced >= MANY or not has_twin(self, entry)
        self.overflow.insert(entry)
        self.misplaced += is_misplaced
        return is_misplaced

    cdef void remove(self, uint32_t entry) noexcept:
        if not self.scheme.remove(entry) and self.overflow is not None:
            self.overflow.remove(entry)

    cdef int fill(self, Entries entries, Codes source) except -1:
        """Places all the entries afresh, by the numbers that they will have once compacted."""
        cdef const uint32_t* code
        cdef size_t i, count = 0, width = self.codes.width
        self.codes.reserve(min(entries.room, self.scheme.entry_limit))
        if entries.size < entries.used:
            for i in range(entries.first, entries.used):
                if entries.items[i].key != NULL:
                    copy_code(code_of(source, i), code_of(self.codes, count), width)
                    count += 1
        elif entries.size:
            count = entries.size
            memcpy(self.codes.lanes, source.lanes, count * width * sizeof(uint32_t))
        cdef Scheme scheme = self.scheme
        scheme.clear()
        self.overflow, self.misplaced = None, 0
        for i in range(count):
            if i + PREFETCH_DISTANCE < count:
                code = code_of(self.codes, i + PREFETCH_DISTANCE)
                prefetch(scheme.words + scheme.stride * bucket_of(scheme, code[0]))
                if scheme.reads_two_buckets:
                    prefetch(scheme.words + scheme.stride * bucket_of(scheme, code[1]))
            add(self, i)
        if self.misplaced:
            self.take_fingerprint(count, None)
        return 0

    cdef void take_fingerprint(self, size_t count, Entries entries) noexcept:
        """Sums up the first `count` codes, but for those of the holes in `entries`."""
        cdef size_t i, lane
        self.fingerprint = 0
        for i in range(count):
            if entries is None or entries.items[i].key != NULL:
                for lane in range(self.codes.width):
                    self.fingerprint = mix(self.fingerprint + 1) ^ code_of(self.codes, i)[lane]
