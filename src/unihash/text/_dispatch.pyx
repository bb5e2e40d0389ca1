"""Calls the quickest of the kernels in _kernels.h that this processor can run."""

from libc.stdint cimport uint8_t, uint64_t


cdef extern from "unihash/text/_kernels.h" nogil:
    ctypedef struct Kernels "uh_text_kernels":
        const char* name
        size_t (*squeeze)(const uint8_t*, const uint8_t*, size_t, uint8_t*) noexcept nogil
        uint64_t (*find_spaces)(const uint8_t*, size_t) noexcept nogil
        void (*scramble)(uint64_t*, size_t, uint64_t) noexcept nogil

    const Kernels* all_kernels "uh_all_text_kernels"
    int usable_kernels "uh_usable_text_kernels"()


KERNELS = tuple([all_kernels[i].name.decode() for i in range(usable_kernels())])

cdef const Kernels* chosen = all_kernels + usable_kernels() - 1


def use_kernels(name):
    """Switches to one of KERNELS, so that tests can compare them."""
    global chosen
    chosen = all_kernels + <size_t>KERNELS.index(name)


cdef size_t squeeze(
    const uint8_t* table, const uint8_t* text, size_t size, uint8_t* out
) noexcept nogil:
    return chosen.squeeze(table, text, size, out)


cdef uint64_t find_spaces(const uint8_t* text, size_t size) noexcept nogil:
    return chosen.find_spaces(text, size)


cdef void scramble(uint64_t* hashes, size_t count, uint64_t salt) noexcept nogil:
    chosen.scramble(hashes, count, salt)
