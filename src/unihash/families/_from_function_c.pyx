"""A hash function that wraps external code: a Python callable, or a C function."""

import operator

from unihash._base.checks import show
from unihash._hashing.errors import BrokenFamilyError

cimport cython
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.stdint cimport UINT64_MAX, uint8_t, uint64_t

from unihash._base.bytes cimport text_at
from unihash._base.cpython cimport PyIndex_Check, low_word_of
from unihash._base.divisor cimport Divisor, divisor_after, remainder
from unihash._base.unbox cimport Span, bytes_of
from unihash._hashing.function cimport HashFunction

ctypedef uint64_t (*OfWord)(uint64_t) noexcept nogil
ctypedef uint64_t (*OfWordAndSeed)(uint64_t, uint64_t) noexcept nogil
ctypedef uint64_t (*OfBytes)(const uint8_t*, size_t) noexcept nogil
ctypedef uint64_t (*OfBytesAndSeed)(const uint8_t*, size_t, uint64_t) noexcept nogil


def open_capsule(capsule):
    """Its address and its name."""
    cdef const char* name = PyCapsule_GetName(capsule)
    return <size_t>PyCapsule_GetPointer(capsule, name), name.decode("latin-1") if name else ""


cdef class ByteHashFunction(HashFunction):
    """A compiled hash of str and bytes, and of a 64-bit int as its eight bytes."""

    def __init__(self, name, buckets):
        HashFunction.__init__(self, name, buckets)
        self.divisor, self.greatest = divisor_after(self.last), UINT64_MAX
        self.is_compiled = True

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        return 0

    cdef uint64_t bucket_for(
        self, object key, const uint8_t* data, size_t size
    ) except? 0xFFFFFFFFFFFFFFFF:
        return remainder(self.digest(data, size), self.divisor)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Span span
        cdef uint64_t word
        if isinstance(key, (str, bytes)) and not self.takes_words:
            _owner = bytes_of(key, &span)
            return self.bucket_for(key, span.data, span.size)
        if not self.takes_words and not PyIndex_Check(key):
            self.refuse(TypeError, "str, bytes and ints", key)
        word = self.word_of(key)
        return self.bucket_for(key, <const uint8_t*>&word, sizeof(word))

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef Divisor divisor = self.divisor
        cdef uint64_t answer
        cdef size_t i
        for i in range(count if self.is_compiled else 0):
            answer = self.digest(<const uint8_t*>(words + i), sizeof(uint64_t))
            if answer > self.greatest:
                return i
            out[i] = remainder(answer, divisor)
        return count if self.is_compiled else 0

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef Divisor divisor = self.divisor
        cdef uint64_t answer
        cdef size_t i
        if self.takes_words or not self.is_compiled:
            return 0
        for i in range(count):
            answer = self.digest(text_at(text, starts[i]), stops[i] - starts[i])
            if answer > self.greatest:
                return i
            out[i] = remainder(answer, divisor)
        return count


@cython.final
cdef class ForeignFunction(ByteHashFunction):
    """With an `address` it calls that, and `function` only keeps it alive.

    A `shortcut` is the address of a function of an int and a seed that gives the same answers.
    """

    cdef object function, seed, limit
    cdef void* address
    cdef OfWordAndSeed shortcut
    cdef uint64_t seed_word
    cdef bint is_seeded, is_wider_than_a_word

    def __init__(
        self, name, buckets, function, seed, size_t address=0, bint takes_words=False, bits=64,
        size_t shortcut=0,
    ):
        ByteHashFunction.__init__(self, name, buckets)
        self.function, self.seed, self.shortcut = function, seed, <OfWordAndSeed>shortcut
        self.is_seeded, self.seed_word = seed is not None, seed or 0
        self.address, self.is_compiled, self.takes_words = <void*>address, address != 0, takes_words
        self.limit, self.is_wider_than_a_word = 1 << bits, bits > 64
        self.greatest = min(self.limit - 1, UINT64_MAX)

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil:
        if self.takes_words:
            return self.of_word((<const uint64_t*>data)[0])
        if self.is_seeded:
            return (<OfBytesAndSeed>self.address)(data, size, self.seed_word)
        return (<OfBytes>self.address)(data, size)

    cdef inline uint64_t of_word(self, uint64_t word) noexcept nogil:
        if self.shortcut:
            return self.shortcut(word, self.seed_word)
        if self.is_seeded:
            return (<OfWordAndSeed>self.address)(word, self.seed_word)
        return (<OfWord>self.address)(word)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t answer, last = self.last
        cdef size_t i
        if not (self.shortcut or (self.takes_words and self.is_compiled)):
            return ByteHashFunction.try_words(self, words, count, is_signed, out)
        for i in range(count):
            answer = self.of_word(words[i])
            if answer > self.greatest:
                return i
            out[i] = remainder(answer, self.divisor) if last & (last + 1) else answer & last
        return count

    cdef uint64_t bucket_for(
        self, object key, const uint8_t* data, size_t size
    ) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t word
        if not self.is_compiled:
            return self.ask_python(key, data, size)
        word = self.digest(data, size)
        if word > self.greatest:
            self.refuse_answer(key, word)
        return remainder(word, self.divisor)

    cdef uint64_t ask_python(
        self, object key, const uint8_t* data, size_t size
    ) except? 0xFFFFFFFFFFFFFFFF:
        if self.takes_words:
            given = <object>(<const uint64_t*>data)[0]
        else:
            given = key if type(key) is bytes else data[:size]
        try:
            answer = self.function(given, self.seed) if self.is_seeded else self.function(given)
        except TypeError as error:  # which is no fault of the key, as that has the declared type
            arguments = ", ".join(map(show, (given, self.seed)[:1 + self.is_seeded]))
            raise BrokenFamilyError(f"{self.name}({arguments}) failed: {error}") from error
        if type(answer) is not int and PyIndex_Check(answer):
            answer = operator.index(answer)
        if type(answer) is not int or not 0 <= answer < self.limit:
            self.refuse_answer(key, answer)
        if self.is_wider_than_a_word:
            return answer % self.bucket_count
        return remainder(low_word_of(answer), self.divisor)

    cdef int refuse_answer(self, object key, object answer) except -1:
        raise BrokenFamilyError(
            f"{self.name} returned {show(answer)} for the key {show(key)}, "
            f"which is not an int in range(2**{self.limit.bit_length() - 1})"
        )
