"""From buffers to Python objects, which is the second step of reading a column."""

import enum
import sys
from typing import Any

import numpy as np

from unihash._inputs.strings import Strings
from unihash._inputs.times import python_times, times_of_day
from unihash._inputs.unpacked import Mask, Times, Unpacked, with_none


class Use(enum.Enum):
    """What times are read for. A dict-like table finds a key by `==`, so their types matter."""

    VALUES = enum.auto()  # the scalars of NumPy and pandas, and Python's types for Arrow's
    KEYS = enum.auto()  # to be stored: they equal the keys of every other column
    LOOKUPS = enum.auto()  # they also equal a stored NumPy scalar, of any unit


def to_objects(values: Unpacked, use: Use = Use.VALUES) -> list[Any]:
    """The rows in a list, with None for a null."""
    data, nulls = values
    if isinstance(data, list):
        return data
    if isinstance(data, Times):
        return with_none(_times(data, nulls, use), nulls)
    if not isinstance(data, Strings):
        return with_none(data.tolist(), nulls)
    if nulls is None:
        return data.tolist(0, len(data))
    present = iter(data[~nulls].tolist(0, len(data)))  # a null's bytes may be anything
    return [None if is_null else next(present) for is_null in nulls.tolist()]


def _times(times: Times, nulls: Mask | None, use: Use) -> list[Any]:
    ticks, native = times.ticks, times.native
    if isinstance(native, np.ndarray):
        if use is Use.VALUES:
            return list(native)
    elif native is not None and use is not Use.LOOKUPS:
        return list(native.astype(object))
    if nulls is not None:
        ticks = np.where(nulls, np.zeros(1, ticks.dtype), ticks)
    if times.is_time_of_day:
        return times_of_day(ticks)
    if use is Use.LOOKUPS:
        return python_times(ticks, times.zone, True, to_look_up=True)
    in_nanoseconds = np.datetime_data(ticks.dtype)[0] == "ns"
    as_subclass = use is Use.KEYS and in_nanoseconds
    if not in_nanoseconds or (pandas := sys.modules.get("pandas")) is None:
        return python_times(ticks, times.zone, as_subclass)
    # pandas' times ignore the nanoseconds of our subclasses, so such rows become its own.
    is_fine = ticks.view(np.int64) % 1000 != 0
    fine = pandas.Index(ticks[is_fine])
    if times.zone is not None:
        fine = fine.tz_localize("UTC").tz_convert(times.zone)
    cells = np.empty(len(ticks), object)
    cells[is_fine] = fine.astype(object)
    whole = python_times(ticks[~is_fine], times.zone, as_subclass)
    cells[~is_fine] = np.fromiter(whole, object, len(whole))
    return list(cells)
