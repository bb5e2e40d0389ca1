from libc.stdint cimport uint8_t, uint64_t


cdef inline uint64_t read_number(const uint8_t* data, size_t* at, size_t stop) except? 0:
    """The number that `write_numbers` wrote at `at`, which moves past it but never past `stop`."""
    cdef uint64_t number = 0
    cdef unsigned shift = 0
    cdef uint8_t byte
    while at[0] < stop and shift < 63:
        byte = data[at[0]]
        at[0] += 1
        number |= <uint64_t>(byte & 0x7F) << shift
        if byte < 0x80:
            return number
        shift += 7
    raise ValueError("a number has no end")
