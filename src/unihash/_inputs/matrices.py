"""Rows of real numbers, as a two-dimensional array or a sparse matrix."""

import decimal
import itertools
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._inputs.arrow import Lists
from unihash._inputs.cells import is_masked_array
from unihash._inputs.column import of_contents, read_cells
from unihash._inputs.containers import declares_array, is_sparse, unpack
from unihash._inputs.errors import InputError, described, in_row
from unihash._inputs.frames import read_frame
from unihash._inputs.unpacked import Unpacked

_REAL = (numbers.Real, decimal.Decimal, np.bool_)


def read_matrix(rows: Any, name: str, *, parses_text: bool = False) -> Any:
    """An array of numbers with no null, or a sparse matrix. The caller checks its shape.

    With `parses_text`, a number may be written out in a cell that holds an object.
    """
    if is_sparse(rows):
        return _checked(rows, name)
    if isinstance(rows, Mapping):
        raise TypeError(f"{name} must be rows of numbers, not a {type(rows).__name__}")
    if (frame := read_frame(rows, name)) is not None:
        columns = [_numbers(column, name, parses_text) for column in frame.columns]
        return np.column_stack(columns) if columns else np.empty((frame.length, 0))
    if declares_array(rows) and not hasattr(rows, "iloc"):
        array: Any = rows if is_masked_array(rows) else np.asarray(rows)
        if array.dtype.kind != "O" or not array.ndim:
            _refuse_nulls(array.mask if is_masked_array(array) else None, name)
            return _checked(np.asarray(array), name)
        contents: Unpacked | list[Lists] | None = Unpacked(array.tolist())
    else:
        contents = unpack(rows, name)
    if isinstance(contents, list):
        firsts = itertools.accumulate((len(chunk.offsets) - 1 for chunk in contents), initial=0)
        parts = list(map(_from_lists, contents, firsts, itertools.repeat(name)))
        return parts[0] if len(parts) == 1 else _stacked(parts, name, np.concatenate)
    cells = read_cells(rows, name) if contents is None else of_contents(contents).tolist()
    return _from_rows(cells, name, parses_text and contents is not None)


def _from_rows(rows: list[Any], name: str, parses_text: bool) -> NDArray[Any]:
    if rows and isinstance(rows[0], _REAL):
        return _numbers(rows, name, parses_text)
    vectors = []
    for position, row in enumerate(rows):
        try:
            vectors.append(_vector(row, name, parses_text))
        except (TypeError, ValueError) as error:
            raise in_row(error, position) from None
    return _stacked(vectors, name, np.array)


def _vector(row: Any, name: str, parses_text: bool) -> NDArray[Any]:
    if type(row) is np.ndarray and row.dtype.kind != "O":
        return _checked(row, name)
    if is_sparse(row):
        return _checked(row.toarray().reshape(-1) if row.shape[0] == 1 else row.toarray(), name)
    if row is None:
        raise _refusal(None, name)
    if isinstance(row, str | bytes | Mapping | set | frozenset) or not hasattr(row, "__len__"):
        raise TypeError(f"each row of {name} must be a vector of numbers, not {described(row)}")
    return _numbers(row, name, parses_text)


def _numbers(column: Any, name: str, parses_text: bool) -> NDArray[Any]:
    contents = unpack(column, name)
    if isinstance(contents, Unpacked) and isinstance(contents.data, np.ndarray):
        _refuse_nulls(contents.nulls, name)
        array = _checked(contents.data, name)
        return array.astype(np.float64) if array.dtype == np.bool_ else array
    cells = read_cells(column, name) if contents is None else of_contents(contents).tolist()
    kinds = set(map(type, cells))
    if kinds == {np.float32}:
        return np.array(cells, np.float32)
    allowed = (*_REAL, str) if parses_text else _REAL
    # A timedelta64 passes for an int, and would be read as a count of its unit.
    if unknown := {k for k in kinds if k is np.timedelta64 or not issubclass(k, allowed)}:
        position, cell = next((i, cell) for i, cell in enumerate(cells) if type(cell) in unknown)
        raise in_row(_refusal(cell, name, parses_text), position)
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except OverflowError:
        raise InputError(f"{name} must not hold a number too large for a float") from None


def _refusal(cell: object, name: str, parses_text: bool = False) -> Exception:
    if cell is None:
        return InputError(f"{name} must have no null, masked or NaN entry: fill or drop it first")
    if isinstance(cell, complex):
        return InputError(f"Complex data not supported: {name} must hold real numbers")
    return InputError(
        f"{name} must hold real numbers, not {described(cell)}"
        # scikit-learn's checks look for the words of float()'s own error.
        + ": each argument must be a string or a real number" * parses_text
    )


def _from_lists(chunk: Lists, first_row: int, name: str) -> NDArray[Any]:
    _refuse_nulls(chunk.nulls, name, first_row)
    members, nulls = chunk.members
    widths = np.diff(chunk.offsets)
    if not isinstance(members, np.ndarray):
        raise TypeError(f"{name} must hold real numbers, not strings")
    if (widths != widths[0]).any():
        raise _ragged(name)
    shape = len(widths), widths[0]
    _refuse_nulls(None if nulls is None else nulls.reshape(shape), name, first_row)
    return members.reshape(shape)


def _stacked(parts: list[NDArray[Any]], name: str, stack: Any) -> NDArray[Any]:
    try:
        stacked: NDArray[Any] = stack(parts) if parts else np.empty(0)
    except ValueError:
        raise _ragged(name) from None
    return stacked


def _ragged(name: str) -> ValueError:
    return ValueError(f"the rows of {name} must all have the same shape, but have different shapes")


def _checked(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.dtype.kind == "c":
        raise _refusal(1j, name)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def _refuse_nulls(nulls: Any, name: str, first_row: int = 0) -> None:
    if nulls is not None and nulls.any():
        raise in_row(_refusal(None, name), first_row + np.argwhere(np.atleast_1d(nulls))[0, 0])
