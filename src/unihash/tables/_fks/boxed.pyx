"""The two levels of FKSTable. A key's first hash picks its bucket, and its second is x."""

from unihash._base.primes import next_prime

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from unihash._base.arithmetic cimport P61, muladd61
from unihash._base.machine cimport release, resize
from unihash._base.seeds cimport SeedStream
from unihash.tables._dict.scheme cimport (
    NO_ENTRY,
    Scheme,
    bucket_of,
    entry_in,
    has_tag,
    hashes_of,
    home_of,
    tag_of,
    tagged_index,
)


cdef enum:
    FUNCTIONS = 48
    MAX_BUCKET = 32
    CELLS_PER_ENTRY = 8


cdef struct Bucket:
    uint32_t start  # its first cell; with a rank of 0, the tagged index of its one entry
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

    cdef int copy_from(self, Scheme source, size_t entries) except -1:
        cdef FKS model = <FKS>source
        if model.cells_used:
            if not self.make_room(model.cells_used):
                raise MemoryError(f"no memory for {model.cells_used:,} cells")
            memcpy(self.cells, model.cells, model.cells_used * sizeof(uint32_t))
        self.cells_used, self.freed = model.cells_used, model.freed
        return Scheme.copy_from(self, source, entries)

    cdef inline Bucket* bucket(self, const uint32_t* hashes) noexcept:
        return <Bucket*>self.data + bucket_of(self, hashes[0])

    cdef inline uint32_t* cell(self, Bucket* bucket, const uint32_t* hashes) noexcept:
        """The one place in the bucket where an entry with these hashes can be."""
        if not bucket.rank:
            return &bucket.start
        cdef uint64_t mixed = muladd61(self.a[bucket.function], hashes[1], self.b[bucket.function])
        return self.cells + bucket.start + mixed % SIZES[bucket.rank]

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        if cursor[0]:
            return NO_ENTRY
        cursor[0] = 1
        cdef uint32_t tagged = self.cell(self.bucket(hashes), hashes)[0]
        return entry_in(self, tagged) if has_tag(self, tagged, tag_of(self, hashes)) else NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef const uint32_t* hashes = hashes_of(self.cache, entry)
        cdef Bucket* bucket = self.bucket(hashes)
        cdef uint32_t* cell = self.cell(bucket, hashes)
        if not cell[0] and bucket.count < max(bucket.rank, 1):
            cell[0] = tagged_index(self, entry)
            bucket.count += 1
            return True
        if bucket.count == MAX_BUCKET or (
            cell[0] and hashes_of(self.cache, entry_in(self, cell[0]))[1] == hashes[1]
        ):
            return False
        return self.rebuild(bucket, tagged_index(self, entry))

    cdef bint rebuild(self, Bucket* bucket, uint32_t new_item) noexcept:
        cdef uint32_t members[MAX_BUCKET + 1]
        cdef Bucket rebuilt = Bucket(0, bucket.count + 1, max(bucket.count + 1, bucket.rank), 0)
        self.gather(bucket, members)
        members[bucket.count] = new_item
        rebuilt.start = self.take_region(rebuilt.rank)
        if rebuilt.start == NO_ENTRY:
            return False
        while not self.separates(&rebuilt, members):
            rebuilt.function += 1
            if rebuilt.function == FUNCTIONS:
                self.free_region(&rebuilt)
                return False
        self.free_region(bucket)
        bucket[0] = rebuilt
        return True

    cdef bint separates(self, Bucket* bucket, const uint32_t* members) noexcept:
        """Fills the bucket's region with `members`, unless two of them collide."""
        cdef uint32_t* cell
        cdef size_t i
        memset(self.cells + bucket.start, 0, SIZES[bucket.rank] * sizeof(uint32_t))
        for i in range(bucket.count):
            cell = self.cell(bucket, hashes_of(self.cache, entry_in(self, members[i])))
            if cell[0]:
                return False
            cell[0] = members[i]
        return True

    cdef void gather(self, const Bucket* bucket, uint32_t* members) noexcept:
        """Copies the bucket's tagged indexes, and may write one more past them."""
        cdef size_t cell, count = 0
        members[0] = bucket.start
        if bucket.rank:
            for cell in range(bucket.start, bucket.start + SIZES[bucket.rank]):
                members[count] = self.cells[cell]
                count += self.cells[cell] != 0

    cdef uint32_t take_region(self, size_t rank) noexcept:
        cdef uint32_t start = self.freed[rank]
        if start != NO_ENTRY:
            self.freed[rank] = self.cells[start]
            return start
        cdef size_t needed = self.cells_used + SIZES[rank]
        if needed > min(CELLS_PER_ENTRY * self.entry_limit, <size_t>NO_ENTRY):
            return NO_ENTRY
        if needed > self.cells_room and not self.make_room(needed + needed // 4 + 64):
            return NO_ENTRY
        start, self.cells_used = self.cells_used, needed
        return start

    cdef bint make_room(self, size_t room) noexcept:
        cells = <uint32_t*>resize(self.cells, room * sizeof(uint32_t))
        if cells != NULL:
            self.cells, self.cells_room = cells, room
        return cells != NULL

    cdef void free_region(self, const Bucket* bucket) noexcept:
        if bucket.rank:
            self.cells[bucket.start] = self.freed[bucket.rank]
            self.freed[bucket.rank] = bucket.start

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef uint32_t members[2]
        cdef const uint32_t* hashes = hashes_of(self.cache, entry)
        cdef Bucket* bucket = self.bucket(hashes)
        cdef uint32_t* cell = self.cell(bucket, hashes)
        if entry_in(self, cell[0]) != entry:
            return False
        cell[0] = 0
        bucket.count -= 1
        if bucket.count == 1:
            self.gather(bucket, members)
            self.free_region(bucket)
            bucket[0] = Bucket(members[0], 1, 0, 0)
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        return 2 if (<Bucket*>self.data)[home_of(self, entry)].rank else 1

    cdef const uint32_t* slots_of(self, size_t bucket, size_t* count) noexcept:
        cdef Bucket* found = <Bucket*>self.data + bucket
        count[0] = SIZES[found.rank] if found.rank else 1
        return self.cells + found.start if found.rank else &found.start

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t i, counted = 0, used = Scheme.audit(self)
        for i in range(self.buckets):
            counted += (<Bucket*>self.data)[i].count
        if used != counted:
            raise AssertionError(f"{used} cells are in use, but the buckets count {counted}")
        return used

    cdef size_t nbytes(self) noexcept:
        return Scheme.nbytes(self) + self.cells_room * sizeof(uint32_t)
