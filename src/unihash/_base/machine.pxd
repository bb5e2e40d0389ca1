from libc.stdint cimport uint8_t, uint32_t, uint64_t


cdef extern from "unihash/_base/machine.h" nogil:
    void prefetch "uh_prefetch"(const void* address)
    void prefetch_far "uh_prefetch_far"(const void* address)
    void prefetch_object "uh_prefetch_object"(const void* object)
    void touch "uh_touch"(const void* valid_address)
    int lowest_bit "uh_lowest_bit"(uint64_t nonzero)
    int popcount "uh_popcount"(uint64_t word)
    int bit_length "uh_bit_length"(uint64_t word)
    uint64_t read64 "uh_read64"(const uint8_t* data)
    uint32_t read32 "uh_read32"(const uint8_t* data)
    void* resize "uh_resize"(void* block, size_t nbytes)
    void release "PyMem_RawFree"(void* block)
