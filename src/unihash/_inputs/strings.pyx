"""Strings: a column of str or of bytes, read where its container keeps it.

Compiled loops ask for the addresses of a block of rows at a time. Those are checked as they are
read, so a column takes no memory for each row, and no pass of its own.
"""

import numpy as np

from unihash._base.limits import check_list

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES, TEXT
from unihash._base.buffer cimport Buffer
from unihash._base.bytes cimport copy_bytes
from unihash._base.machine cimport prefetch
from unihash._base.utf8 cimport is_utf8


cdef enum:
    INLINE_BYTES = 12
    BLOCK = 256


cdef struct StringView:  # in Arrow's string_view. A short string takes the place of the last three.
    uint32_t size, prefix, buffer, start

DAMAGED = "this Arrow array is damaged: an offset in it points outside its data"


@cython.final
@cython.no_gc_clear
cdef class Strings:
    """Made by the functions below. `strings[rows]` takes an array of row numbers, or a mask."""

    def __cinit__(self, bint is_text, owners):
        self.kind, self.owners = TEXT if is_text else BYTES, owners
        self.chunks, self.ends = Buffer(), Buffer()

    def __len__(self):
        return self.length

    @property
    def is_text(self):
        return self.kind == TEXT

    def __getitem__(self, rows):
        rows = _int64s(np.flatnonzero(rows) if rows.dtype == np.bool_ else rows)
        spans = np.empty((2, len(rows)), np.int64)
        cdef const int64_t* chosen = <const int64_t*>address_of(rows)
        cdef size_t i, row, count = len(rows)
        cdef size_t* starts = <size_t*>address_of(spans)
        for i in range(count):
            row = chosen[i] + (self.length if chosen[i] < 0 else 0)
            if row >= self.length:
                raise IndexError(f"there is no position {chosen[i]} among {self.length:,} strings")
            self.read(row, 1, starts + i, starts + count + i)
        return at_addresses(spans[0], spans[1], self.kind == TEXT, self)

    def tolist(self, size_t start, size_t stop):
        stop = min(stop, self.length)
        check_list("strings", stop - min(start, stop))
        return [self.cell(row) for row in range(start, stop)]

    def packed(self):
        """A copy of all their bytes in a row, and the offsets that cut it."""
        cdef size_t starts[BLOCK]
        cdef size_t stops[BLOCK]
        cdef size_t i, count, size, row = 0, used = 0
        cdef Buffer data = Buffer()
        offsets = np.zeros(self.length + 1, np.int64)
        cdef int64_t* ends = <int64_t*>address_of(offsets) + 1
        with nogil:
            while row < self.length:
                count, size = min(self.length - row, <size_t>BLOCK), 0
                self.read(row, count, starts, stops)
                for i in range(count):
                    size += stops[i] - starts[i]
                    prefetch(<void*>starts[i])
                data.reserve(used + size)
                for i in range(count):
                    size = stops[i] - starts[i]
                    copy_bytes(<uint8_t*>data.data + used, <uint8_t*>starts[i], size)
                    used += size
                    ends[row + i] = used
                row += count
        return data.into_array(np.uint8, used + 1)[:used], offsets

    def first_invalid(self):
        """The first row that is no strict UTF-8, or None."""
        cdef size_t starts[256]
        cdef size_t stops[256]
        cdef size_t i, row, count
        for row in range(0, self.length, 256):
            count = min(self.length - row, <size_t>256)
            self.read(row, count, starts, stops)
            for i in range(0 if are_ascii_in_a_row(starts, stops, count) else count):
                if not is_utf8(<uint8_t*>starts[i], stops[i] - starts[i], False):
                    return row + i
        return None

    cdef object cell(self, size_t row):
        cdef size_t start, stop
        self.read(row, 1, &start, &stop)
        return string_of(self.kind, <uint8_t*>start, stop - start)

    cdef int read(self, size_t row, size_t count, size_t* starts, size_t* stops) except -1 nogil:
        cdef const size_t* ends = <size_t*>self.ends.data
        cdef const StringChunk* chunk
        cdef size_t size, middle, at = 0, high = self.chunk_count - 1
        while count and at < high:
            middle = (at + high) // 2
            at, high = (middle + 1, high) if ends[middle] <= row else (at, middle)
        while count:
            chunk, size = <StringChunk*>self.chunks.data + at, min(count, ends[at] - row)
            if not read_chunk(chunk, chunk.length - (ends[at] - row), size, starts, stops):
                with gil:
                    raise ValueError(DAMAGED)
            row, count, at = row + size, count - size, at + 1
            starts, stops = starts + size, stops + size
        return 0


cdef inline bint read_chunk(
    const StringChunk* chunk, size_t row, size_t count, size_t* starts, size_t* stops
) noexcept nogil:
    """False if a string lies outside its buffer."""
    if chunk.layout == VIEWS:
        return read_views(chunk, row, count, starts, stops)
    cdef const int32_t* offsets = <const int32_t*>chunk.index + row
    cdef size_t i, start, stop, faults = 0
    cdef Extent data = chunk.buffers[0]
    cdef const int64_t* given_starts = <const int64_t*>chunk.index
    cdef const int64_t* given_stops = chunk.stops
    cdef bint is_narrow = chunk.layout == OFFSETS32
    for i in range(count):
        start = offsets[i] if is_narrow else given_starts[row + i]
        stop = offsets[i + 1] if is_narrow else given_stops[row + i]
        faults |= start | (stop - start) | stop | (data.size - stop)  # in the sign bit
        starts[i], stops[i] = data.address + start, data.address + stop
    return <int64_t>faults >= 0


cdef inline bint read_views(
    const StringChunk* chunk, size_t row, size_t count, size_t* starts, size_t* stops
) noexcept nogil:
    """Branchless, since short strings and long ones mix. The last buffer is an empty one."""
    cdef const StringView* views = <const StringView*>chunk.index + row
    cdef const Extent* buffers = chunk.buffers
    cdef size_t i, size, is_long, start, last = chunk.buffer_count - 1
    cdef Extent buffer
    for i in range(count):
        size = views[i].size
        is_long = -<size_t>(size > INLINE_BYTES)
        buffer = buffers[min(<size_t>views[i].buffer & is_long, last)]
        if (views[i].start + size) & is_long > buffer.size:
            if not (chunk.is_null and chunk.is_null[row + i]):
                return False
            size = is_long = 0
        start = <size_t>&views[i].prefix
        start ^= (start ^ (buffer.address + views[i].start)) & is_long
        starts[i], stops[i] = start, start + size
    return True


cdef object _int64s(object array):
    return np.require(array, np.int64, "CA")


cdef Strings _of_chunk(StringChunk chunk, object extents, bint is_text, tuple owners):
    extents = np.array(extents, np.uint64)
    cdef Strings strings = Strings(is_text, (extents, owners))
    chunk.buffers, chunk.buffer_count = <Extent*>address_of(extents), len(extents)
    (<StringChunk*>strings.chunks.reallocate(sizeof(StringChunk)))[0] = chunk
    (<size_t*>strings.ends.reallocate(sizeof(size_t)))[0] = chunk.length
    strings.length, strings.chunk_count = chunk.length, 1
    return strings


cdef tuple _extent(object buffer):
    # An empty buffer may have no address, and C allows none of its functions a null pointer.
    return buffer.ctypes.data or id(None), buffer.nbytes


cdef Strings _of_spans(tuple extent, object starts, object stops, bint is_text, object owner):
    starts, stops = _int64s(starts), _int64s(stops)
    cdef StringChunk chunk = StringChunk(
        SPANS, min(len(starts), len(stops)), address_of(starts), <int64_t*>address_of(stops), NULL,
        0, NULL,
    )
    return _of_chunk(chunk, [extent], is_text, (owner, starts, stops))


def within(buffer, starts, stops, bint is_text):
    """Row i is `buffer[starts[i]:stops[i]]`, counted in the bytes of a contiguous array."""
    return _of_spans(_extent(buffer), starts, stops, is_text, buffer)


def at_addresses(starts, stops, bint is_text, owner):
    """Strings in memory that `owner` keeps alive. The caller answers for the addresses."""
    return _of_spans((0, 2**63 - 1), starts, stops, is_text, owner)


def cut_at(buffer, offsets, bint is_text):
    """Row i is `buffer[offsets[i]:offsets[i + 1]]`."""
    if offsets.dtype != np.int32 or len(offsets) < 2:
        return within(buffer, offsets[:len(offsets) - 1], offsets[1:], is_text)
    offsets = np.require(offsets, None, "CA")
    cdef StringChunk chunk = StringChunk(
        OFFSETS32, len(offsets) - 1, address_of(offsets), NULL, NULL, 0, NULL
    )
    return _of_chunk(chunk, [_extent(buffer)], is_text, (buffer, offsets))


def viewed(views, list buffers, nulls, bint is_text):
    """Arrow's string views, as rows of four int32."""
    views = np.require(views, np.int32, "CA")
    cdef StringChunk chunk = StringChunk(VIEWS, len(views), address_of(views), NULL, NULL, 0, NULL)
    if nulls is not None:
        chunk.is_null = <uint8_t*>address_of(nulls)
    return _of_chunk(chunk, [*map(_extent, buffers), (0, 0)], is_text, (views, buffers, nulls))


def joined(list parts):
    """The rows of several Strings of one kind. No byte is copied."""
    cdef Strings part, whole = Strings(parts[0].is_text, parts)
    cdef StringChunk chunk
    cdef size_t i, count
    for part in parts:
        count = whole.chunk_count + part.chunk_count
        whole.chunks.reserve(count * sizeof(StringChunk))
        whole.ends.reserve(count * sizeof(size_t))
        for i in range(part.chunk_count):
            chunk = (<StringChunk*>part.chunks.data)[i]
            whole.length += chunk.length
            (<StringChunk*>whole.chunks.data)[whole.chunk_count] = chunk
            (<size_t*>whole.ends.data)[whole.chunk_count] = whole.length
            whole.chunk_count += 1
    return whole


cdef bint are_ascii_in_a_row(const size_t* starts, const size_t* stops, size_t count) noexcept:
    """A shortcut with no branch on a size. It is false too if the strings have gaps."""
    cdef size_t i, gaps = 0
    cdef uint8_t bits = 0
    for i in range(count - 1):
        gaps |= stops[i] ^ starts[i + 1]
    for i in range(0 if gaps else stops[count - 1] - starts[0]):
        bits |= (<const uint8_t*>starts[0])[i]
    return not gaps and bits < 0x80
