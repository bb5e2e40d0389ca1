"""Instants and durations, which compare exactly in any unit."""

import datetime as dt
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._inputs.objects import to_objects
from unihash._inputs.unpacked import Mask, Times, Unpacked, any_null
from unihash.tables._unboxed.fields.field import Leaf, Part, bytes_of

_GREATEST = 2**63 - 1
_SECONDS = {
    "W": Fraction(604_800),
    "D": Fraction(86_400),
    "h": Fraction(3600),
    "m": Fraction(60),
    **{
        unit: Fraction(1, 1000**i)
        for i, unit in enumerate(["s", "ms", "us", "ns", "ps", "fs", "as"])
    },
}
_MONTHS = {"Y": Fraction(12), "M": Fraction(1)}
_EPOCH = dt.datetime(1970, 1, 1)
_YEARS_1_TO_9999 = np.array(["0001", "10000"], "M8[D]")
_MICROSECOND = dt.timedelta(microseconds=1)


class TimeField(Leaf):
    """Times with a zone are held in UTC, and never equal those without."""

    def __init__(self, ticks: np.dtype[Any], *, is_zoned: bool = False) -> None:
        if np.datetime_data(ticks)[0] == "generic":
            raise TypeError(f"{ticks} needs a unit, as in {ticks}[us]")
        name = name_of_times(ticks, is_zoned)
        takes = "dates or datetimes" if ticks.kind == "M" else "durations"
        super().__init__(name if is_zoned else ticks, name, 8, takes)
        self.ticks, self.is_zoned, self.is_lazy, self.code = ticks, is_zoned, is_zoned, "m8"
        self.zone = dt.timezone.utc if is_zoned else None

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        if not isinstance(data, Times) or data.is_time_of_day:
            return None
        if data.ticks.dtype.kind != self.ticks.kind:
            return None
        ticks, unfit = in_unit(data.ticks, self.ticks)
        if self.is_zoned != (data.zone is not None):
            unfit = np.ones(len(ticks), np.bool_)
        elif self.is_zoned:
            unfit = any_null(unfit, self._are_far(ticks))
        return bytes_of(ticks), unfit

    def _are_far(self, ticks: NDArray[Any]) -> Mask | None:
        """Those that no datetime holds, as which a time with a zone comes out."""
        ends, unfit = in_unit(_YEARS_1_TO_9999, self.ticks)
        return None if np.any(unfit) else any_null(ticks < ends[0], ticks >= ends[1])

    def check(self, part: Any) -> None:
        if self.is_zoned and self._are_far(self.ticks_in(part)) is not None:
            raise ValueError("a time with a zone is outside the years 1 to 9999")

    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        times = as_times(value)
        if times is None or times.ticks.dtype.kind != self.ticks.kind:
            raise self.wrong_type(value)
        part, unfit = self.of_buffer(times, is_key) or (None, None)
        is_unfit = np.isnat(times.ticks[0]) or (unfit is not None and unfit[0])
        return None if is_unfit else part.tobytes()  # type: ignore[union-attr]

    def value_of(self, piece: bytes) -> Any:
        return self.decode(iter([np.frombuffer(piece, np.uint8)[None]]))[0]

    def decode(self, parts: Iterator[Any]) -> Any:
        ticks = self.ticks_in(next(parts))
        if not self.is_zoned:
            return ticks
        return np.fromiter(to_objects(Unpacked(Times(ticks, self.zone))), object, len(ticks))

    def ticks_in(self, part: Any) -> NDArray[Any]:
        return np.ascontiguousarray(part).view(self.ticks)[:, 0]

    def words(self, part: Any) -> list[Any]:
        """The nanoseconds, rounded down and modulo 2**64."""
        ticks = self.ticks_in(part)
        unit, step = np.datetime_data(self.ticks)
        if unit in _MONTHS and self.ticks.kind == "M":
            ticks, unit, step = ticks.astype("M8[D]"), "D", 1
        size = step * (_MONTHS[unit] if unit in _MONTHS else 10**9 * _SECONDS[unit])
        factor = np.uint64(size.numerator % 2**64).astype(np.int64)
        return [ticks.view(np.int64) * factor // size.denominator]

    def why_not(self, value: Any) -> str:
        times = as_times(value)
        is_alike = times is None or self.is_zoned == (times.zone is not None)
        return "" if is_alike else ", as only one of them has a time zone"


def name_of_times(ticks: np.dtype[Any], is_zoned: bool) -> str:
    return f"{ticks.name[:-1]}, UTC]" if is_zoned else ticks.name


def as_times(value: Any) -> Times | None:
    """One time or duration, exactly; or None for anything else."""
    zone = getattr(value, "tzinfo", None)
    for method in "to_datetime64", "to_timedelta64":  # pandas'
        value = getattr(value, method)() if hasattr(value, method) else value
    if isinstance(value, np.datetime64 | np.timedelta64):
        return Times(np.array([value]), zone)
    if isinstance(value, dt.datetime):
        offset = value.utcoffset()
        elapsed = (
            dt.datetime.combine(value.date(), value.time()) - _EPOCH - (offset or dt.timedelta())
        )
        return _of_microseconds(
            elapsed // _MICROSECOND, value, "M", None if offset is None else zone
        )
    if isinstance(value, dt.date):
        return Times(np.array([(value - _EPOCH.date()).days], "M8[D]"))
    if isinstance(value, dt.timedelta):
        return _of_microseconds(dt.timedelta.__floordiv__(value, _MICROSECOND), value, "m", None)
    return None


def _of_microseconds(ticks: int, value: Any, kind: str, zone: dt.tzinfo | None) -> Times:
    unit = "us"
    if nanosecond := getattr(value, "nanosecond", 0):
        ticks, unit = 1000 * ticks + nanosecond, "ns"
    elif abs(ticks) > _GREATEST and not ticks % 1000:
        ticks, unit = ticks // 1000, "ms"
    return Times(np.array([ticks if abs(ticks) <= _GREATEST else "NaT"], f"{kind}8[{unit}]"), zone)


def in_unit(times: NDArray[Any], dtype: np.dtype[Any]) -> tuple[NDArray[Any], Mask | None]:
    """The times in another unit, and those that it cannot hold. NumPy's own cast would wrap."""
    times = times.astype(times.dtype.newbyteorder("="), copy=False)
    if times.dtype == dtype:
        return times, None
    (source, source_step), (target, target_step) = map(np.datetime_data, (times.dtype, dtype))
    if source == "generic" or ((source in _MONTHS) != (target in _MONTHS) and dtype.kind == "m"):
        return times.view(dtype), np.ones(len(times), np.bool_)
    if (source in _MONTHS) != (target in _MONTHS):
        return _through_days(times, dtype)
    sizes = _MONTHS | _SECONDS
    ratio = sizes[source] * source_step / (sizes[target] * target_step)
    ticks: Ints = times.view(np.int64)
    if max(ratio.numerator, ratio.denominator) > _GREATEST:
        return np.zeros(len(ticks), dtype), ticks != 0
    whole, rest = np.divmod(ticks, ratio.denominator) if ratio.denominator > 1 else (ticks, 0)
    most = _GREATEST // ratio.numerator
    return (whole * ratio.numerator).view(dtype), (rest != 0) | (whole > most) | (whole < -most)


def _through_days(times: NDArray[Any], dtype: np.dtype[Any]) -> tuple[NDArray[Any], Mask | None]:
    """Between a calendar unit and a fixed one."""
    is_calendar = np.datetime_data(times.dtype)[0] in _MONTHS
    coarse, unfit = in_unit(times, np.dtype("M8[M]" if is_calendar else "M8[D]"))
    is_far = np.abs(coarse.view(np.int64)) > 2**52  # past which NumPy's calendar may overflow
    coarse = np.where(is_far, np.zeros_like(coarse), coarse)
    other = coarse.astype("M8[D]" if is_calendar else "M8[M]")
    converted, lost = in_unit(other, dtype)
    masks = [is_far, other.astype(coarse.dtype) != coarse, unfit, lost]
    return converted, np.logical_or.reduce([mask for mask in masks if mask is not None])
