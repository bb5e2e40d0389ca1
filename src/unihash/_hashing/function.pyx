# optimize: 2
"""HashFunction, the compiled base class of every member of every family."""

import operator

import numpy as np

from unihash._base.checks import check_int, show
from unihash._inputs.batches import as_batch

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.number cimport PyIndex_Check
from cpython.object cimport PyTypeObject
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport UINT64_MAX, int64_t, uint8_t, uint64_t

from unihash._base.unbox cimport READS_DIGITS, int64_of


HAS_FAST_INT_PATH = READS_DIGITS


class BrokenFamilyError(TypeError, ValueError):
    """A family answered with something that is no bucket: its fault, and not the key's."""


def check_buckets(buckets):
    return check_int("buckets", buckets, 1, 2**64)


cdef class HashFunction:
    """One member of a family: `h(key)` is an int in `range(h.buckets)`.

    Get one from a built-in family's `draw`. It is immutable, and it pickles.
    """

    def __init__(self, str name not None, buckets):
        self.name = name
        self.buckets = check_buckets(buckets)
        self.last = self.buckets - 1

    def __call__(self, key):
        return self.hash_key(key)

    def many(self, keys):
        """The buckets of all `keys`, as a uint64 array. Arrays of ints are hashed unboxed."""
        cdef const uint64_t[::1] words
        cdef bint is_signed
        cdef Py_ssize_t i
        batch = as_batch(keys)
        buckets = np.empty(len(batch), np.uint64)
        cdef uint64_t[::1] out = buckets
        if isinstance(batch, list):
            for i in range(out.shape[0]):
                out[i] = self.hash_key((<list>batch)[i])
                if i & 0xFFFF == 0:
                    PyErr_CheckSignals()
        elif out.shape[0]:
            words, is_signed = batch.view(np.uint64), batch.dtype.kind == "i"
            with nogil:
                self.hash_words(&words[0], out.shape[0], is_signed, &out[0])
        return buckets

    def __repr__(self):
        return f"<{self.name} function onto {self.buckets} buckets>"

    def __reduce__(self):
        return self._recipe

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        raise TypeError("a HashFunction comes from a family's draw(), and is not made directly")

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        return 0

    cdef size_t try_texts(
        self, const uint8_t* text, const size_t* starts, const size_t* stops, size_t count,
        uint64_t* out,
    ) noexcept nogil:
        return 0

    cdef int hash_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) except -1 nogil:
        cdef size_t done = self.try_words(words, count, is_signed, out)
        if done < count:
            box_words(self, words + done, count - done, is_signed, out + done)
        return 0

    cdef int hash_texts(
        self, const uint8_t* text, const size_t* starts, const size_t* stops, size_t count,
        uint64_t* out,
    ) except -1 nogil:
        cdef size_t done = self.try_texts(text, starts, stops, count, out)
        if done < count:
            box_texts(self, text, starts + done, stops + done, count - done, out + done)
        return 0

    cdef uint64_t word_of(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef int64_t word
        if not isinstance(key, int):
            if not PyIndex_Check(key):
                self.refuse(TypeError, "ints", key)
            key = operator.index(key)
        if int64_of(key, &word):
            return <uint64_t>word
        if not 0 <= key <= UINT64_MAX:
            self.refuse(ValueError, "ints from -2**63 to 2**64 - 1", key)
        return key

    cdef int refuse(self, object error, str domain, object key) except -1:
        raise error(f"{self.name} takes {domain}, not {type(key).__name__} {show(key)}")


# The public path, for pickles. Cython allows no decorator here, and no assignment to __module__.
(<PyTypeObject*>HashFunction).tp_name = "unihash.HashFunction"


cdef class IntFunction(HashFunction):
    """A function of 64-bit ints, whose formula stands once, in `try_words`."""

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t word = self.word_of(key)
        self.try_words(&word, 1, False, &word)
        return word


cdef int box_words(
    HashFunction function, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
) except -1 with gil:
    cdef size_t done = 0
    while done < count:
        key = <object><int64_t>words[done] if is_signed else <object>words[done]
        out[done] = function.hash_key(key)
        done += 1
        done += function.try_words(words + done, count - done, is_signed, out + done)
    return 0


cdef int box_texts(
    HashFunction function, const uint8_t* text, const size_t* starts, const size_t* stops,
    size_t count, uint64_t* out,
) except -1 with gil:
    cdef size_t i
    for i in range(count):
        out[i] = function.hash_key(PyUnicode_DecodeUTF8(
            <const char*>text + starts[i], stops[i] - starts[i], "surrogatepass"
        ))
    return 0


@cython.final
cdef class _CheckedFunction(HashFunction):
    """A user's callable, whose answers are checked before they index anything."""

    cdef object function

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        try:
            answer = self.function(key)
        except (TypeError, ValueError) as error:
            if type(error) not in (TypeError, ValueError):
                raise
            raise type(error)(f"{self.name} cannot hash {show(key)}: {error}") from error
        if PyIndex_Check(answer):
            bucket = operator.index(answer)
            if 0 <= bucket < self.buckets:
                return bucket
        raise BrokenFamilyError(
            f"{self.name} answered {show(answer)} for the key {show(key)}, "
            f"which is no int in range({self.buckets})"
        )


cdef bint is_outside_domain(object error, object key) except -1:
    """Whether an error from hashing `key` only means that the family does not take it.

    An unhashable key is an error, as it is to a dict, and so is a broken family.
    """
    if not isinstance(error, (TypeError, ValueError)) or isinstance(error, BrokenFamilyError):
        return False
    try:
        hash(key)
    except (TypeError, ValueError):
        return False
    return True


def draw_compiled(family, buckets, seed):
    """`family.draw(buckets, seed)` as a HashFunction that surely answers in range(buckets)."""
    cdef _CheckedFunction checked
    function = family.draw(buckets, seed)
    if isinstance(function, HashFunction) and (<HashFunction>function).buckets == buckets:
        return function
    name = type(family).__name__
    if not callable(function):
        raise BrokenFamilyError(f"{name}.draw returned {show(function)}, which is not callable")
    checked = _CheckedFunction(name, buckets)
    checked.function = function
    checked._recipe = draw_compiled, (family, buckets, seed)
    return checked
