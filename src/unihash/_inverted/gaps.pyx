"""Rising lists as their gaps, and numbers in a code of seven bits a byte, low bits first."""

import numpy as np

from libc.stdint cimport uint8_t, uint32_t, uint64_t


def write_numbers(const uint64_t[::1] numbers not None):
    """The code of all `numbers`. A byte's high bit says that its number goes on."""
    cdef Py_ssize_t i, size = numbers.shape[0]
    cdef uint64_t number
    for i in range(numbers.shape[0]):
        number = numbers[i]
        while number >= 0x80:
            number >>= 7
            size += 1
    code = np.empty(size, np.uint8)
    cdef uint8_t[::1] out = code
    size = 0
    for i in range(numbers.shape[0]):
        number = numbers[i]
        while number >= 0x80:
            out[size] = <uint8_t>number | 0x80
            number >>= 7
            size += 1
        out[size] = <uint8_t>number
        size += 1
    return code


def write_lists(members, starts):
    """The gaps of the rising lists that begin at `starts` in `members`, and each list's bytes."""
    gaps = members.astype(np.uint64)
    gaps[1:] -= members[:len(members) - 1]
    gaps[starts] = members[starts]
    code = write_numbers(gaps)
    stops = np.flatnonzero(code < 0x80)[np.append(starts, len(members))[1:] - 1] + 1
    return code, np.diff(stops, prepend=0)


def read_lists(const uint8_t[::1] code not None, list cuts not None, uint32_t below):
    """The members of the lists between `cuts`. Raises ValueError where the code is damaged."""
    if len(cuts) < 2:
        return np.empty(0, np.uint32)
    if not 0 <= cuts[0] <= max(cuts) <= code.shape[0]:
        raise ValueError("a list lies outside the postings")
    cdef size_t stop, count = 0, at = cuts[0]
    cdef uint64_t member
    members = np.empty(max(cuts) - at, np.uint32)
    cdef uint32_t[::1] out = members
    for stop in cuts:
        member = 0
        while at < stop:
            member += read_number(&code[0], &at, stop)
            if member >= below:
                raise ValueError("a posting names no document")
            out[count] = <uint32_t>member
            count += 1
    return members[:count]
