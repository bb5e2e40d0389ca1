"""A batch of typed keys, whose columns are joined into records a block at a time.

A record is its parts in order. A string that is not the last part begins with its size, in 4 bytes.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES
from unihash._base.buffer cimport Buffer
from unihash._base.bytes cimport copy_bytes
from unihash._inputs.strings cimport Strings
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.string_batch cimport StringBatch
from unihash.tables._unboxed.keys.string_hashes cimport StringBlock
from unihash.tables._unboxed.slot cimport BLOCK


cdef struct Part:
    const uint8_t* data
    size_t width
    void* strings  # or NULL for a part of one width


cdef KeyBatch of_parts(list parts):
    cdef RecordBatch batch = RecordBatch.__new__(RecordBatch)
    cdef size_t i
    batch.owner, batch.count, batch.part_count = parts, len(parts[0]), len(parts)
    batch.listed, batch.joined = Buffer(), Buffer()
    batch.parts = <Part*>batch.listed.reserve(len(parts) * sizeof(Part))
    for i, part in enumerate(parts):
        if len(part) != batch.count:
            raise ValueError("the columns of a batch differ in length")
        if isinstance(part, Strings):
            batch.parts[i], batch.has_strings = Part(NULL, 0, <void*>part), True
        else:
            batch.parts[i] = Part(<const uint8_t*>address_of(part), part.shape[1], NULL)
            batch.width += batch.parts[i].width
    return batch


@cython.final
@cython.internal
@cython.no_gc
cdef class RecordBatch(StringBatch):
    cdef Buffer listed, joined
    cdef Part* parts
    cdef size_t part_count, width
    cdef bint has_strings

    cdef KeyBatch chosen(self, object mask):
        rows = mask.nonzero()[0]
        return of_parts([part[rows] for part in self.owner])

    cdef int fill(self, size_t start, size_t count, StringBlock* block) except -1 nogil:
        memset(block.kinds, BYTES, count)
        if not self.has_strings:
            return self.fill_fixed(start, count, block)
        if self.part_count == 1:
            return (<Strings>self.parts[0].strings).read(start, count, block.starts, block.stops)
        return self.fill_ragged(start, count, block)

    cdef int fill_fixed(self, size_t start, size_t count, StringBlock* block) except -1 nogil:
        cdef size_t i, j, at = 0, width = self.width
        cdef const uint8_t* records = self.parts[0].data + start * width
        cdef const uint8_t* source
        cdef uint8_t* target
        if self.part_count == 2 and width == 16 and self.parts[0].width == 8:
            records = target = <uint8_t*>self.joined.reserve(count * width)
            source = self.parts[0].data + 8 * start
            interleave(source, self.parts[1].data + 8 * start, count, target)
        elif self.part_count > 1:
            records = <uint8_t*>self.joined.reserve(count * width)
            for j in range(self.part_count):
                source, target = self.parts[j].data + start * self.parts[j].width, <uint8_t*>records
                spread(source, self.parts[j].width, count, target + at, width)
                at += self.parts[j].width
        for i in range(count):
            block.starts[i] = <size_t>records + i * width
            block.stops[i] = <size_t>records + (i + 1) * width
        return 0

    cdef int fill_ragged(self, size_t start, size_t count, StringBlock* block) except -1 nogil:
        cdef size_t starts[BLOCK]
        cdef size_t stops[BLOCK]
        cdef size_t i, j, size, total = 0
        cdef size_t* ends = block.stops  # first the sizes, and then how far each record is written
        cdef uint32_t header
        cdef bint has_header
        cdef Part part
        for i in range(count):
            ends[i] = self.width
        for j in range(self.part_count):
            if self.parts[j].strings:
                has_header = j + 1 < self.part_count
                (<Strings>self.parts[j].strings).read(start, count, starts, stops)
                for i in range(count):
                    ends[i] += stops[i] - starts[i] + 4 * has_header
        for i in range(count):
            block.starts[i], total = total, total + ends[i]
        cdef size_t records = <size_t>self.joined.reserve(total), end = records + total
        for i in range(count):
            block.starts[i] += records
            ends[i] = block.starts[i]
        for j in range(self.part_count):
            part, has_header = self.parts[j], j + 1 < self.part_count
            if not part.strings:
                for i in range(count):
                    if ends[i] + part.width > end:
                        refuse_string(0)
                    copy_bytes(<uint8_t*>ends[i], part.data + (start + i) * part.width, part.width)
                    ends[i] += part.width
                continue
            (<Strings>part.strings).read(start, count, starts, stops)
            for i in range(count):
                header = size = stops[i] - starts[i]
                if (has_header and size > UINT32_MAX) or ends[i] + size + 4 * has_header > end:
                    refuse_string(size)
                if has_header:
                    memcpy(<void*>ends[i], &header, 4)
                copy_bytes(<uint8_t*>ends[i] + 4 * has_header, <const uint8_t*>starts[i], size)
                ends[i] += size + 4 * has_header
        return 0


cdef inline void interleave(
    const uint8_t* first, const uint8_t* second, size_t count, uint8_t* target
) noexcept nogil:
    cdef size_t i
    for i in range(count):
        memcpy(target + 16 * i, first + 8 * i, 8)
        memcpy(target + 16 * i + 8, second + 8 * i, 8)


cdef inline void spread(
    const uint8_t* source, size_t width, size_t count, uint8_t* target, size_t stride
) noexcept nogil:
    cdef size_t i
    if width == 8:
        for i in range(count):
            memcpy(target + i * stride, source + 8 * i, 8)
    else:
        for i in range(count):
            copy_bytes(target + i * stride, source + i * width, width)


cdef int refuse_string(size_t size) except -1 with gil:
    if size > UINT32_MAX:
        raise ValueError("in a key of several columns, only the last string may be over 4 GiB")
    raise RuntimeError("a column of strings changed while it was read")
