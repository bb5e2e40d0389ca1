"""Codecs: from the keys that users pass to those of a key kind. Nothing is cut down to fit."""

import operator
from collections import UserString
from numbers import Real

import numpy as np

from unihash._inputs.cells import is_arrow_scalar
from unihash._inputs.errors import described, in_row
from unihash.tables._unboxed.keys.word import WordKind

cimport cython
from libc.stdlib cimport abort

from unihash._base.cpython cimport PyIndex_Check
from unihash._base.unbox cimport Span, bytes_of
from unihash._inputs.column cimport Column
from unihash._inputs.strings cimport string_of
from unihash.tables._unboxed.int64s cimport int64s_of, storable
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.string cimport StringKind, kind_of_key
from unihash.tables._unboxed.keys.string_batch cimport of_objects, of_strings, one_string
from unihash.tables._unboxed.keys.word cimport of_words, one_word

cdef object NDARRAY = np.ndarray


cdef class Codec:
    """Cython has no abstract methods. These never run, as only subclasses are made."""

    cdef object canonical(self, object key):
        abort()

    cdef KeyBatch batch_of_one(self, object key):
        abort()

    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls):
        abort()


@cython.final
cdef class Int64Codec(Codec):
    def __cinit__(self):
        self.key_kind = WordKind()

    cdef object canonical(self, object key):
        """As in a dict, 1.0 finds 1."""
        if isinstance(key, int):
            return key
        if PyIndex_Check(key) and not isinstance(key, NDARRAY):
            return operator.index(key)
        if isinstance(key, Real) and abs(key) <= 2.0**63 and key == int(key):
            return int(key)
        check_hashable(key)

    cdef KeyBatch batch_of_one(self, object key):
        return one_word(storable(key, "a key"))

    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls):
        words, unfit = int64s_of(keys, "keys", to_store, skips_nulls)
        return of_words(words, unfit)


@cython.final
cdef class StringCodec(Codec):
    """Both str and bytes, which are different keys."""

    def __cinit__(self):
        self.key_kind = StringKind()

    cdef object canonical(self, object key):
        if type(key) is str or type(key) is bytes:
            return key
        if isinstance(key, (str, bytes)):  # a subclass may hash in its own way
            return exact(key)
        if is_arrow_scalar(type(key)):  # the value that it wraps may well be present
            refuse_string("a key", key)
        check_hashable(key)
        if isinstance(key, memoryview):
            return bytes(key)
        return exact(str(key)) if isinstance(key, UserString) else None

    cdef KeyBatch batch_of_one(self, object key):
        if not isinstance(key, (str, bytes)):
            refuse_string("a key", key)
        return one_string(key)

    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls):
        cdef KeyBatch batch = None
        if keys.strings is not None:
            batch = of_strings(keys.strings, keys.first_string, keys.length, keys.nulls)
        elif not (keys.holds_ints and keys.length and keys.nulls is None):
            batch = of_objects(keys.tolist())
        for row in range(keys.length if batch is None else 0):
            if (key := keys.cell(row)) is not None and not isinstance(key, (str, bytes)):
                refuse_string("each of the keys", key, row)
        if to_store and not skips_nulls and batch.unfit is not None:
            refuse_string("each of the keys", None, int(batch.unfit.argmax()))
        return batch


cdef int check_hashable(object key) except -1:
    """A list is refused, as by a dict."""
    if isinstance(key, NDARRAY):
        raise TypeError("an array cannot be a key: pass it to get_many or contains_many")
    hash(key)
    return 0


cdef object exact(object key):
    cdef Span span
    _owner = bytes_of(key, &span)
    return string_of(kind_of_key(key), span.data, span.size)


cdef int refuse_string(str name, object key, object row=None) except -1:
    error = TypeError(f"{name} must be a str or bytes, not {described(key)}")
    raise error if row is None else in_row(error, row)
