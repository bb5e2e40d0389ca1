"""The field for a dtype, for a description in a file, or for some data."""

import functools
import re
import uuid
from collections.abc import Mapping
from typing import Any

import numpy as np

from unihash._base.checks import check_int, show
from unihash._inputs.errors import described
from unihash._inputs.strings import Strings
from unihash._inputs.unpacked import Times, Unpacked
from unihash.tables._unboxed.fields.composite import TupleField, VectorField
from unihash.tables._unboxed.fields.field import Field, Leaf, Purpose
from unihash.tables._unboxed.fields.identifiers import ADDRESSES, AddressField, UuidField
from unihash.tables._unboxed.fields.numbers import NumberField
from unihash.tables._unboxed.fields.sources import (
    SeveralColumns,
    Source,
    Uuids,
    check_columns,
    read_source,
)
from unihash.tables._unboxed.fields.strings import PaddedField, StringField
from unihash.tables._unboxed.fields.times import TimeField, as_times, name_of_times

_ZONED = re.compile(r"datetime64\[(\w+), .+\]")  # as pandas writes it
_number_field = functools.cache(NumberField)


def field_for(dtype: Any, name: str) -> Field:
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf" and dtype.isnative:
        return _number_field(dtype)  # which small calls would otherwise spend their time on
    if isinstance(dtype, Mapping):
        if not all(isinstance(label, str) and label for label in dtype):
            raise TypeError(f"the columns of {name} must have names, not {show(list(dtype))}")
        return TupleField(list(dtype), [field_for(each, name) for each in dtype.values()])
    if dtype is uuid.UUID or str(dtype) == "uuid":
        return UuidField()
    if str(dtype) == "ip":
        return AddressField()
    if zoned := _ZONED.fullmatch(str(dtype)):
        return TimeField(np.dtype(f"M8[{zoned[1]}]"), is_zoned=True)
    try:
        plain: Any = np.dtype(object if dtype is None else dtype)
    except (TypeError, ValueError):
        plain = np.dtype(object)
    if plain.kind == "T" or (plain.kind in "US" and not plain.itemsize):
        return StringField(bytes if plain.kind == "S" else str)
    if plain.names is not None:
        return field_for({label: plain[label] for label in plain.names}, name)
    if plain.subdtype is not None:
        return _vector_of(field_for(plain.base, name), plain.shape)
    if plain.kind not in "biufcmMUSV" or not plain.itemsize:
        raise TypeError(
            f'{name} must be a NumPy dtype without objects, str, bytes, "uuid", "ip" or a dict of '
            f"those, not {show(dtype)}"
        )
    plain = plain.newbyteorder("=")
    if plain.kind in "mM":
        return TimeField(plain)
    return PaddedField(plain) if plain.kind in "USV" else NumberField(plain)


def _vector_of(element: Field, shape: tuple[int, ...]) -> Field:
    for length in reversed(shape):
        if isinstance(element, Leaf):
            element = VectorField(element, length)
        else:
            element = TupleField(None, [element] * check_columns(length))
    return element


def field_described(description: Any) -> Field:
    match description:
        case ["columns", list(columns)]:
            return TupleField(
                [name for name, _ in columns], [field_described(each) for _, each in columns]
            )
        case ["vector", element, length]:
            return _vector_of(field_described(element), (check_int("length", length, 1, 2**20),))
        case str():
            return field_for(description, "a dtype")
    raise ValueError(f"{show(description)} describes no dtype")


def field_of(source: Source, purpose: Purpose, *, to_sum: bool = False) -> Field | None:
    """The field that holds some data as it is, or None if a column has nothing but nulls.

    With `to_sum`, narrow ints and bools get int64, as in NumPy's `sum`.
    """
    if isinstance(source, SeveralColumns):
        labels = source.names or range(len(source.columns))
        members = [
            field_of(column, purpose.column(label), to_sum=to_sum)
            for label, column in zip(labels, source.columns, strict=True)
        ]
        return None if None in members else TupleField(source.names, members)  # type: ignore
    if not isinstance(source, Unpacked):
        element = field_of(read_source(source.ravel()[:0], "data"), purpose, to_sum=to_sum)
        return element and _vector_of(element, source.shape[1:])
    dtype = _dtype_of(source.data, purpose)
    if to_sum and isinstance(dtype, np.dtype) and dtype.kind in "biu" and dtype.itemsize < 8:
        dtype = np.int64
    return None if dtype is None else field_for(dtype, purpose.label)


def _dtype_of(data: Any, purpose: Purpose) -> Any:
    if isinstance(data, list):
        return _dtype_of_cells(data, purpose)
    if isinstance(data, Times):
        if data.is_time_of_day:
            raise TypeError(f"{purpose.label} are times of day, which have no dtype: use durations")
        return name_of_times(data.ticks.dtype, data.zone is not None)
    if isinstance(data, Uuids):
        return "uuid"
    if isinstance(data, Strings):
        return str if data.is_text else bytes
    return str if data.dtype.kind == "U" and purpose.is_key else data.dtype


def _dtype_of_cells(cells: list[Any], purpose: Purpose) -> Any:
    """The first cell that is not null chooses between numbers, times, strings and the rest."""
    row, first = next(((i, cell) for i, cell in enumerate(cells) if cell is not None), (0, None))
    if first is None:
        return None
    if (times := as_times(first)) is not None:
        dtypes = {each.ticks.dtype for each in map(as_times, cells) if each is not None}
        alike = [dtype for dtype in dtypes if dtype.kind == times.ticks.dtype.kind]
        return name_of_times(np.result_type(*alike), times.zone is not None)
    for kinds, dtype in (str, str), (bytes, bytes), (uuid.UUID, "uuid"), (ADDRESSES, "ip"):
        if isinstance(first, kinds):
            return dtype
    if not isinstance(first, int | float | complex | np.number | np.bool_):
        refusal = f"no dtype holds the {described(first)} in {purpose.label}: use a CuckooTable"
        purpose.refuse(TypeError(refusal), row)
    types = set(map(type, cells)) - {type(None)}
    if any(issubclass(each, complex | np.complexfloating) for each in types):
        return np.dtype(complex)
    if any(issubclass(each, float | np.floating) for each in types):
        return np.dtype(float)
    if types <= {bool, np.bool_}:
        return np.dtype(bool)
    is_huge = any(isinstance(cell, int | np.uint64) and cell >= 2**63 for cell in cells)
    return np.dtype(np.uint64 if is_huge else np.int64)
