"""From the columns of NumPy, pandas, polars and Arrow to their buffers or objects."""

import array
from collections.abc import Iterable
from itertools import islice
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_many
from unihash._base.limits import check_list, check_memory
from unihash._inputs.arrow import Lists, is_arrow, read_arrow
from unihash._inputs.cells import is_instance, is_masked_array, native
from unihash._inputs.errors import InputError, described
from unihash._inputs.frames import is_frame
from unihash._inputs.objects import to_objects
from unihash._inputs.string_array import StringArray
from unihash._inputs.strings import within
from unihash._inputs.unpacked import Mask, Times, Unpacked, any_null, with_none

PYTHON_COLLECTIONS = frozenset({list, tuple, set, frozenset, dict})
_OBJECTS_AT_ONCE = 2**16
_SAFE_RANGE = 2**62  # NumPy's arithmetic on the ends of a smaller range cannot overflow


def is_sparse(matrix: object) -> bool:
    return hasattr(type(matrix), "tocsr")


def is_series(container: object) -> bool:
    return is_instance(container, "pandas", "Series")


def is_container(value: object) -> bool:
    is_iterable = isinstance(value, Iterable) or hasattr(value, "__getitem__")
    return is_iterable or is_arrow(value) or declares_array(value)


def unpack(container: Any, name: str) -> Unpacked | list[Lists] | None:
    """The contents of a one-dimensional container, or None for an iterable of Python objects.

    It reads a stream once, and makes no objects of numbers, bools, strings or times.
    """
    if type(container) in PYTHON_COLLECTIONS:
        return None
    if isinstance(container, np.ndarray):
        return _from_numpy(container, name)
    if isinstance(container, range):
        return _from_range(container, name)
    if isinstance(container, StringArray):
        return Unpacked(container._contents())
    container = native(container)
    check_many(name, container)
    if is_frame(container) or is_sparse(container):
        raise InputError(
            f"{name} must have one dimension, so it cannot be a {type(container).__name__}: "
            "pass one of its columns, or a list of its rows"
        )
    if is_instance(container, "pandas", "MultiIndex"):
        return _from_levels(container, name)
    if is_instance(container, "pandas", "Series", "Index"):
        return _from_pandas(container.array, name)
    if is_instance(container, "pandas.api.extensions", "ExtensionArray"):
        return _from_pandas(container, name)
    if is_instance(container, "polars", "Series") and container.dtype.is_object():
        return Unpacked(container.to_list())  # Arrow would get their addresses
    if is_arrow(container):
        return read_arrow(container)
    if declares_array(container):
        return _from_numpy(np.asarray(container), name)
    if is_container(container):
        return None
    raise TypeError(f"{name} must be a collection, not one {described(container)}")


def as_list(iterable: Iterable[Any], name: str) -> list[Any]:
    """`list(iterable)`, but one that cannot fit in memory is refused before it fills that."""
    if type(iterable) in PYTHON_COLLECTIONS:
        return list(iterable)
    try:
        check_memory(f"a list of these {name}", 8 * length_hint(iterable))
    except OverflowError:
        raise MemoryError(f"there are too many {name} to fit in a list") from None
    iterator = iter(iterable)
    cells = list(islice(iterator, _OBJECTS_AT_ONCE))
    while more := list(islice(iterator, _OBJECTS_AT_ONCE)):
        cells += more
        check_list(name, len(cells))
    return cells


def declares_array(container: object) -> bool:
    """Whether it converts to NumPy without loss, as a tensor does, or can be read in no other way.

    `__array__` alone does not tell: it turns ints with a null into floats, and pads strings.
    """
    if isinstance(container, memoryview | array.array):
        return True
    return hasattr(container, "__array__") and (
        isinstance(getattr(container, "dtype", None), np.dtype)
        or hasattr(container, "__dlpack__")
        or not isinstance(container, Iterable)
    )


def _from_range(numbers: range, name: str) -> Unpacked | None:
    if max(map(abs, (numbers.start, numbers.stop, numbers.step))) >= _SAFE_RANGE:
        return None
    check_memory(f"a range of {len(numbers):,} ints", 8 * len(numbers))
    counted = np.arange(len(numbers), dtype=np.int64)  # arange(start, stop, step) rounds in floats
    counted *= numbers.step
    counted += numbers.start
    return Unpacked(counted)


def _from_numpy(values: NDArray[Any], name: str) -> Unpacked:
    if values.ndim != 1:
        raise InputError(f"{name} must have one dimension, not the shape {values.shape}")
    # A broadcast or a mapped file may be larger than memory. Only 64-bit ints need no copy.
    if not (values.dtype in (np.int64, np.uint64) and values.flags.c_contiguous):
        check_memory(f"an array of {len(values):,} values", 8 * len(values))
    if values.dtype.names:
        fields = [_as_cells(values[field], name) for field in values.dtype.names]
        return Unpacked(list(zip(*fields, strict=True)))
    nulls = None
    if is_masked_array(values):
        nulls = any_null(np.ma.getmaskarray(values))
    values = np.asarray(values)
    kind = values.dtype.kind
    if kind in "biufU":
        return Unpacked(values, nulls)
    if kind == "S":
        padded = np.ascontiguousarray(values)
        starts = np.arange(len(padded), dtype=np.int64) * padded.itemsize
        return Unpacked(within(padded, starts, starts + np.char.str_len(padded), False), nulls)
    if kind in "mM":
        ticks = values.astype(values.dtype.newbyteorder("="), copy=False)
        return Unpacked(Times(ticks, native=ticks), any_null(nulls, np.isnat(ticks)))
    cells = values.tolist()
    if kind == "T" and not isinstance(getattr(values.dtype, "na_object", ""), str):
        cells = [cell if isinstance(cell, str) else None for cell in cells]
    return Unpacked(with_none(cells, nulls))


def _as_cells(field: NDArray[Any], name: str) -> list[Any]:
    if field.dtype.kind not in "mMV":
        return list(field.tolist())
    if field.ndim > 1:
        return [_as_cells(row, name) for row in field]
    return to_objects(_from_numpy(field, name))


def _from_pandas(values: Any, name: str) -> Unpacked | list[Lists]:
    dtype = values.dtype
    if str(getattr(dtype, "storage", "")).startswith("pyarrow"):
        return read_arrow(values.__arrow_array__())
    if hasattr(dtype, "categories"):
        return _from_codes(values.categories, values.codes, name)
    if dtype.kind in "mM" and hasattr(values, "asi8"):
        times = Times(values.asi8.view(dtype.base), getattr(dtype, "tz", None), native=values)
        return Unpacked(times, any_null(values.isna()))
    numpy_dtype = getattr(dtype, "numpy_dtype", None)
    if numpy_dtype is not None and numpy_dtype.kind in "biuf":
        if dtype.na_value is np.nan:  # a NumPy array, in which NaN is a number
            return Unpacked(np.asarray(values))
        filled = values.to_numpy(numpy_dtype, na_value=numpy_dtype.type(0))
        return Unpacked(filled, any_null(values.isna()))
    return Unpacked(with_none(values.astype(object).tolist(), np.asarray(values.isna())))


def _from_codes(categories: Any, codes: NDArray[Any], name: str) -> Unpacked:
    """pandas' form of a column with few values, in which the code -1 is a null."""
    nulls: Mask | None = any_null(codes < 0)
    if not len(categories):
        return Unpacked([None] * len(codes))
    if len(categories) > len(codes):
        categories, codes = categories.take(codes), np.arange(len(codes))
    contents = unpack(categories, name)
    data = contents.data if isinstance(contents, Unpacked) else list(categories)
    if isinstance(data, list):
        return Unpacked(with_none(list(map(data.__getitem__, codes.tolist())), nulls))
    return Unpacked(data[codes], nulls)


def _from_levels(index: Any, name: str) -> Unpacked:
    """The tuples of a MultiIndex. Its own would have floats for all the ints beside one null."""
    levels = [_from_codes(*level, name) for level in zip(index.levels, index.codes, strict=True)]
    return Unpacked(list(zip(*map(to_objects, levels), strict=True)))
