"""The calls on many items of an ArrayTable."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._inputs.unpacked import Unpacked
from unihash.tables._unboxed.columnar import check_op
from unihash.tables._unboxed.fields.column import TypedColumn
from unihash.tables._unboxed.fields.composite import TupleField
from unihash.tables._unboxed.fields.field import Leaf, Purpose, rows_in
from unihash.tables._unboxed.fields.schema import Schema
from unihash.tables._unboxed.fields.sources import Source, is_one_value, length_of, read_source
from unihash.tables._unboxed.typed import VALUES, TypedContainer, TypedEntries, spread

_NAT = np.datetime64("NaT", "s").tobytes()
_EXACT = Purpose("the values")


def get_many(table: TypedContainer, keys: Any, default: Any, has_default: bool) -> Any:
    entries, source = table._entries, read_source(keys, "keys")
    schema, (parts, chosen) = entries.values, entries.to_find(source)
    if has_default and entries.fields[1] is None:  # there is no item, and so no dtype
        return np.array([default] * length_of(source))
    if not has_default:
        filler = bytes(schema.width)
    elif isinstance(default, np.datetime64 | np.timedelta64) and np.isnat(default):
        filler = _NAT if getattr(schema.field, "code", None) == "m8" else schema.storable(default)
    elif default is None:
        raise TypeError(f"default must be a value of {schema.field.dtype}, not None")
    else:
        filler = schema.storable(default)
    positions, rows = entries.core.find(parts, filler)
    if not has_default and (positions := spread(positions, chosen, -1)).min(initial=0) < 0:
        raise KeyError(rows_in(source, np.array([positions.argmin()]))[0])
    return schema.column_of(spread(rows, chosen, np.frombuffer(filler, np.uint8)))._for_users()


def contains_many(table: TypedContainer, keys: Any) -> NDArray[np.bool_]:
    return table._entries.positions(read_source(keys, "keys")) >= 0


def delete_many(table: TypedContainer, keys: Any) -> int:
    return table._entries.delete(read_source(keys, "keys"))


def to_dict(table: TypedContainer) -> dict[Any, Any]:
    keys, values = table._entries.columns()
    return dict(zip(keys.tolist(), values.tolist(), strict=True))


def set_many(table: TypedContainer, keys: Any, values: Any) -> None:
    store(table, keys, values, "last")


def store(table: TypedContainer, keys: Any, values: Any, op: Any) -> None:
    is_one, source = is_one_value(values), read_source(keys, "keys")
    given = read_source([values] if is_one else values, "values")
    if not is_one and length_of(given) != length_of(source):
        raise ValueError(f"there are {length_of(source):,} keys, but {length_of(given):,} values")

    def put(entries: TypedEntries) -> None:
        if not length_of(source) and entries is not table._entries:
            return  # the stand-in for a dtype would not suit every op
        steps = steps_for(entries.values, op)
        parts, _ = entries.to_store(source, skips_nulls=False)
        if is_one:
            rows = np.frombuffer(entries.values.storable(values), np.uint8)[None]
        else:
            rows = _rows_of(entries.values, given, VALUES)
        entries.core.put(parts, rows, steps)

    ops = list(op.values()) if isinstance(op, Mapping) else [op]
    table._change(put, source, given, to_sum="sum" in map(check_op, ops))


def factorize(table: TypedContainer, keys: Any) -> Ints:
    source = read_source(keys, "keys")

    def number(entries: TypedEntries) -> Ints:
        schema = entries.values
        if schema.field.storage is None or schema.field.storage.kind not in "iu":
            raise TypeError(f"factorize needs a table of ints, not of {schema.field.dtype}")
        parts, chosen = entries.to_store(source, skips_nulls=True)

        def codes(positions: Ints) -> Any:
            return _rows_of(schema, Unpacked(positions), VALUES)

        rows = entries.core.put(parts, codes, steps_for(schema, "first"), True)[2]
        return spread(schema.column_of(rows)._decoded().astype(np.int64, copy=False), chosen, -1)

    return table._change(number, source, Unpacked([0]))


def _rows_of(schema: Schema, values: Source, purpose: Purpose) -> Any:
    """None if a value does not fit."""
    parts, unfit = schema.field.encode(values, purpose)
    return schema.rows_of(parts) if unfit is None else None


def steps_for(schema: Schema, op: Any) -> tuple[Any, ...]:
    """What the engine does to each part of a row of values (see value_rows.pyx)."""
    field = schema.field
    if isinstance(op, str) or not isinstance(op, Mapping):
        return _steps(schema, check_op(op))
    if not isinstance(field, TupleField) or set(op) != set(field.labels):
        labels = getattr(field, "labels", [])
        raise ValueError(f"op must name the columns of the values, {labels}, and not {list(op)}")
    return _steps(schema, tuple(check_op(op[label]) for label in field.labels))


@functools.lru_cache(maxsize=64)
def _steps(schema: Schema, ops: str | tuple[str, ...]) -> tuple[Any, ...]:
    field, steps, offset = schema.field, [], 0
    ops = (ops,) * len(getattr(field, "members", [field])) if isinstance(ops, str) else ops
    columns = (
        zip(field.labels, field.members, strict=True) if isinstance(field, TupleField) else None
    )
    for (name, member), op in zip(columns or [(None, field)], ops, strict=True):
        for leaf in member.leaves:
            label = leaf.name if name is None else f"the column {name!r} of {leaf.name}"
            code = "u1" if op in ("first", "last") else _code_for(leaf, op, label)
            steps.append((op, offset, leaf.width // int(code[1]), code, label))
            offset += leaf.width
    return tuple(steps)


def _code_for(leaf: Leaf, op: str, label: str) -> str:
    kind = "M" if leaf.storage is None else leaf.storage.base.kind
    if leaf.code is None or kind in ("bM" if op == "sum" else "c"):
        raise TypeError(f'"{op}" does not apply to {label}')
    return leaf.code


def ranks(values: TypedColumn, by: str | None) -> NDArray[Any]:
    field = values._field
    labels = field.labels if isinstance(field, TupleField) else []
    if by not in (labels if len(labels) > 1 else [None, *labels]):
        raise ValueError(f"by must be one of the columns of the values, {labels}, and not {by!r}")
    if labels:
        values = values._members()[labels.index(by) if by else 0]
    if getattr(values._field, "code", None) == "m8" and values._field.leaves[0].width == 8:
        return np.ascontiguousarray(values._parts[0]).view(np.int64)[:, 0]
    numbers = values._decoded()
    if numbers.ndim != 1 or numbers.dtype.kind not in "biuf":
        raise TypeError(f"values of {values.dtype} have no order")
    return numbers  # type: ignore[no-any-return]


def as_column(entries: TypedEntries, values: list[Any]) -> Any:
    """The values in the table's dtype if it holds them all exactly, and otherwise as objects."""
    try:
        rows = _rows_of(entries.values, read_source(values, "values"), _EXACT)
    except TypeError:
        rows = None
    if rows is None:
        return np.fromiter(values, object, len(values))
    return entries.values.column_of(rows)._for_users()


def equals(entries: TypedEntries, keys: Any, values: Any) -> bool:
    """Values compare as keys do, so a table with a NaN equals its copy."""
    if len(entries.core) != len(keys) or not len(keys):
        return len(entries.core) == len(keys)
    schema = entries.values
    try:
        parts, chosen = entries.to_find(read_source(keys, "keys"))
        theirs = _rows_of(schema, read_source(values, "values"), _EXACT)
    except TypeError:
        return False
    positions, rows = entries.core.find(parts, bytes(schema.width))
    if chosen is not None or positions.min() < 0 or len(np.unique(positions)) < len(keys):
        return False
    ours = _rows_of(schema, schema.column_of(rows)._as_source(), _EXACT)
    return theirs is not None and np.array_equal(ours, theirs)
