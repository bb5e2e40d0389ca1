"""From the parts of a field to Arrow, through nanoarrow."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from unihash.tables._unboxed.fields.composite import TupleField, VectorField
from unihash.tables._unboxed.fields.field import Field, bytes_of
from unihash.tables._unboxed.fields.strings import PaddedField, StringField
from unihash.tables._unboxed.fields.times import TimeField, in_unit
from unihash.tables._unboxed.keys.string_batch import as_strings

_UNITS = "s", "ms", "us", "ns"


def arrow_struct(columns: dict[str, Any], length: int) -> Any:
    import nanoarrow as na  # slow to import, and many programs never need it

    schema = na.struct({name: column.schema for name, column in columns.items()}, nullable=False)
    return na.c_array_from_buffers(schema, length, [None], children=columns.values())


def arrow_of_arrays(keys: Any, values: Any) -> Any:
    """That of an array of ints or a StringArray, with an array of ints."""
    import nanoarrow as na

    def array_of(column: Any) -> Any:
        if isinstance(column, np.ndarray):
            return na.c_array_from_buffers(na.int64(), len(column), [None, column])
        return na.c_array(column)

    return arrow_struct({"key": array_of(keys), "value": array_of(values)}, len(keys))


def arrow_columns(sides: dict[str, tuple[Field, list[Any]]], *, is_alone: bool = False) -> Any:
    """A struct of the columns of keys and values, or with `is_alone` an only column itself."""
    columns: dict[str, Any] = {}
    for side, (field, listed) in sides.items():
        if isinstance(field, VectorField) and side == "key":
            listed = field.split(listed[0])
            field = TupleField(None, [field.element] * field.length)
        parts = iter(listed)
        if not isinstance(field, TupleField):
            if is_alone:
                return arrow_array(field, parts)
            named = [(side, field)]
        else:
            names = field.names or [f"{side}_{i}" for i in range(len(field.members))]
            named = list(zip(names, field.members, strict=True))
        for name, member in named:
            while name in columns:
                name = f"{side}_{name}"
            columns[name] = arrow_array(member, parts)
    return arrow_struct(columns, len(next(iter(columns.values()))))


def arrow_array(field: Field, parts: Iterator[Any]) -> Any:
    import nanoarrow as na

    if isinstance(field, TupleField):
        columns = [arrow_array(member, parts) for member in field.members]
        return arrow_struct(dict(zip(field.labels, columns, strict=True)), len(columns[0]))
    part = next(parts)
    if isinstance(field, VectorField):
        flat = arrow_array(field.element, iter([part.reshape(-1, field.element.width)]))
        schema = na.fixed_size_list(flat.schema, field.length)
        return na.c_array_from_buffers(schema, len(part), [None], children=[flat])
    if field.description == "ip" or (isinstance(field, PaddedField) and field.dtype.kind != "V"):
        cells = field.decode(iter([part])).tolist()
        is_bytes = isinstance(field, PaddedField) and field.dtype.kind == "S"
        part, _ = as_strings(cells if is_bytes else list(map(str, cells)))
        field = StringField(bytes if is_bytes else str)
    if isinstance(field, StringField):
        return na.c_array(field.decode(iter([part])))
    schema, data = _fixed_width(field, part, na)
    return na.c_array_from_buffers(schema, len(part), [None, np.ascontiguousarray(data).ravel()])


def _fixed_width(field: Field, part: Any, na: Any) -> tuple[Any, Any]:
    if field.description == "uuid":
        return na.extension_type(na.fixed_size_binary(16), "arrow.uuid", b""), part
    if isinstance(field, PaddedField):
        return na.fixed_size_binary(field.width), part
    if isinstance(field, TimeField):
        return _times(field, field.ticks_in(part), na)
    if field.dtype.kind == "b":
        return na.bool_(), np.packbits(part, bitorder="little")
    if field.dtype.kind == "c" or field.dtype.itemsize > 8:
        raise TypeError(f"Arrow has no type for {field.dtype}")
    return getattr(na, field.dtype.name)(), part


def _times(field: TimeField, ticks: Any, na: Any) -> tuple[Any, Any]:
    unit, kind = np.datetime_data(field.ticks)[0], field.ticks.kind
    if kind == "M" and unit in "YMWD" and not field.is_zoned:
        days, unfit = in_unit(ticks, np.dtype("M8[D]"))
        if not np.any(unfit) and np.array_equal(
            narrow := days.astype(np.int32), days.view(np.int64)
        ):
            return na.date32(), bytes_of(narrow)
    unit = unit if unit in _UNITS else "ns" if unit in ("ps", "fs", "as") else "s"
    ticks, unfit = in_unit(ticks, np.dtype(f"{kind}8[{unit}]"))
    if np.any(unfit):
        raise ValueError(f"Arrow has no unit that holds these values of {field.name}")
    schema = na.duration(unit) if kind == "m" else na.timestamp(unit, "UTC" if field.zone else None)
    return schema, bytes_of(ticks)
