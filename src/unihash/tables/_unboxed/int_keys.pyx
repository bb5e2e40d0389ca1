# optimize: 1
"""From Python ints and collections of them to int64. Nothing is cut down to fit."""

import operator
from numbers import Real

import numpy as np

from unihash._base.checks import check_int, show
from unihash._inputs.batches import as_batch

from cpython.number cimport PyIndex_Check
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t

from unihash._base.address cimport address_of
from unihash._base.unbox cimport int64_of

cdef object NDARRAY = np.ndarray, INT64 = np.dtype(np.int64)


cdef int64_t storable(object number, str name) except? -1:
    """`number` as an int64, or an error that names it."""
    cdef int64_t word
    if isinstance(number, int) and int64_of(number, &word):
        return word
    return check_int(name, number, INT64_MIN, INT64_MAX)


cdef bint query_key(object key, int64_t* out) except -1:
    """Whether `key` equals an int64, which then is put in `out`. As in a dict, 1.0 finds 1."""
    if isinstance(key, int):
        return int64_of(key, out)
    if isinstance(key, NDARRAY):
        raise TypeError("an array is no key: get_many and contains_many take arrays")
    if PyIndex_Check(key):
        return int64_of(operator.index(key), out)
    if isinstance(key, Real) and abs(key) <= 2.0**63 and key == int(key):
        return int64_of(int(key), out)
    hash(key)  # a list is refused, as by a dict
    return False


cpdef object storable_array(object numbers, str name):
    """`numbers` as a contiguous int64 array, or an error that names one that is no int64."""
    words, out_of_range = _convert(numbers, name)
    if out_of_range:
        check_int(f"each of the {name}", next(iter(out_of_range.values())), INT64_MIN, INT64_MAX)
    return words


cdef tuple query_keys(object keys):
    """`keys` as a contiguous int64 array, and by their positions the ints that do not fit it."""
    return _convert(keys, "keys")


cdef tuple _convert(object numbers, str name):
    cdef Py_ssize_t i
    if type(numbers) is NDARRAY and numbers.dtype is INT64 and numbers.ndim == 1:
        flags = numbers.flags
        if flags.c_contiguous and flags.aligned:
            return numbers, None
    if not hasattr(numbers, "__iter__") and not hasattr(numbers, "__len__"):
        raise TypeError(f"{name} must be a collection of ints, not {show(numbers)}")
    batch = as_batch(numbers, name)
    if not isinstance(batch, list):
        words = batch.view(INT64)
        if batch.dtype.kind == "i":
            return words, None
        large = np.flatnonzero(words < 0)
        return words, dict(zip(large.tolist(), batch[large].tolist()))
    words, out_of_range = np.zeros(len(batch), INT64), {}
    cdef int64_t* out = <int64_t*>address_of(words)
    for i, number in enumerate(<list>batch):
        if not isinstance(number, int):
            if not PyIndex_Check(number):
                raise TypeError(f"{name} must be ints, not {type(number).__name__} {show(number)}")
            number = operator.index(number)
        if not int64_of(number, out + i):
            out_of_range[i] = number
    return words, out_of_range
