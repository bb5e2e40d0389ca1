"""How a family sees a typed key, which the table holds as a record of canonical bytes."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from unihash._base.arithmetic cimport BYTES, TEXT
from unihash._base.bytes cimport text_at
from unihash._base.machine cimport read64
from unihash._hashing.function cimport OCTETS, HashFunction


@cython.final
cdef class KeyView:
    """`sample` is the record of some key, and `decode` makes the key of a record."""

    def __cinit__(self, Form form, bint is_signed, bytes sample not None, decode):
        self.form, self.is_signed, self.sample, self.decode = form, is_signed, sample, decode

    cdef HashFunction of_records(self, HashFunction function):
        if self.form == AS_BYTES:
            return function
        cdef RecordFunction viewing = RecordFunction(function.name, function.bucket_count)
        viewing.view, viewing.of_keys = self, function
        return viewing


@cython.final
@cython.internal
cdef class RecordFunction(HashFunction):
    cdef KeyView view
    cdef HashFunction of_keys

    cdef void expect(self, size_t keys) noexcept nogil:
        self.of_keys.expect(keys)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef bytes record = key
        cdef const uint8_t* data = record
        cdef size_t start = 0, stop = len(record)
        cdef uint64_t hash
        if self.view.form == AS_OBJECT or self.view.form == AS_ADDRESS:
            if not self.try_strings(BYTES, data, &start, &stop, 1, &hash):
                return self.of_keys.hash_key(self.view.decode(record))
        else:
            self.hash_strings(BYTES, data, &start, &stop, 1, &hash)
        return hash

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        if self.view.form == AS_INT:
            self.read_ints(text, starts, stops, count, out)
            return self.of_keys.try_words(out, count, self.view.is_signed, out)
        if self.view.form == AS_OBJECT:
            return 0
        kind = TEXT if self.view.form == AS_TEXT else OCTETS
        return self.of_keys.try_strings(kind, text, starts, stops, count, out)

    cdef int hash_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) except -1 nogil:
        if self.view.form == AS_INT:
            self.read_ints(text, starts, stops, count, out)
            return self.of_keys.hash_words(out, count, self.view.is_signed, out)
        if self.view.form == AS_TEXT:
            return self.of_keys.hash_strings(TEXT, text, starts, stops, count, out)
        return HashFunction.hash_strings(self, BYTES, text, starts, stops, count, out)

    cdef inline void read_ints(
        self, const uint8_t* text, const size_t* starts, const size_t* stops, size_t count,
        uint64_t* out,
    ) noexcept nogil:
        cdef size_t i, size
        cdef uint64_t word
        for i in range(count):
            word, size = 0, stops[i] - starts[i]
            if size >= 8:
                word = read64(text_at(text, starts[i]))
            elif size:
                memcpy(&word, text_at(text, starts[i]), size)
                if self.view.is_signed:
                    word = <int64_t>(word << 64 - 8 * size) >> 64 - 8 * size
            out[i] = word
