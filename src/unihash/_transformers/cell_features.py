"""The features of a row whose cells have names, after scikit-learn's `DictVectorizer`."""

import decimal
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from unihash._inputs.cells import unwrapped
from unihash._inputs.column import read_cells
from unihash._inputs.frames import Frame
from unihash._inputs.records import named_fields


def frame_rows(frame: Frame) -> list[Any]:
    """A mapping of feature to weight for each row."""
    rows: list[Counter[Any]] = [Counter() for _ in range(frame.length)]
    for name, column, is_categorical in zip(
        frame.names, frame.columns, frame.are_categorical, strict=True
    ):
        for row, cell in zip(rows, read_cells(column, "X"), strict=True):
            _add_cell(row, name, cell, is_categorical)
    return rows


def record_row(item: Any) -> Any:
    """The features of a dataclass or its like. Any other item has a meaning of its own."""
    if isinstance(item, Iterable | Mapping) or (fields := named_fields(item)) is None:
        return item
    row: Counter[Any] = Counter()
    for name, cell in fields.items():
        _add_cell(row, name, unwrapped(cell), False)
    return row


def _add_cell(row: Any, name: Any, cell: Any, is_categorical: bool) -> None:
    is_categorical |= isinstance(cell, np.timedelta64)  # which passes for a number
    if isinstance(cell, list | set | frozenset | np.ndarray):
        row.update((name, member) for member in read_cells(cell, "a cell") if member is not None)
    elif isinstance(cell, numbers.Real | decimal.Decimal | np.bool_) and not is_categorical:
        if cell == cell:  # NaN marks a missing number
            row[name] += float(cell)
    elif isinstance(cell, Mapping):
        for inner, member in cell.items():
            _add_cell(row, (name, inner), member, False)
    elif cell is not None:
        row[name, cell] += 1
