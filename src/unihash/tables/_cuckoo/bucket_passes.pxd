from libc.stdint cimport int64_t, uint16_t, uint64_t

from unihash.tables._unboxed.slot cimport Slot


cdef extern from "unihash/tables/_cuckoo/bucket_passes.h" nogil:
    ctypedef struct Pass "uh_pass":
        Slot* slots
        uint64_t* homes
        const int64_t* keys
        size_t count
        uint16_t* left

    ctypedef struct Writes "uh_writes":
        const int64_t* values
        size_t step
        bint adding
        Slot** changed
        Slot* before
        size_t writes, added
        const int64_t* overflowing

    unsigned matches "uh_matches_word"(const Slot* line, int64_t key)
    unsigned matches_tag "uh_matches_tag"(const Slot* line, int64_t tag)
    Slot* first_of "uh_first_of"(Slot* line, unsigned bits)
    bint has_been_full "uh_has_been_full"(const Slot* line)
    size_t read_pass "uh_read_pass"(Pass each, int64_t* values, int64_t* found, int instruction_set)
    size_t store_pass "uh_store_pass"(Pass each, Writes* job, int instruction_set)
