"""The functions of ByValue and AnyKey: a key is read as one word, which is then tabulated.

An int64 is its own word. Every other word depends on the draw, so that nobody can choose keys that
share one: strings, floats, complex numbers and tuples are polynomials, each layer at a drawn point
of its own, and all other numbers are residues modulo a drawn prime. ByValue reads a UUID, a date or
another everyday key as it does a tuple of its parts, after an opening that no tuple has.
"""

import numpy as np

from unihash._base.everyday import spelling
from unihash._base.primes import draw_prime
from unihash.families._numbers import canonical, is_number

cimport cython
from libc.math cimport NAN, fabs, floor, isfinite, isnan
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.arithmetic cimport (
    BYTES,
    FLOAT,
    P61,
    TEXT,
    muladd61,
    reduce61,
    reduce61_wide,
    scale,
    u128,
)
from unihash._base.cpu cimport instruction_set
from unihash._base.cpython cimport Py_TYPE, PyErr_CheckSignals, PyTuple_GET_ITEM, PyTuple_GET_SIZE
from unihash._base.seeds cimport SeedStream
from unihash._base.unbox cimport Span, bytes_of, int64_of, plain_word
from unihash._hashing.polynomial cimport Point, evaluate, evaluate_many, set_point
from unihash._hashing.tabulated cimport TabulatedFunction, tabulate


cdef extern from *:
    """
    #define uh_may_be_number(o) (PyComplex_Check(o) || \
        (Py_TYPE(o)->tp_as_number && Py_TYPE(o)->tp_as_number->nb_float))
    """
    bint may_be_number "uh_may_be_number"(object key)


cdef enum:
    MAX_NESTING = 1000

# The coefficients that open a tuple and an everyday key, with the number of parts added. The halves
# of words stay below them.
cdef uint64_t TUPLE = 1ULL << 60, EVERYDAY = 3ULL << 59

cdef object DATETIME64 = np.datetime64  # which has `__float__`, and is common in batches

cdef str DOMAIN = (
    "None, numbers, str, bytes, UUIDs, dates and times, paths, enums, IP addresses "
    "and tuples of those"
)


cdef uint64_t draw_point(SeedStream stream) noexcept:
    cdef uint64_t point = P61
    while point == P61:
        point = stream.word() >> 3
    return point


cdef inline uint64_t append_word(uint64_t value, uint64_t point, uint64_t word) noexcept:
    return muladd61(muladd61(value, point, word >> 32), point, <uint32_t>word)


cdef class _ValueFunction(TabulatedFunction):
    cdef Point scalar_point
    cdef uint64_t tuple_point, tuple_point_squared, complex_point, prime_seed
    cdef object drawn_prime
    cdef bint reads_everyday

    def __init__(self, name, buckets, SeedStream stream not None):
        TabulatedFunction.__init__(self, name, buckets, stream)
        set_point(&self.scalar_point, draw_point(stream))
        self.tuple_point = draw_point(stream)
        self.tuple_point_squared = muladd61(self.tuple_point, self.tuple_point, 0)
        self.prime_seed = stream.word()
        self.complex_point = draw_point(stream)

    def _prime(self):
        # Found on first need, since that takes longer than all the rest of a draw.
        if self.drawn_prime is None:
            self.drawn_prime = draw_prime(self.prime_seed)
        return self.drawn_prime

    cdef bint reads_as_tuple(self, object key) except -1:
        return isinstance(key, tuple)

    @cython.final
    cdef inline object everyday_parts(self, object key):
        if not self.reads_everyday or key is None or isinstance(key, (str, bytes, int, float)):
            return None
        return spelling(key)

    cdef uint64_t scalar_word(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        """The word of a key that is no tuple. Subclasses add the types that are not numbers."""
        if not is_number(key):
            self.refuse(TypeError, DOMAIN, key)
        number = canonical(key, self._prime)
        if isinstance(number, tuple):
            real = append_word(1, self.complex_point, self.scalar_word(number[0]))
            return append_word(real, self.complex_point, self.scalar_word(number[1]))
        return self.float_word(number) if isinstance(number, float) else self.int_word(number)

    cdef uint64_t int_word(self, object number) except? 0xFFFFFFFFFFFFFFFF:
        cdef int64_t word
        if int64_of(number, &word):
            return <uint64_t>word
        return number % (self.drawn_prime or self._prime())

    cdef uint64_t float_word(self, double number) except? 0xFFFFFFFFFFFFFFFF:
        if isfinite(number) and number == floor(number):
            return <uint64_t><int64_t>number if fabs(number) < 9e18 else self.int_word(int(number))
        if isnan(number):
            number = NAN  # one bit pattern for all
        return evaluate(&self.scalar_point, FLOAT, <const uint8_t*>&number, 8, instruction_set)

    @cython.final
    cdef uint64_t append(self, uint64_t value, object key, int depth) except? 0xFFFFFFFFFFFFFFFF:
        """Horner's rule, continued over a prefix-free spelling of `key`."""
        if type(key) is int:
            return append_word(value, self.tuple_point, self.int_word(key))
        if self.reads_as_tuple(key):
            return self.append_parts(value, TUPLE, key, depth)
        if (parts := self.everyday_parts(key)) is not None:
            return self.append_parts(value, EVERYDAY, parts, 0)
        return append_word(value, self.tuple_point, self.scalar_word(key))

    @cython.final
    cdef uint64_t append_parts(
        self, uint64_t value, uint64_t opening, object parts, int depth
    ) except? 0xFFFFFFFFFFFFFFFF:
        cdef Py_ssize_t i
        if depth == MAX_NESTING:
            raise ValueError(f"{self.name} takes tuples nested at most {MAX_NESTING} deep")
        if depth > 8:
            PyErr_CheckSignals()  # shared subtuples can spell an astronomically long key
        value = muladd61(value, self.tuple_point, opening + PyTuple_GET_SIZE(parts))
        for i in range(PyTuple_GET_SIZE(parts)):
            value = self.append(value, <object>PyTuple_GET_ITEM(parts, i), depth + 1)
        return value

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t word
        if self.reads_as_tuple(key):
            word = self.append_parts(1, TUPLE, key, 0)
        elif (parts := self.everyday_parts(key)) is not None:
            word = self.append_parts(1, EVERYDAY, parts, 0)
        else:
            word = self.scalar_word(key)
        return scale(tabulate(&self.tables, word), self.last)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef size_t fitting = count if is_signed else 0
        while fitting < count and <int64_t>words[fitting] >= 0:
            fitting += 1
        return TabulatedFunction.try_words(self, words, fitting, is_signed, out)


@cython.final
cdef class ByValueFunction(_ValueFunction):
    def __cinit__(self):
        self.reads_everyday = True

    cdef inline uint64_t string_word(self, object key, unsigned kind) except? 0xFFFFFFFFFFFFFFFF:
        cdef Span span
        _owner = bytes_of(key, &span)
        return evaluate(&self.scalar_point, kind, span.data, span.size, instruction_set)

    cdef uint64_t scalar_word(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        if isinstance(key, str):
            return self.string_word(key, TEXT)
        if isinstance(key, bytes):
            return self.string_word(key, BYTES)
        if type(key) is int:
            return self.int_word(key)
        if type(key) is float:
            return self.float_word(key)
        if key is None:
            return evaluate(&self.scalar_point, FLOAT, NULL, 0, instruction_set)
        return _ValueFunction.scalar_word(self, bool(key) if isinstance(key, np.bool_) else key)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef int64_t word
        if type(key) is str:
            word = self.string_word(key, TEXT)
        elif type(key) is not int or not int64_of(key, &word):
            return _ValueFunction.hash_key(self, key)
        return scale(tabulate(&self.tables, word), self.last)

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        evaluate_many(&self.scalar_point, kind, text, starts, stops, count, out, instruction_set)
        return TabulatedFunction.try_words(self, out, count, False, out)


@cython.final
cdef class AnyKeyFunction(_ValueFunction):
    """All that we know of an unknown type is its hash(), so the everyday values that it might
    equal must have their hash() as their word: strings, small ints and floats of middling size.
    """

    cdef bint reads_as_tuple(self, object key) except -1:
        if not isinstance(key, tuple):
            return False
        if Py_TYPE(key).tp_hash == Py_TYPE(()).tp_hash:
            return True
        return type(key).__eq__ is tuple.__eq__ and hash(key) == tuple.__hash__(key)

    cdef uint64_t float_word(self, double number) except? 0xFFFFFFFFFFFFFFFF:
        # The hash() of floats repeats with every factor of 2**61, so the tiny ones go by value.
        if not isfinite(number) or (fabs(number) > 1e-9 and number != floor(number)):
            return <uint64_t>hash(number)
        return _ValueFunction.float_word(self, number)

    cdef uint64_t scalar_word(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        if type(key) is int:
            return self.int_word(key)
        if type(key) is float and not isnan(key):
            return self.float_word(key)
        cdef Py_hash_t code = hash(key)
        if may_be_number(key) and type(key) is not DATETIME64 and hashes_as_number(key):
            return _ValueFunction.scalar_word(self, key)
        if code == -2 and equals_minus_one(key):  # hash(-1) is -2
            code = -1
        return <uint64_t>code

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef int64_t word
        if not plain_word(key, &word) and not self.plain_tuple_word(key, <uint64_t*>&word):
            return _ValueFunction.hash_key(self, key)
        return scale(tabulate(&self.tables, word), self.last)

    cdef inline bint plain_tuple_word(self, object key, uint64_t* out) except -1:
        """What `append_parts` gives a tuple of str and int64, with one step of Horner's rule each.

        False for any other key.
        """
        cdef uint64_t word, point = self.tuple_point
        cdef Py_ssize_t i
        if type(key) is not tuple:
            return False
        cdef uint64_t value = reduce61(point + TUPLE + PyTuple_GET_SIZE(key))
        for i in range(PyTuple_GET_SIZE(key)):
            if not plain_word(<object>PyTuple_GET_ITEM(key, i), <int64_t*>&word):
                return False
            value = reduce61_wide(
                <u128>value * self.tuple_point_squared + <u128>(word >> 32) * point + <uint32_t>word
            )
        out[0] = value
        return True

    cdef int hash_by_each(self, object key, tuple functions, uint64_t* out) except -1:
        if not isinstance(key, (str, tuple)) and not may_be_number(key):
            key = <int64_t>self.scalar_word(key)  # which no draw affects, and is its own word
        return _ValueFunction.hash_by_each(self, key, functions, out)


cdef bint hashes_as_number(object key) except -1:
    """False for NaNs, which are told apart by identity, and for subclasses with their own rules."""
    if not is_number(key) or key != key:
        return False
    for base in type(key).__mro__:
        if base.__module__ in ("builtins", "decimal", "fractions", "numpy"):
            return base is object or hash(key) == base.__hash__(key)
    return False


cdef bint equals_minus_one(object key) except -1:
    try:
        return key == -1
    except (AttributeError, TypeError):  # an __eq__ that expects only its own class
        return False
