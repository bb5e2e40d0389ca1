"""Two-level perfect hashing, after Fredman, Komlós and Szemerédi, with inserts and removals.

Lane 0 picks the bucket, and lane 1 is the key as the second level sees it, x. A bucket with one
entry holds its link. A bucket with more has a region of cells, whose size is the least prime of at
least k * k, for the most entries k that it has held, and a function ((a * x + b) mod p) mod size
under which its entries do not collide. So a lookup reads a bucket and at most one cell.

An insert that collides tries other functions for that one bucket. Each drawn one succeeds with
probability over 1/2, and there are FUNCTIONS of them. The first is plain x mod size. Freed regions
are kept in a list for each k, and the cells are capped at CELLS_PER_ENTRY, so space is linear.
"""

from unihash.families._primes import next_prime

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._machine cimport release, resize
from unihash.families._arith cimport P61, muladd61
from unihash.families._seeds cimport SeedStream
from unihash.tables._schemes._scheme cimport (
    NO_ENTRY,
    Scheme,
    bucket_of,
    code_of,
    entry_in,
    has_tag,
    home_of,
    link_to,
    tag_of,
)


cdef enum:
    FUNCTIONS = 48
    MAX_BUCKET = 32
    CELLS_PER_ENTRY = 8


cdef struct Bucket:
    uint32_t start  # its first cell; with a rank of 0, the link to its one entry
    uint8_t count
    uint8_t rank  # the k that its region was made for
    uint8_t function


cdef uint32_t SIZES[MAX_BUCKET + 1]
SIZES[:] = [next_prime(rank * rank) for rank in range(MAX_BUCKET + 1)]


@cython.final
@cython.no_gc
cdef class FKS(Scheme):
    cdef uint32_t* cells
    cdef size_t cells_used, cells_room
    cdef uint32_t freed[MAX_BUCKET + 1]  # for each rank, a list through the regions' first cells
    cdef uint64_t a[FUNCTIONS]
    cdef uint64_t b[FUNCTIONS]

    def __cinit__(self, seed):
        cdef SeedStream stream = SeedStream(seed, "second level")
        cdef size_t i
        self.stride = sizeof(Bucket) // sizeof(uint32_t)
        self.a[0] = 1
        for i in range(1, FUNCTIONS):
            self.a[i], self.b[i] = 1 + stream.word() % (P61 - 1), stream.word() % P61

    def __dealloc__(self):
        release(self.cells)

    cdef void clear(self) noexcept:
        Scheme.clear(self)
        memset(self.freed, 0xFF, sizeof(self.freed))
        self.cells_used = 0

    cdef inline Bucket* bucket(self, const uint32_t* code) noexcept:
        return <Bucket*>self.words + bucket_of(self, code[0])

    cdef inline uint32_t* cell(self, Bucket* bucket, const uint32_t* code) noexcept:
        """The one place in the bucket where an entry with this code can be."""
        if not bucket.rank:
            return &bucket.start
        cdef uint64_t mixed = muladd61(self.a[bucket.function], code[1], self.b[bucket.function])
        return self.cells + bucket.start + mixed % SIZES[bucket.rank]

    cdef uint32_t next_match(self, const uint32_t* code, uint64_t* cursor) noexcept:
        if cursor[0]:
            return NO_ENTRY
        cursor[0] = 1
        cdef uint32_t link = self.cell(self.bucket(code), code)[0]
        return entry_in(self, link) if has_tag(self, link, tag_of(self, code)) else NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef const uint32_t* code = code_of(self.codes, entry)
        cdef Bucket* bucket = self.bucket(code)
        cdef uint32_t* cell = self.cell(bucket, code)
        if not cell[0] and bucket.count < max(bucket.rank, 1):
            cell[0] = link_to(self, entry)
            bucket.count += 1
            return True
        if bucket.count == MAX_BUCKET or (
            cell[0] and code_of(self.codes, entry_in(self, cell[0]))[1] == code[1]
        ):
            return False
        return self.rebuild(bucket, link_to(self, entry))

    cdef bint rebuild(self, Bucket* bucket, uint32_t new_link) noexcept:
        cdef uint32_t links[MAX_BUCKET + 1]
        cdef Bucket rebuilt = Bucket(0, bucket.count + 1, max(bucket.count + 1, bucket.rank), 0)
        self.gather(bucket, links)
        links[bucket.count] = new_link
        rebuilt.start = self.take_region(rebuilt.rank)
        if rebuilt.start == NO_ENTRY:
            return False
        while not self.separates(&rebuilt, links):
            rebuilt.function += 1
            if rebuilt.function == FUNCTIONS:
                self.free_region(&rebuilt)
                return False
        self.free_region(bucket)
        bucket[0] = rebuilt
        return True

    cdef bint separates(self, Bucket* bucket, const uint32_t* links) noexcept:
        """Fills the bucket's region with `links`, unless two of them collide."""
        cdef uint32_t* cell
        cdef size_t i
        memset(self.cells + bucket.start, 0, SIZES[bucket.rank] * sizeof(uint32_t))
        for i in range(bucket.count):
            cell = self.cell(bucket, code_of(self.codes, entry_in(self, links[i])))
            if cell[0]:
                return False
            cell[0] = links[i]
        return True

    cdef void gather(self, const Bucket* bucket, uint32_t* links) noexcept:
        """Copies the bucket's links, and may write one word past them."""
        cdef size_t cell, count = 0
        links[0] = bucket.start
        if bucket.rank:
            for cell in range(bucket.start, bucket.start + SIZES[bucket.rank]):
                links[count] = self.cells[cell]
                count += self.cells[cell] != 0

    cdef uint32_t take_region(self, size_t rank) noexcept:
        cdef uint32_t start = self.freed[rank]
        if start != NO_ENTRY:
            self.freed[rank] = self.cells[start]
            return start
        cdef size_t needed = self.cells_used + SIZES[rank], room = needed + needed // 4 + 64
        if needed > min(CELLS_PER_ENTRY * self.entry_limit, <size_t>NO_ENTRY):
            return NO_ENTRY
        if needed > self.cells_room:
            cells = <uint32_t*>resize(self.cells, room * sizeof(uint32_t))
            if cells == NULL:
                return NO_ENTRY
            self.cells, self.cells_room = cells, room
        start, self.cells_used = self.cells_used, needed
        return start

    cdef void free_region(self, const Bucket* bucket) noexcept:
        if bucket.rank:
            self.cells[bucket.start] = self.freed[bucket.rank]
            self.freed[bucket.rank] = bucket.start

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef uint32_t links[2]
        cdef const uint32_t* code = code_of(self.codes, entry)
        cdef Bucket* bucket = self.bucket(code)
        cdef uint32_t* cell = self.cell(bucket, code)
        if entry_in(self, cell[0]) != entry:
            return False
        cell[0] = 0
        bucket.count -= 1
        if bucket.count == 1:
            self.gather(bucket, links)
            self.free_region(bucket)
            bucket[0] = Bucket(links[0], 1, 0, 0)
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        return 2 if (<Bucket*>self.words)[home_of(self, entry)].rank else 1

    cdef const uint32_t* links_of(self, size_t bucket, size_t* count) noexcept:
        cdef Bucket* found = <Bucket*>self.words + bucket
        count[0] = SIZES[found.rank] if found.rank else 1
        return self.cells + found.start if found.rank else &found.start

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t i, counted = 0, links = Scheme.audit(self)
        for i in range(self.buckets):
            counted += (<Bucket*>self.words)[i].count
        if links != counted:
            raise AssertionError(f"{links} cells are in use, but the buckets count {counted}")
        return links

    cdef size_t nbytes(self) noexcept:
        return Scheme.nbytes(self) + self.cells_room * sizeof(uint32_t)
