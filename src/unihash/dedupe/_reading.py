"""From users' records to columns, and to texts: their cells, with named ones in one order."""

import functools
import graphlib
import itertools
import numbers
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, MappingView, Set
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from unihash._base.checks import show
from unihash._base.everyday import spelling
from unihash._base.limits import check_memory
from unihash._inputs.arrow import is_arrow
from unihash._inputs.cells import is_instance, is_masked_array, unwrapped
from unihash._inputs.column import Column, read_cells
from unihash._inputs.containers import is_series, is_sparse
from unihash._inputs.errors import described, in_row
from unihash._inputs.frames import read_frame
from unihash._inputs.records import named_fields
from unihash._inputs.rows import read_items
from unihash._inputs.times import time_text
from unihash.dedupe._columns import MOST_COLUMNS, Columns


class Fields(NamedTuple):
    """The cells of a record that names them, each as a Record in turn."""

    names: tuple[Any, ...]
    cells: list["Record"]


Record: TypeAlias = "str | Fields | list[Record]"
Shapes: TypeAlias = dict[tuple[Any, ...], None]  # an ordered set of the orders of names


class RecordReader:
    """Reads records, and then spells them out so that fields of one name come at one place."""

    def __init__(self) -> None:
        self.shapes: Shapes = {}

    def read_all(self, name: str, records: Any) -> list[Record]:
        """`name` is the argument's, for errors."""
        if isinstance(records, Mapping):
            raise TypeError(f"{name} must be a collection of records: pass the mapping's values()")
        if is_sparse(records):
            raise TypeError(f"{name} must hold texts or rows, not be a {type(records).__name__}")
        if (frame := read_frame(records, name)) is None:
            return self._each(self.read, read_items(records, name))
        columns = [self._each(self._cell, read_cells(column, name)) for column in frame.columns]
        rows = zip(*columns, strict=True) if columns else [()] * frame.length
        names = tuple(frame.names)
        if len(set(names)) < len(names):
            return list(map(list, rows))
        self.shapes[names] = None
        return [Fields(names, list(row)) for row in rows]

    def read(self, record: Any) -> Record:
        is_pair = type(record) is tuple and len(record) == 2
        if is_pair and is_series(record[1]) and record[1].name == record[0]:
            record = record[1]  # from DataFrame.iterrows(), whose label is no cell
        return self._cell(record, any_iterable=True)

    def _each(self, read: Callable[[Any], Record], values: list[Any]) -> list[Record]:
        records: list[Record] = []
        try:
            for value in values:
                records.append(value if type(value) is str else read(value))
        except TypeError as error:
            raise in_row(error, len(records)) from None
        return records

    def _cell(self, cell: Any, any_iterable: bool = False) -> Record:
        if type(cell) in (list, tuple):
            return self._row(cell)
        cell = unwrapped(cell)
        if (text := _scalar_text(cell)) is not None:
            return text
        if (fields := named_fields(cell)) is not None:
            self.shapes[names := tuple(fields)] = None
            return Fields(names, self._row(fields.values()))
        if isinstance(cell, Set) and not isinstance(cell, MappingView):
            return sorted(self._row(cell), key=repr)  # its own order differs between processes
        if isinstance(cell, np.ndarray) and not is_masked_array(cell):
            return self._row(cell if cell.ndim else [cell[()]])
        is_row = isinstance(cell, Collection | Column | np.void) or is_arrow(cell)
        if is_row or (any_iterable and isinstance(cell, Iterable)):
            return self._row(read_cells(cell, "a record"))
        raise TypeError(f"a record must be a text or a row of cells, not {described(cell)}")

    def _row(self, cells: Iterable[Any]) -> list[Record]:
        return [cell if type(cell) is str else self._cell(cell) for cell in cells]


def _scalar_text(cell: Any) -> str | None:
    """None for anything but a single value of a known type."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        return str.__str__(cell)
    if isinstance(cell, bytes | bytearray):
        raise TypeError(f"records must be text, not bytes: decode {show(cell)} first")
    if isinstance(cell, np.timedelta64):  # which passes for a number
        return time_text(cell)
    if isinstance(cell, numbers.Number):
        # pandas turns a column of ints into floats as soon as one is missing.
        text = str(cell).removesuffix(".0") if isinstance(cell, numbers.Real) else str(cell)
        return text if cell == cell else ""
    is_known = (
        isinstance(cell, np.bool_)
        or spelling(cell) is not None
        or is_instance(cell, "pandas", "Period", "Interval")
    )
    return time_text(cell) if is_known else None


def rank_names(shapes: Shapes) -> dict[Any, int]:
    """One order for all names: one that keeps every record's own, or else that of first sight."""
    sorter: graphlib.TopologicalSorter[Any] = graphlib.TopologicalSorter()
    for names in shapes:
        for position, name in enumerate(names):
            sorter.add(name, *names[max(position - 1, 0) : position])
    try:
        order: Iterable[Any] = list(sorter.static_order())
    except graphlib.CycleError:
        order = dict.fromkeys(itertools.chain.from_iterable(shapes))
    return {name: rank for rank, name in enumerate(order)}


def spell_out(records: Iterable[Record], ranks: Mapping[Any, int]) -> list[str]:
    """The text of each record."""

    @functools.cache
    def order_of(names: tuple[Any, ...]) -> list[int]:
        return sorted(range(len(names)), key=lambda position: ranks[names[position]])

    def text_of(record: Record) -> str:
        if isinstance(record, str):
            return record
        if isinstance(record, Fields):
            record = list(map(record.cells.__getitem__, order_of(record.names)))
        return " ".join([cell if type(cell) is str else text_of(cell) for cell in record])

    return list(map(text_of, records))


def read_sides(sides: Mapping[str, Any], wanted: Iterable[Any] | None) -> list[Columns]:
    """The `wanted` columns, or all, of each argument in `sides`."""
    reader = RecordReader()
    records = [reader.read_all(name, side) for name, side in sides.items()]
    ranks = rank_names(reader.shapes)
    tables = [_tabulate(side, ranks) for side in records]
    if wanted is None:
        return tables
    asked = [wanted] if isinstance(wanted, str | int) else read_cells(wanted, "columns")
    if not asked:
        raise ValueError("columns must name at least one column")
    return [_choose(table, asked, name) for table, name in zip(tables, sides, strict=True)]


def _tabulate(records: list[Record], ranks: Mapping[Any, int]) -> Columns:
    texts = spell_out(records, ranks)
    if set(map(type, records)) <= {str}:
        return Columns([0], [texts], texts)
    columns: dict[Any, list[str]] = {}
    for row, record in enumerate(records):
        for name, cell in _leaves(record):
            if name not in columns:
                if len(columns) >= MOST_COLUMNS:
                    check_memory("a table of these records", 16 * len(columns) * len(records))
                columns[name] = [""] * len(records)
            columns[name][row] = cell if type(cell) is str else spell_out([cell], ranks)[0]
    names = sorted(columns, key=lambda name: ranks.get(name, len(ranks)))
    return Columns(names, [columns[name] for name in names], texts)


def _leaves(record: Record) -> Iterator[tuple[Any, Record]]:
    """Each cell under its position or name. A field within a field is named as in "user.name"."""
    if isinstance(record, str):
        yield 0, record
    elif isinstance(record, Fields):
        for name, cell in zip(*record, strict=True):
            if isinstance(cell, Fields):
                yield from ((f"{name}.{inner}", leaf) for inner, leaf in _leaves(cell))
            else:
                yield name, cell
    elif len(record) > MOST_COLUMNS:  # then it is a list of words, and no row
        yield 0, record
    else:
        yield from enumerate(record)


def _choose(table: Columns, asked: list[Any], argument: str) -> Columns:
    names: list[Any] = []
    for column in asked if table.count else []:
        found = [
            name for name in table.names if name == column or f"{name}".startswith(f"{column}.")
        ]
        if not found and isinstance(column, int) and 0 <= column < len(table.names):
            found = [table.names[column]]
        if not found:
            raise ValueError(f"{argument} has no column {show(column)}, only {show(table.names)}")
        names += found
    chosen = table.aligned(list(dict.fromkeys(names)))
    return Columns.joined(chosen.names, chosen.cells, table.count)
