cimport cython
from libc.stdint cimport uint64_t

from unihash._hashing.function cimport HashFunction
from unihash._inputs.column cimport Column
from unihash._text.normalization cimport Utf8


cdef class Sink:
    # More features of the current item, at least one. NULL stands for weights of 1.
    cdef int add(self, const uint64_t* hashes, const double* weights, size_t count) except -1 nogil
    # Ends the current item, which may have had no features.
    cdef int finish(self) except -1 nogil


@cython.final
cdef class ShingleHasher:
    cdef HashFunction function
    cdef uint64_t salt
    cdef size_t size
    cdef bint by_word, normalizes, reads_utf8

    cpdef uint64_t hash_feature(self, object feature) except? 0xFFFFFFFFFFFFFFFF
    # A shortcut for features[start:start + most]: hashes the ASCII strs at the front of those,
    # perhaps not all of them, and returns their count. It runs no Python code.
    cdef size_t try_strs(self, list features, size_t start, size_t most, uint64_t* out) noexcept
    # For a column that is read in place, and so holds no tuples.
    cdef int hash_column(self, Column column, size_t start, size_t count, uint64_t* out) except -1
    cdef int hash_shingles(self, Utf8 text, Sink sink) except -1 nogil

    cdef int hash_characters(self, Utf8 text, Sink sink) except -1 nogil
    cdef int hash_words(self, Utf8 text, Sink sink) except -1 nogil
