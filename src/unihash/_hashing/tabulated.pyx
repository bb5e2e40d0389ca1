"""Simple tabulation, the last step of four families and the fast path of the tables."""

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.arithmetic cimport GAMMA, scale
from unihash._base.cpu cimport instruction_set
from unihash._base.machine cimport release
from unihash._base.seeds cimport SeedStream
from unihash._hashing.function cimport HashFunction, IntFunction


cdef extern from "unihash/_hashing/tabulation.h" nogil:
    uint64_t tabulate_computed "uh_tabulate_computed"(uint64_t state, uint64_t word)
    void store_tables "uh_store_tables"(uint64_t** shared, uint64_t state, int instruction_set)
    size_t count_use "uh_count_use"(size_t* uses)


cdef enum:
    # Filling the tables takes as long as computing 256 hashes. Single keys wait longer than that,
    # so that a small table which is built and read a few times stays small.
    KEYS_AT_ONCE = 256
    SINGLE_KEYS = 4096


cdef class TabulatedFunction(HashFunction):
    """XORs one table entry for each byte of a 64-bit int, and scales that to the buckets."""

    def __init__(self, name, buckets, SeedStream stream not None):
        HashFunction.__init__(self, name, buckets)
        self.tables.state = stream.state
        stream.state += TABLE_WORDS * GAMMA

    def __dealloc__(self):
        release(self.tables.words)

    def __sizeof__(self):
        return object.__sizeof__(self) + (8 * TABLE_WORDS if self.tables.words else 0)

    cdef void expect(self, size_t keys) noexcept nogil:
        if keys >= KEYS_AT_ONCE and not stored_tables(&self.tables.words):
            store_tables(&self.tables.words, self.tables.state, instruction_set)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        return scale(tabulate(&self.tables, self.word_of(key)), self.last)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t word, last = self.last
        cdef size_t i, byte
        TabulatedFunction.expect(self, count)
        cdef const uint64_t* tables = stored_tables(&self.tables.words)
        if not tables:
            for i in range(count):
                out[i] = scale(tabulate(&self.tables, words[i]), last)
            return count
        for i in range(count):
            # From memory, loading a byte takes fewer instructions than shifting it out of a word.
            word = 0
            for byte in range(8):
                word ^= (tables + 256 * byte)[(<const uint8_t*>(words + i))[byte]]
            out[i] = scale(word, last)
        return count


@cython.final
cdef class MixedFunction(IntFunction):
    cdef TabulatedFunction of_key, deriving, of_derived

    def __cinit__(self, name, buckets, SeedStream stream not None):
        self.of_key, self.deriving, self.of_derived = [
            TabulatedFunction(name, 2**64, stream) for _ in range(3)
        ]

    def __init__(self, name, buckets, stream):
        HashFunction.__init__(self, name, buckets)

    def __sizeof__(self):
        parts = self.of_key, self.deriving, self.of_derived
        return object.__sizeof__(self) + sum([part.__sizeof__() for part in parts])

    cdef void expect(self, size_t keys) noexcept nogil:
        self.of_key.expect(keys)
        self.deriving.expect(keys)
        self.of_derived.expect(keys)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t derived
        cdef size_t i
        if count > 1:
            self.expect(count)
        for i in range(count):
            derived = tabulate(&self.of_derived.tables, tabulate(&self.deriving.tables, words[i]))
            out[i] = scale(tabulate(&self.of_key.tables, words[i]) ^ derived, self.last)
        return count


cdef uint64_t tabulate_cold(LazyTables* tables, uint64_t word) noexcept nogil:
    if count_use(&tables.uses) >= SINGLE_KEYS:
        store_tables(&tables.words, tables.state, instruction_set)
    return tabulate_computed(tables.state, word)
