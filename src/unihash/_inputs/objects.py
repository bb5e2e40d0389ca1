"""From buffers to Python objects, which is the second step of reading a column.

A time gets the type that its library gives it, where that is exact. `==` and `hash()` do not always
know one time in two types, so `respell` finds the type under which a table holds it.
"""

import datetime as dt
import importlib
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unihash._inputs.strings import Strings
from unihash._inputs.times import instants, is_same_time, python_time, times_of_day
from unihash._inputs.unpacked import Mask, Times, Unpacked, with_none

Speller: TypeAlias = Callable[[NDArray[Any]], list[Any]]

# Before version 2.2, NumPy's hash of a time depends on its unit.
_IS_HASHED_BY_UNIT = hash(np.datetime64(1, "s")) != hash(np.datetime64(1000, "ms"))
_UNITS = ("D", "s", "ms", "us", "ns")


def to_objects(values: Unpacked) -> list[Any]:
    """The rows in a list, with None for a null."""
    data, nulls = values
    if isinstance(data, list):
        return data
    if isinstance(data, Times):
        return with_none(_times(data, nulls), nulls)
    if not isinstance(data, Strings):
        return with_none(data.tolist(), nulls)
    if nulls is None:
        return data.tolist(0, len(data))
    present = iter(data[~nulls].tolist(0, len(data)))  # a null's bytes may be anything
    return [None if is_null else next(present) for is_null in nulls.tolist()]


def _times(times: Times, nulls: Mask | None) -> list[Any]:
    ticks, native = times.ticks, times.native
    if native is not None:
        return list(native if isinstance(native, np.ndarray) else native.astype(object))
    if nulls is not None:
        ticks = np.where(nulls, np.zeros(1, ticks.dtype), ticks)
    if times.is_time_of_day:
        return times_of_day(ticks)
    if times.prefers_pandas:
        return _in_pandas(ticks, times.zone)
    if times.zone is None and _has_nanoseconds(ticks).any():
        return list(ticks)  # all of them, as NumPy cannot order these among Python's times
    return _plainest(ticks, times.zone)


def _has_nanoseconds(ticks: NDArray[Any]) -> Mask:
    if np.datetime_data(ticks.dtype) != ("ns", 1):
        return np.zeros(len(ticks), np.bool_)
    return np.not_equal(ticks.view(np.int64) % 1000, 0)


def _in_pandas(ticks: NDArray[Any], zone: dt.tzinfo | None) -> list[Any]:
    index = importlib.import_module("pandas").Index(ticks)
    return list((index if zone is None else index.tz_localize("UTC").tz_convert(zone)).array)


def _plainest(ticks: NDArray[Any], zone: dt.tzinfo | None = None) -> list[Any]:
    """Python's types. A row with nanoseconds gets that of pandas, if the program uses pandas."""
    cells = list(map(python_time, ticks)) if zone is None else instants(ticks, zone)
    if sys.modules.get("pandas") and len(rows := np.flatnonzero(_has_nanoseconds(ticks))):
        for row, cell in zip(rows.tolist(), _in_pandas(ticks[rows], zone), strict=True):
            cells[row] = cell
    return cells


def respell(keys: list[Any], times: Any, stored_keys: Callable[[list[Any]], list[Any]]) -> None:
    """Replaces each of a column's keys by the one that a table holds for its value, if any.

    `times` is that of the column. `stored_keys` gives the table's key, or None, for each of a list.
    """
    missed = []
    for row, stored in enumerate(stored_keys(keys)):
        if stored is not None:
            keys[row] = stored
        elif keys[row] is not None:
            missed.append(row)
    source = times.ticks if isinstance(times, Times) else np.fromiter(times, object, len(times))
    for spell in _spellers(times):
        rows, missed = missed, []
        for row, stored in zip(rows, stored_keys(spell(source[rows])), strict=True):
            # The table may have taken a day for its midnight.
            if isinstance(stored, tuple) or is_same_time(stored, keys[row]):
                keys[row] = stored
            else:
                missed.append(row)


def _spellers(times: Times | list[Any]) -> list[Speller]:
    if isinstance(times, list):
        return [lambda objects: list(map(_in_other_type, objects))]
    if times.is_time_of_day:
        return []
    if times.zone is not None:  # Python hashes a repeated hour differently in each zone
        is_fixed = times.zone.utcoffset(None) is not None
        return [] if is_fixed else [partial(instants, zone=dt.timezone.utc)]
    if _IS_HASHED_BY_UNIT:
        return [_plainest, *(partial(_in_unit, unit) for unit in _UNITS)]
    return [_plainest] if isinstance(times.native, np.ndarray) else [_plainest, list]


def _in_unit(unit: str, ticks: NDArray[Any]) -> list[Any]:
    try:
        return list(ticks.astype(f"{ticks.dtype.kind}8[{unit}]"))
    except OverflowError:  # the units are too far apart
        return [None] * len(ticks)


def _in_other_type(key: Any) -> Any:
    if isinstance(key, tuple):
        return tuple(map(python_time, key))
    return np.datetime64(key) if type(key) is dt.date else None
