from libc.stdint cimport uint8_t, uint32_t, uint64_t

from unihash._base.arithmetic cimport mix
from unihash._base.machine cimport read64


cdef inline uint32_t band_hash(const uint8_t* data, size_t nbytes) noexcept nogil:
    cdef uint64_t state = mix(nbytes), rest = 0
    cdef size_t i
    for i in range(nbytes // 8):
        state = mix(state ^ read64(data + 8 * i))
    for i in range(nbytes - nbytes % 8, nbytes):
        rest = rest << 8 | data[i]
    return mix(state ^ rest) >> 32
