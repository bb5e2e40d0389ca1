"""The bytes of a table's strings, one record after another. slot.h has the layout of a handle.

A record is a size and then the bytes. The size takes one byte if it is below 254. Otherwise that
byte is 254 and two more follow, or it is 255 and eight more follow. In an arena with a `width`, a
record is just that many bytes.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from unihash._base.arithmetic cimport BYTES, TEXT
from unihash._base.buffer cimport Buffer
from unihash._base.bytes cimport same_bytes
from unihash._base.machine cimport prefetch, read64
from unihash.tables._unboxed.slot cimport OFFSET_BITS, TAG_MASK


cdef enum:
    TWO_MORE = 254
    EIGHT_MORE = 255


cdef struct Records:
    uint8_t* data
    size_t used, width


cdef struct Record:
    const uint8_t* data
    size_t size


@cython.final
@cython.no_gc
cdef class Arena:
    cdef Records records
    cdef readonly size_t nbytes
    cdef Buffer buffer  # or None while the bytes are in `shared`, which is never written
    cdef bint is_unchecked  # they are those of a mapped file
    cdef object shared

    # Copies a key, and returns the offset of its record.
    cdef int64_t append(self, unsigned kind, const uint8_t* data, size_t size) except -1 nogil
    cdef object key_of(self, int64_t handle)
    # Makes it writable, with room for so many bytes in all.
    cdef int reserve(self, size_t nbytes) except -1 nogil
    cdef int trim(self) except -1
    cdef object copied(self)
    cdef int resize(self, size_t nbytes) except -1 nogil


cdef inline int64_t tag_for(uint64_t hash, unsigned kind) noexcept nogil:
    """From both halves of the hash, so that keys which share either home still differ in it."""
    return (2 * ((hash ^ hash >> 32) & 0x3FFFFF) + (kind == BYTES)) << OFFSET_BITS


cdef inline unsigned kind_of(int64_t handle) noexcept nogil:
    return BYTES if handle >> OFFSET_BITS & 1 else TEXT


cdef inline size_t header_bytes(Records records, size_t size) noexcept nogil:
    return 0 if records.width else 1 if size < TWO_MORE else 3 if size < 1 << 16 else 9


cdef inline void fetch_record(Records records, int64_t handle, size_t likely_size) noexcept nogil:
    cdef size_t start = <size_t>records.data + (handle & ~TAG_MASK)
    prefetch(<void*>start)
    prefetch(<void*>(start + min(likely_size, <size_t>64)))


cdef inline Record record_of(Records records, int64_t handle) noexcept nogil:
    """One that does not lie in the arena, as in a damaged file, reads as an empty string."""
    cdef size_t size, at = (handle & ~TAG_MASK) + 1
    if records.width:
        if at - 1 + records.width <= records.used:
            return Record(records.data + at - 1, records.width)
    elif at <= records.used:
        size = records.data[at - 1]
        if size == TWO_MORE and at + 2 <= records.used:
            size, at = records.data[at] | records.data[at + 1] << 8, at + 2
        elif size == EIGHT_MORE and at + 8 <= records.used:
            size, at = read64(records.data + at), at + 8
        if size <= records.used - at:
            return Record(records.data + at, size)
    return Record(<const uint8_t*>b"", 0)


cdef inline bint holds(
    Records records, int64_t handle, const uint8_t* data, size_t size
) noexcept nogil:
    cdef Record record = record_of(records, handle)
    return record.size == size and same_bytes(record.data, data, size)
