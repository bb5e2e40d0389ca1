"""The function of the IPTuple family."""

import operator
from ipaddress import IPv4Address, IPv4Interface, IPv6Address, IPv6Interface

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from unihash._base.arithmetic cimport TEXT, mulhi, scale, spread, u128
from unihash._base.bytes cimport text_at
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.seeds cimport SeedStream
from unihash._base.unbox cimport Span, ascii_of, bytes_of, int64_of
from unihash._hashing.function cimport OCTETS, HashFunction


cdef extern from "unihash/_hashing/ip_text.h" nogil:
    int parse_address "uh_parse_address"(const uint8_t* text, size_t size, uint8_t* out)


cdef str DOMAIN = "IP addresses and tuples of 4, 6 or 16 octets"


cdef int octets_of(HashFunction function, object key, uint8_t* out) except -1:
    """Writes the 4, 6 or 16 octets of an address to `out`, and returns their count."""
    return read_octets(function, key, out)


cdef inline int read_octets(HashFunction function, object key, uint8_t* out) except -1:
    cdef size_t size
    cdef const uint8_t* text = ascii_of(key, &size)
    cdef int length = parse_address(text, size, out) if text else 0
    return length or octets_of_any(function, key, out)


cdef int octets_of_any(HashFunction function, object key, uint8_t* out) except -1:
    cdef Span text
    cdef int64_t octet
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
        number = octets[i]
        if type(number) is not int:
            if not PyIndex_Check(number):
                function.refuse(TypeError, DOMAIN, key)
            number = operator.index(number)
        if not int64_of(number, &octet) or not 0 <= octet <= 255:
            function.refuse(ValueError, DOMAIN, key)
        out[i] = octet
    return len(octets)


@cython.final
cdef class AddressFunction(HashFunction):
    """(length_weight * length + sum of coefficient * octet) mod prime.

    With a `stream`, that is then spread over the buckets; without, the buckets are the prime.
    With no `length_weight`, it takes only keys of as many octets as it has coefficients.
    """

    cdef uint64_t coefficients[17]  # the last is the length's
    cdef uint64_t fractions[17]  # each of those over the prime, times 2**64, rounded up
    cdef uint64_t spread_key[4]
    cdef uint64_t prime
    cdef int only_length
    cdef bint spreads

    def __cinit__(self):
        self.prime = 2

    def __init__(self, name, buckets, prime, coefficients, length_weight, SeedStream stream):
        cdef Py_ssize_t i
        HashFunction.__init__(self, name, buckets)
        self.prime = prime
        for i in range(min(len(coefficients), 16)):
            self.coefficients[i] = coefficients[i]
        self.only_length = len(coefficients) if length_weight is None else 0
        self.coefficients[16] = length_weight or 0
        for i in range(17):
            self.fractions[i] = <uint64_t>(
                ((<u128>self.coefficients[i] << 64) + self.prime - 1) // self.prime
            )
        self.spreads = stream is not None
        if self.spreads:
            stream.fill(self.spread_key, 4)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint8_t octets[16]
        return self.checked_bucket(key, octets, read_octets(self, key, octets))

    cdef int hash_by_each(self, object key, tuple functions, uint64_t* out) except -1:
        cdef uint8_t octets[16]
        cdef int i, length = read_octets(self, key, octets)
        for i in range(len(functions)):
            out[i] = (<AddressFunction>functions[i]).checked_bucket(key, octets, length)
        return 0

    cdef inline uint64_t checked_bucket(
        self, object key, const uint8_t* octets, int length
    ) except? 0xFFFFFFFFFFFFFFFF:
        if self.only_length and length != self.only_length:
            refuse_length(self, key)
        return self.bucket(octets, length)

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef uint8_t octets[16]
        cdef size_t i
        cdef int length
        if kind != TEXT:
            return self.try_octets(text, starts, stops, count, out) if kind == OCTETS else 0
        for i in range(count):
            length = parse_address(text_at(text, starts[i]), stops[i] - starts[i], octets)
            if not length or (self.only_length and length != self.only_length):
                return i
            out[i] = self.bucket(octets, length)
        return count

    cdef size_t try_octets(
        self, const uint8_t* text, const size_t* starts, const size_t* stops, size_t count,
        uint64_t* out,
    ) noexcept nogil:
        cdef const uint8_t* record
        cdef size_t i
        for i in range(count):
            record = text_at(text, starts[i])
            if stops[i] - starts[i] != 17 or record[0] > 16 or self.only_length:
                return i
            out[i] = self.bucket(record + 1, record[0])
        return count

    cdef inline uint64_t bucket(self, const uint8_t* octets, int length) noexcept nogil:
        if self.spreads or self.prime >> 50:
            return bucket_by_division(self, octets, length)
        # The fractional part of the sum over the prime, times the prime, is the remainder. Rounding
        # adds under 2**13 to it, which is less than the 2**64 / prime between two remainders.
        cdef const uint64_t* fractions = self.fractions
        cdef uint64_t fraction = fractions[16] * length
        cdef int i
        fraction += weigh_four(fractions, octets)
        if length > 4:
            for i in range(4, length):
                fraction += fractions[i] * octets[i]
        return mulhi(fraction, self.prime)


cdef inline uint64_t weigh_four(const uint64_t* weights, const uint8_t* octets) noexcept nogil:
    return (
        weights[0] * octets[0] + weights[1] * octets[1]
        + (weights[2] * octets[2] + weights[3] * octets[3])
    )


cdef int refuse_length(AddressFunction function, object key) except -1:
    domain = f"only {function.only_length} octets with these coefficients"
    return function.refuse(ValueError, domain, key)


cdef uint64_t bucket_by_division(
    AddressFunction function, const uint8_t* octets, int length
) noexcept nogil:
    cdef int i
    cdef u128 total = <u128>function.coefficients[16] * <u128>length
    for i in range(length):
        total += <u128>function.coefficients[i] * <u128>octets[i]
    cdef uint64_t residue = <uint64_t>(total % function.prime)
    if function.spreads:
        return scale(spread(function.spread_key, residue), function.last)
    return residue
