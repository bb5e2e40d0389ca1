"""Arena: the memory of a table's keys, or of its rows of values. It grows or is cut at its end."""

import numpy as np

from unihash._base.checks import show
from unihash._storage.errors import damaged

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memmove

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport TEXT
from unihash._base.buffer cimport Buffer
from unihash._base.bytes cimport copy_bytes
from unihash._base.utf8 cimport is_utf8
from unihash._inputs.strings cimport string_of
from unihash.tables._unboxed.slot cimport OFFSET_BITS

cdef size_t MOST_BYTES = <size_t>1 << OFFSET_BITS, LEAST_BYTES = 256


@cython.final
@cython.no_gc
cdef class Arena:
    def __cinit__(self, records=None, bint is_unchecked=False, size_t width=0):
        self.is_unchecked, self.records.width = is_unchecked, width
        if records is not None:
            self.shared, self.nbytes = records, len(records)
            self.records = Records(<uint8_t*>address_of(records), self.nbytes, width)

    def as_array(self):
        """The records, without a copy. It is the next key to come that makes one."""
        if self.buffer is not None:
            self.shared, self.buffer = np.frombuffer(self.buffer, np.uint8), None
        return np.empty(0, np.uint8) if self.shared is None else self.shared[:self.records.used]

    def into_column(self, size_t count):
        """The bytes of its `count` records and their offsets, made in place. It is then empty."""
        offsets = np.zeros(count + 1, np.int64)
        cdef int64_t* ends = <int64_t*>address_of(offsets) + 1
        cdef Record record
        cdef size_t i, offset = 0, used = 0
        self.resize(self.nbytes)
        cdef Records records = self.records
        with nogil:
            for i in range(count):
                record = record_of(records, offset)
                if offset - used < 16:  # copy_bytes may read what it has written
                    memmove(records.data + used, record.data, record.size)
                else:
                    copy_bytes(records.data + used, record.data, record.size)
                offset += header_bytes(records, record.size) + record.size
                used += record.size
                ends[i] = used
        data = self.buffer.into_array(np.uint8, used + 1)[:used]
        self.buffer, self.records, self.nbytes = None, Records(NULL, 0, 0), 0
        return data, offsets

    cdef int64_t append(self, unsigned kind, const uint8_t* data, size_t size) except -1 nogil:
        cdef size_t offset = self.records.used, header = header_bytes(self.records, size)
        cdef size_t end = offset + header + size
        if self.records.width and size != self.records.width:
            raise ValueError("this record was made for another table")
        if end > self.nbytes or self.buffer is None:
            self.reserve(end)
        cdef uint8_t* record = self.records.data + offset
        record[0] = size
        if header > 1:
            record[0] = TWO_MORE if header == 3 else EIGHT_MORE
            memcpy(record + 1, &size, header - 1)
        if not copy_bytes(record + header, data, size) and kind == TEXT:
            if not is_utf8(record + header, size, True):
                refuse_text(data, size)
        self.records.used = end
        return offset

    cdef object key_of(self, int64_t handle):
        cdef Record record = record_of(self.records, handle)
        if self.is_unchecked and kind_of(handle) == TEXT:
            if not is_utf8(record.data, record.size, True):
                raise damaged("the mapped file", "a key is not UTF-8")
        return string_of(kind_of(handle), record.data, record.size)

    cdef int reserve(self, size_t nbytes) except -1 nogil:
        if nbytes > self.nbytes:
            nbytes = max(nbytes, min(self.nbytes + self.nbytes // 2, MOST_BYTES), LEAST_BYTES)
            return self.resize(nbytes)
        return self.resize(self.nbytes) if self.buffer is None else 0

    cdef int trim(self) except -1:
        return self.resize(self.records.used) if self.nbytes > self.records.used else 0

    cdef object copied(self):
        copy = np.empty(self.records.used, np.uint8)
        if self.records.used:
            memcpy(address_of(copy), self.records.data, self.records.used)
        return copy

    cdef int resize(self, size_t nbytes) except -1 nogil:
        if self.buffer is None or nbytes > MOST_BYTES:
            move_to_own_buffer(self, nbytes)
        self.records.data, self.nbytes = <uint8_t*>self.buffer.reallocate(nbytes), nbytes
        return 0


cdef int move_to_own_buffer(Arena arena, size_t nbytes) except -1 with gil:
    if nbytes > MOST_BYTES:
        raise ValueError("a table holds at most 1 TiB of keys, and as much of values")
    cdef Buffer buffer = Buffer()
    buffer.reallocate(nbytes)
    if arena.records.used:
        memcpy(buffer.data, arena.records.data, arena.records.used)
    arena.buffer, arena.shared, arena.records.data = buffer, None, <uint8_t*>buffer.data
    return 0


cdef int refuse_text(const uint8_t* data, size_t size) except -1 with gil:
    raise ValueError(f"a column of text holds {show(data[:size])}, which is not UTF-8")
