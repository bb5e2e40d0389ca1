"""Hashes the features of spelt records. The two lowest bits of a hash say which kind it is.

A cell gives its padded character 3-grams, its words, and each run of joined words as one word.
Those of a coded column are its own, and match nothing in another.

A record also gets an outline, by which series are found: a hash of its text without its first
number, one without its last, and two bits of 64 for each number. Only the numbers beside words and
the short ones in a cell of their own count as such, so that dates and codes do not.
"""

import numpy as np

from unihash.dedupe._fields import spelling

cimport cython
from cpython.unicode cimport Py_UNICODE_ISDIGIT
from libc.stdint cimport int64_t, uint8_t, uint64_t

from unihash._base.arithmetic cimport mix
from unihash._base.buffer cimport Buffer


cpdef enum:
    GRAM = 0
    WORD = 1
    NUMERIC = 2  # added to either if it has a digit


cdef enum:
    SHORT_NUMBER = 4

cdef Py_UCS4 JOINER = spelling.JOINER, CELL_END = spelling.CELL_END


cdef struct GrowingWord:
    uint64_t hash
    size_t letters
    bint has_digit


cdef struct Numbers:
    uint64_t first, last, total  # of their hashes
    uint64_t bits


cdef inline void add_number(Numbers* numbers, uint64_t word) noexcept:
    cdef uint64_t hash = mix(word + 1)
    numbers.first, numbers.last = numbers.first or hash, hash
    numbers.total += hash
    numbers.bits |= <uint64_t>1 << hash % 32 | <uint64_t>1 << 32 + (hash >> 59)


cdef inline void extend(GrowingWord* word, Py_UCS4 letter) noexcept:
    word.hash = (word.hash ^ word.hash >> 29) * 0x9E3779B97F4A7C15ULL + <uint64_t>letter
    word.letters += 1
    word.has_digit |= Py_UNICODE_ISDIGIT(letter)


@cython.final
cdef class _FeatureList:
    cdef Buffer hashes, columns
    cdef size_t count
    cdef uint8_t column
    cdef uint64_t[256] salts  # by column
    cdef uint64_t text_hash  # of the present record: a sum over its cells and numbers
    cdef Numbers numbers

    def __cinit__(self):
        self.hashes, self.columns = Buffer(), Buffer()

    cdef inline void add(self, uint64_t value, int kind, bint has_digit) noexcept:
        kind |= NUMERIC * (has_digit != 0)
        (<uint64_t*>self.hashes.data)[self.count] = mix(value ^ self.salts[self.column]) << 2 | kind
        (<uint8_t*>self.columns.data)[self.count] = self.column
        self.count += 1

    cdef int add_record(self, str text) except -1:
        cdef Py_ssize_t at, start = 0, length = len(text)
        self.hashes.reserve(8 * (self.count + 3 * length))
        self.columns.reserve(self.count + 3 * length)
        self.column, self.text_hash, self.numbers = 0, 0, Numbers(0, 0, 0, 0)
        for at in range(length + 1):
            if at == length or text[at] == CELL_END:
                if start < at:
                    self.add_cell(text, start, at)
                start, self.column = at + 1, self.column + 1
        return 0

    cdef int add_cell(self, str text, Py_ssize_t start, Py_ssize_t stop) except -1:
        cdef GrowingWord word = GrowingWord(0, 0, False), run = word
        cdef uint64_t window = ord(" "), digits = 0, words = 0
        cdef Numbers numbers = self.numbers
        cdef Py_ssize_t at
        cdef Py_UCS4 letter
        for at in range(start, stop + 1):
            letter = text[at] if at < stop else " "
            window = window << 21 | (ord(" ") if letter == JOINER else <uint64_t>letter)
            digits = digits << 1 | (Py_UNICODE_ISDIGIT(letter) != 0)
            if at > start:
                self.add(window << 1, GRAM, digits & 7 != 0)
            if letter != " " and letter != JOINER:
                extend(&word, letter)
                extend(&run, letter)
                continue
            if word.letters:
                self.add(word.hash, WORD, word.has_digit)
                if word.has_digit:
                    add_number(&numbers, word.hash)
                elif word.letters > 1:
                    words = mix(words ^ word.hash)
            if letter == " ":
                if run.letters > word.letters:
                    self.add(run.hash, WORD, run.has_digit)
                run = GrowingWord(0, 0, False)
            word = GrowingWord(0, 0, False)
        if words or stop - start <= SHORT_NUMBER:
            self.text_hash, self.numbers = self.text_hash + words, numbers
        else:
            self.text_hash += numbers.total - self.numbers.total
        return 0


def features_of(list texts not None, coded_columns):
    """Each record's count of features and its outline; each feature's hash and column."""
    cdef _FeatureList found = _FeatureList()
    cdef uint8_t column
    for column in coded_columns:
        found.salts[column] = mix(column + 1)
    sizes, outlines = np.empty(len(texts), np.int64), np.empty((len(texts), 3), np.uint64)
    cdef uint64_t[:, ::1] outline_out = outlines
    cdef int64_t[::1] out = sizes
    cdef size_t i, before
    for i in range(<size_t>out.shape[0]):
        before = found.count
        found.add_record(<str?>texts[i])
        out[i] = found.count - before
        outline_out[i, 0] = found.text_hash + found.numbers.total - found.numbers.first
        outline_out[i, 1] = found.text_hash + found.numbers.total - found.numbers.last
        outline_out[i, 2] = found.numbers.bits
    hashes = found.hashes.into_array(np.int64, found.count)
    return sizes, outlines, hashes, found.columns.into_array(np.uint8, found.count)
