"""NumPy's ticks as the times of Python, and times of any type compared by value.

The two subclasses hold the few values for which neither Python nor NumPy has an exact type. They
serve as keys, so arithmetic drops their nanoseconds. Pickles name them.
"""

import datetime as dt
import re

import numpy as np

from unihash._base.everyday import spelling
from unihash._inputs.errors import in_row

cimport cython
from cpython.datetime cimport PyDateTimeAPI, datetime, import_datetime, timedelta_new
from cpython.object cimport (
    Py_EQ,
    Py_GE,
    Py_GT,
    Py_LE,
    Py_LT,
    Py_NE,
    PyObject_RichCompare,
    PyObject_TypeCheck,
    PyTypeObject,
)
from libc.stdint cimport INT64_MIN, int64_t

import_datetime()

cdef extern from *:
    """
    /* PyDatetimeScalarObject and PyTimedeltaScalarObject, of NumPy's stable C API. */
    typedef struct { PyObject_HEAD int64_t ticks; int unit, step; } uh_numpy_time;
    """
    ctypedef struct NumpyTime "uh_numpy_time":
        int64_t ticks
        int unit, step

cdef enum:
    DAYS = 4  # of NPY_DATETIMEUNIT, in which coarser units come first
    SECONDS = 7
    NANOSECONDS = 10

cdef int64_t[4] TICKS_A_SECOND = [1, 1000, 1_000_000, 1_000_000_000]
cdef int64_t MOST_SECONDS = 86_400 * 999_999_999LL  # of a timedelta

cdef object DATETIME64 = np.datetime64, TIMEDELTA64 = np.timedelta64
cdef object DATETIME = dt.datetime, TIMEDELTA = dt.timedelta
cdef object EPOCH = dt.datetime(1970, 1, 1), UTC_EPOCH = EPOCH.replace(tzinfo=dt.timezone.utc)
cdef object EPOCH_DAY = EPOCH.date()
cdef int64_t FIRST_DAY = (dt.date.min - EPOCH_DAY).days, LAST_DAY = (dt.date.max - EPOCH_DAY).days

TIME_TYPES = dt.date, dt.time, dt.timedelta, np.datetime64, np.timedelta64


class _Exact:
    """What the subclasses share. `_base` is the type of Python's that each extends."""

    nanosecond = 0

    def __eq__(self, other):
        return compared(self, other, Py_EQ)

    def __ne__(self, other):
        return compared(self, other, Py_NE)

    def __lt__(self, other):
        return compared(self, other, Py_LT)

    def __le__(self, other):
        return compared(self, other, Py_LE)

    def __gt__(self, other):
        return compared(self, other, Py_GT)

    def __ge__(self, other):
        return compared(self, other, Py_GE)

    def __hash__(self):
        if self.nanosecond and is_instant(self):
            return hash(since_1970(self))  # as in pandas
        return self._base.__hash__(self)

    def __repr__(self):
        return f"{type(self).__name__}('{self}')"

    def __str__(self):
        return with_nanoseconds(self._base.__str__(self), self.nanosecond)

    def __reduce_ex__(self, protocol):
        return *self._base.__reduce_ex__(self, max(protocol, 4))[:2], vars(self) or None


class Datetime(_Exact, dt.datetime):
    """A time with a zone that has nanoseconds, or lies in an hour that its zone repeats."""

    _base = dt.datetime


class Time(_Exact, dt.time):
    """A time of day that has nanoseconds."""

    _base = dt.time


cdef object compared(object ours, object other, int operator):
    cdef PyTypeObject* base = <PyTypeObject*><void*>(kind := ours._base)
    if not PyObject_TypeCheck(other, base):
        return NotImplemented
    if kind is DATETIME and is_instant(ours) and is_instant(other):
        return PyObject_RichCompare(since_1970(ours), since_1970(other), operator)
    if base.tp_richcompare(ours, other, Py_EQ) is not True:
        return base.tp_richcompare(ours, other, operator)
    return PyObject_RichCompare(ours.nanosecond, getattr(other, "nanosecond", 0), operator)


cdef inline bint is_instant(object value) except -1:
    return isinstance(value, datetime) and value.tzinfo is not None and (
        value.utcoffset() is not None
    )


cdef object since_1970(object instant):
    """In nanoseconds. Python's own comparison confuses the two passes of a repeated hour."""
    elapsed = DATETIME.__sub__(instant, UTC_EPOCH)
    microseconds = (86_400 * elapsed.days + elapsed.seconds) * 1_000_000 + elapsed.microseconds
    return 1000 * microseconds + getattr(instant, "nanosecond", 0)


cdef inline bint is_numpy_time(object value) noexcept:
    return type(value) is DATETIME64 or type(value) is TIMEDELTA64


cdef inline const NumpyTime* fields_of(object scalar) noexcept:
    return <NumpyTime*><void*>scalar


def is_same_time(first, second):
    """Whether both are times, of one value. NumPy's `==` is slow, and depends on the unit."""
    cdef const NumpyTime* ours = fields_of(first)
    cdef const NumpyTime* theirs = fields_of(second)
    if type(first) is type(second) and is_numpy_time(first):
        if ours.unit == theirs.unit and ours.step == theirs.step:
            return ours.ticks == theirs.ticks != INT64_MIN
    if not (isinstance(first, TIME_TYPES) and isinstance(second, TIME_TYPES)):
        return False
    if is_instant(first) and is_instant(second):
        return since_1970(first) == since_1970(second)
    first, second = python_time(first), python_time(second)
    if is_numpy_time(first) or is_numpy_time(second):
        return (spelt := spelling(first)) is not None and spelt == spelling(second)
    return first == second


def time_text(value):
    """`str(value)`, but a time reads the same whatever its library and unit."""
    cdef int nanosecond = 0
    if isinstance(value, TIMEDELTA) and hasattr(value, "to_timedelta64"):
        value = value.to_timedelta64()
    if is_numpy_time(value):
        value = floored(value, &nanosecond)
    return with_nanoseconds(str(value), nanosecond)


cdef str with_nanoseconds(str text, int nanosecond):
    if not nanosecond:
        return text
    start, fraction, zone = re.fullmatch(r"(.*?\d+:\d\d:\d\d)(\.\d+)?(.*)", text).groups()
    return f"{start}{fraction or '.000000'}{nanosecond:03}{zone}"


cpdef object python_time(object value):
    """A NumPy time as a type of Python's, if one holds it. Anything else stays as it is."""
    cdef int nanosecond = 0
    plain = floored(value, &nanosecond) if is_numpy_time(value) else value
    return value if nanosecond else plain


def instants(ticks, zone):
    """The datetimes in `zone` of an array that counts in UTC."""
    cdef list cells = []
    cdef int nanosecond
    for scalar in ticks:
        nanosecond = 0
        try:
            cell = (UTC_EPOCH + (floored(scalar, &nanosecond) - EPOCH)).astimezone(zone)
        except (OverflowError, TypeError):
            refusal = f"a time with a time zone must be in the years 1 to 9999, not {scalar}"
            raise in_row(ValueError(refusal), len(cells)) from None
        if nanosecond:
            cell = remade(cell, Datetime, cell.fold)
            cell.nanosecond = nanosecond
        cells.append(cell)
    return cells


def times_of_day(ticks):
    """The times that are these durations after midnight."""
    cdef list cells = []
    cdef int nanosecond
    for scalar in ticks:
        nanosecond = 0
        duration = floored(scalar, &nanosecond)
        if type(duration) is not TIMEDELTA or duration.days:
            raise in_row(ValueError(f"{time_text(scalar)} is not a time of day"), len(cells))
        cell = (EPOCH + duration).time()
        if nanosecond:
            cell = Time(cell.hour, cell.minute, cell.second, cell.microsecond)
            cell.nanosecond = nanosecond
        cells.append(cell)
    return cells


def as_key(value):
    """A datetime in a repeated hour as one that differs from the other pass. Else `value`."""
    if type(value) is not DATETIME or value.tzinfo is None:
        return value
    is_repeated = value.fold or value.utcoffset() != remade(value, DATETIME, 1).utcoffset()
    return remade(value, Datetime, value.fold) if is_repeated else value


@cython.cdivision(False)
cdef object floored(object scalar, int* nanosecond):
    """A NumPy time as Python's, with the rest in `nanosecond`; or `scalar` if that will not do."""
    cdef const NumpyTime* time = fields_of(scalar)
    cdef bint is_duration = type(scalar) is TIMEDELTA64
    cdef int64_t seconds, nanoseconds, rate
    if time.ticks == INT64_MIN:  # NaT
        return scalar
    if time.unit <= DAYS and not is_duration:
        return day_of(scalar)
    if SECONDS <= time.unit <= NANOSECONDS and time.step == 1:
        rate = TICKS_A_SECOND[time.unit - SECONDS]
        seconds, nanoseconds = time.ticks // rate, time.ticks % rate * (1_000_000_000 // rate)
    elif (spelt := spelling(scalar)) and not spelt[2] % 1 and abs(spelt[1]) <= MOST_SECONDS:
        seconds, nanoseconds = spelt[1], int(spelt[2])
    else:
        return scalar
    if is_duration and not -MOST_SECONDS <= seconds <= MOST_SECONDS:
        return scalar
    if not is_duration and not FIRST_DAY <= seconds // 86_400 <= LAST_DAY:
        return scalar
    nanosecond[0] = nanoseconds % 1000
    elapsed = timedelta_new(seconds // 86_400, seconds % 86_400, nanoseconds // 1000)
    return elapsed if is_duration else EPOCH + elapsed


cdef object day_of(object scalar):
    cdef const NumpyTime* time = fields_of(scalar)
    if time.unit != DAYS or time.step != 1:
        return day_of(scalar.astype("M8[D]"))
    if not FIRST_DAY <= time.ticks <= LAST_DAY:
        return scalar
    return EPOCH_DAY + timedelta_new(time.ticks, 0, 0)


cdef object remade(datetime plain, object kind, int fold):
    return PyDateTimeAPI.DateTime_FromDateAndTimeAndFold(
        plain.year, plain.month, plain.day, plain.hour, plain.minute, plain.second,
        plain.microsecond, plain.tzinfo, fold, <PyTypeObject*>kind,
    )
