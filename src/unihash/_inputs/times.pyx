"""Times as Python objects that lose nothing, whatever their unit.

Python's own types stop at microseconds, and a NumPy scalar in nanoseconds does not equal them. The
subclasses here have nanoseconds, compare by value with the times of Python and NumPy, and hash as
pandas' times do. They serve as keys, so arithmetic drops the nanoseconds. Pickles name them.
"""

import datetime as dt
import re

import numpy as np

from unihash._base.everyday import spelling
from unihash._inputs.errors import in_row

cimport cython
from cpython.datetime cimport (
    PyDateTimeAPI,
    date,
    datetime,
    import_datetime,
    timedelta,
    timedelta_new,
)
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

    void PyObject_GC_UnTrack(void* instance)

cdef enum:
    DAYS = 4  # of NPY_DATETIMEUNIT, in which coarser units come first
    SECONDS = 7
    NANOSECONDS = 10

cdef int64_t[4] TICKS_A_SECOND = [1, 1000, 1_000_000, 1_000_000_000]
cdef int64_t MOST_SECONDS = 86_400 * 999_999_999LL  # of a timedelta

cdef object DATETIME64 = np.datetime64, TIMEDELTA64 = np.timedelta64
cdef object DATETIME = dt.datetime, TIMEDELTA = dt.timedelta, TIME = dt.time
cdef object EPOCH = dt.datetime(1970, 1, 1), UTC_EPOCH = EPOCH.replace(tzinfo=dt.timezone.utc)
cdef object EPOCH_DAY = EPOCH.date()
cdef int64_t FIRST_DAY = (dt.date.min - EPOCH_DAY).days, LAST_DAY = (dt.date.max - EPOCH_DAY).days


class _Exact:
    """What the subclasses share. `_base` is the type of Python's that each extends."""

    nanosecond = 0
    __array_priority__ = 100  # so that NumPy leaves comparisons to this class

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
        base = self._base
        if self.nanosecond and base is not TIME:
            return hash(in_nanoseconds(self))
        return (<PyTypeObject*>base).tp_hash(self)

    def __repr__(self):
        return f"{type(self).__name__}('{self}')"

    def __str__(self):
        text = self._base.__str__(self)
        if not self.nanosecond:
            return text
        start, fraction, zone = re.fullmatch(r"(.*?\d+:\d\d:\d\d)(\.\d+)?(.*)", text).groups()
        return f"{start}{fraction or '.000000'}{self.nanosecond:03}{zone}"

    def __reduce_ex__(self, protocol):
        return *self._base.__reduce_ex__(self, max(protocol, 4))[:2], vars(self) or None


class Date(_Exact, dt.date):
    _base = dt.date


class Datetime(_Exact, dt.datetime):
    _base = dt.datetime


class Time(_Exact, dt.time):
    _base = dt.time


class Timedelta(_Exact, dt.timedelta):
    _base = dt.timedelta
    nanoseconds = property(lambda self: self.nanosecond)


@cython.final
@cython.no_gc
cdef class _Proxy:
    """Stands in a lookup for a Datetime or Timedelta with nanoseconds, and makes it on demand.

    pandas' times ignore the nanoseconds of a real subclass, and are slow to make themselves.
    """

    cdef object scalar, zone
    __array_priority__ = _Exact.__array_priority__

    cdef object real(self):
        return converted(self.scalar, self.zone, True)

    @property
    def __class__(self):
        return Timedelta if type(self.scalar) is TIMEDELTA64 else Datetime

    def __getattr__(self, name):
        return getattr(self.real(), name)

    def __hash__(self):
        return hash(fields_of(self.scalar).ticks)

    def __eq__(self, other):
        cdef int64_t ticks = fields_of(self.scalar).ticks
        if type(other) is type(self.scalar) and counts_nanoseconds(other):
            return self.zone is None and fields_of(other).ticks == ticks
        other = (<_Proxy>other).real() if type(other) is _Proxy else python_time(other)
        if not isinstance(other, TIMEDELTA if type(self.scalar) is TIMEDELTA64 else DATETIME):
            return NotImplemented
        is_alike = (getattr(other, "tzinfo", None) is None) == (self.zone is None)
        return is_alike and in_nanoseconds(other) == ticks

    def __repr__(self):
        return repr(self.real())

    def __str__(self):
        return str(self.real())

    def __reduce_ex__(self, protocol):
        return self.real().__reduce_ex__(protocol)


cdef object compared(object ours, object other, int operator):
    cdef PyTypeObject* base = <PyTypeObject*><void*>(kind := ours._base)
    other = python_time(other)
    if not PyObject_TypeCheck(other, base):
        if not isinstance(other, np.ndarray):
            return NotImplemented
        answers = [PyObject_RichCompare(ours, each, operator) for each in other.flat]
        return np.array(answers, np.bool_).reshape(other.shape)
    if kind is DATETIME and ours.tzinfo is not None and other.utcoffset() is not None:
        # As instants: Python's own rule confuses the two passes of a repeated hour.
        return PyObject_RichCompare(in_nanoseconds(ours), in_nanoseconds(other), operator)
    if base.tp_richcompare(ours, other, Py_EQ) is not True:
        return base.tp_richcompare(ours, other, operator)
    theirs = 0 if type(other) is kind else getattr(other, "nanosecond", 0)
    return PyObject_RichCompare(ours.nanosecond, theirs, operator)


cdef object in_nanoseconds(object value):
    """The length of a duration, or the time from 1970 to a datetime."""
    cdef timedelta elapsed = value if isinstance(value, TIMEDELTA) else (
        DATETIME.__sub__(value, EPOCH if value.tzinfo is None else UTC_EPOCH)
    )
    seconds = <object>(86_400LL * elapsed.day + elapsed.second)
    return seconds * 1_000_000_000 + 1000 * elapsed.microsecond + getattr(value, "nanosecond", 0)


cdef inline const NumpyTime* fields_of(object scalar) noexcept:
    return <NumpyTime*><void*>scalar


cdef inline bint counts_nanoseconds(object scalar) noexcept:
    return fields_of(scalar).unit == NANOSECONDS and fields_of(scalar).step == 1


cpdef object python_time(object value):
    """A NumPy time or a pandas duration as a type of Python's, if one holds it; else `value`."""
    if type(value) is DATETIME64 or type(value) is TIMEDELTA64:
        return converted(value, None, False)
    if isinstance(value, TIMEDELTA) and hasattr(value, "to_timedelta64"):
        return converted(value.to_timedelta64(), None, False)
    return value


def python_times(ticks, zone, bint as_subclass, bint to_look_up=False):
    """`python_time` of each row of a NumPy array. With a `zone`, the array counts in UTC.

    A subclass is used where it is needed, and with `as_subclass` wherever a NumPy scalar may equal
    the row.
    """
    cdef list cells = []
    cdef _Proxy proxy
    try:
        for scalar in ticks:
            if to_look_up and counts_nanoseconds(scalar) and fields_of(scalar).ticks % 1000:
                proxy = _Proxy.__new__(_Proxy)
                proxy.scalar, proxy.zone = scalar, zone
                cells.append(proxy)
            else:
                cells.append(converted(scalar, zone, as_subclass))
    except ValueError as error:
        raise in_row(error, len(cells)) from None
    return cells


def times_of_day(ticks):
    """The times that are these durations after midnight."""
    cdef list cells = []
    for duration in python_times(ticks, None, False):
        if not isinstance(duration, TIMEDELTA) or duration.days:
            raise in_row(ValueError(f"{duration} is not a time of day"), len(cells))
        time = (EPOCH + duration).time()
        if type(duration) is not TIMEDELTA:
            time = Time(time.hour, time.minute, time.second, time.microsecond)
            time.nanosecond = duration.nanosecond
        cells.append(time)
    return cells


@cython.cdivision(False)
cdef object converted(object scalar, object zone, bint as_subclass):
    cdef const NumpyTime* time = fields_of(scalar)
    cdef bint is_duration = type(scalar) is TIMEDELTA64
    cdef int64_t seconds, nanoseconds, rate
    if time.ticks == INT64_MIN:  # NaT
        return scalar
    if time.unit <= DAYS and not is_duration:
        return day_of(scalar, as_subclass)
    if SECONDS <= time.unit <= NANOSECONDS and time.step == 1:
        rate = TICKS_A_SECOND[time.unit - SECONDS]
        seconds, nanoseconds = time.ticks // rate, time.ticks % rate * (1_000_000_000 // rate)
    elif (spelt := spelling(scalar)) and not spelt[2] % 1 and abs(spelt[1]) <= MOST_SECONDS:
        seconds, nanoseconds = spelt[1], int(spelt[2])
    else:
        return scalar
    try:
        if not -MOST_SECONDS <= seconds <= MOST_SECONDS:
            raise OverflowError
        value = timedelta_new(seconds // 86_400, seconds % 86_400, nanoseconds // 1000)
        if not is_duration:
            value = EPOCH + value if zone is None else (UTC_EPOCH + value).astimezone(zone)
    except OverflowError:
        if zone is None:
            return scalar
        raise ValueError(
            f"a time with a time zone must be in the years 1 to 9999, not {scalar}"
        ) from None
    if nanoseconds % 1000 or (as_subclass if zone is None else is_repeated(value)):
        value = subclassed_duration(value) if is_duration else remade(value, Datetime, value.fold)
        untracked(value)
        if nanoseconds % 1000:
            value.nanosecond = nanoseconds % 1000
    return value


cdef bint is_repeated(datetime local) except -1:
    """Whether its zone passes this hour twice."""
    return local.fold or local.utcoffset() != remade(local, DATETIME, 1).utcoffset()


cdef object day_of(object scalar, bint as_subclass):
    cdef const NumpyTime* time = fields_of(scalar)
    cdef date day
    if time.unit != DAYS or time.step != 1:
        return day_of(scalar.astype("M8[D]"), as_subclass)
    if not FIRST_DAY <= time.ticks <= LAST_DAY:
        return scalar
    day = EPOCH_DAY + timedelta_new(time.ticks, 0, 0)
    if not as_subclass:
        return day
    return untracked(PyDateTimeAPI.Date_FromDate(day.year, day.month, day.day, <PyTypeObject*>Date))


cdef object remade(datetime plain, object kind, int fold):
    return PyDateTimeAPI.DateTime_FromDateAndTimeAndFold(
        plain.year, plain.month, plain.day, plain.hour, plain.minute, plain.second,
        plain.microsecond, plain.tzinfo, fold, <PyTypeObject*>kind,
    )


cdef object subclassed_duration(timedelta plain):
    return PyDateTimeAPI.Delta_FromDelta(
        plain.day, plain.second, plain.microsecond, False, <PyTypeObject*>Timedelta
    )


cdef object untracked(object instance):
    """It is in no cycle, and collections would otherwise take most of a large batch's time."""
    PyObject_GC_UnTrack(<void*>instance)
    return instance
