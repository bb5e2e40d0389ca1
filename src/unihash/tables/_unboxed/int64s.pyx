"""From Python ints and collections of them to int64. Nothing is cut down to fit."""

import operator

import numpy as np

from unihash._base.checks import check_int
from unihash._inputs.errors import described, in_row
from unihash._inputs.unpacked import any_null

from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.unbox cimport int64_of
from unihash._inputs.column cimport Column, read_column

cdef object NDARRAY = np.ndarray, INT64 = np.dtype(np.int64)


cdef int64_t storable(object number, str name) except? -1:
    """`number` as an int64, or an error that names it."""
    cdef int64_t word
    if isinstance(number, int) and int64_of(number, &word):
        return word
    return check_int(name, number, INT64_MIN, INT64_MAX)


cpdef object storable_array(object numbers, str name):
    """`numbers` as a contiguous int64 array, or an error that names one that is no int64."""
    return int64s_of(read_column(numbers, name), name, True, False)[0]


cdef tuple int64s_of(Column column, str name, bint to_store, bint skips_nulls):
    """A contiguous int64 array, and a mask of the rows that are no int64, or None for none."""
    words, unfit = _convert(column, name)
    if to_store and unfit is not None and not (skips_nulls and unfit is column.nulls):
        for row in np.flatnonzero(unfit).tolist():
            if (number := column.cell(row)) is not None or not skips_nulls:
                try:
                    check_int(f"each of the {name}", number, INT64_MIN, INT64_MAX)
                except (TypeError, ValueError) as error:
                    raise in_row(error, row) from None
    return words, unfit


cdef tuple _convert(Column column, str name):
    cdef size_t row
    if column.holds_ints:
        if column.is_signed:
            return column.owner if type(column.owner) is NDARRAY else column.ints, column.nulls
        words = column.ints.view(INT64)
        return words, any_null(column.nulls, words < 0)
    if column.number_type is not None and column.length:
        raise TypeError(
            f"{name} must be ints, not {column.number_type}. If a missing value has turned them "
            'into floats, read them as a nullable type such as "Int64"'
        )
    words, unfit = np.zeros(column.length, INT64), None
    cdef int64_t* out = <int64_t*>address_of(words)
    for row in range(column.length):
        number = column.cell(row) if column.objects is None else column.objects[row]
        if not isinstance(number, int) and number is not None:
            if not PyIndex_Check(number):
                raise in_row(TypeError(f"{name} must be ints, not {described(number)}"), row)
            number = operator.index(number)
        if number is None or not int64_of(number, out + row):
            if unfit is None:
                unfit = np.zeros(column.length, np.bool_)
            unfit[row] = True
    return words, unfit


def plain_ints(list cells not None):
    """An int64 array and a mask of nulls or None, if each cell is such an int or None."""
    words, nulls = np.zeros(len(cells), INT64), np.zeros(len(cells), np.bool_)
    cdef int64_t* out = <int64_t*>address_of(words)
    cdef char* is_null = <char*>address_of(nulls)
    cdef Py_ssize_t row
    for row in range(min(len(cells), len(words))):
        if cells[row] is None:
            is_null[row] = True
        elif type(cells[row]) is not int or not int64_of(cells[row], out + row):
            return None
    return words, any_null(nulls)
