from libc.stdint cimport uint8_t, uint64_t

from unihash._inputs.column cimport Column


cdef enum:
    OCTETS = 0  # for IPTuple's functions alone, a kind of string: a count, and 16 bytes for octets


cdef class HashFunction:
    cdef object bucket_count
    cdef uint64_t last  # buckets - 1, which always fits a word
    cdef str name  # of the family, for errors
    cdef public object _recipe  # the call that makes this function again, for pickle
    cdef object user_many  # a CheckedMany, if it wraps a user's function with `many`

    # The bucket of any key. May run Python code.
    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF
    # Its bucket under each of `functions`, all of this class, with the key parsed once.
    cdef int hash_by_each(self, object key, tuple functions, uint64_t* out) except -1
    # Says that so many keys are coming, for which a function may trade memory for time.
    cdef void expect(self, size_t keys) noexcept nogil

    # Shortcuts that need no Python objects, and give what hash_key gives. Each does as many keys
    # from the front as it can, perhaps none, and returns that count. `out` may be `words`.
    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil
    # Key i is text[starts[i]:stops[i]]: bytes if `kind` is BYTES, and the UTF-8 of a str if TEXT.
    # With `text` NULL, the starts and stops are addresses.
    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil

    # The same for every function: these take the GIL for the keys that the shortcuts leave.
    cdef int hash_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) except -1 nogil
    cdef int hash_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) except -1 nogil
    # Rows of a column. A key outside the domain is an error that names its row, unless there is
    # `in_domain`, which then tells for each key whether it was hashed.
    cdef int hash_rows(
        self, Column column, size_t start, size_t count, uint64_t* out, uint8_t* in_domain
    ) except -1 nogil
    # As hash_rows, for a caller with the GIL, which it drops where that pays.
    cdef int hash_column(self, Column column, size_t start, size_t count, uint64_t* out) except -1

    # An int from -2**63 to 2**64 - 1 as a word, or the error for a key outside that domain.
    cdef uint64_t word_of(self, object key) except? 0xFFFFFFFFFFFFFFFF
    # Raises `error`, saying that the family takes `domain` and not `key`.
    cdef int refuse(self, object error, str domain, object key) except -1


cdef class IntFunction(HashFunction):
    pass


cdef class StringFunction(HashFunction):
    # The bucket of a bytes if `kind` is BYTES, and of a str in UTF-8 if it is TEXT.
    cdef uint64_t hash_string(self, unsigned kind, const uint8_t* data, size_t size) noexcept nogil


cdef bint is_outside_domain(object error, object key) except -1


cdef inline bint try_hash(HashFunction function, object key, uint64_t* out) except -1:
    """Hashes `key` to `out`; False if it lies outside the domain, and so is in no container."""
    try:
        out[0] = function.hash_key(key)
    except (TypeError, ValueError) as error:
        if is_outside_domain(error, key):
            return False
        raise
    return True
