"""A column's values in the few forms to which every container is brought."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._inputs.strings import Strings, joined

Mask: TypeAlias = NDArray[np.bool_]


@attrs.frozen(eq=False)
class Times:
    """Dates, datetimes, durations or times of day, in the unit that their container has.

    ticks: a datetime64 or timedelta64 array. A date has the unit of days, or a coarser one.
    zone: the time zone of datetimes that have one. Their ticks count in UTC.
    is_time_of_day: whether the ticks are the time since midnight, and no durations.
    native: the array of NumPy or pandas that they came in, if any.
    prefers_pandas: whether their library makes pandas' scalars of them.
    """

    ticks: NDArray[Any]
    zone: dt.tzinfo | None = None
    is_time_of_day: bool = False
    native: Any = None
    prefers_pandas: bool = False

    def __len__(self) -> int:
        return len(self.ticks)

    def __getitem__(self, rows: NDArray[Any]) -> "Times":
        native = None if self.native is None else self.native[rows]
        return attrs.evolve(self, ticks=self.ticks[rows], native=native)

    def with_ticks(self, ticks: NDArray[Any]) -> "Times":
        return attrs.evolve(self, ticks=ticks, native=None)


class Unpacked(NamedTuple):
    """A null row holds None in a list. In an array it holds anything, and `nulls` marks it."""

    data: list[Any] | NDArray[Any] | Strings | Times
    nulls: Mask | None = None


def any_null(*masks: Mask | None) -> Mask | None:
    """The union of the masks, or None if that marks no row."""
    marking = [mask for mask in masks if mask is not None and mask.any()]
    return np.logical_or.reduce(marking) if marking else None


def with_none(cells: list[Any], nulls: Mask | None) -> list[Any]:
    """`cells`, after None was put into the null rows."""
    if nulls is not None:
        for row in np.flatnonzero(nulls).tolist():
            cells[row] = None
    return cells


def concatenated(chunks: Sequence[Unpacked]) -> Unpacked:
    """Chunks of one form, as one. The bytes of strings are not copied."""
    if len(chunks) < 2:
        return chunks[0] if chunks else Unpacked([])
    nulls = None
    if any(chunk.nulls is not None for chunk in chunks):
        masks = [np.zeros(len(data), np.bool_) if mask is None else mask for data, mask in chunks]
        nulls = np.concatenate(masks)
    parts: list[Any] = [chunk.data for chunk in chunks]
    if isinstance(parts[0], list):
        return Unpacked([cell for part in parts for cell in part])
    if isinstance(parts[0], Times):
        return Unpacked(parts[0].with_ticks(np.concatenate([part.ticks for part in parts])), nulls)
    is_strings = isinstance(parts[0], Strings)
    return Unpacked(joined(parts) if is_strings else np.concatenate(parts), nulls)
