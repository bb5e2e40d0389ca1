"""`factorize`: a code for each distinct key of a column."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.exports import exported
from unihash._inputs.column import Column, read_column
from unihash.tables._int_table import IntTable
from unihash.tables._str_table import StrTable
from unihash.tables._unboxed.keys.string import into_strings

_FIRST_CAPACITY = 4096  # a few keys then nearly all lie in their first bucket


@exported()
def factorize(keys: Iterable[Any]) -> tuple[NDArray[np.int64], Any]:
    """Numbers the distinct ints or strings of a column from 0, in order of first appearance.

    It returns `(codes, uniques)`, where `uniques[codes[i]]` equals `keys[i]`. A null has the code
    -1. `uniques` is an array for ints, and a `StringArray` for str and bytes.
    """
    column = read_column(keys)
    capacity = min(len(column), _FIRST_CAPACITY)
    if _holds_strings(column):
        strings = StrTable(capacity=capacity)
        return strings.factorize(column), into_strings(strings._slot_array())
    ints: Any = column.ints
    if is_unsigned := ints is not None and ints.dtype == np.uint64:
        nulls = np.ma.nomask if column.nulls is None else column.nulls
        column = read_column(np.ma.array(ints.view(np.int64), mask=nulls))
    table = IntTable(capacity=capacity)
    codes = table.factorize(column)
    words, positions = table.to_arrays()
    uniques = np.empty_like(words)
    uniques[positions] = words
    return codes, uniques.view(np.uint64) if is_unsigned else uniques


def _holds_strings(column: Column) -> bool:
    if column.strings is not None or column.ints is not None:
        return column.strings is not None
    return isinstance(next((key for key in column if key is not None), None), str | bytes)
