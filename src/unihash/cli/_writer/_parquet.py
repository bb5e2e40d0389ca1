"""Writes Parquet, with the input's own schema if it was Parquet too."""

from collections.abc import Callable
from typing import IO, Any

import numpy as np

from unihash._base.checks import require
from unihash._base.everyday import spelling
from unihash._inputs.times import TIME_TYPES
from unihash.cli._reader._sheet import cell_text, distinct_names
from unihash.cli._reader._sources import ParquetSource
from unihash.cli._writer._rows import OutputRows


def write_parquet(rows: OutputRows, file: IO[bytes]) -> None:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    sources = rows.sheet.sources
    tables = [source.table for source in sources if isinstance(source, ParquetSource)]
    if tables and len(tables) == len(sources) and all(t.schema == tables[0].schema for t in tables):
        table = arrow.concat_tables(tables).take(arrow.array(rows.kept, arrow.int64()))
        added = list(map(rows.added, rows.positions()))
        for i, name in enumerate(rows.new_names):
            table = table.append_column(name, _array(arrow, [cells[i] for cells in added]))
    else:
        values = list(rows.values(rows.added))
        columns = [_array(arrow, [row[i] for row in values]) for i in range(len(rows.header))]
        table = arrow.table(columns, distinct_names(rows.header))
    buffer = arrow.BufferOutputStream()
    parquet.write_table(table, buffer)
    file.write(buffer.getvalue())


def _array(arrow: Any, values: list[Any]) -> Any:
    """A column of one type, or of text where the values have none in common."""
    try:
        array = arrow.array(_mapped(_coarse, values))  # which holds times in microseconds
        kind = _in_nanoseconds(arrow, array.type)
        if kind != array.type and _has_nanoseconds(values):
            return arrow.array(_mapped(_ticks, values), kind)
        return array
    except (arrow.ArrowException, OverflowError, TypeError):
        return arrow.array([None if value is None else cell_text(value) for value in values])


def _in_nanoseconds(arrow: Any, kind: Any) -> Any:
    if arrow.types.is_list(kind):
        return arrow.list_(_in_nanoseconds(arrow, kind.value_type))
    if arrow.types.is_struct(kind):
        return arrow.struct([(field.name, _in_nanoseconds(arrow, field.type)) for field in kind])
    if arrow.types.is_timestamp(kind):
        return arrow.timestamp("ns", kind.tz)
    if arrow.types.is_duration(kind):
        return arrow.duration("ns")
    return arrow.time64("ns") if arrow.types.is_time(kind) else kind


def _mapped(change: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_mapped(change, member) for member in value]
    if isinstance(value, dict):
        return {name: _mapped(change, member) for name, member in value.items()}
    return change(value)


def _coarse(value: Any) -> Any:
    """pyarrow does not mix NumPy's times with Python's."""
    is_numpy = isinstance(value, np.datetime64 | np.timedelta64) and "[ns]" in value.dtype.name
    return value.astype(f"{value.dtype.kind}8[us]").item() if is_numpy else value


def _ticks(value: Any) -> Any:
    """A time as a count of nanoseconds. A date has none."""
    match spelling(value) if isinstance(value, TIME_TYPES) else None:
        case (_, seconds, nanoseconds):
            return seconds * 10**9 + nanoseconds
    return value


def _has_nanoseconds(value: Any) -> bool:
    if isinstance(value, list | tuple | dict):
        return any(map(_has_nanoseconds, value.values() if isinstance(value, dict) else value))
    ticks = _ticks(value)
    return ticks is not value and bool(ticks % 1000)
