# optimize: 3
"""The function of the IPTuple family."""

import operator
from ipaddress import IPv4Address, IPv4Interface, IPv6Address, IPv6Interface

cimport cython
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memchr, memcpy

from unihash._base.arithmetic cimport TEXT, scale, spread, u128
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.seeds cimport SeedStream
from unihash._base.unbox cimport Span, bytes_of
from unihash._hashing.function cimport HashFunction


cdef extern from "<arpa/inet.h>" nogil:
    enum:
        AF_INET
        AF_INET6
        INET6_ADDRSTRLEN
    int inet_pton(int version, const char* text, void* octets)


cdef str DOMAIN = "IP addresses and tuples of 4, 6 or 16 octets"


cdef int parse_address(const uint8_t* text, size_t size, uint8_t* out) noexcept nogil:
    """Writes the 4 or 16 octets of an address, and returns their count, or 0 for other text."""
    cdef char terminated[INET6_ADDRSTRLEN]
    if size >= INET6_ADDRSTRLEN or memchr(text, 0, size):
        return 0
    memcpy(terminated, text, size)
    terminated[size] = 0
    if memchr(text, ord(":"), size):
        return 16 if inet_pton(AF_INET6, terminated, out) == 1 else 0
    return 4 if inet_pton(AF_INET, terminated, out) == 1 else 0


cdef int octets_of(HashFunction function, object key, uint8_t* out) except -1:
    """Writes the 4, 6 or 16 octets of an address to `out`, and returns their count."""
    cdef Span text
    cdef int i
    if isinstance(key, str):
        _owner = bytes_of(key, &text)
        return parse_address(text.data, text.size, out) or function.refuse(ValueError, DOMAIN, key)
    if isinstance(key, tuple):
        octets = tuple(key)
    elif not isinstance(key, (IPv4Address, IPv6Address)):
        return function.refuse(TypeError, DOMAIN, key)
    elif isinstance(key, (IPv4Interface, IPv6Interface)) or getattr(key, "scope_id", None):
        return function.refuse(ValueError, "addresses without a network or a scope", key)
    else:
        octets = tuple(key.packed)
    if len(octets) not in (4, 6, 16):
        function.refuse(ValueError, DOMAIN, key)
    for i in range(len(octets)):
        if not PyIndex_Check(octets[i]):
            function.refuse(TypeError, DOMAIN, key)
        octet = operator.index(octets[i])
        if not 0 <= octet <= 255:
            function.refuse(ValueError, DOMAIN, key)
        out[i] = octet
    return len(octets)


@cython.final
cdef class AddressFunction(HashFunction):
    """(length_weight * length + sum of coefficient * octet) mod prime.

    With a `stream`, that is then spread over the buckets; without, the buckets are the prime.
    With no `length_weight`, it takes only keys of as many octets as it has coefficients.
    """

    cdef uint64_t coefficients[16]
    cdef uint64_t spread_key[4]
    cdef uint64_t length_weight, prime
    cdef int only_length
    cdef bint spreads

    def __cinit__(self):
        self.prime = 2

    def __init__(self, name, buckets, prime, coefficients, length_weight, SeedStream stream):
        HashFunction.__init__(self, name, buckets)
        self.prime = prime
        for i, coefficient in zip(range(16), coefficients):
            self.coefficients[i] = coefficient
        self.only_length = len(coefficients) if length_weight is None else 0
        self.length_weight = length_weight or 0
        self.spreads = stream is not None
        if self.spreads:
            stream.fill(self.spread_key, 4)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint8_t octets[16]
        cdef int length = octets_of(self, key, octets)
        if self.only_length and length != self.only_length:
            self.refuse(ValueError, f"only {self.only_length} octets in this member", key)
        return self.bucket(octets, length)

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef uint8_t octets[16]
        cdef size_t i
        cdef int length
        if kind != TEXT:
            return 0
        for i in range(count):
            length = parse_address(text + starts[i], stops[i] - starts[i], octets)
            if not length or (self.only_length and length != self.only_length):
                return i
            out[i] = self.bucket(octets, length)
        return count

    cdef inline uint64_t bucket(self, const uint8_t* octets, int length) noexcept nogil:
        cdef int i
        cdef u128 total = <u128>self.length_weight * <u128>length
        for i in range(length):
            total += <u128>self.coefficients[i] * <u128>octets[i]
        cdef uint64_t residue = <uint64_t>(total % self.prime)
        return scale(spread(self.spread_key, residue), self.last) if self.spreads else residue
