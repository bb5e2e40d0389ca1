"""The 64-bit hash of a feature, and of each shingle of a text without making it an object.

The family's word is salted and put through a fixed bijection. That keeps every collision as it was,
and spares the sketches the patterns of a linear family and the empty half of a 32-bit one. A tuple
of str is chained from the hashes of its parts, so that each word of a text is hashed once.
"""

cimport cython
from libc.stdint cimport SIZE_MAX, uint8_t, uint64_t
from libc.string cimport memmove

from unihash._base.arithmetic cimport TEXT, mix
from unihash._base.cpython cimport PyErr_CheckSignals, PyList_GET_ITEM, PyObject
from unihash._base.machine cimport lowest_bit, prefetch
from unihash._hashing.function cimport HashFunction
from unihash._inputs.column cimport Column
from unihash._text.kernels cimport kernels
from unihash._text.normalization cimport Utf8


cdef extern from "Python.h":  # on borrowed pointers, so that no reference count is written
    bint PyUnicode_CheckExact(PyObject* feature)
    bint PyUnicode_IS_COMPACT_ASCII(PyObject* text)
    void* PyUnicode_DATA(PyObject* text)
    size_t PyUnicode_GET_LENGTH(PyObject* text)


cdef enum:
    BLOCK = 255  # shingles hashed at a time
    MAX_SIZE = 1000
    WINDOW = BLOCK + MAX_SIZE  # holds the units of one block
    BLOCKS_PER_SIGNAL_CHECK = 4096
    STRS = 256  # hashed at a time
    STRS_AHEAD = 32  # on their way from memory

MAX_SHINGLE_SIZE = MAX_SIZE

cdef size_t ascii_bounds[WINDOW]
for _offset in range(WINDOW):
    ascii_bounds[_offset] = _offset


cdef class Sink:
    """What takes the feature hashes of one item after another. It belongs to one thread."""

    cdef int add(self, const uint64_t* hashes, const double* weights, size_t count) except -1 nogil:
        return 0

    cdef int finish(self) except -1 nogil:
        return 0


cdef inline uint64_t chain(uint64_t so_far, uint64_t following) noexcept nogil:
    return mix(so_far * 0x9E3779B97F4A7C15ULL + following)


cdef bint is_phrase(object feature) noexcept:
    if not isinstance(feature, tuple):
        return False
    for part in <tuple>feature:
        if not isinstance(part, str):
            return False
    return len(<tuple>feature) > 0


cdef inline uint64_t word_ends(Utf8 text, size_t start) noexcept nogil:
    """A bit for each of the 64 places from `start` on that is a space, or the end of the text."""
    cdef size_t left = text.size - start
    if left >= 64:
        return kernels().find_spaces(text.data + start, 64)
    return kernels().find_spaces(text.data + start, left) | 1ULL << left


cdef inline int count_block(size_t* blocks) except -1 nogil:
    """Lets Ctrl-C into a very long item."""
    blocks[0] += 1
    if blocks[0] % BLOCKS_PER_SIGNAL_CHECK == 0:
        with gil:
            PyErr_CheckSignals()
    return 0


@cython.final
cdef class ShingleHasher:
    """Hashes features by a function onto 2**64 buckets. Immutable, so threads may share it."""

    def __cinit__(self, HashFunction function not None, uint64_t salt, shingler):
        self.function, self.salt = function, salt
        self.size = shingler.size
        self.by_word = shingler.unit == "word"
        self.normalizes = shingler.normalize
        if not 1 <= self.size <= MAX_SIZE:
            raise ValueError(f"no shingle has the size {self.size}")
        cdef uint64_t probe
        self.reads_utf8 = function.try_strings(TEXT, b"", ascii_bounds, ascii_bounds, 1, &probe)

    cpdef uint64_t hash_feature(self, object feature) except? 0xFFFFFFFFFFFFFFFF:
        if not is_phrase(feature):
            return mix(self.function.hash_key(feature) ^ self.salt)
        cdef uint64_t result = self.hash_feature((<tuple>feature)[0])
        cdef Py_ssize_t i
        for i in range(1, len(<tuple>feature)):
            result = chain(result, self.hash_feature((<tuple>feature)[i]))
        return result

    cdef size_t try_strs(self, list features, size_t start, size_t most, uint64_t* out) noexcept:
        cdef size_t starts[STRS]
        cdef size_t stops[STRS]
        cdef size_t i, count = 0, lowest = SIZE_MAX, last = len(features) - 1
        cdef PyObject* feature
        most = min(most, len(features) - start, <size_t>STRS) if self.reads_utf8 else 0
        while count < most:
            prefetch(PyList_GET_ITEM(features, min(start + count + STRS_AHEAD, last)))
            feature = PyList_GET_ITEM(features, start + count)
            if not (PyUnicode_CheckExact(feature) and PyUnicode_IS_COMPACT_ASCII(feature)):
                break
            starts[count] = <size_t>PyUnicode_DATA(feature)
            stops[count] = starts[count] + PyUnicode_GET_LENGTH(feature)
            lowest = min(lowest, starts[count])
            count += 1
        for i in range(count):  # the strs are read where they lie, as spans of memory
            starts[i] -= lowest
            stops[i] -= lowest
        if count:
            count = self.function.try_strings(
                TEXT, <const uint8_t*>lowest, starts, stops, count, out
            )
            kernels().scramble(out, count, self.salt)
        return count

    cdef int hash_column(self, Column column, size_t start, size_t count, uint64_t* out) except -1:
        self.function.hash_column(column, start, count, out)
        kernels().scramble(out, count, self.salt)
        return 0

    cdef int hash_shingles(self, Utf8 text, Sink sink) except -1 nogil:
        if text.size == 0:
            return 0
        return self.hash_words(text, sink) if self.by_word else self.hash_characters(text, sink)

    cdef int hash_characters(self, Utf8 text, Sink sink) except -1 nogil:
        cdef uint64_t hashes[BLOCK]
        cdef size_t found[WINDOW]
        cdef const size_t* bounds = &ascii_bounds[0] if text.is_ascii else &found[0]
        cdef size_t at, units, count, blocks = 0, size = self.size, most = BLOCK + size - 1
        while True:
            if text.is_ascii:
                units = min(text.size, most)
            else:
                at = units = 0
                while at < text.size and units <= most:
                    found[units] = at
                    units += text.data[at] & 0xC0 != 0x80
                    at += 1
                if units <= most:
                    found[units] = at
                units = min(units, most)
            size = min(size, units)  # a short text is one shingle
            count = units - size + 1
            self.function.hash_strings(TEXT, text.data, bounds, bounds + size, count, hashes)
            kernels().scramble(hashes, count, self.salt)
            sink.add(hashes, NULL, count)
            if bounds[units] == text.size:
                return 0
            text.data += bounds[count]
            text.size -= bounds[count]
            count_block(&blocks)

    cdef int hash_words(self, Utf8 text, Sink sink) except -1 nogil:
        cdef uint64_t hashes[BLOCK]
        cdef uint64_t words[WINDOW]
        cdef size_t starts[WINDOW]
        cdef size_t stops[WINDOW]
        cdef size_t i, j, fresh, count, at = 0, kept = 0, blocks = 0, size = self.size
        cdef size_t chunk = 0
        cdef uint64_t ends = word_ends(text, chunk)  # those from `at` on, of 64 places
        while at < text.size:
            fresh = 0
            while at < text.size and kept + fresh < BLOCK + size - 1:
                while not ends:
                    chunk += 64
                    ends = word_ends(text, chunk)
                starts[fresh], stops[fresh] = at, chunk + lowest_bit(ends)
                ends &= ends - 1
                at = stops[fresh] + 1
                fresh += 1
            self.function.hash_strings(TEXT, text.data, starts, stops, fresh, words + kept)
            kernels().scramble(words + kept, fresh, self.salt)
            size = min(size, kept + fresh)  # a short text is one shingle
            count = kept + fresh - size + 1
            memmove(hashes, words, count * sizeof(uint64_t))
            for j in range(1, size):
                for i in range(count):
                    hashes[i] = chain(hashes[i], words[i + j])
            sink.add(hashes, NULL, count)
            kept = size - 1
            memmove(words, words + count, kept * sizeof(uint64_t))
            count_block(&blocks)
        return 0
