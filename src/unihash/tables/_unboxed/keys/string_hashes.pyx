"""The two homes and the tag of a string, under one draw of a table's family.

Where the bits of the family's hash are independent, one hash gives all three. Any other family is
drawn for each choice, and the tags, which only spare comparisons, then come from a `Polynomial`.
"""

from unihash._hashing.builtin import has_independent_bits
from unihash._hashing.function import draw_compiled
from unihash.families import Polynomial
from unihash.tables._growth import draw_choice, seed_for

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy

from unihash._base.arithmetic cimport BYTES, TEXT, mulhi
from unihash._hashing.function cimport HashFunction
from unihash.tables._unboxed.keys.arena cimport (
    Arena,
    Record,
    Records,
    fetch_record,
    kind_of,
    record_of,
    tag_for,
)
from unihash.tables._unboxed.keys.view cimport KeyView
from unihash.tables._unboxed.slot cimport BLOCK, Homes


cdef enum:
    AHEAD = 24  # records between fetching one and reading it


@cython.final
cdef class StringHashes:
    def __cinit__(self, family, seed, draw, buckets, size_t capacity, size_t choices, KeyView view):
        # Even a family of addresses takes that text.
        cdef bytes probe = b"0.0.0.0" if view is None else view.sample
        cdef size_t start = 0, stop = len(probe)
        cdef uint64_t unused
        cdef HashFunction placing
        self.buckets = buckets
        if has_independent_bits(family):
            placing = self.full = seen(view, draw_compiled(family, 2**64, seed_for(seed, draw, 0)))
        else:
            placing = seen(view, draw_choice(family, buckets, seed, draw, 0))
            self.first = self.second = placing
            if choices == 2:
                self.second = seen(view, draw_choice(family, buckets, seed, draw, 1))
                self.second.expect(capacity // 2)
            self.full = draw_compiled(Polynomial(), 2**64, seed_for(seed, 0, 2))
        placing.expect(capacity // 2)
        self.is_compiled = placing.try_strings(
            TEXT if view is None else BYTES, probe, &start, &stop, 1, &unused
        )

    cdef int64_t hash_one(self, object key, unsigned kind, Homes* homes) except -1:
        cdef uint64_t hash = self.full.hash_key(key)
        if self.first is None:
            homes[0] = Homes(home_of(hash, 0, self.buckets), home_of(hash, 1, self.buckets))
        else:
            homes[0] = Homes(self.first.hash_key(key), self.second.hash_key(key))
        return tag_for(hash, kind)

    cdef int hash_block(
        self, const StringBlock* strings, size_t count, uint64_t* firsts, uint64_t* seconds,
        int64_t* tags,
    ) except -1 nogil:
        cdef uint64_t* hashes = <uint64_t*>tags
        cdef uint64_t buckets = self.buckets
        cdef size_t i
        hash_by_kind(self.full, strings, count, hashes, True)
        if self.first is None:
            for i in range(count):
                firsts[i] = home_of(hashes[i], 0, buckets)
                seconds[i] = home_of(hashes[i], 1, buckets)
        else:
            hash_by_kind(self.first, strings, count, firsts, True)
            if self.second is not self.first:
                hash_by_kind(self.second, strings, count, seconds, True)
            else:
                memcpy(seconds, firsts, 8 * count)
        for i in range(count):
            tags[i] = tag_for(hashes[i], strings.kinds[i])
        return 0

    cdef HashFunction of_handles(self, Arena arena, size_t choice):
        cdef HandleFunction function = HandleFunction("StrTable", self.buckets)
        function.arena, function.choice, function.is_full = arena, choice, self.first is None
        function.of_strings = self.full if function.is_full else (self.first, self.second)[choice]
        function.is_compiled = self.is_compiled
        return function


cdef inline HashFunction seen(KeyView view, HashFunction function):
    return function if view is None else view.of_records(function)


cdef inline uint64_t home_of(uint64_t hash, size_t choice, uint64_t buckets) noexcept nogil:
    """The first is what the family's own draw onto `buckets` gives. The second has the low half."""
    return mulhi(hash << 32 * choice, buckets)


cdef Py_ssize_t hash_by_kind(
    HashFunction function, const StringBlock* strings, size_t count, uint64_t* out, bint may_box
) except -1 nogil:
    """Hashes the runs of str and of bytes, and returns how many strings from the front that was."""
    cdef size_t run, hashed, done = 0
    cdef const uint8_t* change
    cdef unsigned kind
    while done < count:
        kind = strings.kinds[done]
        change = <const uint8_t*>memchr(strings.kinds + done, TEXT + BYTES - kind, count - done)
        run = change - (strings.kinds + done) if change else count - done
        if may_box:
            function.hash_strings(
                kind, NULL, strings.starts + done, strings.stops + done, run, out + done
            )
        else:
            hashed = function.try_strings(
                kind, NULL, strings.starts + done, strings.stops + done, run, out + done
            )
            if hashed < run:
                return done + hashed
        done += run
    return done


cdef void read_records(
    Records records, const int64_t* handles, size_t count, StringBlock* strings
) noexcept nogil:
    cdef Record record
    cdef size_t i
    for i in range(min(count, <size_t>AHEAD)):
        fetch_record(records, handles[i], 32)
    for i in range(count):
        record = record_of(records, handles[i])
        if i + AHEAD < count:
            fetch_record(records, handles[i + AHEAD], record.size)
        strings.starts[i], strings.stops[i] = <size_t>record.data, <size_t>record.data + record.size
        strings.kinds[i] = kind_of(handles[i])


@cython.final
@cython.internal
cdef class HandleFunction(HashFunction):
    """Lets the code that moves words hash a handle as it does an int."""

    cdef HashFunction of_strings
    cdef Arena arena
    cdef size_t choice
    cdef bint is_full, is_compiled

    cdef uint64_t hash_key(self, object handle) except? 0xFFFFFFFFFFFFFFFF:
        key = self.arena.key_of(handle)
        cdef uint64_t hash = self.of_strings.hash_key(key)
        return home_of(hash, self.choice, self.last + 1) if self.is_full else hash

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef StringBlock strings
        cdef size_t i, size, hashed, done = 0
        if not self.is_compiled:
            return 0
        while done < count:
            size = min(count - done, <size_t>BLOCK)
            read_records(self.arena.records, <const int64_t*>words + done, size, &strings)
            hashed = hash_by_kind(self.of_strings, &strings, size, out + done, False)
            done += hashed
            if hashed < size:
                break
        for i in range(done if self.is_full else 0):
            out[i] = home_of(out[i], self.choice, self.last + 1)
        return done
