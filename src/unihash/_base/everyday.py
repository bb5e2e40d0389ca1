"""Everyday keys beyond numbers and strings: UUIDs, dates and times, paths, enums and addresses.

Each is spelt as a tuple of ints and strings that is the same in every process and time zone. Saved
filters and perfect hashes depend on these spellings, so none may ever change.
"""

import datetime as dt
import enum
import functools
import ipaddress as ip
import numbers
import uuid
from fractions import Fraction
from pathlib import PurePath, PureWindowsPath
from typing import Any

import numpy as np

Spelling = tuple[Any, ...] | None

_UUID, _DATE, _LOCAL_DATETIME, _INSTANT, _LOCAL_TIME, _UTC_TIME, _DURATION = range(1, 8)
_POSIX_PATH, _WINDOWS_PATH, _ENUM, _ADDRESS, _INTERFACE, _NETWORK = range(8, 14)

_EPOCH = dt.date(1970, 1, 1).toordinal()
_SECOND = 10**9  # nanoseconds
_DAY = 86_400 * _SECOND
_NANOSECONDS_IN: dict[str, Any] = {
    "W": 7 * _DAY,
    "D": _DAY,
    "h": 3600 * _SECOND,
    "m": 60 * _SECOND,
    "s": _SECOND,
    "ms": 10**6,
    "us": 1000,
    "ns": 1,
    "ps": Fraction(1, 1000),
    "fs": Fraction(1, 10**6),
    "as": Fraction(1, 10**9),
}


@functools.singledispatch
def spelling(key: object) -> Spelling:
    """A tag and the parts of an everyday key, or None for any other object."""
    return None


@spelling.register
def _of_uuid(key: uuid.UUID) -> Spelling:
    return _UUID, key.bytes


@spelling.register
def _of_date(key: dt.date) -> Spelling:
    return _DATE, key.toordinal() - _EPOCH


@spelling.register
def _of_datetime(key: dt.datetime) -> Spelling:
    if key != key:  # pandas' NaT
        return None
    return _clock((key.toordinal() - _EPOCH) * _DAY, key, _LOCAL_DATETIME, _INSTANT)


@spelling.register
def _of_time(key: dt.time) -> Spelling:
    return _clock(0, key, _LOCAL_TIME, _UTC_TIME)


@spelling.register
def _of_timedelta(key: dt.timedelta) -> Spelling:
    return _DURATION, *divmod(_nanoseconds(key), _SECOND)


@spelling.register
def _of_datetime64(key: np.datetime64) -> Spelling:
    if np.isnat(key):
        return None
    if np.datetime_data(key.dtype)[0] in ("Y", "M", "W", "D"):
        return _DATE, int(key.astype("M8[D]").astype(np.int64))
    return _counted(_LOCAL_DATETIME, key)


@spelling.register
def _of_timedelta64(key: np.timedelta64) -> Spelling:
    return None if np.isnat(key) else _counted(_DURATION, key)


@spelling.register
def _of_path(key: PurePath) -> Spelling:
    if isinstance(key, PureWindowsPath):
        return _WINDOWS_PATH, str(key).lower()
    return _POSIX_PATH, str(key)


@spelling.register
def _of_enum(key: enum.Enum) -> Spelling:
    # Not its module, which is __main__ in one process and has a name in the next.
    return None if isinstance(key, numbers.Number) else (_ENUM, type(key).__qualname__, label(key))


@spelling.register(ip.IPv4Address)
@spelling.register(ip.IPv6Address)
def _of_address(key: Any) -> Spelling:
    parts = key.packed, getattr(key, "scope_id", None) or ""
    if isinstance(key, ip.IPv4Interface | ip.IPv6Interface):
        return _INTERFACE, *parts, key.network.prefixlen
    return _ADDRESS, *parts


@spelling.register(ip.IPv4Network)
@spelling.register(ip.IPv6Network)
def _of_network(key: Any) -> Spelling:
    first = key.network_address
    return _NETWORK, first.packed, getattr(first, "scope_id", None) or "", key.prefixlen


def label(member: enum.Enum) -> Any:
    """What identifies a member in its class. The names of combined flags differ between Pythons."""
    return member._value_ if isinstance(member, enum.Flag) else member._name_


def plain_time(value: Any) -> Any:
    """A time of NumPy or pandas as Python's own, where that loses nothing. Tuples are searched.

    A datetime in an hour that its zone repeats or skips gets a fixed offset: otherwise Python
    holds it unequal to the same instant in any other zone, and equal to the hour's other pass.
    """
    if isinstance(value, tuple):
        return tuple(map(plain_time, value))
    if not isinstance(value, dt.datetime | dt.timedelta | np.datetime64 | np.timedelta64):
        return value
    spelt = spelling(value)
    if spelt is None or (spelt[0] != _DATE and spelt[-1] % 1000):
        return value
    try:
        if spelt[0] == _DATE:
            return dt.date.fromordinal(spelt[1] + _EPOCH)
        elapsed = dt.timedelta(seconds=spelt[1], microseconds=spelt[2] // 1000)
        if spelt[0] != _INSTANT:
            return elapsed if spelt[0] == _DURATION else dt.datetime(1970, 1, 1) + elapsed
    except (OverflowError, ValueError):  # beyond the year 9999
        return value
    instant: Any = value
    plain = dt.datetime.combine(instant.date(), instant.timetz())
    offset = instant.utcoffset()
    is_clear = plain.replace(fold=0).utcoffset() == offset == plain.replace(fold=1).utcoffset()
    return plain if is_clear else plain.replace(tzinfo=dt.timezone(offset), fold=0)


def _clock(midnight: int, key: dt.datetime | dt.time, local_tag: int, utc_tag: int) -> Spelling:
    seconds = 3600 * key.hour + 60 * key.minute + key.second
    elapsed = midnight + seconds * _SECOND + 1000 * key.microsecond + getattr(key, "nanosecond", 0)
    if (offset := key.utcoffset()) is None:
        return local_tag, *divmod(elapsed, _SECOND)
    return utc_tag, *divmod(elapsed - _nanoseconds(offset), _SECOND)


def _nanoseconds(duration: dt.timedelta) -> int:
    whole = duration.days * _DAY + duration.seconds * _SECOND + 1000 * duration.microseconds
    return whole + int(getattr(duration, "nanoseconds", 0))


def _counted(tag: int, key: np.datetime64 | np.timedelta64) -> Spelling:
    unit, step = np.datetime_data(key.dtype)
    if unit not in _NANOSECONDS_IN:  # months and years, which have no one length
        return None
    return tag, *divmod(int(key.astype(np.int64)) * step * _NANOSECONDS_IN[unit], _SECOND)
