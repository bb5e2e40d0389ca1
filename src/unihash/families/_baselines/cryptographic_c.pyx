"""The function of the Cryptographic family."""

import struct

import numpy as np

from unihash._base.primes import draw_prime
from unihash.families._numbers import canonical, is_number

cimport cython
from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t, uint64_t

from unihash._base.arithmetic cimport scale
from unihash._base.cpython cimport PyErr_CheckSignals, PyTuple_GET_ITEM, PyTuple_GET_SIZE
from unihash._base.unbox cimport Span, bytes_of, int64_of
from unihash._hashing.function cimport HashFunction


cdef enum:
    MAX_NESTING = 1000

cdef object tagged_int = struct.Struct("<cq").pack
cdef object tagged_float = struct.Struct("<cd").pack


@cython.final
cdef class DigestFunction(HashFunction):
    """Feeds a prefix-free spelling of the key to a copy of `salted`, an object from hashlib.

    Each part is a letter and eight bytes: a value, or the length of what follows.
    """

    cdef object salted, prime_seed, drawn_prime
    cdef tuple digest_arguments

    def __init__(self, name, buckets, salted, prime_seed):
        HashFunction.__init__(self, name, buckets)
        self.salted = salted
        self.prime_seed = prime_seed
        self.digest_arguments = () if salted.digest_size else (8,)  # SHAKE has no size of its own

    def _prime(self):
        if self.drawn_prime is None:
            self.drawn_prime = draw_prime(self.prime_seed)
        return self.drawn_prime

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        state = self.salted.copy()
        self.spell(key, state.update, 0)
        return scale(int.from_bytes(state.digest(*self.digest_arguments)[:8], "little"), self.last)

    cdef int spell(self, object key, object write, int depth) except -1:
        cdef Span span
        cdef Py_ssize_t i
        if isinstance(key, (str, bytes)):
            _owner = bytes_of(key, &span)
            write(tagged_int(b"s" if isinstance(key, str) else b"b", span.size))
            write(span.data[:span.size])
        elif isinstance(key, tuple):
            if depth == MAX_NESTING:
                raise ValueError(f"{self.name} takes tuples nested at most {MAX_NESTING} deep")
            PyErr_CheckSignals()  # shared subtuples can spell an astronomically long key
            write(tagged_int(b"t", PyTuple_GET_SIZE(key)))
            for i in range(PyTuple_GET_SIZE(key)):
                self.spell(<object>PyTuple_GET_ITEM(key, i), write, depth + 1)
        elif key is None:
            write(tagged_int(b"n", 0))
        else:
            write(self.spell_number(bool(key) if isinstance(key, np.bool_) else key))
        return 0

    cdef bytes spell_number(self, object number):
        """Equal numbers have one spelling, whatever their types."""
        cdef int64_t word
        if type(number) is not int:
            if not is_number(number):
                self.refuse(TypeError, "None, numbers, str, bytes and tuples of those", number)
            number = canonical(number, self._prime)
        if isinstance(number, tuple):
            return b"c" + self.spell_number(number[0]) + self.spell_number(number[1])
        if isinstance(number, float):
            if not number.is_integer():
                return tagged_float(b"f", NAN if isnan(number) else number)
            number = int(number)
        return tagged_int(b"i", word if int64_of(number, &word) else number % self._prime())
