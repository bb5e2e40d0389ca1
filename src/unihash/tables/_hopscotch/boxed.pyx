"""The slots of HopscotchTable. A bucket is a tagged index, then a bitmap of 32 or 64 bits."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._base.machine cimport lowest_bit, popcount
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
from unihash.tables._hopscotch.moves cimport hopscotch_vacate
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess, ahead, distance


@cython.final
@cython.no_gc
cdef class Hopscotch(Scheme):
    cdef size_t neighborhood

    def __cinit__(self, size_t neighborhood):
        self.neighborhood = neighborhood
        self.stride = 2 if neighborhood <= 32 else 3

    cdef inline uint32_t* slot_at(self, size_t home, size_t offset) noexcept:
        return self.data + ahead(home, offset, self.buckets) * self.stride

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        cdef uint32_t tagged, tag = tag_of(self, hashes)
        cdef size_t home = bucket_of(self, hashes[0])
        cdef uint64_t bitmap = neighbors(<void*>self, home)
        if cursor[0]:
            bitmap &= ~1ULL << (cursor[0] - 1)
        while bitmap:
            tagged = self.slot_at(home, lowest_bit(bitmap))[0]
            if has_tag(self, tagged, tag):
                cursor[0] = lowest_bit(bitmap) + 1
                return entry_in(self, tagged)
            bitmap &= bitmap - 1
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef size_t home = home_of(self, entry)
        cdef SlotAccess access = SlotAccess(
            <void*>self, self.buckets, vacancy, NULL, neighbors, move
        )
        cdef size_t slot = hopscotch_vacate(access, home, self.neighborhood)
        if slot == NO_SLOT:
            return False
        self.data[slot * self.stride] = tagged_index(self, entry)
        flip(self, home, slot)
        return True

    cdef uint64_t bitmap_from(self, uint32_t entry) noexcept:
        """The bitmap of the entry's home, less the bits before its own; 0 if it is not here."""
        cdef size_t home = home_of(self, entry)
        cdef uint64_t bitmap = neighbors(<void*>self, home)
        while bitmap and entry_in(self, self.slot_at(home, lowest_bit(bitmap))[0]) != entry:
            bitmap &= bitmap - 1
        return bitmap

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t home = home_of(self, entry)
        cdef uint64_t bitmap = self.bitmap_from(entry)
        if bitmap:
            self.slot_at(home, lowest_bit(bitmap))[0] = 0
            flip(self, home, ahead(home, lowest_bit(bitmap), self.buckets))
        return bitmap != 0

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef uint64_t rest = self.bitmap_from(entry)
        return popcount(neighbors(<void*>self, home_of(self, entry)) ^ rest) + (rest != 0)

    cdef const uint32_t* slots_of(self, size_t bucket, size_t* count) noexcept:
        count[0] = 1
        return self.slot_at(bucket, 0)

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t bucket, bits = 0, used = Scheme.audit(self)
        cdef uint64_t bitmap
        for bucket in range(self.buckets):
            bitmap = neighbors(<void*>self, bucket)
            if bitmap >> 1 >> (self.neighborhood - 1):
                raise AssertionError(f"a key of bucket {bucket} lies beyond its neighborhood")
            bits += popcount(bitmap)
        if used != bits:
            raise AssertionError(f"{used} slots are in use, but the bitmaps name {bits}")
        return used


cdef inline uint64_t neighbors(void* table, size_t bucket) noexcept nogil:
    cdef size_t stride = (<Scheme>table).stride
    cdef const uint32_t* bitmap = (<Scheme>table).data + bucket * stride + 1
    return bitmap[0] if stride == 2 else bitmap[0] | <uint64_t>bitmap[1] << 32


cdef inline void flip(Scheme scheme, size_t home, size_t slot) noexcept nogil:
    cdef size_t bit = distance(home, slot, scheme.buckets)
    scheme.data[home * scheme.stride + 1 + bit // 32] ^= 1U << bit % 32


cdef inline size_t vacancy(void* table, size_t bucket) noexcept nogil:
    return NO_SLOT if (<Scheme>table).data[bucket * (<Scheme>table).stride] else bucket


cdef inline void move(void* table, size_t source, size_t target, size_t home) noexcept nogil:
    cdef uint32_t* data = (<Scheme>table).data
    cdef size_t stride = (<Scheme>table).stride
    data[target * stride], data[source * stride] = data[source * stride], 0
    flip(<Scheme>table, home, source)
    flip(<Scheme>table, home, target)
